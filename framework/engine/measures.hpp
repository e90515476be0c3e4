// A system's signals and metrics, compiled. Only what was asked for is computed.
#pragma once

#include "core/notes.hpp"
#include "engine/blueprint.hpp"
#include "engine/lane_state.hpp"
#include "engine/system.hpp"
#include "expression/routine.hpp"
#include "methods/latches.hpp"

#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <vector>

namespace cordon {

/// What must be computed at a moment before a routine can read it.
struct Dependencies {
    bool rates = false;
    bool model_outputs = false;
    bool signals = false;
    bool policy_outputs = false;
    bool time = false; ///< It costs nothing, but may change while the states do not.

    Dependencies operator|(const Dependencies& other) const {
        return {rates || other.rates, model_outputs || other.model_outputs,
                signals || other.signals, policy_outputs || other.policy_outputs,
                time || other.time};
    }
};

/// A routine that reads the banks of one moment.
struct SignalRoutine {
    Routine routine;
    Dependencies needs;

    std::size_t rows() const { return routine.output_count(); }
};

/// One number that a run leaves in its record.
struct Reduction {
    enum class Kind : std::uint8_t {
        final,
        at,
        peak,
        peak_time,
        first_day,
        integral,
        stretch_peak,
        baseline
    };

    Kind kind;
    std::size_t row;  ///< Among the samples, the finals, the peaks or the integrands.
    std::string text; ///< As written, such as "argmax(I)".
};

struct Measures {
    /// Throws InputError.
    Measures(const System& system, const Blueprint& blueprint, Notes* notes);

    SignalRoutine signals;    ///< Of every policy.
    SignalRoutine integrands; ///< Integrated beside the states.
    /// The values that the latches compare with zero, then the values whose peaks are wanted.
    SignalRoutine watches;
    SignalRoutine samples;               ///< For `at`.
    SignalRoutine finals;                ///< For `final`.
    SignalRoutine trajectory;            ///< The `traced` columns.
    std::vector<RowSpan> sampled_states; ///< The rows that `samples` itself reads.
    Latches latches;
    std::size_t signal_latches = 0;       ///< So many of the first are read by policies.
    std::vector<std::string> latch_texts; ///< The expression that each latch is from.
    std::vector<bool> peak_is_timed;      ///< For each peak, whether its day matters too.
    /// Whether a watched value swings with the calendar, which the solver's error cannot see.
    bool oscillates = false;

    // These read a run's record: its inputs, and then its reductions.
    std::vector<Reduction> reductions;
    std::vector<std::size_t> sampled;   ///< The indices of the reductions of kind `at`,
    std::vector<std::size_t> stretched; ///< of those of kind `stretch_peak`,
    std::vector<std::size_t> closing;   ///< and of the others, which are made when a run ends.
    /// The values of kind `baseline`, which are left to `RunOptions::fill_baselines`.
    std::vector<BaselineRequest> baselines;
    Routine sample_days; ///< For each of `sampled`, and then both ends of each of `stretched`.
    bool sample_days_vary = false; ///< From point to point.
    Routine summary;               ///< The metrics, the extras, and then each objective's signals.
    Routine references;            ///< For each traced column, its level to mark, or NaN.

    std::vector<Output> outputs;
    std::vector<Traced> traced;
    std::vector<GroupTable> group_tables;
    std::vector<std::string> known; ///< Every name that a signal may use.
    /// The model's names that neither its equations nor any of these expressions read.
    std::vector<std::string> unread;
    /// The paths of the scenario's own parameters that nothing reads.
    std::set<std::string> idle;
};

} // namespace cordon
