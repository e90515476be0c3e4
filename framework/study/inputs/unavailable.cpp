#include "study/inputs/unavailable.hpp"

#include "core/text.hpp"
#include "data/catalogue.hpp"
#include "study/analyses.hpp"
#include "study/study.hpp"

#include <algorithm>

namespace cordon {
namespace {

/// Whether the error may be only that a value which the cases give is missing.
bool is_about_one_of(const InputError& error, const Node& bind) {
    const std::string message = error.cause() + error.remedy();
    return std::ranges::any_of(bind.as_map(), [&](const Node& entry) {
        const auto parts = split(entry.key, '.');
        return message.find('"' + std::string(parts[parts.size() > 1 ? 1 : 0])) !=
               std::string::npos;
    });
}

} // namespace

void check_without_inputs(Context& context, const Node& scenario) {
    const auto attempt = [](const auto& check) {
        try {
            check();
        } catch (const data::Unavailable&) {
            return;
        }
    };
    attempt([&] { check_analyses(context, scenario); });

    const Node* cases = section(scenario, "cases");
    const Node* bind = cases != nullptr ? cases->find("bind") : nullptr;
    if (bind == nullptr) {
        return;
    }
    Node alone = scenario;
    alone.erase("cases");
    alone.erase("analyses"); // They may read the cases' columns.
    try {
        attempt([&] { check_study(context, alone); });
    } catch (const InputError& error) {
        if (!is_about_one_of(error, *bind)) {
            throw;
        }
    }
}

} // namespace cordon
