// Finding and checking the columns that stages give.
#pragma once

#include "study/stages/stage.hpp"

namespace cordon {

/// The indices of the headings of one part.
std::vector<std::size_t> headings_of(std::span<const Heading> headings, Heading::Part part);

/// Refuses, at the `key` of the stage's block, two shown headings of one name.
void refuse_clashes(std::span<const Heading> headings, std::string_view key, const Location& where);

/// As "model.r0 = 2.5, horizon = 300".
std::string describe_values(const Simulation& simulation, std::span<const std::size_t> inputs,
                            std::span<const double> point);

/// To a table whose first column is text, and whose others are numbers.
void append_row(Table& table, std::string label, std::initializer_list<double> cells);

} // namespace cordon
