#include "study/stages/optimize/operands.hpp"

#include "core/text.hpp"

#include <algorithm>

namespace cordon {
namespace {

/// Whether any of the objectives or metrics has this name.
template <class Named>
bool has_name(const std::vector<Named>& all, std::string_view name) {
    return std::ranges::any_of(
        all, [&](const Named& one) { return equal_ignoring_case(one.name, name); });
}

/// The end of a name such as "peak_q95", if uncertainty adds it.
std::string summary_suffix(const Variant& scenario, const std::string& name) {
    if (scenario.solver.is_stochastic() && name.size() > 3 && name.ends_with("_se") &&
        !(scenario.metrics && has_name(*scenario.metrics, name)) &&
        scenario.parameters.find(name) == nullptr) {
        return "_se";
    }
    const std::size_t digits = name.find_last_not_of("0123456789") + 1;
    const std::string stem = lower(name.substr(0, digits));
    if (!scenario.uncertainty || digits == name.size() ||
        scenario.parameters.find(name) != nullptr ||
        (scenario.metrics && has_name(*scenario.metrics, name)) ||
        !(stem.ends_with("_q") || stem.ends_with("_tail")) || stem.rfind('_') == 0) {
        return {};
    }
    return lower(name.substr(stem.rfind('_')));
}

/// Whether it is such as max(peak, region): its last value is a dimension that some metric is by.
bool is_across_groups(const Variant& scenario, const Syntax& call) {
    const auto is_last = [&](const Node& dimension) {
        return dimension.text == call.arguments.back().name;
    };
    return (call.is_call("max") || call.is_call("min")) && call.arguments.size() > 1 &&
           scenario.metrics && call.arguments.back().kind == Syntax::Kind::name &&
           std::ranges::any_of(*scenario.metrics, [&](const MetricRequest& metric) {
               return std::ranges::any_of(metric.by.as_list(), is_last);
           });
}

} // namespace

Operand operand_of(const Variant& scenario, const Expression& expression, const Syntax& part) {
    if (part.kind != Syntax::Kind::name) {
        return {expression.text_of(part), expression.text_of(part)};
    }
    const std::string suffix = summary_suffix(scenario, part.name);
    const std::string base = part.name.substr(0, part.name.size() - suffix.size());
    if (has_name(scenario.objectives, base)) {
        return {part.name, {}, suffix};
    }
    return {part.name, is_plain_name(base) ? base : '`' + base + '`', suffix};
}

std::size_t column_of(const Operand& operand, std::span<const Heading> headings,
                      const Expression& expression, const Syntax& part) {
    const bool hidden = !operand.metric.empty();
    std::vector<std::string> names;
    for (const Heading& heading : headings) {
        names.push_back((heading.part == Heading::Part::hidden) == hidden ? heading.column.name
                                                                          : "");
    }
    const auto found =
        match_name(hidden ? operand.metric + operand.suffix : operand.written, names);
    if (!found) {
        expression.refuse(part, "the results have no column " + in_quotes(operand.written),
                          "List the quantiles that you need under uncertainty, as in: quantiles: "
                          "[0.05, 0.5, 0.99]");
    }
    return *found;
}

Vocabulary operand_vocabulary(const std::function<Term(const Syntax&)>& read,
                              const Variant& scenario) {
    return {.name = [read](const Expression&, const Syntax& name) { return read(name); },
            .call =
                [read, &scenario](const Expression&, const Syntax& call) {
                    return is_built_in(call) && !is_across_groups(scenario, call)
                               ? std::nullopt
                               : std::optional(read(call));
                },
            .calendar = scenario.calendar()};
}

std::pair<const Syntax&, const Syntax&> sides_of(const Syntax& comparison) {
    const Syntax& left = comparison.arguments[0];
    const Syntax& right = comparison.arguments[1];
    if (right.kind == Syntax::Kind::number && right.number == 0 && left.is_call("-") &&
        left.arguments.size() == 2) {
        return {left.arguments[0], left.arguments[1]};
    }
    return {left, right};
}

} // namespace cordon
