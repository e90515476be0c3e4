// Where the files that a scenario names are.
#pragma once

#include "data/file_stack.hpp"
#include "data/source_spec.hpp"

#include <filesystem>
#include <vector>

namespace cordon {

/// The path that `name` is, from the folder of the file in which it is written.
std::filesystem::path beside(const Node& name);

/// Refuses a folder, and a pipe or a device, whose reading might never end. It may be absent.
void require_regular_file(const std::filesystem::path& file, const Node& name);

/// Looks there, then in the data folder; for a file of that very name, then for what it matches as
/// a pattern. Throws data::Unavailable for one that can be fetched.
data::SourceFiles find_files(const std::filesystem::path& data_dir, const Node& name);

/// Refuses if a file is absent, with one command that fetches all that can be.
void require_files(const std::filesystem::path& data_dir, std::vector<const Node*> names);

} // namespace cordon
