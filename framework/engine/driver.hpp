// The one loop that runs simulations, whichever way time passes.
#pragma once

#include "engine/measures.hpp"
#include "engine/run_state.hpp"

#include <memory>
#include <span>

namespace cordon {

std::size_t lanes_to_use(const System& system, std::size_t runs);

class Driver {
public:
    Driver(const System& system, Measures& measures);
    ~Driver();
    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;

    /// Takes each open run to its horizon, or to the end of its first step that reaches day
    /// `until`. No step is cut short for that, so a pause changes no result. If PluginFailure or
    /// Cancelled is thrown, each run is still sound, and those that were under way can be advanced
    /// again.
    void advance(std::span<RunState> runs, double until, const RunOptions& options);

private:
    struct Batch;

    const System& system_;
    Measures& measures_;
    /// The last one. To make a large model's arrays anew takes a tenth as long as a run.
    std::unique_ptr<Batch> kept_;
};

} // namespace cordon
