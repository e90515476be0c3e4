// What goes into a batch of runs, and what comes out.
#pragma once

#include "core/error.hpp"

#include <cordon/sdk/layout.hpp>
#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

namespace cordon {

/// A number that may differ from run to run. Its `name` is its path, as "policy.levels.0".
/// A *point* holds a value for each input, in their order.
struct Input : Variable {
    Location where;
    /// The expression that it follows, if any. Its place in a point is then not read.
    std::string formula{};
    /// The path of a formula that reads it but is computed only once, if any.
    std::string pinned_by{};
    /// Whether it is only a plugin's copy of another value, with no path that a user knows.
    bool is_borrowed = false;

    /// Whether runs that share a simulation may each choose its value.
    bool is_free() const { return formula.empty() && pinned_by.empty(); }
    bool is_day() const { return (flags & CORDON_VARIABLE_DAY) != 0; }
};

/// A number that each run gives.
struct Output {
    enum class Kind : std::uint8_t { metric, objective, extra };

    Kind kind;
    std::string name; ///< An extra's is its expression.
    std::string title{};
    std::string unit{};
};

struct RunState;

/// Where a stochastic run stands, as far as its model goes. Another run may start from there.
struct RunOrigin {
    double day;
    std::vector<double> states;
    std::vector<double> memory;
};

/// What a caller may ask of runs beyond their scenario.
struct RunOptions {
    /// Lowers `solver.max_steps` for an adaptive method, so that stiff runs fail sooner.
    double max_steps = infinity;
    /// Once a stop is requested, the runs end with Cancelled.
    std::stop_token stop{};
    /// Writes the values of no_policy() into the records of runs that have ended.
    std::function<void(std::span<RunState>)> fill_baselines{};
    /// If given, a stochastic run starts from the one at its replicate modulo their number. Its
    /// policies and metrics start afresh on that day.
    std::shared_ptr<const std::vector<RunOrigin>> origins{};
    /// Fills `Outcomes::moments`.
    bool notes_moments = false;
};

/// By run: the days of its peaks and first switches. Those that matter most to a figure come first.
using MomentsByRun = std::map<std::size_t, std::vector<double>>;

/// For each run, its trajectory and the rows between those, if any; see trace_days.hpp.
struct Traces {
    std::vector<Table> trajectories;
    std::vector<Table> details;

    void append(Traces more, std::size_t /*first*/) {
        for (std::size_t run = 0; run < more.trajectories.size(); ++run) {
            trajectories.push_back(std::move(more.trajectories[run]));
            details.push_back(std::move(more.details[run]));
        }
    }
};

struct Outcomes {
    std::size_t width = 0;
    /// The outputs of each run in turn. NaN where undefined, and throughout a run that failed.
    std::vector<double> values{};
    std::map<std::size_t, std::string> errors{}; ///< By run.
    std::set<std::size_t> out_of_steps{};        ///< The failed runs that were too stiff.
    /// By run. A text holds none of its run's numbers, so like warnings of many runs are equal.
    std::map<std::size_t, std::set<std::string>> warnings{};
    MomentsByRun moments{};

    std::span<const double> of(std::size_t run) const {
        return std::span(values).subspan(run * width, width);
    }

    /// Takes in further runs, the first of which becomes run `first`.
    void append(Outcomes more, std::size_t first) {
        values.insert(values.end(), more.values.begin(), more.values.end());
        for (auto& [run, reason] : more.errors) {
            errors[first + run] = std::move(reason);
        }
        for (const std::size_t run : more.out_of_steps) {
            out_of_steps.insert(first + run);
        }
        for (auto& [run, texts] : more.warnings) {
            warnings[first + run] = std::move(texts);
        }
        for (auto& [run, days] : more.moments) {
            moments[first + run] = std::move(days);
        }
    }
};

struct StackedTraces {
    Table table;                   ///< The runs' trajectories, one below the other.
    std::vector<std::size_t> rows; ///< How many each has.
    Outcomes outcomes;             ///< Without values.
};

/// A column of a trajectory. A control's `value` is its neutral one; the `expression` of a state or
/// an output names its reference level.
struct Traced : Variable {
    enum class Kind : std::uint8_t { state, control, output };

    Kind kind;
    bool is_by_group = false; ///< It belongs to a GroupTable.
};

/// Metrics or traced values that a run gives for each group. They are outputs or columns like any
/// other, each named by its value and its group's key, as "peak[north]", until a study turns them
/// into a long table.
struct GroupTable {
    Table labels; ///< The table's name, and a row a group with a column a dimension.
    bool is_traced;
    std::vector<std::string> keys{}; ///< Of each group.
    std::vector<std::string> values{};
};

} // namespace cordon
