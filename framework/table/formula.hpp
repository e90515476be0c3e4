// Expressions over the columns of a table.
//
// Beside arithmetic they have text (`group == "europe"`, `among(region, "Spain", "Italy")`), dates
// (`date >= 2020-03-17`), any column's name in backticks, and functions of whole columns.
#pragma once

#include "core/error.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <string_view>

namespace cordon {

struct FormulaResult {
    Column column;                 ///< It has one cell for all rows unless `reads_own_row`.
    bool reads_own_row = false;    ///< As `deaths / population` does.
    bool reads_other_rows = false; ///< As `max(deaths)` does.

    /// The column, with a cell for each of the table's `rows`.
    Column cells(std::size_t rows) const;
};

/// `text` is written at `where`. If it names a column, the result is that column; else it is named
/// by `text`. A result that is not finite is an empty cell.
FormulaResult evaluate_formula(std::string_view text, const Location& where, const Table& table);

} // namespace cordon
