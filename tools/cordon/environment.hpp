// What the program takes from its flags, its environment variables and its own installation, and
// passes in to the library: where plugins and data are, and the limits.
#pragma once

#include "command_line.hpp"
#include "core/limits.hpp"
#include "plugin/registry.hpp"

#include <filesystem>
#include <span>
#include <vector>

namespace cordon {

/// An environment variable; empty if it is not set.
std::string variable(const char* name);

/// The folder above the program's own, whether it is installed or in a build folder.
std::filesystem::path installation_prefix();
std::filesystem::path shipped_plugin_dir();
/// What starts this program in a shell, from any folder: "cordon" if PATH leads to it.
std::string program_command();

/// From CORDON_MAX_... variables. Throws InputError.
Limits limits_from_environment();

void declare_plugin_path(CommandLine& line);
/// `--plugin-path`, then CORDON_PLUGIN_PATH. Never the current folder unless it is named.
std::vector<std::filesystem::path> plugin_path(const CommandLine& line);
/// The plugins in these places, and those that ship with the program.
Registry load_registry(std::span<const std::filesystem::path> places);

void declare_data_dir(CommandLine& line);
/// `--data-dir`, else CORDON_DATA_DIR, else empty.
std::filesystem::path given_data_dir(const CommandLine& line);
std::filesystem::path default_data_dir();
/// The given folder, else the default.
std::filesystem::path data_dir(const CommandLine& line);

} // namespace cordon
