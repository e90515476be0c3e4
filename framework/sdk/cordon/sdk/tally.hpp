#pragma once

#include <cstdint>

namespace cordon {

/// A flag for a state that no derivative reads, such as the dead. The solver then does less work.
inline constexpr std::uint32_t tally = 64;

} // namespace cordon
