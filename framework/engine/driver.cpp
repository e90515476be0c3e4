#include "engine/driver.hpp"

#include "chance/rows.hpp"
#include "core/cancel.hpp"
#include "engine/run_order.hpp"
#include "engine/stepper.hpp"

namespace cordon {
namespace {

/// Passes some runs through the lanes.
class RunLoop {
public:
    RunLoop(Workspace& work, Stepper& stepper, std::span<RunState> runs)
        : work_(work), lanes_(work.lanes), stepper_(stepper), until_(work.until),
          order_(idle_share_ > 0 && lanes_.count() > 1 && runs.size() > lanes_.count()
                     ? similar_together(runs, work.system.inputs().size())
                     : in_given_order(runs)) {}

    void run() {
        start_runs();
        while (const LaneMask before = lanes_.occupied()) {
            throw_if_cancelled(work_.options.stop);
            const LaneMask at_horizon = stepper_.step();
            work_.recorder.finish(at_horizon & lanes_.occupied());
            for_each_lane(until_ < infinity ? lanes_.occupied() : 0, [&](std::size_t lane) {
                if (lanes_.time[lane] >= until_ && stepper_.may_pause()) {
                    lanes_.pause(lane);
                }
            });
            for_each_lane(before & ~lanes_.occupied(), [&](std::size_t lane) {
                RunState& left = lanes_.run(lane);
                if (left.status == RunState::Status::failed &&
                    left.error_control == ErrorControl::relative) {
                    left.restart(ErrorControl::fallback);
                }
                load(lane, left); // A run that was restarted keeps its lane.
            });
            if (!waiting_.empty() && has_waited_enough()) {
                start_runs();
            }
        }
    }

private:
    /// Counts one step. Similar runs that start together switch and take samples in the same steps,
    /// which share the cost of that. So empty lanes wait for the others, until the wait has cost a
    /// set share of the steps.
    bool has_waited_enough() {
        const LaneMask empty = all_lanes(lanes_.count()) & ~lanes_.occupied();
        patience_ += idle_share_ * static_cast<double>(lanes_.count());
        if (empty == 0) {
            return false;
        }
        patience_ -= std::popcount(empty);
        return patience_ < 0 || lanes_.occupied() == 0;
    }

    void start_runs() {
        patience_ = 0;
        const bool starts_afresh = lanes_.occupied() == 0;
        if (starts_afresh) {
            lanes_.reset_all();
        }
        for_each_lane(all_lanes(lanes_.count()) & ~lanes_.occupied(), [&](std::size_t lane) {
            // A lane that stays empty gets sound values, so that plugins have nothing to fail on.
            if (!refill(lane) && starts_afresh && lanes_.occupied() != 0) {
                work_.evaluator.start(lane, lanes_.run(0).record);
            }
        });
    }

    /// False if no run is left for the lane.
    bool refill(std::size_t lane) {
        bool loaded = false;
        for (; !loaded && !waiting_.empty(); waiting_ = waiting_.subspan(1)) {
            loaded = load(lane, *waiting_.front());
        }
        if (waiting_.size() > 8) {
            // The runs of a large batch have left the cache by the time that they are needed.
            __builtin_prefetch(waiting_[4]->record.data());
            __builtin_prefetch(&waiting_[8]->record);
            __builtin_prefetch(&waiting_[8]->status);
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
            stepper_.start(lane);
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
    Stepper& stepper_;
    double until_;
    double idle_share_ = work_.system.scheme().idle_share;
    std::vector<RunState*> order_;
    std::span<RunState* const> waiting_ = order_;
    double patience_ = 0; ///< The steps of single lanes that may yet be spent in waiting.
};

} // namespace

/// As many lanes as keep a step's arrays near the first-level cache: a Runge-Kutta step has about
/// 16 copies of the states, and 10,240 numbers are 80 kB. A stochastic step has about four rows for
/// each flow.
std::size_t lanes_to_use(const System& system, std::size_t runs) {
    if (system.runs_alone()) {
        return 1;
    }
    if (system.flows() != nullptr) {
        const bool large =
            system.flows()->network().flows.size() * 4 + system.inputs().size() > 320;
        return std::min(lanes_for(runs), chance::full_lanes / (large ? 4 : 1));
    }
    if (!system.scheme().keeps_stages) {
        return std::min(lanes_for(runs), usual_lanes);
    }
    std::size_t lanes = most_lanes;
    const std::size_t rows = system.state_count() * 16 + system.inputs().size();
    while (lanes > CORDON_LANE_MULTIPLE && rows * lanes > 10'240) {
        lanes /= 2;
    }
    // 80 runs make two full batches of 40.
    const std::size_t batches = std::max<std::size_t>(1, (runs + lanes - 1) / lanes);
    return lanes_for((runs + batches - 1) / batches);
}

struct Driver::Batch {
    Batch(const System& system, Measures& measures, const RunOptions& options, std::size_t lanes)
        : work{system, measures, options, lanes}, stepper(system.scheme().make_stepper(work)) {}

    Workspace work;
    std::unique_ptr<Stepper> stepper;
};

Driver::Driver(const System& system, Measures& measures) : system_(system), measures_(measures) {}

Driver::~Driver() = default;

void Driver::advance(std::span<RunState> runs, double until, const RunOptions& options) {
    const std::size_t lanes = lanes_to_use(system_, runs.size());
    // It is taken out, so that one which an exception leaves in the middle of a step is dropped.
    std::unique_ptr<Batch> batch = std::move(kept_);
    if (!batch || batch->work.lane_count != lanes ||
        batch->work.options.max_steps != options.max_steps) {
        batch = nullptr;
        batch = std::make_unique<Batch>(system_, measures_, options, lanes);
    }
    batch->work.options = options;
    batch->work.until = until;
    RunLoop(batch->work, *batch->stepper, runs).run();
    if (system_.scheme().keeps_stages) {
        kept_ = std::move(batch);
    }
}

} // namespace cordon
