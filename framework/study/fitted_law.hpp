// What a fit to data leaves uncertain, for the stages inside it to draw from.
#pragma once

#include "search/fit/joint_law.hpp"

#include <cstddef>
#include <vector>

namespace cordon {

struct FittedLaw {
    /// The simulation's input for each of the law's values.
    std::vector<std::size_t> inputs;
    search::JointLaw law;
};

} // namespace cordon
