// The two ways of advancing time. Each runs all that waits in the ledger.
#pragma once

#include "engine/ledger.hpp"

namespace cordon {

/// For a model that gives derivatives.
void run_flows(const System& system, Measures& measures, LaneSet& lanes, Ledger& ledger,
               const RunOptions& options);
/// For a model that gives tomorrow's states.
void run_days(const System& system, Measures& measures, LaneSet& lanes, Ledger& ledger,
              const RunOptions& options);

} // namespace cordon
