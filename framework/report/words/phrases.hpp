// The pieces of which the report's sentences are made.
#pragma once

#include "report/plot/columns.hpp"
#include "study/result.hpp"

#include <string>
#include <vector>

namespace cordon::report {

/// As "1 row" or "1,200 rows".
std::string count_of(std::size_t count, const std::string& noun);
/// The column's title, for the middle of a sentence.
std::string named(const Column& column);
/// At most `most` parts, of which the last says how many others there are.
std::string some_in_words(std::vector<std::string> names, std::size_t most);

/// The value of a column of the best row with no policy, or NaN.
double without_policy(const Result& result, const Column& column);

/// Under this size a value of the column is a rounding error, such as the 2e-31 that a search
/// leaves of an objective. It is 0 for the values that a scenario sets or fits.
double dust_level(const Result& result, const Column& column);

/// A value of the column without its unit, or `about_zero` for a rounding error.
std::string number_of(const Result& result, const Column& column, double value, int digits = 3);
/// The same for a cell of any type.
std::string bare(const Result& result, const Column& column, std::size_t row, int digits = 3);
/// What follows a number: "days", or "of population" after a percentage.
std::string unit_of(const Column& column);
/// A number that is already written, with the column's unit: "12 days", "day 12".
std::string with_unit(const Column& column, const std::string& number);
/// A cell with its unit.
std::string amount(const Result& result, const Column& column, std::size_t row, int digits = 3);
/// As "deaths = 12", or "deaths ≈ 0".
std::string equation(const std::string& name, const std::string& value);

/// As "1.2 to 1.9". Empty if the cell has no interval.
std::string interval_of(const Result& result, const Table& table, const Column& column,
                        std::size_t row);
/// As "5% to 95%" for `peak_q05` and `peak_q95`. Empty if the ends are not quantiles.
std::string band_levels(const Column& lower, const Column& upper);
/// The date on which a day that was searched for falls. Empty if the table does not give it.
std::string date_of(const Table& table, const Column& column, std::size_t row);

/// As "severity = 0.42 and length = 210 days".
std::string settings_of(const Result& result, const Table& table,
                        const std::vector<std::string>& paths, std::size_t row);
/// The same for what a search chose, with each long list as a whole.
std::string policy_of(const Result& result, const Table& table, std::size_t row);
/// As "the range of deaths is from 1 (Norway) to 9 (Spain)". Empty if no row has a value.
std::string range_of(const Result& result, const Column& column, Rows rows, const Columns& keys);

} // namespace cordon::report
