// Work done in a child process: the program's way to isolate a plugin.
#pragma once

#include "plugin/isolation.hpp"

namespace cordon {

/// The child is a fork, so call this before starting threads. It is killed after `seconds`.
ChildEnd run_in_child(double seconds, const std::function<void(const Tell&)>& work);

} // namespace cordon
