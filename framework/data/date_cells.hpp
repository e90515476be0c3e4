// The dates of a data file. Each different cell is kept once, from the rows of every region, so
// that the order of day and month and the calendar of weeks do not depend on the regions asked for.
#pragma once

#include "data/budget.hpp"
#include "data/column_plan.hpp"
#include "data/source_data.hpp"

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

namespace cordon::data {

class DateCells {
public:
    /// In a file with dates across the top, the date of `plan.values[i]` has the index `i`.
    DateCells(const Records& records, const ColumnPlan& plan, const SourceSpec& spec);

    /// The index of a row's date; none if it is empty or a word, such as "unknown". A date that no
    /// row `is_used` with is only evidence, and is never refused.
    std::optional<std::size_t> add(const Row& row, bool is_used);

    /// Reads the dates, and sets the source's calendar. `text` holds the file's other cells.
    void read(const TextTable& text, SourceData& source, Notes& notes);
    /// After `read`. NaN for evidence that could not be read.
    double day(std::size_t index) const { return days_[index]; }
    const std::vector<double>& days() const { return days_; }
    /// The header of the column, or those of the columns.
    std::string describe() const;

private:
    void read_rows(const TextTable& text, bool only_used, SourceData& source);
    bool are_numbered_days(const TextTable& cells, Notes* notes) const;
    void check_fixed_year(const TextTable& cells) const;

    const ColumnPlan& plan_;
    TextTable cells_; ///< A column for each part of a date, and a row for each different date.
    std::vector<bool> is_used_;
    std::unordered_map<std::string, std::size_t> by_text_;
    std::string text_; ///< Of the row in hand; a member to save an allocation a row.
    std::vector<double> days_;
    Location where_;
    Budget budget_{"its dates", R"(Read less of it, with "regions" or "where".)"};
};

} // namespace cordon::data
