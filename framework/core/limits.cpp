#include "core/limits.hpp"

#include "core/text.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace cordon {
namespace {

thread_local const Limits* limits_in_force = nullptr;

} // namespace

InputError over_limit(const SizeLimit& limit, Location where, const std::string& what,
                      const std::string& advice) {
    return {std::move(where), what + " over " + limit.describe(), limit.remedy(advice)};
}

Limits::Limits(Settings settings)
    : settings_(std::make_shared<const Settings>(std::move(settings))) {
    const LimitScope trial(*this);
    std::vector<std::string> known;
    for (const SizeLimit& limit : limits::all) {
        known.emplace_back(limit.variable);
        if (!limit.requested()) {
            throw InputError({},
                             known.back() + " must be a whole number from 1 to " +
                                 with_commas(limit.highest),
                             "Without it, the limit is " + with_commas(limit.usual) + '.');
        }
    }
    for (const auto& [name, text] : *settings_) {
        if (name.starts_with("CORDON_MAX_") && std::ranges::count(known, name) == 0) {
            throw InputError({}, "the environment variable " + name + " is no limit",
                             suggest(name, known));
        }
    }
}

Limits Limits::current() { return limits_in_force != nullptr ? *limits_in_force : Limits(); }

const cordon_limits* Limits::service() {
    static constexpr cordon_limits extension{
        sizeof(cordon_limits), 0, [](const char* name) -> const char* {
            if (name == nullptr || limits_in_force == nullptr || !limits_in_force->settings_) {
                return nullptr;
            }
            const Settings& settings = *limits_in_force->settings_;
            const auto found = settings.find(std::string_view(name));
            return found != settings.end() ? found->second.c_str() : nullptr;
        }};
    return &extension;
}

LimitScope::LimitScope(Limits limits)
    : limits_(std::move(limits)), outer_(std::exchange(limits_in_force, &limits_)) {
    detail::host_limits = Limits::service();
}

LimitScope::~LimitScope() { limits_in_force = outer_; }

} // namespace cordon
