// The limit on what a study computes and holds in memory.
#pragma once

#include "core/limits.hpp"

#include <cordon/sdk/table.hpp>

namespace cordon {

/// Refuses more `cells` than the limit allows. They come as a double, which cannot overflow.
/// `what` is such as "the draws are".
inline void check_cells(double cells, const Location& where, const std::string& what,
                        const std::string& advice) {
    if (cells > static_cast<double>(limits::cells.value())) {
        throw over_limit(limits::cells, where, what, advice);
    }
}

inline double cells_in(std::size_t rows, std::size_t columns) {
    return static_cast<double>(rows) * static_cast<double>(columns);
}

inline double cells_in(const Table& table) { return cells_in(table.rows(), table.columns.size()); }

} // namespace cordon
