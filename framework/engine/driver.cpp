#include "engine/driver.hpp"

#include "chance/rows.hpp"
#include "core/cancel.hpp"
#include "engine/stepper.hpp"

namespace cordon {
namespace {

class Driver {
public:
    Driver(Workspace& work, std::span<RunState> runs)
        : work_(work), lanes_(work.lanes), stepper_(work.system.scheme().make_stepper(work)),
          waiting_(runs), until_(work.until) {}

    void run() {
        for (std::size_t lane = 0; lane < lanes_.count(); ++lane) {
            // A lane that stays empty gets sound values, so that plugins have nothing to fail on.
            if (!refill(lane) && lanes_.occupied() != 0) {
                work_.evaluator.start(lane, lanes_.run(0).record);
            }
        }
        while (const LaneMask before = lanes_.occupied()) {
            throw_if_cancelled(work_.options.stop);
            const LaneMask at_horizon = stepper_->step();
            work_.recorder.finish(at_horizon & lanes_.occupied());
            for_each_lane(until_ < infinity ? lanes_.occupied() : 0, [&](std::size_t lane) {
                if (lanes_.time[lane] >= until_ && stepper_->may_pause()) {
                    lanes_.pause(lane);
                }
            });
            for_each_lane(before & ~lanes_.occupied(), [&](std::size_t lane) {
                RunState& left = lanes_.run(lane);
                if (left.status == RunState::Status::failed &&
                    left.error_control == ErrorControl::relative) {
                    left.restart(ErrorControl::fallback);
                }
                // A run that was restarted keeps its lane.
                if (!load(lane, left)) {
                    refill(lane);
                }
            });
        }
    }

private:
    /// False if no run is left for the lane.
    bool refill(std::size_t lane) {
        bool loaded = false;
        for (; !loaded && !waiting_.empty(); waiting_ = waiting_.subspan(1)) {
            loaded = load(lane, waiting_.front());
        }
        if (waiting_.size() > 1) {
            // The runs of a large batch have left the cache by the time that they are needed.
            __builtin_prefetch(waiting_[0].record.data());
            __builtin_prefetch(&waiting_[1].record);
            __builtin_prefetch(&waiting_[1].status);
        }
        return loaded;
    }

    /// False if the run has no step to take.
    bool load(std::size_t lane, RunState& run) {
        if (run.status != RunState::Status::open || run.day >= until_) {
            return false;
        }
        lanes_.load(lane, run);
        if (run.saved.empty()) {
            if (Fault fault = start(lane, run)) {
                lanes_.fail(lane, std::move(*fault));
                return false;
            }
            stepper_->start(lane);
        }
        work_.recorder.plan_sample(lane);
        return true;
    }

    Fault start(std::size_t lane, const RunState& run) {
        Fault fault = work_.evaluator.start(lane, run.record);
        if (const auto* origins = work_.options.origins.get(); origins != nullptr && !fault) {
            const auto replicate =
                static_cast<std::size_t>(run.record[work_.system.replicate_row()]);
            fault = work_.evaluator.move_to(origins->at(replicate % origins->size()), lane);
            work_.recorder.skip_to_start(lane);
        }
        return fault;
    }

    Workspace& work_;
    LaneState& lanes_;
    std::unique_ptr<Stepper> stepper_;
    std::span<RunState> waiting_;
    double until_;
};

} // namespace

/// As many lanes as keep a step's arrays near the first-level cache: a Runge-Kutta step has about
/// 16 copies of the states, and 320 rows of 32 lanes are 80 kB. A stochastic step has about four
/// rows for each flow.
std::size_t lanes_to_use(const System& system, std::size_t runs) {
    if (system.runs_alone()) {
        return 1;
    }
    if (system.flows() != nullptr) {
        const bool large =
            system.flows()->network().flows.size() * 4 + system.inputs().size() > 320;
        return std::min(lanes_for(runs), chance::full_lanes / (large ? 4 : 1));
    }
    const bool large = system.state_count() * 16 + system.inputs().size() > 320;
    return std::min(lanes_for(runs), usual_lanes / (large && system.scheme().keeps_stages ? 2 : 1));
}

void drive(const System& system, Measures& measures, std::span<RunState> runs, double until,
           const RunOptions& options) {
    Workspace work{system, measures, options, lanes_to_use(system, runs.size())};
    work.until = until;
    Driver(work, runs).run();
}

} // namespace cordon
