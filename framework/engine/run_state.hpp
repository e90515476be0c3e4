// All that one run is, at any point between its start and its end.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

/// Which tolerance an adaptive method applies to small states; see adaptive_stepper.cpp.
enum class ErrorControl : std::uint8_t {
    absolute, ///< `atol`, until a state regrows from below it.
    relative, ///< `rtol` alone, in the run's second attempt.
    fallback, ///< `atol` again, as the second attempt failed.
};

/// When a run takes its reductions of kinds `at` and `stretch_peak`. Runs that want the same days
/// share one.
struct SamplePlan {
    struct Sample {
        double day;
        std::uint32_t row;  ///< Of `Measures::samples`.
        std::uint32_t cell; ///< Of the run's record.
    };

    /// In the order of time. The last is none, and its day is infinity.
    std::vector<Sample> samples{};
    /// On its day, the peak since the last cut goes to a cell of the record; or, with no cell, that
    /// peak starts afresh.
    struct Cut {
        double day;
        std::uint32_t peak;
        std::optional<std::uint32_t> cell{};
        bool is_first = false; ///< The cell has had no earlier part of its stretch.
    };
    std::vector<Cut> cuts{};          ///< In the order of time.
    std::set<std::string> warnings{}; ///< Of days outside the run.
};

/// A plain value. A copy goes on to the same bytes as the original, in any lane of any simulator of
/// the same blueprint.
struct RunState {
    enum class Status : std::uint8_t { open, finished, failed };

    /// The run's point, and then a value for each of `Measures::reductions`.
    std::vector<double> record{};
    std::shared_ptr<const SamplePlan> plan{}; ///< Null if there is nothing to sample.
    /// The days of the trajectory's rows, and then infinity. Null if it keeps none.
    std::shared_ptr<const std::vector<double>> trace_days{};
    /// Row after row: the day, and then the traced values. It has room for all of those days.
    std::vector<double> trajectory{};
    std::size_t traced_rows = 0;   ///< Those that have been written.
    std::size_t skipped_rows = 0;  ///< Those days that lie before the run's RunOrigin.
    std::vector<double> moments{}; ///< As in `Outcomes`, if `notes_moments`.

    double day = 0; ///< How far the run has come.
    /// What its lane held when it paused: the time, the states, and then every other row of
    /// LaneState. Empty if it has yet to start.
    std::vector<double> saved{};
    Status status = Status::open;
    ErrorControl error_control = ErrorControl::absolute;
    bool out_of_steps = false;
    bool notes_moments = false;
    std::string error{};
    std::set<std::string> warnings{};

    /// Keeps the first reason.
    void fail(std::string reason) {
        if (std::exchange(status, Status::failed) != Status::failed) {
            error = std::move(reason);
        }
    }

    /// Goes back to day 0.
    void restart(ErrorControl control) {
        day = 0;
        saved.clear();
        moments.clear();
        status = Status::open;
        error_control = control;
        out_of_steps = false;
        error.clear();
        warnings.clear();
    }
};

} // namespace cordon
