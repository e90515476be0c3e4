// Runge-Kutta steps with switches, which the adaptive methods and Euler's have in common.
//
// Each call tries one step in each lane. Ordinary steps are accepted or rejected in vector code;
// only a lane in which something happens gets scalar code. After a start or a switch, a lane takes
// a step of length zero, which refreshes its derivatives and indicators like any other step. When
// many lanes are due for one, the others wait, and it takes a single evaluation.
//
// A run that is alone has no other lanes to ride along with. It refreshes with one evaluation, and
// takes the shorter trials of a search from the dense output of the step that began that search.
#pragma once

#include "engine/locator.hpp"
#include "engine/runge_kutta.hpp"
#include "engine/stepper.hpp"

namespace cordon {

class OdeStepper : public Stepper {
public:
    bool may_pause() const override { return !interpolating_; }

protected:
    struct Settings {
        const RungeKutta::Method& method;
        double first_step;
        double max_step;
        double max_steps;
    };
    OdeStepper(Workspace& work, const Settings& settings);

    /// Steps every lane to `end()`, and decides which steps are accepted.
    void try_steps();
    /// Moves those lanes on, and makes their switches. Returns the lanes at their horizon.
    LaneMask accept_steps();
    /// Whether a state that the step takes below its minimum may be set to it. If not, either the
    /// step size has been lowered or the run has failed. `slight` is within `atol` or rounding.
    virtual bool may_clamp(std::size_t lane, std::size_t row, bool slight) = 0;

    /// The lane's accepted step may take a state out of the reach of its absolute tolerance.
    virtual void check_emerging(std::size_t /*lane*/) {}

    /// As `across_lanes`, for the width that these steppers usually have.
    template <class Work>
    void in_vectors(Work work) const {
        with_instructions(system_.instruction_set(), [&] { with_lanes(width_, work); });
    }
    StateView end() { return {until_.data(), method_.result()}; }
    bool model_switches(std::size_t lane) const {
        return first_crossed(locator_.indicators(lane), model_indicators_) < model_indicators_;
    }
    void fail_below_minimum(std::size_t lane, std::size_t row, const std::string& remedy);

    const Solver& solver_ = system_.solver();
    Settings settings_;
    LaneArray& atol_ = lanes_.add(evaluator_.state_rows(), solver_.atol);
    RungeKutta method_;
    /// The length of step that the error allows.
    LaneArray& step_size_ = lanes_.add(1, std::min(settings_.first_step, settings_.max_step));
    LaneArray until_ = LaneArray(width_);    ///< The end of the trial step.
    LaneArray accepted_ = LaneArray(width_); ///< 1 where it is accepted, else 0.

private:
    LaneMask choose_steps();
    bool refresh(LaneMask still);
    void select(LaneMask chosen);
    void step_alone();
    DenseOutput& dense();
    LaneMask screen_steps(const double* stepping);
    LaneMask settle_plain_steps(LaneMask eventful);
    void review_step(std::size_t lane);
    bool keep_above_minimum(std::size_t lane);
    LaneMask count_switches();
    void make_switches();
    Locator::Steps steps() const;

    // See ode_recording.cpp.
    void take_samples();
    LaneMask due_samples() const;
    void raise_peaks();

    // Why a run fails; see ode_failures.cpp.
    std::string describe_row(std::size_t row) const;
    std::string stiffness(std::size_t lane);
    std::string breakdown(std::size_t lane);

    std::size_t model_indicators_ = system_.model().layout().indicator_count;
    Locator locator_;
    std::optional<DenseOutput> dense_; ///< Made when it is first needed.
    // For a run that is alone: the end of its last sound step since a switch, which it may have
    // stopped short of, and whether `dense_` holds that step.
    LaneArray& covered_until_ = lanes_.add(width_ == 1 ? 1 : 0);
    bool interpolating_ = false;
    RowSpan all_rows_{0, evaluator_.state_rows()};
    LaneArray& limit_ = lanes_.add(1); ///< Where the locator, or a refresh, ends the next step.
    LaneArray& stop_ = lanes_.add(1);  ///< The next update or the horizon, whichever is first.
    LaneArray& next_update_ = lanes_.add(1); ///< The earliest time that a plugin has asked for.
    LaneArray& most_growth_ = lanes_.add(1, infinity); ///< Of the next step over this one.
    LaneArray& last_switch_ = lanes_.add(1);
    /// Up to this time, a run is still at the moment of its last switch.
    LaneArray& switch_end_ = lanes_.add(1, locator_.resolution());
    LaneArray& step_count_ = lanes_.add(1);
    LaneArray& switch_count_ = lanes_.add(1);
    LaneArray& switches_at_once_ = lanes_.add(1);
    LaneArray selected_ = LaneArray(width_);       ///< The lanes that one call concerns, as 1 or 0.
    LaneArray sound_ = LaneArray(width_);          ///< 1 where an eventful step shows no trouble.
    LaneArray sampled_before_ = LaneArray(width_); ///< A step holds the samples before this day.
    // The accepted steps that end at a switch, and the others that end at the horizon.
    LaneMask switching_ = 0;
    LaneMask finishing_ = 0;
    bool clamped_ = false; ///< Whether a state was set to its minimum after the watches were read.
};

} // namespace cordon
