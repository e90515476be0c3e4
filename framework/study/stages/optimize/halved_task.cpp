#include "study/stages/optimize/halved_task.hpp"

namespace cordon {

HalvedTask::HalvedTask(const StageSetup& setup, const PeakStretches& stretches, Needs needs)
    : context_(setup.context), scenario_(setup.scenario),
      stretches_{stretches.halved, stretches.objective}, needs_(std::move(needs)) {
    // The stretches of whole pieces are the last of the extras.
    for (const auto& [metric, parts] : stretches.of_metric) {
        needs_.extras.erase(needs_.extras.end() - std::ssize(parts), needs_.extras.end());
    }
    for (const auto& [metric, parts] : stretches.halved) {
        for (const std::string& part : parts) {
            needs_.extras.emplace_back(part, scenario_.optimize->where);
        }
    }
}

const OptimizeTask& HalvedTask::get() const {
    const std::scoped_lock lock(mutex_);
    if (!task_) {
        simulation_ = std::make_unique<Simulation>(context_, scenario_, needs_);
        task_ = std::make_unique<OptimizeTask>(StageSetup{context_, scenario_, *simulation_},
                                               stretches_, simulate(*simulation_));
    }
    return *task_;
}

} // namespace cordon
