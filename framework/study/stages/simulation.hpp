// A scenario's model, policies and objectives, ready to run at any point from any thread.
#pragma once

#include "engine/blueprint.hpp"
#include "engine/outcomes.hpp"
#include "engine/point_formulas.hpp"
#include "scenario/scenario.hpp"
#include "study/inputs/context.hpp"

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace cordon {

class BaselineRuns;
class Particles;
class Simulator;
class System;

/// As in `RunOptions`. Null for runs that start on day 0.
using Origins = std::shared_ptr<const std::vector<RunOrigin>>;

/// What the stages of a study ask of its simulation before it is built.
struct Needs {
    /// The paths that will vary, each with a sound value. It stands in where the scenario has none,
    /// unless it is empty.
    std::vector<Assignment> varied{};
    /// Metrics beyond the scenario's. They become the last outputs, in this order.
    std::vector<Expression> extras{};
    /// Computes nothing else, as calibration wants.
    bool extras_only = false;
    /// How many of `varied`, from the first, are varied by a stage and not by the rows.
    std::size_t staged = 0;
};

class Simulation {
public:
    /// Throws InputError. Whether each varied path is an input is left to `input`.
    Simulation(Context& context, const Variant& scenario, const Needs& needs);
    ~Simulation();

    const Blueprint& blueprint() const { return *blueprint_; }
    const std::vector<Input>& inputs() const { return inputs_; }
    /// Metrics, then objectives, then extras.
    const std::vector<Output>& outputs() const { return outputs_; }
    const std::vector<Traced>& traced() const { return traced_; }
    const std::vector<GroupTable>& group_tables() const { return group_tables_; }
    const RowShapes& shapes() const { return shapes_; }

    /// The model's own metrics, each with its expression.
    std::vector<Variable> model_metrics() const;
    /// The expression that the first objective reads, if it has no other and no parameter.
    std::optional<std::string> objective_signal() const;
    /// For each policy, and each label that it runs for: the input of each of its parameters.
    std::vector<std::map<std::string, std::size_t>> policy_inputs() const;
    /// Every name that a signal may use.
    std::vector<std::string> names() const;
    /// The scenario's own values. The horizon is the last.
    const std::vector<double>& point() const { return point_; }
    /// The input that picks a stochastic run's random streams. Other runs have none.
    std::optional<std::size_t> replicate_input() const { return replicate_input_; }
    /// Roughly the work of one run, an SIRD model's being 1.
    double cost() const { return cost_; }

    /// Counts what `other` reads, such as a fit's signals, as read here too.
    void share_reads(const Simulation& other) const;
    /// Notes the model's names that nothing reads, as a mistyped path leaves them.
    void note_unread() const;
    /// The scenario's own parameters that nothing reads. Refuses one that is meant to be the
    /// model's.
    std::set<std::string> idle_parameters() const;

    double start_date() const { return environment_.start_date; }
    Calendar calendar() const { return environment_.calendar(); }
    /// Whether the model moves a whole unit of time at once.
    bool is_daily() const { return is_daily_; }
    /// Each plugin's block in full, the parameters, and the horizon if the scenario leaves it to
    /// the model.
    std::vector<Assignment> resolved() const;
    /// Whether the scenario lacks this path, so that `point` holds a value of the sweep's for it.
    bool has_stand_in(const std::string& path) const;

    /// The paths of the inputs that are not borrowed.
    std::vector<std::string> paths() const;
    /// Nothing for an input that is not free.
    std::optional<std::size_t> find_input(std::string_view path) const;
    /// Refuses, at `where`, a path that is not a number of this simulation.
    std::size_t input(std::string_view path, const Location& where) const;
    /// A number, or a date for a day, refused if it is outside the input's range.
    double read_value(std::size_t input, const Node& value) const;
    /// Whether an input is a day that has a date.
    bool is_dated(std::size_t input) const;
    /// A value for people, with its date if it has one: "day 14 (2021-01-15)".
    std::string describe(std::size_t input, double value, int digits = 6) const;
    /// Its own point, with the value of each input that `other` has too taken from `others_point`.
    std::vector<double> point_like(const Simulation& other,
                                   std::span<const double> others_point) const;
    /// Compiles numbers or expressions of the scenario's values. Throws InputError.
    PointFormulas formulas(std::span<const Node> texts) const;

    /// Runs points that lie one after another, on all free threads and ranks. A value outside
    /// its range fails that run. A run's result depends on its point alone.
    /// `max_steps` lowers the solver's own limit.
    Outcomes run(std::span<const double> points, double max_steps = infinity,
                 const Origins& origins = {}, bool notes_moments = false) const;
    /// The outcomes and the trajectories of the same runs, on this thread and with no details.
    Outcomes run_traced(std::span<const double> points, const Origins& origins,
                        Traces& traces) const;
    /// How many points to lay out at a time, since one may have millions of values.
    std::size_t batch_size() const;
    /// Lends `work` so many stochastic runs of one point, on this thread.
    void with_particles(std::span<const double> point, std::size_t count,
                        const std::function<void(Particles&)>& work) const;
    /// About how many numbers each of those holds.
    std::size_t particle_width() const { return particle_width_; }
    /// For runs whose results the user sees, and not the trials of a search.
    void pass_on_warnings(const Outcomes& outcomes) const;
    /// The same, for a policy's length of time that is shorter than a daily model's step.
    void warn_of_short_times(std::span<const double> points) const;
    /// About how many cells the trajectory of a point has.
    double trace_cells(std::span<const double> point) const;
    /// The trajectories of the points: `day`, then `traced()`. That of a failed run ends early.
    /// Throws InputError if they are too large together.
    StackedTraces trace(std::span<const double> points) const;
    /// The same apart and with their details, through the `moments` of each run or of one for all.
    Traces trace(std::span<const double> points, const Origins& origins,
                 const MomentsByRun& moments) const;

private:
    class Lease;
    void check_trace_size(std::span<const double> points) const;
    void build(const Variant& scenario, const Needs& needs);
    void warn_if_unlinked(const Variant& scenario, const std::string& path) const;
    void warn_if_collapsed(const Variant& scenario, const std::string& path) const;
    void refuse_following_horizon(const System& system) const;
    std::optional<std::size_t> find_any_input(std::string_view path) const;
    RunOptions options_for(const Origins& origins) const;
    Outcomes reworded(Outcomes outcomes) const;
    Outcomes run_slices(std::span<const double> points, const RunOptions& options) const;

    Context& context_;
    Environment environment_;
    std::optional<Blueprint> blueprint_;
    std::unique_ptr<BaselineRuns> baselines_; ///< Null unless no_policy() needs runs.
    std::vector<Input> inputs_;
    std::vector<Output> outputs_;
    std::vector<Traced> traced_;
    RowShapes shapes_;
    std::vector<GroupTable> group_tables_;
    std::vector<double> point_;
    std::optional<std::size_t> replicate_input_;
    mutable std::vector<std::string> unread_; ///< Under `mutex_`, as is the next.
    mutable std::set<std::string> idle_parameters_;
    std::map<std::string, std::string> namesakes_;
    PointFormulas horizon_; ///< Only if it follows other inputs.
    std::vector<Assignment> stand_ins_;
    std::set<std::string> undeclared_; ///< The paths that a stage varies and the scenario lacks.
    double cost_ = 1;
    std::size_t particle_width_ = 0;
    bool is_daily_ = false;
    double trace_step_ = 1;
    mutable std::mutex mutex_;
    mutable std::vector<std::unique_ptr<Simulator>> idle_;
};

} // namespace cordon
