// The days and levels of a schedule, from its settings.
#pragma once

#include <cordon/sdk/layout.hpp>
#include <cordon/sdk/setup.hpp>

#include <cstddef>
#include <vector>

namespace cordon {

/// Written points are parameters, so that studies can vary them. Those from a table are fixed.
struct Points {
    std::size_t count = 0;
    std::size_t first_row = 0; ///< Of the parameters, which alternate day and level.
    std::vector<double> fixed; ///< The same for a table; empty otherwise.
};

Points read_points(const Setup& setup, Layout& layout);

} // namespace cordon
