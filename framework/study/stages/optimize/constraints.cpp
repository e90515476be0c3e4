#include "study/stages/optimize/constraints.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "expression/translate.hpp"

#include <algorithm>

namespace cordon {
namespace {

/// What a condition reads from a row.
struct Operand {
    std::string written;
    std::string metric{}; ///< What the simulation must compute for it. Empty for an objective.
    std::string suffix{}; ///< Such as "_q95".
};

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
        (scenario.metrics && has_name(*scenario.metrics, name)) ||
        !(stem.ends_with("_q") || stem.ends_with("_tail")) || stem.rfind('_') == 0) {
        return {};
    }
    return lower(name.substr(stem.rfind('_')));
}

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

/// Turns a condition into its violation. `read` gives the term of a name or a reduction.
class Translation {
public:
    Translation(Graph& graph, const Expression& expression, const Calendar& calendar,
                const std::function<Term(const Syntax&)>& read)
        : graph_(graph), expression_(expression),
          vocabulary_{.name = [read](const Expression&, const Syntax& name) { return read(name); },
                      .call =
                          [read](const Expression&, const Syntax& call) {
                              return is_built_in(call) ? std::nullopt : std::optional(read(call));
                          },
                      .calendar = calendar} {}

    Term violation(const Syntax& part) {
        using enum Operation;
        if (part.is_call("and") || part.is_call("or")) {
            const Term first = violation(part.arguments[0]);
            return graph_.apply(part.name == "and" ? add : min, first,
                                violation(part.arguments[1]));
        }
        if (part.is_call("not") || part.is_call("!=")) {
            return graph_.apply(subtract, graph_.constant(1), value(part));
        }
        if (part.kind != Syntax::Kind::call || part.name.find_first_of("<>=") != 0) {
            expression_.refuse(part, "a constraint must compare two values",
                               "Write it like: peak <= 0.2");
        }
        return comparison(part);
    }

private:
    Term value(const Syntax& part) { return translate(graph_, expression_, part, vocabulary_); }

    Term comparison(const Syntax& part) {
        using enum Operation;
        const Term left = value(part.arguments[0]);
        const Term right = value(part.arguments[1]);
        const auto limit = graph_.constant_value(graph_.constant_value(right) ? right : left);
        if (part.name == "==" && limit != 0) {
            expression_.refuse(part, "a search cannot hold a value exactly",
                               "Give it room, as in \"0.199 <= peak <= 0.2\", or use calibrate.");
        }
        const Term least = graph_.constant(1e-300);
        const Term scale = limit ? graph_.constant(*limit == 0 ? 1 : std::abs(*limit))
                                 : graph_.apply(max, least,
                                                graph_.apply(add, graph_.apply(abs, left),
                                                             graph_.apply(abs, right)));
        const Term gap =
            graph_.apply(divide, graph_.apply(abs, graph_.apply(subtract, left, right)), scale);
        // Equal sides break a strict comparison, with no gap to show for it.
        return graph_.apply(select, value(part), graph_.constant(0), graph_.apply(max, gap, least));
    }

    Graph& graph_;
    const Expression& expression_;
    Vocabulary vocabulary_;
};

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

} // namespace

void declare_constraints(const Variant& scenario, Needs& needs) {
    for (const Expression& expression : scenario.optimize->constraints) {
        Graph graph;
        const auto declare = [&](const Syntax& part) {
            const std::string metric = operand_of(scenario, expression, part).metric;
            if (!metric.empty() &&
                std::ranges::count(needs.extras, metric, &Expression::text) == 0) {
                needs.extras.emplace_back(
                    metric, expression.where().part(expression.text(), part.offset, part.length));
            }
            return graph.input(0, part.offset);
        };
        Translation(graph, expression, scenario.calendar(), declare).violation(expression.root());
    }
}

Constraints::Constraints(const Variant& scenario, std::span<const Heading> headings)
    : total_(graph_.constant(0)) {
    for (const Expression& expression : scenario.optimize->constraints) {
        std::map<std::string, std::size_t> columns;
        const auto read = [&](const Syntax& part) {
            const Operand operand = operand_of(scenario, expression, part);
            return graph_.input(0, columns[operand.written] =
                                       column_of(operand, headings, expression, part));
        };
        const Term violation =
            Translation(graph_, expression, scenario.calendar(), read).violation(expression.root());
        conditions_.push_back({expression.text(), violation, std::move(columns)});
        total_ = graph_.apply(Operation::add, total_, violation);
    }
}

std::string Constraints::describe_unmet(std::span<const double> row) const {
    std::vector<std::string> unmet;
    for (const Condition& condition : conditions_) {
        Routine routine(graph_, std::span(&condition.violation, 1));
        if (routine.run_on_records(row.data(), row.size(), 1).front() != 0) {
            std::vector<std::string> values;
            values.reserve(condition.columns.size());
            for (const auto& [name, column] : condition.columns) {
                values.push_back(name + (std::isnan(row[column])
                                             ? " undefined"
                                             : " = " + format_number(row[column])));
            }
            unmet.push_back(in_quotes(condition.text) +
                            (values.empty() ? "" : " with " + join(values)));
        }
    }
    return join(unmet, ", and ");
}

} // namespace cordon
