#include "study/stages/optimize/constraints.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "search/gradient/gradient_search.hpp"
#include "study/stages/optimize/operands.hpp"

#include <algorithm>

namespace cordon {
namespace {

/// Turns a condition into its violation. `read` gives the term of a name or a reduction.
class Translation {
public:
    Translation(Graph& graph, const Expression& expression, const Variant& scenario,
                const std::function<Term(const Syntax&)>& read)
        : graph_(graph), expression_(expression), vocabulary_(operand_vocabulary(read, scenario)),
          holds_equalities_(scenario.optimize->method == Optimization::Method::gradient) {}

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
        const bool is_held = holds_equalities_ && part.name == "==";
        const Term left = value(is_held ? sides_of(part).first : part.arguments[0]);
        const Term right = value(is_held ? sides_of(part).second : part.arguments[1]);
        const auto limit = graph_.constant_value(graph_.constant_value(right) ? right : left);
        if (part.name == "==" && limit != 0 && !is_held) {
            expression_.refuse(part, "this search cannot hold a value exactly",
                               "Give it room, as in \"0.199 <= peak <= 0.2\". If there is one "
                               "objective and it is smooth, you may add: method: gradient");
        }
        const Term least = graph_.constant(1e-300);
        const Term scale = limit ? graph_.constant(*limit == 0 ? 1 : std::abs(*limit))
                                 : graph_.apply(max, least,
                                                graph_.apply(add, graph_.apply(abs, left),
                                                             graph_.apply(abs, right)));
        const Term gap =
            graph_.apply(divide, graph_.apply(abs, graph_.apply(subtract, left, right)), scale);
        if (is_held) {
            // 0 has no digits to agree with, and a share of a population may be far below 1e-6.
            const Term room = graph_.constant(limit == 0 ? 1e-10 : search::equality_tolerance);
            return graph_.apply(select, graph_.apply(less_equal, gap, room), graph_.constant(0),
                                gap);
        }
        // Equal sides break a strict comparison, with no gap to show for it.
        return graph_.apply(select, value(part), graph_.constant(0), graph_.apply(max, gap, least));
    }

    Graph& graph_;
    const Expression& expression_;
    Vocabulary vocabulary_;
    bool holds_equalities_;
};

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
        Translation(graph, expression, scenario, declare).violation(expression.root());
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
            Translation(graph_, expression, scenario, read).violation(expression.root());
        conditions_.push_back({expression.text(), violation, std::move(columns)});
        total_ = graph_.apply(Operation::add, total_, violation);
    }
}

bool Constraints::reads(std::size_t column) const {
    return std::ranges::any_of(conditions_, [&](const Condition& condition) {
        return std::ranges::any_of(condition.columns,
                                   [&](const auto& named) { return named.second == column; });
    });
}

std::string Constraints::describe_unmet(std::span<const double> judged,
                                        std::span<const double> row) const {
    std::vector<std::string> unmet;
    for (const Condition& condition : conditions_) {
        Routine routine(graph_, std::span(&condition.violation, 1));
        if (routine.run_on_records(judged.data(), judged.size(), 1).front() != 0) {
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
