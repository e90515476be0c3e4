// The arrays of one batch, and the calls that fill them. It knows nothing of how time advances.
#pragma once

#include "core/lanes.hpp"
#include "engine/measures.hpp"
#include "engine/system.hpp"

#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

/// The time and the states of every lane. The integrals follow the model's states.
struct Moment {
    const double* time;
    const double* states;
};

/// Why a run failed, if it did.
using Fault = std::optional<std::string>;

/// Calls across all lanes throw PluginFailure. Those that vector code makes are kept out of line,
/// or they would be copied into every stage of every method, for every instruction set.
class LaneSet {
public:
    LaneSet(const System& system, Measures& measures, std::size_t lanes);

    std::size_t lanes() const { return lanes_; }
    /// The states, then the integrals.
    std::size_t state_rows() const { return system_.state_count() + measures_.integrands.rows(); }
    /// The plugins' indicators, then the latches'.
    std::size_t indicator_rows() const {
        return system_.totals().indicators + measures_.latch_count;
    }
    /// The indicators, then the values whose peaks are wanted.
    std::size_t watch_rows() const {
        return system_.totals().indicators + measures_.watches.rows();
    }

    /// How far below its minimum rounding alone can take a state that was `states[row]`.
    double rounding_slack(const double* states, std::size_t row, std::size_t lane) const;

    /// Begins a run: sets one lane's parameters, memory, controls and `states`.
    Fault start(std::size_t lane, std::span<const double> point, double* states);
    /// Throws InputError if a plugin refuses to start at `point`.
    void check_start(std::span<const double> point);

    /// The model's derivatives, or its next day.
    [[gnu::noinline]] void evaluate(Moment now, double* out) {
        model_batch_->time = now.time;
        model_batch_->states = now.states;
        model_.call(model_.functions().evaluate, *model_batch_, out);
    }
    /// The derivatives of the states and the integrals.
    void derive(Moment now, double* out) {
        derives_by_model_alone() ? evaluate(now, out) : derive_all(now, out);
    }
    /// Whether `derive` calls nothing but the model.
    bool derives_by_model_alone() const { return by_model_alone_; }
    /// Computes the signals, and writes the watches.
    [[gnu::noinline]] void observe(Moment now, double* out);
    /// Computes what `demand` names.
    void prepare(Moment now, Demand demand);
    /// Runs a reading whose demand has been prepared.
    void read(Reading& reading, Moment now, double* out);

    /// Tells one lane's model, or its policies, that time has moved, with the signals as last
    /// computed. Lowers `next_time` to the earliest that they ask for.
    Fault update(std::span<const Part> parts, std::size_t lane, Moment now, double& next_time);
    /// Tells the model and the policies of the lanes where `chosen` is not zero that a day has
    /// begun. Gives the lanes that failed, and why.
    std::vector<std::pair<std::size_t, std::string>> update_all(Moment now, const double* chosen);
    /// The model's own account of why a lane fails at `now`, or else `remedy`.
    std::string explain(Moment now, std::size_t lane, Symptom symptom, std::size_t row,
                        const std::string& remedy);
    void flip_latch(std::size_t latch, std::size_t lane);
    /// Sets the controls of the lanes where `chosen` is not zero. True if a level is outside its
    /// control's range; `control_fault` then says for which lanes.
    bool set_controls(Moment now, const double* chosen);
    /// The same for every lane, and quicker. True only means that a level may be outside.
    bool set_all_controls(Moment now);
    /// Whether that was so when continuous controls last moved.
    bool strayed() const { return strayed_; }
    /// A control that is held at the end of its range gives a warning in place of a fault.
    Fault control_fault(std::size_t lane, std::set<std::string>& warnings) const;

private:
    /// Levels in a row that go to like controls in a row, which no other level goes to.
    struct Wiring {
        std::size_t level;
        std::size_t control;
        std::size_t count;
    };

    void wire_controls();
    void compute_levels(Moment now);
    cordon_batch& batch_of(const Part& part, Moment now);
    void reset(std::size_t lane, std::span<const double> point, double* states);
    cordon_status start_part(const Part& part, std::size_t lane, double* states);
    [[gnu::noinline]] void derive_all(Moment now, double* out);
    void compute(Moment now, Demand demand);
    void follow_controls(Moment now);

    const System& system_;
    Measures& measures_;
    Instance& model_;
    std::size_t lanes_;
    bool continuous_ = false;
    bool feedback_ = false;
    bool strayed_ = false;
    bool by_model_alone_;
    Demand observed_;
    LaneArray parameters_, memory_, controls_, levels_, signals_, outputs_, rates_, latches_;
    LaneArray zeros_, ones_;
    LaneArray joined_; ///< The controls before they are cut to their ranges, or idle.
    std::vector<cordon_batch> batches_;
    cordon_batch* model_batch_;
    std::vector<Wiring> wiring_; ///< Empty if two policies share a control.
};

} // namespace cordon
