// Steps that end in a jump, which the stochastic methods have in common.
//
// People stay where they are during a step, and move at its end. So a path is a step function of
// time: samples, integrals and peaks are read off it, and none of them changes it.
#pragma once

#include "chance/rows.hpp"
#include "engine/flow_batch.hpp"

namespace cordon {

class JumpStepper : public Stepper {
public:
    void start(std::size_t lane) final;
    LaneMask step() final;

protected:
    explicit JumpStepper(Workspace& work);

    /// These lanes hold new runs, whose plugins have yet to be updated.
    virtual void begin(LaneMask fresh) = 0;
    /// Sets `until_` to the time of each lane's next jump, or to `stop_` if that comes first.
    virtual void propose() = 0;
    /// Moves the states to `until_`, which a switch may have brought forward. In the lanes of
    /// `looking` it was brought forward only to be looked at, which must not change the path.
    virtual void jump(LaneMask looking) = 0;
    /// If `has_plain_jumps_`: a whole step, time included, in the lanes whose jump comes before
    /// their limit. Returns those lanes. `turn` counts calls in a row; an odd one may leave some
    /// out.
    virtual LaneMask jump_plainly(const double* /*limits*/, int /*turn*/) { return 0; }
    /// A lane has reached its horizon.
    virtual void end(std::size_t /*lane*/) {}

    /// Runs `work(lanes)`, compiled for the study's instruction set.
    template <class Work>
    void in_lanes(Work work) const {
        chance::with_lanes(system_.instruction_set(), width_, work);
    }
    /// The states at a time in each lane's step. Valid until the next call.
    StateView between_jumps(const double* time);
    /// Fails the runs whose continuous controls were out of range when the rates were last taken.
    void check_strays() { check_controls(evaluator_.controls_strayed() ? lanes_.occupied() : 0); }

    Workspace& work_;
    const Solver& solver_ = system_.solver();
    FlowBatch flows_;
    /// Whether an indicator, a peak or an integrand may change with time alone, and turn again.
    bool watches_time_;
    bool has_plain_jumps_ = false; ///< Whether only the stops that are planned interrupt the jumps.
    LaneArray& stop_ = lanes_.add(1); ///< The next update or the horizon, whichever is first.
    LaneArray& next_update_ = lanes_.add(1); ///< The earliest time that a plugin has asked for.
    LaneArray until_ = LaneArray(width_);
    /// The states' slopes during the step, if steady flows move them then. Otherwise empty.
    LaneArray drift_;

private:
    void take_plain_steps();
    LaneMask stop_to_look();
    LaneMask locate_switches(LaneMask looking);
    LaneMask crossed(std::size_t first_row, std::size_t end_row) const;
    LaneMask reached(const double* time, const double* bound) const;
    void take_samples();
    void integrate();
    void read_integrands(StateView at);
    void add_integrands(double weight, const double* start, const double* end);
    LaneMask settle();
    void raise_peaks(const double* time);
    Fault switch_lane(std::size_t lane, int turn);

    std::size_t indicators_ = evaluator_.indicator_rows();
    LaneMask fresh_ = 0;
    LaneArray& switch_count_ = lanes_.add(1); ///< Of those between jumps.
    LaneArray& next_cut_ = lanes_.add(1, measures_.stretched.empty() ? infinity : 0);
    LaneArray watched_ = LaneArray((evaluator_.watch_rows() + 1) * width_);
    LaneArray integrands_ = LaneArray(measures_.integrands.rows() * width_);
    LaneArray drifted_;
    LaneArray times_ = LaneArray(width_);
    LaneArray lows_ = LaneArray(width_);
    LaneArray selected_ = LaneArray(width_);
};

} // namespace cordon
