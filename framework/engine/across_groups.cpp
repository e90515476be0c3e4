#include "engine/across_groups.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

namespace cordon {

std::optional<Axes> AcrossGroups::combined_by(const Syntax& call) const {
    const bool is_sum = call.is_call("sum");
    const bool takes_dimensions =
        call.is_call("mean") || call.is_call("min") || call.is_call("max");
    if (dimensions.size() == 0 || (!is_sum && !takes_dimensions) ||
        call.arguments.size() < (is_sum ? 1 : 2)) {
        return std::nullopt;
    }
    Axes axes = 0;
    for (const Syntax& argument : std::span(call.arguments).subspan(1)) {
        const auto dimension =
            argument.kind == Syntax::Kind::name ? dimensions.find(argument.name) : std::nullopt;
        // In max(x, group), a parameter of that name keeps its meaning.
        if (!dimension || (!is_sum && axes_of_name(argument))) {
            return std::nullopt;
        }
        axes |= 1U << *dimension;
    }
    return axes != 0 ? axes : axes_of(call.arguments[0]);
}

Axes AcrossGroups::axes_of(const Syntax& part) const {
    if (part.kind == Syntax::Kind::name) {
        return axes_of_name(part).value_or(0);
    }
    if (part.is_call("sum") && part.arguments.size() == 1) {
        return 0;
    }
    if (const auto combined = combined_by(part)) {
        return axes_of(part.arguments[0]) & ~*combined;
    }
    Axes axes = 0;
    for (const Syntax& argument : part.arguments) {
        axes |= axes_of(argument);
    }
    return axes;
}

std::optional<Term> AcrossGroups::operator()(const Expression& expression, const Syntax& call,
                                             const Group& around) const {
    const auto axes = combined_by(call);
    if (!axes) {
        if (call.is_call("sum") && dimensions.size() > 0) {
            expression.refuse(call, "sum takes a value, and then the dimensions to add along",
                              "The model's are: " + join(dimensions.names(~Axes{0})) +
                                  ". With none, it adds along all.");
        }
        return std::nullopt;
    }
    const Syntax& value = call.arguments[0];
    const Group outer = call.arguments.size() > 1 ? around.within(~*axes) : Group{};
    if (const Axes lacking = *axes & ~axes_of(value); lacking != 0) {
        translate(value, dimensions.groups(*axes, outer).front()); // It may hold an unknown name.
        expression.refuse(
            value, fmt::format("this is the same for each {}", join(dimensions.names(lacking))),
            fmt::format("Leave that dimension out of {}.", call.name));
    }
    if (call.is_call("sum") && value.kind == Syntax::Kind::name && total &&
        *axes == axes_of(value)) {
        return total(value, outer);
    }
    const Operation operation = call.is_call("min")   ? Operation::min
                                : call.is_call("max") ? Operation::max
                                                      : Operation::add;
    std::optional<Term> result;
    for (const Group& group : dimensions.groups(*axes, outer)) {
        const Term term = translate(value, group);
        result = result ? graph.apply(operation, *result, term) : term;
    }
    const auto count = static_cast<double>(dimensions.cells(*axes));
    return call.is_call("mean")
               ? graph.apply(Operation::divide, result.value_or(0), graph.constant(count))
               : result;
}

} // namespace cordon
