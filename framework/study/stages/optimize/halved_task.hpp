// A search's task again, with the peak in each half of a piece as a constraint of its own.
//
// A bounded value that sags within a piece is at its limit at both ends. The piece's peak then has
// a corner, at which the gradient method stalls; each half's peak is smooth.
#pragma once

#include "study/stages/optimize/task.hpp"

namespace cordon {

class HalvedTask {
public:
    /// `needs` are those of the simulation in `setup`.
    HalvedTask(const StageSetup& setup, const PeakStretches& stretches, Needs needs);

    /// Builds it at the first call, since few searches need it. Any thread may call it.
    const OptimizeTask& get() const;

private:
    Context& context_;
    Variant scenario_;
    PeakStretches stretches_;
    Needs needs_;
    mutable std::mutex mutex_;
    mutable std::unique_ptr<const Simulation> simulation_;
    mutable std::unique_ptr<const OptimizeTask> task_;
};

} // namespace cordon
