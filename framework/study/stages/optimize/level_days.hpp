// The days on which a policy's levels take effect, which make a curve of them.
#pragma once

#include "study/stages/bounds.hpp"

namespace cordon {

struct LevelDays {
    /// A plugin gives a level's day as an expression of its own parameters, in its `expression`.
    LevelDays(const Simulation& simulation, std::span<const std::size_t> inputs);

    /// Those of `inputs` that have a day, by their place in it.
    std::vector<std::size_t> levels;
    std::vector<std::string> expressions; ///< Of their days, in the scenario's paths.
    PointFormulas days;
    PointFormulas horizon; ///< Only if there are such levels.
};

/// A path with `*` for its last index, as "policy.steps.*.level". Empty if it has none.
std::string list_pattern(std::string_view path);

} // namespace cordon
