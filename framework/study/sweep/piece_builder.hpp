// Puts what the stages found for a stretch of rows back into the rows' order, as tables.
#pragma once

#include "study/sweep/sweep.hpp"

#include <vector>

namespace cordon {

class PieceBuilder {
public:
    PieceBuilder(const Sweep& sweep, std::size_t first_row, std::size_t count)
        : sweep_(sweep), first_row_(first_row), count_(count) {}

    void add(Plans::Batch batch, Findings found);
    Piece build();
    /// After `build`: the row of the grid from which a row of the results came.
    std::size_t grid_row(std::size_t row) const { return origins_[row].grid_row; }

private:
    struct Source {
        Plans::Batch batch;
        Findings found;
    };
    struct RowOrigin {
        std::size_t grid_row;
        std::size_t source;
        std::size_t row; ///< Of that source's findings.
    };

    void fill_labels(Table& results) const;
    void fill_values(Table& results) const;
    void fill_unsearched(Table& results, std::span<const std::string> paths) const;
    void fill_dates(Table& results) const;
    void fill_errors(Piece& piece) const;
    void take_tables(Piece& piece);
    Pick pick_best(const Table& results) const;

    const Sweep& sweep_;
    std::size_t first_row_;
    std::size_t count_;
    std::vector<Source> sources_;
    std::vector<RowOrigin> origins_;
};

/// Names the column of time after its unit, and puts `date` after it if there is a start date.
void add_dates(Table& trajectory, const Calendar& calendar);

} // namespace cordon
