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
    double until = infinity; ///< A run pauses after its first step that reaches this day.
    double pause = infinity; ///< No stochastic step goes past this day.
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
    /// From here on, the runs in the lanes draw from the streams of another seed.
    virtual void reseed(std::uint64_t seed) { evaluator_.events().reseed(seed); }

protected:
    /// A chain of switches at one moment is about as long as the scenario has policies and
    /// comparisons.
    static constexpr double most_switches_at_once = 200;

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

    /// The first of so many indicators that is above zero, or else `count`. The model's come first.
    static std::size_t first_crossed(Rows<const double> indicators, std::size_t count) {
        std::size_t row = 0;
        while (row < count && !(indicators[row] > 0)) {
            ++row;
        }
        return row;
    }
    /// Flips a lane's latches that have crossed, updates its plugins, and sets `next_update`.
    /// A switch of the model or of a comparison may change the signals that were last computed.
    /// The policies are then not updated, `is_stale` is set, and the next update is due at once.
    Fault update_at_switch(std::size_t lane, Rows<const double> indicators, double& next_update,
                           bool& is_stale) {
        recorder_.note_switch(lane);
        const std::size_t own = system_.model().layout().indicator_count;
        is_stale = first_crossed(indicators, own) < own;
        const std::size_t first_latch = system_.totals().indicators;
        for (std::size_t row = first_latch; row < evaluator_.indicator_rows(); ++row) {
            if (indicators[row] > 0) {
                evaluator_.flip_latch(row - first_latch, lane);
                is_stale = true;
            }
        }
        next_update = is_stale ? lanes_.time[lane] : infinity;
        return evaluator_.update(is_stale ? system_.dynamic().first(1) : system_.dynamic(), lane,
                                 now(), next_update);
    }
    /// The next update or the horizon, whichever is first. An update that misses the horizon by a
    /// rounding error still takes place.
    double next_stop(std::size_t lane, double next_update) const {
        const double horizon = evaluator_.horizons()[lane];
        return std::max(lanes_.time[lane],
                        next_update <= horizon + rounding_error(horizon) ? next_update : horizon);
    }

    // Why a run fails at a switch.
    std::string undefined_signal(Rows<const double> indicators, double day) const;
    std::string endless_switching(std::size_t lane, Rows<const double> indicators);

    const System& system_;
    Measures& measures_;
    LaneState& lanes_;
    BatchEvaluator& evaluator_;
    RunRecorder& recorder_;
    std::size_t width_;

private:
    std::string describe_indicator(std::size_t row) const;
};

/// For `Scheme::make_stepper`.
template <class Kind>
std::unique_ptr<Stepper> make_stepper(Workspace& work) {
    return std::make_unique<Kind>(work);
}

} // namespace cordon
