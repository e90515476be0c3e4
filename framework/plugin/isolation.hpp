// Trying a plugin in another process, so that its crash or hang is reported and not shared. The
// library never starts a process: a program that can afford to passes in an `Isolate`.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace cordon {

/// Sends a message to the parent. What has been sent outlives a crash.
using Tell = std::function<void(const std::string& message)>;

struct ChildEnd {
    std::vector<std::string> messages;
    /// Empty if the work finished; else as "crashed (Segmentation fault)".
    std::string accident;
};

/// Does `work` in a child process, which is killed after `seconds`.
using Isolate =
    std::function<ChildEnd(double seconds, const std::function<void(const Tell&)>& work)>;

} // namespace cordon
