// The program's commands. Each returns the exit status, or throws InputError.
#pragma once

#include "command_line.hpp"

namespace cordon {

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;  ///< Some row failed, or the disk did.
inline constexpr int exit_refused = 2; ///< The input was refused.

int run_command(CommandLine& line);
int check_command(CommandLine& line);
int plugins_command(CommandLine& line);
int schema_command(CommandLine& line);
int data_command(CommandLine& line);
int new_command(CommandLine& line);
int verify_command(CommandLine& line);
int merge_command(CommandLine& line);

} // namespace cordon
