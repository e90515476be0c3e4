// What figures and sentences need to know about a table's columns.
#pragma once

#include <cordon/sdk/table.hpp>

#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cordon::report {

using Rows = std::vector<std::size_t>;
using Columns = std::vector<const Column*>;

Rows all_rows(const Table& table);

/// A cell as a reader likes to see it.
std::string readable_cell(const Column& column, std::size_t row, int digits = 4);

/// A run's rounding errors add up to about this share of the values in it.
inline constexpr double dust_share = 1e-12;
/// What a reader sees of a rounding error.
inline constexpr const char* about_zero = "≈ 0";
inline bool is_dust(double value, double level) { return value != 0 && std::abs(value) < level; }

/// A value of the column for a sentence, without its unit: "4.2 million", "12%".
std::string spoken(const Column& column, double value, int digits = 3);

/// Whether numbers in this unit, such as "share of population", read best as percentages.
inline bool is_share(const std::string& unit) { return unit.starts_with("share"); }
/// Whether they are percentages already.
inline bool is_percent(const std::string& unit) { return unit == "%" || unit.starts_with("% of "); }

/// The title, or else the name made into one.
std::string title_of(const Column& column);
/// The same with the unit in brackets.
std::string title_and_unit(const Column& column);

/// A path without its block: "start" for "policy.start".
std::string short_name(const Column& column);
/// As "Deaths, peak and production loss".
std::string titles_of(const Columns& columns);
/// A title for the middle of a sentence: "deaths", but "ICU beds" and "R".
std::string mid_sentence(std::string title);
/// As "a, b and c".
std::string in_words(std::vector<std::string> parts);

/// Those of the named columns that the table has.
Columns columns_named(const Table& table, std::span<const std::string> names);
/// The same, without those that only say more of another of them, as its quantiles do.
Columns subjects_named(const Table& table, std::span<const std::string> names);
/// The column `date` or `day`, or null.
const Column* time_column(const Table& table);
/// The columns that have this role towards `subject`.
Columns companions(const Table& table, const Column& subject, Role role);
/// As "from the 5% to the 95% quantile", or by the names of its ends. Empty if it has no interval.
std::string interval_in_words(const Table& table, const Column& subject);
/// The numbers and dates that are worth a figure.
Columns main_columns(const Table& table);
/// Whether any of the rows has a value.
bool has_values(const Column& column, std::span<const std::size_t> rows);
/// Whether the rows differ by more than rounding.
bool varies(const Column& column, std::span<const std::size_t> rows);
/// The finite values, ascending, each once.
std::vector<double> distinct_values(const Column& column, std::span<const std::size_t> rows);

struct Group {
    std::string label; ///< As "France" or "start = 45, r0 = 2".
    Rows rows;
};

/// The rows that agree in all of `keys`, in order of first appearance. With no keys, one group.
std::vector<Group> group_by(const Columns& keys, std::span<const std::size_t> rows);
/// How many groups that would make, without making them.
std::size_t count_groups(const Columns& keys, std::span<const std::size_t> rows);
/// The label that `row` would have as a group.
std::string label_of(const Columns& keys, std::size_t row);

} // namespace cordon::report
