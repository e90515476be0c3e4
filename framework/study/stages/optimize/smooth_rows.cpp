#include "study/stages/optimize/smooth_rows.hpp"

#include "study/stages/optimize/operands.hpp"

namespace cordon {
namespace {

class RowWriter {
public:
    RowWriter(SmoothRows& rows, const Variant& scenario, const PeakStretches& stretches,
              std::span<const Heading> headings)
        : rows_(rows), graph_(rows.graph), scenario_(scenario), stretches_(stretches),
          headings_(headings) {
        for (std::size_t column = 0; column < headings.size(); ++column) {
            if (headings[column].part == Heading::Part::hidden) {
                extras_[headings[column].column.name] = column;
            }
        }
    }

    /// An objective plugin may do anything with its signal. The stretches serve only where it turns
    /// out to be that signal, or its negative.
    void add_objective(std::size_t column) {
        using enum Operation;
        const Term objective = graph_.input(0, column);
        if (stretches_.objective.empty()) {
            rows_.outputs.push_back(objective);
            return;
        }
        const Term signal = extra(stretches_.objective);
        const Term negative = graph_.apply(negate, signal);
        const Term sign = graph_.apply(subtract, graph_.apply(equal, objective, signal),
                                       graph_.apply(equal, objective, negative));
        std::vector<Term> parts;
        for (const std::string& stretch : stretches_.of_metric.at(stretches_.objective)) {
            const Term part = graph_.apply(multiply, sign, extra(stretch));
            parts.push_back(graph_.apply(select, sign, part, objective));
        }
        add_parts(objective, parts, graph_.apply(abs, objective));
        rows_.layout.objective_rows = parts.size();
    }

    void add_condition(const Expression& expression, const Syntax& part, bool negated) {
        if (part.is_call("not")) {
            add_condition(expression, part.arguments[0], !negated);
        } else if (part.is_call(negated ? "or" : "and")) {
            add_condition(expression, part.arguments[0], negated);
            add_condition(expression, part.arguments[1], negated);
        } else if (is_comparison(part) && !part.is_call(negated ? "==" : "!=")) {
            add_comparison(expression, part, negated);
        } else {
            const Term one = graph_.constant(1);
            rows_.outputs.push_back(relative_gap(expression, part, negated));
            finish({text_of(expression, part, negated), false}, 1, false, {one, one, one});
        }
    }

    void add_sizes() { rows_.outputs.insert(rows_.outputs.end(), sizes_.begin(), sizes_.end()); }

private:
    struct Gap {
        Term excess; ///< Above 0 where an inequality is broken.
        Term limit;
        Term size;
    };
    /// A metric, and what is read in its place.
    using Substitute = std::pair<std::string, std::string>;

    static bool is_comparison(const Syntax& part) {
        return part.kind == Syntax::Kind::call && part.name.find_first_of("<>=!") == 0;
    }
    static bool is_equality(const Syntax& part) { return part.name.find_first_of("=!") == 0; }
    static std::string text_of(const Expression& expression, const Syntax& part, bool negated) {
        return (negated ? "not " : "") + expression.text_of(part);
    }

    Term extra(const std::string& metric) { return graph_.input(0, extras_.at(metric)); }

    Term value(const Expression& expression, const Syntax& part, const Substitute& substitute) {
        const auto read = [&](const Syntax& word) {
            const Operand operand = operand_of(scenario_, expression, word);
            if (split_.empty() && stretches_.of_metric.contains(operand.metric)) {
                split_ = operand.metric;
            }
            return !operand.metric.empty() && operand.metric == substitute.first
                       ? extra(substitute.second)
                       : graph_.input(0, column(operand, expression, word));
        };
        return translate(graph_, expression, part, operand_vocabulary(read, scenario_));
    }

    std::size_t column(const Operand& operand, const Expression& expression, const Syntax& word) {
        const auto found = extras_.find(operand.metric + operand.suffix);
        return found != extras_.end() && !operand.metric.empty()
                   ? found->second
                   : column_of(operand, headings_, expression, word);
    }

    Gap gap_of(const Expression& expression, const Syntax& part, bool negated,
               const Substitute& substitute = {}) {
        using enum Operation;
        const Term left = value(expression, sides_of(part).first, substitute);
        const Term right = value(expression, sides_of(part).second, substitute);
        const bool limit_leads = graph_.constant_value(left) && !graph_.constant_value(right);
        const bool is_floor = is_equality(part) ? limit_leads : (part.name[0] == '>') != negated;
        return {is_floor ? graph_.apply(subtract, right, left)
                         : graph_.apply(subtract, left, right),
                limit_leads ? left : right,
                graph_.apply(add, graph_.apply(abs, left), graph_.apply(abs, right))};
    }

    /// Of any condition, as a share of its sides: 0 or less where it holds.
    Term relative_gap(const Expression& expression, const Syntax& part, bool negated) {
        using enum Operation;
        if (part.is_call("not")) {
            return relative_gap(expression, part.arguments[0], !negated);
        }
        if (part.is_call("and") || part.is_call("or")) {
            const Term first = relative_gap(expression, part.arguments[0], negated);
            return graph_.apply(part.is_call("and") != negated ? max : min, first,
                                relative_gap(expression, part.arguments[1], negated));
        }
        if (!is_comparison(part) || part.is_call(negated ? "==" : "!=")) {
            return graph_.apply(select, value(expression, part, {}),
                                graph_.constant(negated ? 1 : -1),
                                graph_.constant(negated ? -1 : 1));
        }
        const Gap gap = gap_of(expression, part, negated);
        const Term scale = graph_.constant_value(gap.limit) == 0
                               ? graph_.constant(1)
                               : graph_.apply(max, gap.size, graph_.constant(1e-300));
        return graph_.apply(divide, is_equality(part) ? graph_.apply(abs, gap.excess) : gap.excess,
                            scale);
    }

    void add_comparison(const Expression& expression, const Syntax& part, bool negated) {
        split_.clear();
        const Gap whole = gap_of(expression, part, negated);
        std::vector<Term> parts;
        if (const std::string metric = split_; !metric.empty() && !is_equality(part)) {
            for (const std::string& stretch : stretches_.of_metric.at(metric)) {
                parts.push_back(gap_of(expression, part, negated, {metric, stretch}).excess);
            }
            add_parts(whole.excess, parts, whole.size);
        } else {
            parts = {rows_.outputs.emplace_back(whole.excess)};
        }
        finish({text_of(expression, part, negated), true}, parts.size(), is_equality(part), whole);
    }

    /// Adds rows whose largest is `whole`. One stretch holds the whole peak, so one part equals the
    /// whole. Where a higher peak is worse, the others are lower; elsewhere they are cut down to
    /// it.
    void add_parts(Term whole, std::vector<Term>& parts, Term size) {
        using enum Operation;
        const Term idle = graph_.apply(subtract, whole, size); // For a stretch of no length.
        Term largest = idle;
        for (Term& part : parts) {
            part = graph_.apply(select, graph_.apply(is_missing, part), idle,
                                graph_.apply(min, part, whole));
            largest = graph_.apply(max, largest, part);
        }
        // A name can mean another thing once it is copied out of its metric.
        const Term differs = graph_.apply(less, graph_.apply(multiply, size, graph_.constant(1e-3)),
                                          graph_.apply(subtract, whole, largest));
        const Term unsplit = graph_.apply(either, differs, graph_.apply(is_missing, whole));
        for (const Term part : parts) {
            rows_.outputs.push_back(graph_.apply(select, unsplit, whole, part));
        }
    }

    void finish(SmoothRows::Comparison comparison, std::size_t count, bool equality,
                const Gap& gap) {
        rows_.layout.add(count, equality);
        rows_.comparisons.push_back(std::move(comparison));
        sizes_.insert(sizes_.end(), {gap.limit, gap.size});
    }

    SmoothRows& rows_;
    Graph& graph_;
    const Variant& scenario_;
    const PeakStretches& stretches_;
    std::span<const Heading> headings_;
    std::map<std::string, std::size_t> extras_; ///< The hidden columns, by name.
    std::string split_; ///< The first metric with stretches that the comparison has read.
    std::vector<Term> sizes_;
};

} // namespace

SmoothRows::SmoothRows(const Variant& scenario, const PeakStretches& stretches,
                       std::span<const Heading> headings, std::size_t objective) {
    RowWriter writer(*this, scenario, stretches, headings);
    writer.add_objective(objective);
    for (const Expression& expression : scenario.optimize->constraints) {
        writer.add_condition(expression, expression.root(), false);
    }
    writer.add_sizes();
}

} // namespace cordon
