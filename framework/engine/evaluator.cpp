#include "engine/evaluator.hpp"

#include "core/text.hpp"
#include "engine/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace cordon {
namespace {

/// A row that a model forgets would keep an old value, and give a wrong result with no sign of it.
void require_written(Instance& model, cordon_batch_fn function, const cordon_batch& batch,
                     std::span<const Variable> rows, const char* what) {
    constexpr std::uint64_t untouched = 0x7FF8'C0DE'C0DE'C0DE; // A NaN that no arithmetic makes.
    LaneArray out((rows.size() + 1) * batch.lanes, std::bit_cast<double>(untouched));
    // Not through `invoke`: with a second user, GCC stops inlining it into the hot calls, which
    // costs a fifth of a sweep's time.
    const auto call = [&] { return function(model.functions().self, &batch, out.data()); };
    if (rows.empty() || call_plugin(call, [](const std::string& /*cause*/) {}) != CORDON_OK) {
        return; // The run will fail in the same way, and say why.
    }
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (std::bit_cast<std::uint64_t>(out[row * batch.lanes]) == untouched) {
            throw PluginFault(model.block().where(),
                              fmt::format("{} never sets {} {}", model.block().plugin().label(),
                                          what, in_quotes(rows[row].name)),
                              "Assign it in the plugin's source, even if it is 0, and rebuild.");
        }
    }
}

} // namespace

BatchEvaluator::BatchEvaluator(const System& system, Measures& measures, LaneState& state)
    : system_(system), measures_(measures), state_(state), model_(*system.model().instance),
      lanes_(state.count()), levels_((system.totals().levels + 1) * lanes_),
      signals_((system.totals().signals + 1) * lanes_),
      outputs_((system.totals().outputs + 1) * lanes_), rates_((system.state_count() + 1) * lanes_),
      zeros_(lanes_), ones_(lanes_, 1.0) {
    for (const Part& part : system.dynamic()) {
        const bool is_model = &part == &system.model();
        batches_.push_back({sizeof(cordon_batch), 0, lanes_, nullptr,
                            &parameters_[part.first.parameters * lanes_], nullptr,
                            is_model ? controls_.data() : &signals_[part.first.signals * lanes_],
                            &memory_[part.first.memory * lanes_]});
        if (!is_model && part.layout().continuous && system.scheme().grid == 0) {
            continuous_ = true;
            feedback_ = feedback_ || !part.layout().signals.empty();
        }
    }
    model_batch_ = batches_.data();
    by_model_alone_ = !continuous_ && measures.integrands.rows() == 0;
    wire_controls();
}

double BatchEvaluator::rounding_slack(std::size_t row, std::size_t lane) const {
    const LaneArray& states = state_.states;
    double largest = 0;
    for (std::size_t other = 0; other < system_.state_count(); ++other) {
        largest = std::max(largest, std::abs(states[other * lanes_ + lane]));
    }
    // Outflows that add up to the whole state may miss it by thousands of rounding errors. What
    // passes through an empty one may be as large as any other state, and miss by ten.
    return std::max(1e-12 * std::abs(states[row * lanes_ + lane]), 2e-15 * largest);
}

cordon_batch& BatchEvaluator::batch_of(const Part& part, StateView now) {
    cordon_batch& batch = batches_[static_cast<std::size_t>(&part - &system_.model())];
    batch.time = now.time;
    batch.states = now.states;
    return batch;
}

void BatchEvaluator::reset(std::size_t lane, std::span<const double> point) {
    state_.reset(lane);
    for (std::size_t row = 0; row < system_.inputs().size(); ++row) {
        parameters_[row * lanes_ + lane] = point[row];
    }
    const Layout& model = system_.model().layout();
    for (std::size_t row = 0; row < model.controls.size(); ++row) {
        controls_[row * lanes_ + lane] = model.controls[row].value;
    }
}

cordon_status BatchEvaluator::start_part(const Part& part, std::size_t lane) {
    const cordon_instance& plugin = part.functions();
    const cordon_batch& batch = batch_of(part, {zeros_.data(), rates_.data()});
    return plugin.start != nullptr
               ? part.instance->invoke(plugin.start, &batch, lane, state_.states.data())
               : CORDON_OK;
}

void BatchEvaluator::check_start(std::span<const double> point) {
    reset(0, point);
    bool started = true;
    for (const Part& part : system_.dynamic()) {
        const cordon_status status = start_part(part, 0);
        if (status == CORDON_REFUSED) {
            part.instance->throw_error();
        }
        started = started && status == CORDON_OK;
    }
    if (started) {
        const cordon_batch& batch =
            batch_of(system_.model(), {zeros_.data(), state_.states.data()});
        const Layout& layout = model_.layout();
        require_written(model_, model_.functions().evaluate, batch, layout.states,
                        layout.daily ? "the next day's" : "the derivative of");
        require_written(model_, model_.functions().outputs, batch, layout.outputs, "the output");
    }
}

Fault BatchEvaluator::start(std::size_t lane, std::span<const double> point) {
    reset(lane, point);
    for (const Part& part : system_.dynamic()) {
        if (start_part(part, lane) != CORDON_OK) {
            return part.instance->take_failure();
        }
    }
    const Layout& model = system_.model().layout();
    for (std::size_t row = 0; row < model.states.size(); ++row) {
        const double value = state_.states[row * lanes_ + lane];
        if (!std::isfinite(value) || value < model.states[row].range.minimum) {
            return fmt::format("state {} starts at {}. Check the initial values.",
                               in_quotes(model.states[row].name), value);
        }
    }
    return std::nullopt;
}

void BatchEvaluator::derive_all(StateView now, double* out) {
    if (continuous_) {
        follow_controls(now);
    }
    evaluate(now, out);
    if (measures_.integrands.rows() > 0) {
        compute(now, measures_.integrands.needs);
        read(measures_.integrands, now, out + system_.state_count() * lanes_);
    }
}

void BatchEvaluator::observe(StateView now, double* out) {
    prepare(now, observed_);
    for (const Part& part : system_.dynamic()) {
        if (part.layout().indicator_count > 0) {
            part.instance->call(part.functions().indicators, batch_of(part, now),
                                out + part.first.indicators * lanes_);
        }
    }
    out += system_.totals().indicators * lanes_;
    read(measures_.watches, now, out);
    if (!latches_.empty()) {
        const Batch batch{
            {sizeof(cordon_batch), 0, lanes_, nullptr, nullptr, nullptr, nullptr, latches_.data()},
            out};
        with_instructions(system_.instruction_set(), [&] { measures_.latches.indicate(batch); });
    }
}

void BatchEvaluator::prepare(StateView now, Dependencies needs) {
    if (continuous_) {
        follow_controls(now);
    }
    compute(now, needs);
}

void BatchEvaluator::compute(StateView now, Dependencies needs) {
    const auto write_outputs = [&](const Part& part) {
        if (!part.layout().outputs.empty()) {
            part.instance->call(part.functions().outputs, batch_of(part, now),
                                &outputs_[part.first.outputs * lanes_]);
        }
    };
    if (needs.rates) {
        evaluate(now, rates_.data());
        // A daily model gives tomorrow's states, so its rates are differences.
        for (std::size_t cell = 0; model_.layout().daily && cell < system_.state_count() * lanes_;
             ++cell) {
            rates_[cell] -= now.states[cell];
        }
    }
    if (needs.model_outputs) {
        write_outputs(system_.model());
    }
    if (needs.signals) {
        read(measures_.signals, now, signals_.data());
    }
    if (needs.policy_outputs) {
        std::ranges::for_each(system_.policies(), write_outputs);
    }
}

void BatchEvaluator::read(SignalRoutine& routine, StateView now, double* out) {
    const std::array<const double*, static_cast<std::size_t>(Bank::count)> banks{
        parameters_.data(), now.time,      now.states,     controls_.data(),
        outputs_.data(),    rates_.data(), latches_.data()};
    routine.routine.run(lanes_, banks.data(), out);
}

void BatchEvaluator::follow_controls(StateView now) {
    if (feedback_) {
        // A control that follows a signal cannot also be an input of that signal, so the signals
        // are computed with every control at its neutral value.
        const std::vector<Variable>& controls = system_.model().layout().controls;
        for (std::size_t row = 0; row < controls.size(); ++row) {
            std::fill_n(&controls_[row * lanes_], lanes_, controls[row].value);
        }
        compute(now, measures_.signals.needs);
    }
    strayed_ = set_controls(now, ones_.data());
}

[[gnu::flatten]] Fault BatchEvaluator::update(std::span<const Part> parts, std::size_t lane,
                                              StateView now, double& next_time) {
    for (const Part& part : parts) {
        const cordon_instance& plugin = part.functions();
        double asked = infinity;
        if (plugin.update != nullptr &&
            part.instance->invoke(plugin.update, &batch_of(part, now), lane, &asked) != CORDON_OK) {
            return part.instance->take_failure();
        }
        next_time = std::min(next_time, asked);
    }
    return std::nullopt;
}

[[gnu::flatten]] void BatchEvaluator::update_all(StateView now) {
    for (const Part& part : system_.dynamic()) {
        const auto update_lane = part.functions().update;
        const cordon_batch* const batch = &batch_of(part, now);
        Instance& instance = *part.instance;
        for_each_lane(update_lane != nullptr ? state_.occupied() : 0, [&](std::size_t lane) {
            double unused = infinity;
            if (instance.invoke(update_lane, batch, lane, &unused) != CORDON_OK) {
                state_.fail(lane, instance.take_failure());
            }
        });
    }
}

std::string BatchEvaluator::explain(std::size_t lane, Symptom symptom, std::size_t row,
                                    const std::string& remedy) {
    const cordon_batch& batch =
        batch_of(system_.model(), {state_.time.data(), state_.states.data()});
    const std::string own = model_.explain(batch, lane, symptom, row);
    return own.empty() ? remedy : own;
}

} // namespace cordon
