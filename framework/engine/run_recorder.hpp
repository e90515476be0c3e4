// Writes what is wanted of the runs in the lanes to their states: samples, trajectories and peaks.
#pragma once

#include "engine/evaluator.hpp"
#include "engine/peaks.hpp"

namespace cordon {

/// How far a sum of days may be from what its decimals add up to: some thousand rounding errors.
inline double rounding_error(double day) { return 1e-12 * (1 + std::abs(day)); }

class RunRecorder {
public:
    RunRecorder(const System& system, Measures& measures, LaneState& lanes,
                BatchEvaluator& evaluator)
        : peaks(lanes, measures.peak_is_timed, system.solver().atol), system_(system),
          measures_(measures), lanes_(lanes), evaluator_(evaluator) {}

    /// Finds the day of the next sample of the run that a lane holds.
    void plan_sample(std::size_t lane);
    /// Passes over the samples and rows before the day on which a lane's run starts.
    void skip_to_start(std::size_t lane);
    /// The lanes whose runs take samples.
    LaneMask sampling() const { return sampling_ & lanes_.occupied(); }
    double next_sample(std::size_t lane) const { return next_sample_[lane]; }
    const double* next_samples() const { return next_sample_.data(); }
    /// Whether any lane's run keeps a trajectory.
    bool is_tracing() const { return (tracing_ & lanes_.occupied()) != 0; }
    /// Takes the next sample of each of the lanes, which `at` has brought to its day.
    /// Returns those whose next sample after that lies before their day in `before`.
    LaneMask sample(LaneMask lanes, StateView at, const double* before);
    /// Closes the stretches of `max_between` that end by a lane's time, before the peaks of that
    /// moment are raised. Returns when the stepper must call again, if before the horizon.
    double pass_cuts(std::size_t lane);
    /// Keeps the time of a switch, if the lane's run notes its moments.
    void note_switch(std::size_t lane) { note_moment(lane, lanes_.time[lane]); }
    /// Completes the records of lanes that stand at their horizon, and releases them.
    void finish(LaneMask lanes);
    /// Writes the reductions that `finish` would make, into records that are laid out [row][lane].
    void reduce_now(double* records);

    /// Whether an array only counts a run's samples and rows.
    bool counts_samples(const LaneArray& array) const {
        return &array == &samples_taken_ || &array == &rows_traced_;
    }

    Peaks peaks; ///< The stepper raises them.

private:
    void note_moment(std::size_t lane, double day) {
        if ((noting_ & lane_bit(lane)) != 0) {
            add_moment(lane, day);
        }
    }
    void add_moment(std::size_t lane, double day);
    void note_peaks(std::size_t lane);
    void evaluate(LaneMask lanes, StateView at, Dependencies further = {});
    double store_samples(std::size_t lane, double day);
    void store_trace_row(std::size_t lane, double day);
    double reduce(const Reduction& reduction, std::size_t lane);
    const char* peak_day_warning(const Reduction& reduction, std::size_t lane) const;

    const System& system_;
    Measures& measures_;
    LaneState& lanes_;
    BatchEvaluator& evaluator_;
    LaneArray& samples_taken_ = lanes_.add(1);
    LaneArray& rows_traced_ = lanes_.add(1);
    LaneArray& cuts_passed_ = lanes_.add(measures_.stretched.empty() ? 0 : 1);
    /// Where each lane's run stands in its plan, and where its samples go.
    struct Cursor {
        const SamplePlan::Sample* next;
        double* record;
        const double* trace_day;
    };
    std::vector<Cursor> cursors_ = std::vector<Cursor>(lanes_.count());
    LaneMask sampling_ = 0;
    LaneMask tracing_ = 0;
    LaneMask noting_ = 0;
    LaneArray next_sample_ = LaneArray(lanes_.count());
    LaneArray sampled_ = LaneArray(measures_.samples.rows() * lanes_.count());
    LaneArray finals_ = LaneArray(measures_.finals.rows() * lanes_.count());
    LaneArray traced_;
};

} // namespace cordon
