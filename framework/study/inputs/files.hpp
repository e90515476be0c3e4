// Where the files that a scenario names are.
#pragma once

#include "data/source_spec.hpp"
#include "study/context.hpp"

#include <filesystem>
#include <span>

namespace cordon {

/// The path that `name` is, from the folder of the file in which it is written.
std::filesystem::path beside(const Node& name);

/// Looks there, then in the data folder, and records the file as an input of the result.
std::filesystem::path find_input(Context& context, const Node& name);

/// Refuses the sources if a file is absent, with one command that fetches all that can be.
void require_inputs(const Context& context, std::span<const data::SourceSpec> sources);

} // namespace cordon
