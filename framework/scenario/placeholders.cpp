#include "scenario/placeholders.hpp"

#include "core/scalar.hpp"
#include "document/path.hpp"

#include <fmt/format.h>

namespace cordon {

void warn_of_placeholders(const Node& scenario, Notes& notes) {
    const Node* const placeholders = scenario.find("placeholders");
    if (placeholders == nullptr) {
        return;
    }
    for (const Node& marked : placeholders->as_map()) {
        const std::string& text = marked.as_text();
        const std::optional<double> number = parse_number(text);
        const Node* const value = find_path(scenario, marked.key);
        if (value == nullptr) {
            notes.note(fmt::format("\"placeholders\" lists {}, which the scenario does not set.",
                                   marked.key));
        } else if (number ? parse_number(value->text) == number : value->text == text) {
            notes.warn(fmt::format("{} is only a placeholder: {}. Give the true value or, if this "
                                   "is it, take the path out of \"placeholders\".",
                                   marked.key, text));
        }
    }
}

} // namespace cordon
