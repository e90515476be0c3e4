// Work done in a child process: the program's way to isolate a plugin.
#pragma once

#include "plugin/isolation.hpp"

namespace cordon {

/// The child is a fork, so call this before starting threads. It is killed after `seconds`.
ChildEnd run_in_child(double seconds, const std::function<void(const Tell&)>& work);

/// In a child: lets a crash end it by its own signal, with no core file.
void let_crashes_show();
/// The words of `ChildEnd::accident`; `status` is from waitpid.
std::string describe_end(int status);
std::string describe_hang(double seconds);

} // namespace cordon
