// The one pass over a sheet's records, which keeps the text of the rows that are wanted.
#pragma once

#include "data/date_cells.hpp"
#include "data/place_index.hpp"
#include "data/row_filter.hpp"
#include "data/total_or_daily.hpp"

#include <optional>
#include <string>
#include <vector>

namespace cordon::data {

class KeptRows {
public:
    KeptRows(Records& records, const ColumnPlan& plan, const SourceSpec& spec, const Scope& scope,
             Notes& notes);

    PlaceIndex places;
    DateCells dates;
    TotalOrDaily total_or_daily;
    /// The columns of `plan.series`, then of `plan.values`, then `plan.values_name_column` or
    /// `plan.case_id`. Its last row may be only evidence of the decimal mark, and is then not in
    /// the vectors below.
    TextTable text;
    std::vector<std::size_t> place_of_row;
    std::vector<std::optional<std::size_t>> date_of_row; ///< None for a row with no date.
    std::vector<std::string> unit_of_row;                ///< In a layout with units.
    std::vector<std::size_t> hash_of_row; ///< Of all its cells, in a line list with no IDs.

private:
    bool keeps(const Row& row);
    bool is_aside(const Row& row) const;
    void take_evidence(const Row& row);

    const Records& records_;
    const ColumnPlan& plan_;
    const SourceSpec& spec_;
    Notes& notes_;
    RowFilter filter_;
    std::vector<std::size_t> columns_; ///< Those of `text`, in the file.
    /// For each of those, a cell of a row that is not kept which can only have a decimal comma.
    std::vector<std::string> decimal_commas_;
    std::size_t line_of_decimal_comma_ = 0;
};

} // namespace cordon::data
