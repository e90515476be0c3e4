// What the chosen plan and economy mean for each group.
#pragma once

#include <cordon/sdk/layout.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace cordon::staged_lift {

struct Group {
    std::string name;
    double locked = missing;                 ///< Its release during a lockdown.
    std::size_t release_row = 0;             ///< The parameter that is its release in the plan.
    std::optional<std::size_t> mixing_row{}; ///< The same for its mixing, if it is contained.
    /// The output regained is `follows` times the sum of the release and `offset`, within 0 and 1.
    double follows = 1;
    double offset = 0;
};

struct Plan {
    enum class Kind : std::uint8_t { lockdown, staged, open };

    Kind kind = Kind::staged;
    std::vector<Group> groups;
};

/// Adds the groups' parameters to the layout.
Plan read_plan(const Setup& setup, Layout& layout);

} // namespace cordon::staged_lift
