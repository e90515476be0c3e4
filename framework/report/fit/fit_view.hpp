// A fit's tables, cut into the parts that belong to each row of the study.
#pragma once

#include "report/plot/columns.hpp"
#include "study/result.hpp"

#include <string>
#include <vector>

namespace cordon::report {

/// Some rows of a table. It is empty if the study has no such table.
struct TablePart {
    const Table* table = nullptr;
    Rows rows{};

    /// A column's cells in these rows. They are all NaN, or empty, if there is no such column.
    std::vector<double> numbers(std::string_view column) const;
    std::vector<std::string> texts(std::string_view column) const;
    /// The rows that have this text in that column.
    TablePart where(std::string_view column, const std::string& text) const;
    /// At most so many rows, evenly spread.
    TablePart thinned(std::size_t most) const;
};

struct FitView {
    std::string label; ///< Of the row. Empty if all rows have this one fit.
    TablePart course;  ///< `fit`
    TablePart values{};
    TablePart draws{};
    TablePart densities{};
    TablePart modes{};
    TablePart forecast{}; ///< `forecast_days`

    /// The names of the fitted series.
    std::vector<std::string> series() const;
};

/// One for each row whose fit or forecast differs from those before it, as far as a figure has
/// room.
std::vector<FitView> fit_views(const Result& result);

/// A fitted path without the blocks that lead to it, unless that could be another of `all`.
std::string short_path(const std::string& path, std::span<const std::string> all);

/// Whether so many of `all` are items of this path's list that they are better seen as a course.
bool is_in_long_list(const std::string& path, std::span<const std::string> all);

/// Under this distance from its prior, a posterior has learned nothing. Warnings use the same.
inline constexpr double least_learned = 0.1;

struct TradeOff {
    std::string one;
    std::string other;
    double correlation; ///< Of their ranks in the posterior's draws.
};

/// The few pairs of values that are most strongly correlated, if any are.
std::vector<TradeOff> trade_offs(const FitView& fit);

} // namespace cordon::report
