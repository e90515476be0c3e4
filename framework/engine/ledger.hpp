// The runs of one request: which still wait for a lane, and what each has left behind.
#pragma once

#include "core/limits.hpp"
#include "engine/lane_set.hpp"
#include "engine/peaks.hpp"
#include "engine/regrowth.hpp"

#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/table.hpp>

#include <cmath>
#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// How far a sum of days may be from what its decimals add up to.
inline double rounding_error(double day) { return 1e-12 * (1 + std::abs(day)); }

class Ledger {
public:
    /// Keeps a trajectory for each run, a row every `trace_step` days, unless that is 0.
    Ledger(const System& system, Measures& measures, LaneSet& lanes, std::span<const double> points,
           double trace_step);

    /// Starts the next waiting run in a lane. False if none is left.
    bool load(std::size_t lane, double* states, Peaks& peaks);
    /// Gives a lane that will stay empty sound values, so that plugins have nothing to fail on.
    void pad(std::size_t lane, double* states);
    double horizon(std::size_t lane) const { return point(run_in_[lane])[system_.horizon_row()]; }

    /// For each lane, the next time at which a value is wanted, or infinity.
    const double* next_samples() const { return next_sample_.data(); }
    bool has_samples() const { return trace_step_ > 0 || !at_rows_.empty(); }
    /// Computes what `take_sample` and `finish` read, for all lanes.
    void measure(Moment now);
    /// Records the measured values for all that a lane wants at its next time.
    void take_sample(std::size_t lane);
    /// Ends a lane's run at the measured moment.
    void finish(std::size_t lane, Moment now, const Peaks& peaks);
    void fail(std::size_t lane, std::string reason) { errors_[run_in_[lane]] = std::move(reason); }
    void mark_out_of_steps(std::size_t lane) { out_of_steps_.insert(run_in_[lane]); }
    void warn(std::size_t lane, std::string text) {
        warnings_[run_in_[lane]].insert(std::move(text));
    }
    Fault check_controls(std::size_t lane);
    /// Makes a lane's run wait again, to begin anew.
    void retry(std::size_t lane, ErrorControl control);
    ErrorControl error_control(std::size_t lane) const { return control_in_[lane]; }

    /// Once no run is left.
    Outcomes outcomes();
    std::vector<Table> take_trajectories();

private:
    /// Records lie in blocks laid out [row][run], so that routines can read them as they are.
    static constexpr std::size_t block = usual_lanes;

    struct Agenda {
        std::vector<std::pair<double, std::size_t>> days; ///< With a row of the record, in order.
        std::size_t next = 0;
        double trace_day = infinity;
    };

    std::span<const double> point(std::size_t run) const {
        return points_.subspan(run * input_count_, input_count_);
    }
    static std::size_t cell(std::size_t run, std::size_t row, std::size_t rows) {
        return (run / block * rows + row) * block + run % block;
    }
    double& record(std::size_t run, std::size_t row) { return records_[cell(run, row, width_)]; }
    LaneArray run_on_blocks(Routine& routine) const;
    void review_peak_day(std::size_t lane, const Reduction& reduction, const Peaks& peaks,
                         double end);
    void check_inputs(std::size_t run);
    void plan_samples(std::size_t lane);
    void note_next_sample(std::size_t lane);
    void score(const LaneArray& summary, Outcomes& outcomes);

    const System& system_;
    Measures& measures_;
    LaneSet& lanes_;
    std::span<const double> points_;
    double trace_step_;
    std::size_t input_count_;
    std::size_t count_;
    std::size_t width_;
    std::size_t next_run_ = 0;
    double most_days_ = static_cast<double>(limits::horizon.value());
    double most_cells_ = static_cast<double>(limits::cells.value());
    LaneArray records_, sample_days_, samples_, traced_, next_sample_;
    std::vector<std::size_t> at_rows_;
    std::vector<std::size_t> run_in_;
    std::vector<Agenda> agendas_;
    std::vector<Table> trajectories_;
    std::map<std::size_t, std::string> errors_;
    std::set<std::size_t> out_of_steps_;
    std::map<std::size_t, std::set<std::string>> warnings_;
    std::vector<std::pair<std::size_t, ErrorControl>> retries_;
    std::vector<ErrorControl> control_in_;
};

} // namespace cordon
