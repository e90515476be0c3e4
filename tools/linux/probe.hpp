// Trying a user's library in a new `cordon` process, for a host that must not fork, as Python or R.
#pragma once

#include "plugin/registry.hpp"

namespace cordon {

/// Each version of a file is tried once.
Probe probe_by_program(std::filesystem::path program);

/// The program's side: it gets this flag and the library, and exits with what `probe_here` returns.
inline constexpr const char* probe_flag = "--try-loading";
int probe_here(const std::filesystem::path& library);

} // namespace cordon
