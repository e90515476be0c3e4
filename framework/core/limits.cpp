#include "core/limits.hpp"

#include "core/text.hpp"

#include <unistd.h>

#include <algorithm>
#include <vector>

namespace cordon {

InputError over_limit(const SizeLimit& limit, Location where, const std::string& what,
                      const std::string& advice) {
    return {std::move(where), what + " over " + limit.describe(), limit.remedy(advice)};
}

void check_limit_variables() {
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
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view name = split(*entry, '=').front();
        if (name.starts_with("CORDON_MAX_") && std::ranges::count(known, name) == 0) {
            throw InputError({}, "the environment variable " + std::string(name) + " is no limit",
                             suggest(name, known));
        }
    }
}

} // namespace cordon
