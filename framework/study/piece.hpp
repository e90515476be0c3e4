// The results of a stretch of rows: the unit that threads, ranks, shards and checkpoints exchange.
#pragma once

#include "core/notes.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cordon {

/// A row of the results, with what it takes to run it again.
struct Pick {
    std::size_t grid_row = 0;
    double objective = missing; ///< NaN if there is no objective.
    std::vector<double> point;
    Table row; ///< Empty if there is no such row.
};

struct Piece {
    std::size_t index = 0;
    std::size_t rows = 0;
    std::size_t failed_rows = 0;
    std::string first_error;
    /// Every row; or, if the results are not to be written, those that the analyses still need.
    Table results;
    /// Of a large study, the rows that belong to the even sample for its report.
    Table sample;
    std::vector<Table> tables;
    /// For each table named "trajectory", its row of the results.
    std::vector<Table> traced_rows;
    Pick best;
    std::vector<Note> notes;
};

} // namespace cordon
