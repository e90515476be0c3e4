#include "study/stages/headings.hpp"

#include "core/text.hpp"

#include <set>

namespace cordon {

std::vector<std::size_t> headings_of(std::span<const Heading> headings, Heading::Part part) {
    std::vector<std::size_t> indices;
    for (std::size_t i = 0; i < headings.size(); ++i) {
        if (headings[i].part == part) {
            indices.push_back(i);
        }
    }
    return indices;
}

void refuse_clashes(std::span<const Heading> headings, std::string_view key,
                    const Location& where) {
    std::set<std::string_view> names;
    for (const Heading& heading : headings) {
        if (heading.part != Heading::Part::hidden && !names.insert(heading.column.name).second) {
            throw InputError(where,
                             in_quotes(key) + " adds a column named " +
                                 in_quotes(heading.column.name) +
                                 ", but the results have one already",
                             "Give that metric or objective another name.");
        }
    }
}

void append_row(Table& table, std::string label, std::initializer_list<double> cells) {
    table.columns.front().texts.push_back(std::move(label));
    for (std::size_t column = 0; const double cell : cells) {
        table.columns[++column].numbers.push_back(cell);
    }
}

std::string describe_values(const Simulation& simulation, std::span<const std::size_t> inputs,
                            std::span<const double> point) {
    std::vector<std::string> parts;
    for (const std::size_t input : inputs) {
        parts.push_back(simulation.inputs()[input].name + " = " +
                        simulation.describe(input, point[input]));
    }
    return join(parts);
}

} // namespace cordon
