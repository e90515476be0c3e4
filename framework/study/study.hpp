// Running a whole scenario.
#pragma once

#include "study/inputs/context.hpp"
#include "study/result.hpp"
#include "study/sweep/piece.hpp"

namespace cordon {

/// `threads` includes the caller's. Once a stop is requested, work ends with Cancelled.
Context make_context(const Registry& plugins, std::size_t threads, std::filesystem::path data_dir,
                     std::stop_token stop = {});

/// Checks all that can be checked without running. Throws InputError, which is
/// data::Unavailable if nothing is wrong but that an input is not at hand.
void check_study(Context& context, const Scenario& scenario);

/// Keeps every row in memory, and writes nothing. Throws InputError or PluginFailure.
Result run_in_memory(Context& context, const Scenario& scenario, Baseline baseline,
                     const Progress& progress = {});

} // namespace cordon
