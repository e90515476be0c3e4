// The results of a stretch of rows: the unit that threads, ranks, shards and checkpoints exchange.
#pragma once

#include "core/notes.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <functional>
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

/// A piece's rows of one table as CSV, which lie outside the piece.
struct TextMark {
    std::string table;
    std::size_t rows = 0;
    std::size_t header_size = 0; ///< In bytes, as is the next, which includes it.
    std::size_t size = 0;
    std::size_t checksum = 0;
};

struct Piece {
    std::size_t index = 0;
    std::size_t rows = 0;
    std::size_t failed_rows = 0;
    std::string first_error;
    /// Every row; or those that the analyses still need, if the results are not to be written or
    /// the piece has been cut down to its summary.
    Table results;
    /// Of a large study, the rows that belong to the even sample for its report.
    Table sample;
    std::vector<Table> tables;
    /// For each table named "trajectory", its row of the results. None if the sweep has many.
    std::vector<Table> traced_rows;
    Pick best;
    std::vector<Note> notes;
    /// Of a sweep with many trajectories, how many are still growing at the horizon.
    std::size_t growing = 0;
    std::vector<TextMark> texts;
};

/// The pieces that one run takes, in order: `count` of them, at every `stride`th index from
/// `first`.
struct PieceRange {
    std::size_t count = 0;
    std::size_t first = 0;
    std::size_t stride = 1;
    std::size_t done = 0; ///< How many of them have been taken already.

    std::size_t index(std::size_t turn) const { return first + turn * stride; }
};

/// Told how many of a run's pieces are done. May be empty.
using Progress = std::function<void(std::size_t done, std::size_t all)>;

} // namespace cordon
