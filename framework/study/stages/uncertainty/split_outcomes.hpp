// Whether a stochastic run's replicates fall into minor and major outbreaks, where a mean misleads.
#pragma once

#include "engine/outcomes.hpp"

#include <cordon/sdk/table.hpp>

#include <span>
#include <string>
#include <vector>

namespace cordon {

/// For each of the replicates' trajectories, whether its outbreak died out early. Empty unless they
/// split in two, which takes a model that says who is infected.
std::vector<bool> find_minor_outbreaks(std::span<const Table> traces,
                                       std::span<const Traced> traced);

/// The sentence for the user. Each of `metrics` starts with the cells of those replicates.
/// Unless it is of the `only_row` it holds no numbers, so that many rows give one note.
std::string describe_split(const std::vector<bool>& is_minor, std::span<const Column> metrics,
                           bool only_row);

} // namespace cordon
