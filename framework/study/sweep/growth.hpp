// Whether a run ends before its epidemic does.
#pragma once

#include "engine/outcomes.hpp"

#include <span>

namespace cordon {

/// Whether more people are infected on a trajectory's last day than just before it.
bool is_growing(const Table& trajectory, std::span<const Traced> traced, bool is_stochastic);

} // namespace cordon
