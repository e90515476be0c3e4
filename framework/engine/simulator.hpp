// Runs one blueprint at many points. One thread at a time may use it.
#pragma once

#include "core/limits.hpp"
#include "engine/driver.hpp"
#include "engine/measures.hpp"
#include "engine/run_state.hpp"

#include <span>
#include <vector>

namespace cordon {

/// A run's result does not depend on its lane, or on the other runs.
class Simulator {
public:
    /// The blueprint must outlive it. Throws InputError.
    Simulator(const Blueprint& blueprint, const Environment& environment);

    const std::vector<Input>& inputs() const { return system_.inputs(); }
    /// Metrics, then objectives, then extras.
    const std::vector<Output>& outputs() const { return measures_.outputs; }
    const std::vector<std::string>& names() const { return measures_.known; }
    const std::vector<Traced>& traced() const { return measures_.traced; }
    const std::vector<GroupTable>& group_tables() const { return measures_.group_tables; }
    const std::vector<std::string>& unread() const { return measures_.unread; }
    const std::set<std::string>& idle() const { return measures_.idle; }
    const std::vector<BaselineRequest>& baselines() const { return measures_.baselines; }
    System& system() { return system_; }
    Measures& measures() { return measures_; }
    /// Roughly the work of one run, an SIRD model's being 1.
    double cost() const;

    /// Refuses a point at which a plugin will not start, naming the setting at fault.
    void check(std::span<const double> point);
    /// `points` lie one after another. Throws Cancelled.
    Outcomes run(std::span<const double> points, const RunOptions& options = {});
    /// A row every `step` days, and one at the horizon.
    std::vector<Table> trace(std::span<const double> points, double step,
                             const RunOptions& options = {});

    /// The same, with the detail of each run. `moments` has a list for each
    /// run, or one for all, which then get the same days. With none, there is no detail.
    Traces trace(std::span<const double> points, double step, const MomentsByRun& moments,
                 const RunOptions& options);
    /// The same in one table, which is far quicker for many runs.
    StackedTraces trace_stacked(std::span<const double> points, double step,
                                const RunOptions& options);

    // The three parts of `run`, for a caller that stops runs on their way.
    /// A run at day 0 for each point. It keeps a trajectory unless `trace_step` is 0.
    std::vector<RunState> start(std::span<const double> points, double trace_step = 0);
    /// As in driver.hpp, except that a plugin's failure fails only the runs that cause it.
    void advance(std::span<RunState> runs, double until = infinity, const RunOptions& options = {});
    /// Of runs that have ended. One whose objective is not a number fails.
    Outcomes outcomes(std::span<RunState> runs);
    /// Moves the rows of runs that have ended into a table each.
    std::vector<Table> take_trajectories(std::span<RunState> runs);

private:
    void check_inputs(RunState& run) const;
    void plan_samples(std::span<RunState> runs);
    std::shared_ptr<const SamplePlan> plan_for(std::span<const double> days, double horizon) const;
    std::vector<SamplePlan::Cut> cuts_for(std::span<const double> ends, double horizon) const;
    void start_trajectories(std::span<RunState> runs, double step) const;
    std::vector<double> references(std::span<RunState> runs);
    static void add_messages(std::span<const RunState> runs, Outcomes& all);
    void summarize(std::span<RunState> runs, double* values);

    System system_;
    Measures measures_;
    Driver driver_{system_, measures_};
    /// The last plan that was made, and its days followed by its horizon.
    std::shared_ptr<const SamplePlan> plan_;
    std::vector<double> planned_;
    LaneArray records_, summary_; ///< Scratch for one block of runs.
    double most_days_ = static_cast<double>(limits::horizon.value());
    double most_cells_ = static_cast<double>(limits::cells.value());
};

} // namespace cordon
