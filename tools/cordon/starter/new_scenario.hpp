// `cordon new scenario NAME`, with or without `--from FILE`.
#pragma once

#include "command_line.hpp"

#include <string>

namespace cordon {

/// Writes NAME.yaml, which must not be there yet, and prints what was assumed and what comes next.
void new_scenario(const CommandLine& line, const std::string& name);

} // namespace cordon
