// Work done in a child process, so that a plugin's crash or hang is reported and not shared.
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

/// The child is a fork, so call this before starting threads. It is killed after `seconds`.
ChildEnd run_in_child(double seconds, const std::function<void(const Tell&)>& work);

} // namespace cordon
