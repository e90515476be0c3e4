#include "study/stages/calibrate/group_signals.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "study/stages/expression_parts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// Whether it combines every label of `dimension`, as sum(I) does.
bool combines_labels(const Syntax& part, const std::string& dimension) {
    const bool combines =
        part.is_call("sum") || part.is_call("mean") || part.is_call("min") || part.is_call("max");
    return (part.is_call("sum") && part.arguments.size() == 1) ||
           (combines && !dimension.empty() &&
            std::ranges::count(part.arguments, dimension, &Syntax::name) > 0);
}

} // namespace

bool is_same_label(std::string_view one, std::string_view other) {
    return equal_ignoring_case(one, other) ||
           (parse_decimal(one) && parse_decimal(one) == parse_decimal(other));
}

/// A column that is named like a dimension holds that one's labels.
std::optional<GroupSignals::Label> GroupSignals::find_label(const Expression& expression,
                                                            const std::string& column,
                                                            const std::string& label) const {
    const std::optional<std::size_t> named = match_name(column, dimensions_.names(~Axes{0}));
    std::vector<Label> found;
    for (std::size_t index = 0; index < dimensions_.size(); ++index) {
        const RowShapes::Dimension& dimension = dimensions_[index];
        std::optional<std::size_t> own = dimensions_.find_label(index, label);
        for (std::size_t other = 0; !own && other < dimension.labels.size(); ++other) {
            own = is_same_label(dimension.title(other), label) ? std::optional(other) : own;
        }
        if (own) {
            found.push_back({index, dimension.labels[*own]});
        }
    }
    for (Label& one : found) {
        one.path.insert(0, found.size() > 1 ? dimensions_[one.dimension].name + '.' : "");
    }
    std::erase_if(found, [&](const Label& one) { return named && one.dimension != *named; });
    if (found.size() > 1) {
        throw InputError(expression.where(),
                         fmt::format("{} in the column {} may be a label of {} or of {}",
                                     in_quotes(label), in_quotes(column),
                                     dimensions_[found[0].dimension].name,
                                     dimensions_[found[1].dimension].name),
                         "Give the dimension and the column the same name.");
    }
    return found.empty() ? std::nullopt : std::optional(found.front());
}

/// "I.old.north" for I.old, unless it lacks that dimension or has a label of it already.
std::optional<std::string> GroupSignals::cell_of(const std::string& name,
                                                 const Label& label) const {
    for (const RowShapes::Array& array : shapes_.arrays) {
        if ((name != array.name && !name.starts_with(array.name + '.')) ||
            (array.dimensions >> label.dimension & 1U) == 0) {
            continue;
        }
        try {
            const Group group = dimensions_.read_labels(
                name.substr(std::min(name.size(), array.name.size() + 1)), array.dimensions, {},
                [](const std::string& cause, const std::string&) { throw InputError({}, cause); });
            return group.has(label.dimension) ? std::nullopt
                                              : std::optional(name + '.' + label.path);
        } catch (const InputError&) {
            continue; // Compiling the signal says what is wrong, and where.
        }
    }
    return std::nullopt;
}

/// "I.old" for I and "Old", in a model that names its rows so. A parameter answers to the end of
/// its path.
std::optional<std::string> GroupSignals::row_of(const std::string& name,
                                                const std::string& label) const {
    const std::string stem = name + '.';
    for (const std::string& known : names_) {
        const std::size_t at = known.find(stem);
        if (at != std::string::npos && (at == 0 || known[at - 1] == '.') &&
            is_same_label(std::string_view(known).substr(at + stem.size()), label)) {
            return known.substr(at);
        }
    }
    return std::nullopt;
}

std::string GroupSignals::in_group(const Expression& expression, const std::string& column,
                                   const std::string& label) const {
    const std::optional<Label> known = find_label(expression, column, label);
    const std::string dimension = known ? dimensions_[known->dimension].name : "";
    return with_names_replaced(
        expression,
        [&](const std::string& name) {
            const std::optional<std::string> own = known ? cell_of(name, *known) : std::nullopt;
            return !own && (known || dimensions_.size() == 0) ? row_of(name, label) : own;
        },
        [&](const Syntax& part) { return combines_labels(part, dimension); });
}

} // namespace cordon
