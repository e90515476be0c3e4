// How time passes. The driver fills the lanes, and a stepper moves them.
#pragma once

#include "engine/run_recorder.hpp"

namespace cordon {

/// What a stepper works on: one batch of lanes.
struct Workspace {
    const System& system;
    Measures& measures;
    RunOptions options;
    std::size_t lane_count;
    LaneState lanes{lane_count, system.state_count() + measures.integrands.rows()};
    BatchEvaluator evaluator{system, measures, lanes};
    RunRecorder recorder{system, measures, lanes, evaluator};
};

class Stepper {
public:
    explicit Stepper(Workspace& work)
        : system_(work.system), measures_(work.measures), lanes_(work.lanes),
          evaluator_(work.evaluator), recorder_(work.recorder), width_(work.lane_count) {}
    virtual ~Stepper() = default;

    /// A lane holds a new run, at day 0 and before any update. One that resumes needs no call.
    virtual void start(std::size_t /*lane*/) {}
    /// Tries one step in every occupied lane: updates the plugins when they are due, moves the time
    /// and the states, and gives the recorder its peaks and samples. A run that cannot go on is
    /// ended with `LaneState::fail`. Returns the lanes that have reached their horizon.
    virtual LaneMask step() = 0;
    /// False while the next step needs more than the lanes hold.
    virtual bool may_pause() const { return true; }

protected:
    /// The time and the states at which the lanes stand.
    StateView now() const { return {lanes_.time.data(), lanes_.states.data()}; }
    /// Runs `work(lanes)`, compiled for the study's instruction set.
    template <class Work>
    void across_lanes(Work work) const {
        with_instructions(system_.instruction_set(), [&] { with_lane_count(width_, work); });
    }
    /// Fails each of the lanes in which a policy asks for a level outside its control's range.
    void check_controls(LaneMask lanes) {
        for_each_lane(lanes & lanes_.occupied(), [&](std::size_t lane) {
            if (Fault fault = evaluator_.control_fault(lane)) {
                lanes_.fail(lane, std::move(*fault));
            }
        });
    }

    const System& system_;
    Measures& measures_;
    LaneState& lanes_;
    BatchEvaluator& evaluator_;
    RunRecorder& recorder_;
    std::size_t width_;
};

/// For `Scheme::make_stepper`.
template <class Kind>
std::unique_ptr<Stepper> make_stepper(Workspace& work) {
    return std::make_unique<Kind>(work);
}

} // namespace cordon
