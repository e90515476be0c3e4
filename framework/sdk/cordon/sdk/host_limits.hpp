// Where size_limit.hpp finds the host's limits. Plugins have no need to include it.
#pragma once

#include <cordon/abi/limits.h>

#include <atomic>

namespace cordon::detail {

/// Set as an instance is created. It is the same for every job, and null if the host has none.
inline std::atomic<const cordon_limits*> host_limits = nullptr;

} // namespace cordon::detail
