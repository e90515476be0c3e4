// What Linux tells a process about itself.
#pragma once

#include <cstddef>
#include <filesystem>

namespace cordon {

/// The program's own file, with links resolved.
std::filesystem::path program_file();

/// Slurm and MPI confine a process to some of a machine's cores.
std::size_t usable_cores();

/// The shared library that holds this code.
std::filesystem::path library_file();

} // namespace cordon
