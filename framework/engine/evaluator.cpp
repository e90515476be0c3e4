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

bool reads_gathered(const System& system, const Part& part) {
    return &part != &system.model() && (part.group.axes != 0 || system.runs_alone());
}

} // namespace

std::vector<std::size_t> BatchEvaluator::inputs_to_gather(const System& system) {
    std::vector<std::size_t> inputs;
    for (const Part& policy : system.policies()) {
        for (std::size_t row = 0; reads_gathered(system, policy) && row < policy.inputs.size();
             ++row) {
            inputs.insert(inputs.end(), system.policy_padding(), policy.inputs[row]);
        }
    }
    return inputs;
}

BatchEvaluator::BatchEvaluator(const System& system, Measures& measures, LaneState& state)
    : system_(system), measures_(measures), state_(state), model_(*system.model().instance),
      lanes_(state.count()), levels_((system.totals().levels + 1) * lanes_),
      signals_((system.totals().signals + 1) * lanes_),
      outputs_((system.totals().outputs + 1) * lanes_), rates_((system.state_count() + 1) * lanes_),
      zeros_(lanes_), ones_(lanes_, 1.0), padded_time_(padding_),
      padded_signals_(padding_ > 1 ? signals_.size() * padding_ : 0) {
    batches_.push_back({sizeof(cordon_batch), 0, lanes_, nullptr, parameters_.data(), nullptr,
                        controls_.data(), memory_.data()});
    const double* gathered = gathered_.data();
    for (const Part& policy : system.policies()) {
        const std::size_t width = lanes_ * padding_;
        const bool gathers = reads_gathered(system, policy) && !policy.inputs.empty();
        batches_.push_back(
            {sizeof(cordon_batch), 0, width, nullptr,
             gathers ? gathered : &parameters_[policy.first.parameters * lanes_], nullptr,
             &(padding_ > 1 ? padded_signals_ : signals_)[policy.first.signals * width],
             &memory_[policy.first.memory * lanes_]});
        gathered += gathers ? policy.inputs.size() * width : 0;
        if (policy.layout().continuous && !policy.clock && system.scheme().grid == 0) {
            continuous_ = true;
            feedback_ = feedback_ || !policy.layout().signals.empty();
        }
    }
    model_batch_ = batches_.data();
    evaluation_ = bind(system.model(), model_.functions().evaluate, 0, system.state_count());
    for (const Part& part : system.dynamic()) {
        const bool is_model = &part == &system.model();
        const cordon_instance& plugin = part.functions();
        const auto add = [&](std::vector<Call>& calls, cordon_batch_fn function,
                             std::size_t first_row, std::size_t rows) {
            if (rows > 0) {
                calls.push_back(bind(part, function, first_row, rows));
            }
        };
        add(indicator_calls_, plugin.indicators, part.first.indicators, part.indicator_count());
        add(is_model ? model_output_calls_ : policy_output_calls_, plugin.outputs,
            part.first.outputs, part.layout().outputs.size());
        add(level_calls_, plugin.evaluate, part.first.levels,
            is_model ? 0 : part.layout().controls.size());
    }
    by_model_alone_ = !continuous_ && measures.integrands.rows() == 0;
    wire_controls();
}

double BatchEvaluator::largest_state(std::size_t lane) const {
    double largest = 0;
    for (std::size_t row = 0; row < system_.state_count(); ++row) {
        largest = std::max(largest, std::abs(state_.states[row * lanes_ + lane]));
    }
    return largest;
}

double BatchEvaluator::rounding_slack(std::size_t row, std::size_t lane, double largest) const {
    // Outflows that add up to the whole state may miss it by thousands of rounding errors. What
    // passes through an empty one may be as large as any other state, and miss by ten.
    return std::max(1e-12 * std::abs(state_.states[row * lanes_ + lane]), 2e-15 * largest);
}

cordon_batch& BatchEvaluator::batch_of(const Part& part, StateView now) {
    cordon_batch& batch = batches_[index_of(part)];
    batch.time = now.time;
    batch.states = now.states;
    if (batch.lanes != lanes_) [[unlikely]] {
        std::fill_n(padded_time_.begin(), CORDON_LANE_MULTIPLE, *now.time);
        batch.time = batch.states = padded_time_.data();
    }
    return batch;
}

BatchEvaluator::Call BatchEvaluator::bind(const Part& part, cordon_batch_fn function,
                                          std::size_t first_row, std::size_t rows) {
    return {function, part.functions().self, &batches_[index_of(part)],
            &part,    first_row * lanes_,    rows};
}

void BatchEvaluator::fail(const Call& bound, const std::exception_ptr& escaped) {
    Instance& instance = *bound.part->instance;
    if (escaped) {
        instance.invoke([&](void* /*self*/) -> cordon_status { std::rethrow_exception(escaped); });
    }
    throw PluginFailure(instance.take_failure());
}

void BatchEvaluator::call_padded(const Call& bound, StateView now, double* out) {
    if (padded_out_.size() <= bound.rows * padding_) [[unlikely]] {
        padded_out_.resize((bound.rows + 1) * padding_);
    }
    std::fill_n(padded_time_.begin(), CORDON_LANE_MULTIPLE, *now.time);
    call_plain(bound, {padded_time_.data(), padded_time_.data()}, padded_out_.data());
    for (std::size_t row = 0; row < bound.rows; ++row) {
        out[row] = padded_out_[row * CORDON_LANE_MULTIPLE];
    }
}

void BatchEvaluator::reset(std::size_t lane, std::span<const double> point) {
    state_.reset(lane);
    for (std::size_t row = 0; row < system_.inputs().size(); ++row) {
        parameters_[row * lanes_ + lane] = point[row];
    }
    for (std::size_t row = 0; row < gathered_inputs_.size(); ++row) {
        gathered_[row * lanes_ + lane] = point[gathered_inputs_[row]];
    }
    const Layout& model = system_.model().layout();
    for (std::size_t row = 0; row < model.controls.size(); ++row) {
        controls_[row * lanes_ + lane] = model.controls[row].value;
    }
}

cordon_status BatchEvaluator::start_part(const Part& part, std::size_t lane) {
    const cordon_instance& plugin = part.functions();
    const cordon_batch& batch = batch_of(part, {zeros_.data(), rates_.data()});
    cordon_status status = CORDON_OK;
    // The lanes that only pad a policy's batch get sound values too.
    const std::size_t end = batch.lanes != lanes_ ? batch.lanes : lane + 1;
    for (; plugin.start != nullptr && status == CORDON_OK && lane < end; ++lane) {
        status = part.instance->invoke(plugin.start, &batch, lane, state_.states.data());
    }
    return status;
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
        const FlowModel* const flows = system_.flows();
        if (const auto refusal = flows != nullptr
                                     ? flows->check_start({parameters_.data(), lanes_},
                                                          {state_.states.data(), lanes_})
                                     : std::nullopt) {
            throw InputError(model_.block().where(), refusal->cause, refusal->remedy);
        }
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
    if (const FlowModel* const flows = system_.flows()) {
        const Rows<const double> parameters{&parameters_[lane], lanes_};
        if (const auto refusal = flows->check_start(parameters, {&state_.states[lane], lanes_})) {
            return refusal->cause + ". " + refusal->remedy;
        }
        flows->round_start(parameters, {&state_.states[lane], lanes_});
    }
    return std::nullopt;
}

RunOrigin BatchEvaluator::origin(std::size_t lane) const {
    RunOrigin origin{state_.time[lane], {}, {}};
    for (std::size_t row = 0; row < system_.state_count(); ++row) {
        origin.states.push_back(state_.states[row * lanes_ + lane]);
    }
    for (std::size_t row = 0; row < model_.layout().memory_count; ++row) {
        origin.memory.push_back(memory_[row * lanes_ + lane]);
    }
    return origin;
}

Fault BatchEvaluator::move_to(const RunOrigin& origin, std::size_t lane) {
    if (origin.states.size() != system_.state_count() ||
        origin.memory.size() != model_.layout().memory_count) {
        return "the run starts from the states of a fit, whose model has other states or "
               "conditions. Fit the same model.";
    }
    if (!(horizons_[lane] > origin.day)) {
        return fmt::format(
            "the run starts from the states of day {}, so its horizon must be later.", origin.day);
    }
    state_.time[lane] = origin.day;
    for (std::size_t row = 0; row < origin.states.size(); ++row) {
        state_.states[row * lanes_ + lane] = origin.states[row];
    }
    for (std::size_t row = 0; row < origin.memory.size(); ++row) {
        memory_[row * lanes_ + lane] = origin.memory[row];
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
    for (const Call& indicators : indicator_calls_) {
        call(indicators, now, out);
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
    const auto write_outputs = [&](const std::vector<Call>& calls) {
        for (const Call& outputs : calls) {
            call(outputs, now, outputs_.data());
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
        write_outputs(model_output_calls_);
    }
    if (needs.signals) {
        read(measures_.signals, now, signals_.data());
        for (std::size_t cell = 0; cell < padded_signals_.size(); cell += CORDON_LANE_MULTIPLE) {
            std::fill_n(&padded_signals_[cell], CORDON_LANE_MULTIPLE,
                        signals_[cell / CORDON_LANE_MULTIPLE]);
        }
    }
    if (needs.policy_outputs) {
        write_outputs(policy_output_calls_);
    }
}

void BatchEvaluator::read(SignalRoutine& routine, StateView now, double* out) {
    if (routine.rows() == 0) {
        return;
    }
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

std::string BatchEvaluator::explain(std::size_t lane, Symptom symptom, std::size_t row,
                                    const std::string& remedy) {
    const cordon_batch& batch =
        batch_of(system_.model(), {state_.time.data(), state_.states.data()});
    const std::string own = model_.explain(batch, lane, symptom, row);
    return own.empty() ? remedy : own;
}

} // namespace cordon
