// Whether a plain file's "cases" is a running total, as the name means here, or daily counts, as
// many people use it. The evidence comes from every region's rows, so that a column has one
// meaning.
#pragma once

#include "data/column_plan.hpp"
#include "data/date_cells.hpp"

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace cordon::data {

class TotalOrDaily {
public:
    TotalOrDaily(const ColumnPlan& plan, const SourceSpec& spec);

    /// Takes the evidence in a row. `date` is its index in `DateCells`, if it has a column of
    /// dates.
    void add(Cells cells, std::size_t date);

    /// Renames the series that are daily counts, and says what was assumed. Returns their old
    /// names.
    std::vector<std::string> settle(SourceData& source, const DateCells& dates, Notes& notes);

    /// A cell, read with a decimal point and with a decimal comma.
    struct Reading {
        std::uint64_t place; ///< A hash of its names.
        std::size_t date;
        double with_point;
        double with_comma;
    };

private:
    void add_cell(std::vector<Reading>& readings, std::uint64_t place, std::size_t date,
                  std::string_view cell) const;

    const ColumnPlan& plan_;
    const SourceSpec& spec_;
    std::map<std::string, std::vector<Reading>> doubtful_; ///< By the name of the series.
};

} // namespace cordon::data
