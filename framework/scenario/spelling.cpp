#include "scenario/spelling.hpp"

#include "core/text.hpp"
#include "document/path.hpp"

#include <fmt/format.h>

namespace cordon {

bool is_same_path(const Node& scenario, std::string_view one, std::string_view other) {
    return one == other || (equal_ignoring_case(one, other) &&
                            find_path(scenario, one) == find_path(scenario, other));
}

void warn_of_other_case(const Node& scenario, std::string_view path, Notes& notes) {
    // The user's names are the keys of `parameters`, of `metrics`, and of a model's settings.
    const std::vector<std::string_view> parts = split(path, '.');
    const std::string top = lower(parts.front());
    const std::size_t depth = top == "model" ? 2 : 1;
    if (parts.size() <= depth || (top != "model" && top != "parameters" && top != "metrics")) {
        return;
    }
    const std::string_view name = parts[depth];
    const std::string_view above =
        path.substr(0, static_cast<std::size_t>(name.data() - path.data()) - 1);
    const Node* const map = find_path(scenario, above);
    const Node* const found = map != nullptr ? map->find(name) : nullptr;
    if (found != nullptr && found->key != name && equal_ignoring_case(found->key, name)) {
        notes.warn(fmt::format(
            "{0}.{1} is taken for {0}.{2}, since the scenario has no {3}. If you mean {4}, spell "
            "it so. To have both, write both under {0} in the scenario.",
            above, name, found->key, in_quotes(name), in_quotes(found->key)));
    }
}

void warn_of_other_cases(const Node& scenario, Notes& notes) {
    const auto check_keys = [&](const Node& map) {
        for (const Node& item : map.items) {
            warn_of_other_case(scenario, item.key, notes);
        }
    };
    for (const char* path : {"sweep", "cases.bind", "calibrate.vary", "calibrate.with",
                             "optimize.vary", "uncertainty.draw", "uncertainty.draw.bind"}) {
        if (const Node* const map = find_path(scenario, path)) {
            check_keys(*map);
        }
    }
    if (const Node* const cases = scenario.find("cases"); cases != nullptr && cases->is_list()) {
        for (const Node& one : cases->items) {
            check_keys(one);
        }
    }
}

} // namespace cordon
