// Calls the functions of a dynamic model, policy or objective, and watches what each one writes.
#pragma once

#include "verify/examination.hpp"

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cordon::verify {

/// A lane holds one of a series of made-up runs. Run 0 has the defaults on day 0; each later one
/// has other parameters, states and inputs, on a later day. A wild run is like a trial step that
/// has gone wrong: its states and inputs are not finite.
inline constexpr std::size_t wild_run = 1000;

/// One row that a function wrote.
struct Reading {
    std::string name; ///< As `the derivative of "S"`.
    bool may_be_infinite;
    std::vector<double> lanes;
};

/// Starts and updates `runs`, one a lane, then calls every batch function. Throws Breach if a call
/// writes where it must not, or leaves a row unwritten, and PluginFailure if one fails.
std::vector<Reading> take_readings(const Examination& exam, Instance& instance,
                                   std::span<const std::size_t> runs);

} // namespace cordon::verify
