// Expressions, across lanes and over the columns of a table.
#include "expression/functions.hpp"
#include "expression/routine.hpp"
#include "expression/translate.hpp"
#include "table/formula.hpp"
#include "targets.hpp"

#include <cmath>

namespace cordon::fuzz {
namespace {

/// Each term in turn, with none of a Routine's fusing and reuse of rows.
double interpret(const Graph& graph, Term root, std::span<const double> inputs) {
    std::vector<double> values;
    for (Term term = 0; term <= root; ++term) {
        const Graph::Vertex& vertex = graph[term];
        const auto operand = [&](int index) {
            return index < operand_count(vertex.operation)
                       ? values[static_cast<std::size_t>(vertex.operands[index])]
                       : 0;
        };
        double value = graph.constant_value(term).value_or(0);
        if (vertex.operation == Operation::input) {
            value = inputs[static_cast<std::size_t>(vertex.operands[1])];
        } else if (vertex.operation != Operation::constant) {
            value = fold(vertex.operation, operand(0), operand(1), operand(2));
        }
        values.push_back(value);
    }
    return values.back();
}

void compare_with_interpreter(const Expression& parsed) {
    Graph graph;
    Vocabulary vocabulary;
    vocabulary.name = [&](const Expression&, const Syntax& name) {
        return name.name == "x" || name.name == "y"
                   ? std::optional(graph.input(0, name.name == "x" ? 0 : 1))
                   : std::nullopt;
    };
    const Term root = translate(graph, parsed, vocabulary);
    const std::array inputs{0.37, -12.0, 0.0, 1e300, missing, 2.0};
    const std::vector<double> results =
        Routine(graph, std::span(&root, 1)).run_on_records(inputs.data(), 2, 3);
    for (std::size_t record = 0; record < results.size(); ++record) {
        const double wanted = interpret(graph, root, std::span(inputs).subspan(2 * record));
        require(results[record] == wanted || (std::isnan(results[record]) && std::isnan(wanted)),
                "a compiled expression gives what its terms do one by one");
    }
}

} // namespace

void expression(std::string_view bytes) {
    const std::string text(bytes);
    const Location where{std::make_shared<const Source>(Source{"s.yaml", text}), 1, 1};
    const Expression parsed(text, where);
    accepted([&] { compare_with_interpreter(parsed); });

    static const Table full{"t",
                            {{"x", ColumnType::number, {1, missing, -1e308}},
                             {"y", ColumnType::boolean, {0, 1, missing}},
                             {"d", ColumnType::date, {18'300, 0, missing}},
                             {"s", ColumnType::text, {}, {"a", "", "b"}}}};
    for (const Table& rows : {full, full.select({})}) {
        require(evaluate_formula(text, where, rows).cells(rows.rows()).size() == rows.rows(),
                "a formula has a cell for each row");
    }
}

} // namespace cordon::fuzz
