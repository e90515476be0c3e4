// The limit on the tables that an analysis makes.
#pragma once

#include <cordon/sdk/error.hpp>
#include <cordon/sdk/size_limit.hpp>

#include <cstddef>
#include <string>

namespace cordon {

/// Refuses the setting at `path` if so many rows and columns have more cells than the limit allows.
/// `what` is such as "the new columns".
inline void check_table_size(std::size_t rows, std::size_t columns, const std::string& path,
                             const std::string& what, const std::string& advice) {
    if (columns > 0 && rows > limits::cells.value() / columns) {
        throw Refusal(path, what + " would be over " + limits::cells.describe(),
                      limits::cells.remedy(advice));
    }
}

} // namespace cordon
