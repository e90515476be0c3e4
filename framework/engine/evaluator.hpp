// Calls the model, the policies and the compiled expressions for a batch of lanes. It knows nothing
// of how time passes.
#pragma once

#include "engine/events.hpp"
#include "engine/lane_state.hpp"
#include "engine/measures.hpp"

#include <algorithm>
#include <exception>
#include <optional>
#include <span>

namespace cordon {

/// A time and the states for every lane: where it stands, or a trial. The integrals follow the
/// model's states.
struct StateView {
    const double* time;
    const double* states;
};

/// Calls across all lanes throw PluginFailure. Those that vector code makes are kept out of line,
/// or they would be copied into every stage of every method, for every instruction set.
class BatchEvaluator {
public:
    BatchEvaluator(const System& system, Measures& measures, LaneState& state);

    std::size_t lanes() const { return lanes_; }
    /// The states, then the integrals.
    std::size_t state_rows() const { return system_.state_count() + measures_.integrands.rows(); }
    /// The plugins' indicators, then the latches'.
    std::size_t indicator_rows() const {
        return system_.totals().indicators + measures_.latches.size();
    }
    /// The indicators, then the values whose peaks are wanted.
    std::size_t watch_rows() const {
        return system_.totals().indicators + measures_.watches.rows();
    }

    const double* horizons() const { return horizons_; }
    /// The row of one of the system's inputs.
    double* parameter(std::size_t input) { return &parameters_[input * lanes_]; }
    bool holds_parameters(const LaneArray& array) const {
        return &array == &parameters_ || &array == &gathered_;
    }
    bool has_continuous_controls() const { return continuous_; }
    /// The largest of a lane's states.
    double largest_state(std::size_t lane) const;
    /// How far below its minimum rounding alone can take a state in a lane's next step.
    double rounding_slack(std::size_t row, std::size_t lane, double largest) const;

    /// Resets a lane, and sets its parameters, memory, controls and states to those of day 0.
    Fault start(std::size_t lane, std::span<const double> point);
    /// Throws InputError if a plugin refuses to start at `point`.
    void check_start(std::span<const double> point);

    RunOrigin origin(std::size_t lane) const;
    /// Moves a lane that has just started to an origin.
    Fault move_to(const RunOrigin& origin, std::size_t lane);

    /// The rates of the model's flows, for a stochastic solver. It leaves the controls as they are.
    void rates(StateView now, double* out) {
        model_batch_->time = now.time;
        model_batch_->states = now.states;
        model_.call(system_.flows()->rates(), *model_batch_, out);
    }
    /// The model's derivatives, or its next day.
    [[gnu::noinline]] void evaluate(StateView now, double* out) {
        call_plain(evaluation_, now, out);
    }
    /// The derivatives of the states and the integrals.
    void derive(StateView now, double* out) {
        derives_by_model_alone() ? evaluate(now, out) : derive_all(now, out);
    }
    /// Whether `derive` calls nothing but the model.
    bool derives_by_model_alone() const { return by_model_alone_; }
    /// Computes the signals, and writes the watches: the indicators and the values with peaks.
    [[gnu::noinline]] void observe(StateView now, double* out);
    /// Computes what `needs` names, after bringing continuous controls up to `now`.
    void prepare(StateView now, Dependencies needs);
    /// Whether `prepare` would call any plugin.
    bool calls_plugins(Dependencies needs) const {
        return continuous_ || needs.rates || needs.model_outputs || needs.signals ||
               needs.policy_outputs;
    }
    /// Runs a routine whose needs have just been prepared.
    void read(SignalRoutine& routine, StateView now, double* out);

    /// Tells one lane's model, or its policies too, that time has moved. They see the signals of
    /// the last `observe` or `prepare`. Lowers `next_time` to the earliest that they ask for.
    /// That is the present time if an event has changed the states, or a policy on a clock is about
    /// to decide: the caller must then compute the signals anew, and call again.
    Fault update(std::span<const Part> parts, std::size_t lane, StateView now, double& next_time);
    /// The same for all parts in every occupied lane, failing the runs in which one fails.
    void update_all(StateView now);
    /// The model's own account of why a lane fails where it stands, or else `remedy`.
    std::string explain(std::size_t lane, Symptom symptom, std::size_t row,
                        const std::string& remedy);
    Events& events() { return events_; }
    void flip_latch(std::size_t latch, std::size_t lane) {
        latches_[latch * lanes_ + lane] = 1 - latches_[latch * lanes_ + lane];
    }

    // From the policies' levels to the model's controls; see controls.cpp.
    /// Sets the controls of the lanes where `chosen` is not zero. True if a level is outside its
    /// control's range; `control_fault` then says for which lanes.
    bool set_controls(StateView now, const double* chosen);
    /// The same for every lane, and quicker. True only means that a level may be outside.
    bool set_all_controls(StateView now);
    /// Whether a level was outside its range when continuous controls last moved.
    bool controls_strayed() const { return strayed_; }
    /// A control that is held at the end of its range warns the lane's run, and is no fault.
    Fault control_fault(std::size_t lane) const;

private:
    /// Consecutive levels that go to consecutive controls with one range and neutral value, and so
    /// can be copied in one loop.
    struct Wiring {
        std::size_t level;
        std::size_t control;
        std::size_t count;
    };

    /// One of a part's batch functions, with all that a call needs side by side.
    struct Call {
        cordon_batch_fn function = nullptr;
        void* self = nullptr;
        cordon_batch* batch = nullptr;
        const Part* part = nullptr;
        std::size_t first_cell = 0; ///< Of its rows, among those of all parts.
        std::size_t rows = 0;
    };

    static std::vector<std::size_t> inputs_to_gather(const System& system);
    void wire_controls();
    void compute_levels(StateView now);
    bool copy_levels(const double* chosen);
    std::size_t index_of(const Part& part) const {
        return static_cast<std::size_t>(&part - &system_.model());
    }
    cordon_batch& batch_of(const Part& part, StateView now);
    Call bind(const Part& part, cordon_batch_fn function, std::size_t first_row, std::size_t rows);
    void call(const Call& bound, StateView now, double* out) {
        bound.batch->lanes == lanes_ ? call_plain(bound, now, out + bound.first_cell)
                                     : call_padded(bound, now, out + bound.first_cell);
    }
    /// Does what `Instance::call` does, in the few instructions that a small model can afford.
    [[gnu::always_inline]] static void call_plain(const Call& bound, StateView now, double* out) {
        bound.batch->time = now.time;
        bound.batch->states = now.states;
        try {
            if (bound.function(bound.self, bound.batch, out) == CORDON_OK) [[likely]] {
                return;
            }
        } catch (...) {
            fail(bound, std::current_exception());
        }
        fail(bound, nullptr);
    }
    [[noreturn, gnu::cold, gnu::noinline]] static void fail(const Call& bound,
                                                            const std::exception_ptr& escaped);
    [[gnu::noinline]] void call_padded(const Call& bound, StateView now, double* out);
    Fault update_part(const Part& part, std::size_t lane, StateView now, double& next_time);

    // See updates.cpp.
    Fault update_with_events(std::size_t lane, StateView now, double& next_time, bool& changed);
    Fault update_on_clock(const Part& policy, std::size_t lane, StateView now, double& next_time);
    Fault decide(const Part& policy, std::size_t lane, StateView now);

    void reset(std::size_t lane, std::span<const double> point);
    cordon_status start_part(const Part& part, std::size_t lane);
    [[gnu::noinline]] void derive_all(StateView now, double* out);
    void compute(StateView now, Dependencies needs);
    void follow_controls(StateView now);

    const System& system_;
    Measures& measures_;
    LaneState& state_;
    Instance& model_;
    std::size_t lanes_;
    bool continuous_ = false; ///< Whether a policy's level moves inside a step,
    bool feedback_ = false;   ///< and whether it then follows signals.
    bool strayed_ = false;
    bool by_model_alone_;
    std::size_t padding_ = system_.policy_padding();
    bool has_clocks_ = std::ranges::any_of(
        system_.policies(), [](const Part& policy) { return policy.clock.has_value(); });
    Events events_{system_, state_};
    /// The input behind each row of `gathered_`, for the policies that cannot read `parameters_`.
    std::vector<std::size_t> gathered_inputs_ = inputs_to_gather(system_);
    Dependencies observed_ = measures_.signals.needs | measures_.watches.needs;
    // An array that plugins get has a spare row, so that it is never null.
    LaneArray& parameters_ = state_.add(system_.inputs().size());
    LaneArray& gathered_ = state_.add(gathered_inputs_.size());
    LaneArray& memory_ = state_.add(system_.totals().memory + 1);
    LaneArray& controls_ = state_.add(system_.model().layout().controls.size() + 1);
    /// The controls before they are cut to their ranges, or idle.
    LaneArray& joined_ = state_.add(system_.model().layout().controls.size(), -infinity);
    LaneArray& latches_ = state_.add(measures_.latches.size());
    // Of policies on a clock: the levels last decided; and for each part, the number of its next
    // decision, and 1 while that waits for fresh signals.
    LaneArray& decided_ = state_.add(has_clocks_ ? system_.totals().levels : 0, -infinity);
    LaneArray& decisions_ = state_.add(has_clocks_ ? system_.dynamic().size() : 0);
    LaneArray& deciding_ = state_.add(has_clocks_ ? system_.dynamic().size() : 0);
    const double* horizons_ = &parameters_[system_.horizon_row() * lanes_];
    LaneArray levels_, signals_, outputs_, rates_, zeros_, ones_;
    /// Where a run is alone, what its policies read and write, with each value filling a vector.
    LaneArray padded_time_, padded_signals_, padded_out_;
    LaneArray asked_; ///< What a policy on a clock writes as it decides.
    std::vector<cordon_batch> batches_;
    cordon_batch* model_batch_;
    Call evaluation_;
    std::vector<Call> indicator_calls_, level_calls_, model_output_calls_, policy_output_calls_;
    std::vector<Wiring> wiring_; ///< Empty if two policies share a control.
};

} // namespace cordon
