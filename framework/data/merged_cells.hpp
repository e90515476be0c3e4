// Recognises a label that is written only on the first row of its block, as merged cells are saved.
#pragma once

#include "table/records.hpp"

#include <span>
#include <string>
#include <vector>

namespace cordon::data {

class MergedCells {
public:
    /// Watches columns by which rows are chosen or placed, where an empty cell loses its row.
    explicit MergedCells(const std::vector<std::size_t>& columns);

    /// Takes each row of the file in turn, kept or not.
    void add(Cells cells);
    /// Warns of each column that looks merged.
    void report(const Records& records, Notes& notes) const;

private:
    struct Watched {
        std::size_t column;
        std::string label{}; ///< The latest.
        std::size_t labels = 0;
        std::size_t blocks = 0; ///< Labels that have an empty cell below them.
        std::size_t empty_cells = 0;
        bool follows_label = false;
        bool changes = false;
        bool is_ruled_out = false;
    };

    std::vector<Watched> watched_;
};

/// The sentence that offers `fill_down` for a column.
std::string fill_down_remedy(const std::string& header);

} // namespace cordon::data
