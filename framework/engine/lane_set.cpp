#include "engine/lane_set.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "engine/names.hpp"

#include <cordon/sdk/lanes.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace cordon {
namespace {

/// Never empty, so that plugins get no null array.
LaneArray rows_of(std::size_t rows, std::size_t lanes) { return LaneArray((rows + 1) * lanes); }

void fill_lane(LaneArray& rows, std::size_t lanes, std::size_t lane, double value) {
    for (std::size_t cell = lane; cell < rows.size(); cell += lanes) {
        rows[cell] = value;
    }
}

/// Joins one policy's levels into a control, in which idle means that no measure acts yet.
void join_levels(Combine rule, std::size_t lanes, const double* levels, const double* chosen,
                 double* control) {
    const auto join = [&](auto both) {
        for_lanes(lanes, [&](std::size_t i) {
            const double a = control[i];
            const double b = levels[i];
            const double joined = a == -infinity ? b : both(a, b);
            const double kept = b == -infinity ? a : joined;
            control[i] = chosen[i] != 0 ? kept : a;
        });
    };
    switch (rule) {
    case Combine::remainder: return join([](double a, double b) { return 1 - (1 - a) * (1 - b); });
    case Combine::sum: return join([](double a, double b) { return a + b; });
    case Combine::product: return join([](double a, double b) { return a * b; });
    case Combine::max: return join([](double a, double b) { return a > b ? a : b; });
    case Combine::min: return join([](double a, double b) { return a < b ? a : b; });
    }
}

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

/// A ramp may miss its end by a rounding error.
constexpr double level_slack = 1e-9;

} // namespace

LaneSet::LaneSet(const System& system, Measures& measures, std::size_t lanes)
    : system_(system), measures_(measures), model_(*system.model().instance), lanes_(lanes),
      observed_(measures.signals.demand | measures.watches.demand),
      parameters_(rows_of(system.inputs().size(), lanes)),
      memory_(rows_of(system.totals().memory, lanes)),
      controls_(rows_of(system.model().layout().controls.size(), lanes)),
      levels_(rows_of(system.totals().levels, lanes)),
      signals_(rows_of(system.totals().signals, lanes)),
      outputs_(rows_of(system.totals().outputs, lanes)),
      rates_(rows_of(system.state_count(), lanes)), latches_(rows_of(measures.latch_count, lanes)),
      zeros_(lanes), ones_(lanes, 1.0), joined_(controls_) {
    for (const Part& part : system.dynamic()) {
        const bool is_model = &part == &system.model();
        batches_.push_back({sizeof(cordon_batch), 0, lanes, nullptr,
                            &parameters_[part.first.parameters * lanes], nullptr,
                            is_model ? controls_.data() : &signals_[part.first.signals * lanes],
                            &memory_[part.first.memory * lanes]});
        if (!is_model && part.layout().continuous && !system.daily()) {
            continuous_ = true;
            feedback_ = feedback_ || !part.layout().signals.empty();
        }
    }
    model_batch_ = batches_.data();
    by_model_alone_ = !continuous_ && measures.integrands.rows() == 0;
    wire_controls();
}

void LaneSet::wire_controls() {
    const std::vector<Variable>& controls = system_.model().layout().controls;
    const auto traits = [&](std::size_t row) {
        return std::array{controls[row].value, controls[row].range.minimum,
                          controls[row].range.maximum};
    };
    std::vector<bool> driven(controls.size());
    std::size_t level = 0;
    for (const Part& policy : system_.policies()) {
        for (const std::size_t target : policy.targets) {
            if (driven[target]) {
                wiring_.clear();
                return;
            }
            driven[target] = true;
            if (wiring_.empty() || wiring_.back().control + wiring_.back().count != target ||
                traits(target - 1) != traits(target)) {
                wiring_.push_back({level, target, 0});
            }
            ++wiring_.back().count;
            ++level;
        }
    }
}

double LaneSet::rounding_slack(const double* states, std::size_t row, std::size_t lane) const {
    double largest = 0;
    for (std::size_t other = 0; other < system_.state_count(); ++other) {
        largest = std::max(largest, std::abs(states[other * lanes_ + lane]));
    }
    // What flows through an empty state may be as large as any other, with errors of some ulps.
    return std::max(1e-12 * std::abs(states[row * lanes_ + lane]), 2e-15 * largest);
}

cordon_batch& LaneSet::batch_of(const Part& part, Moment now) {
    cordon_batch& batch = batches_[static_cast<std::size_t>(&part - &system_.model())];
    batch.time = now.time;
    batch.states = now.states;
    return batch;
}

void LaneSet::reset(std::size_t lane, std::span<const double> point, double* states) {
    for (std::size_t row = 0; row < point.size(); ++row) {
        parameters_[row * lanes_ + lane] = point[row];
    }
    fill_lane(memory_, lanes_, lane, 0);
    fill_lane(latches_, lanes_, lane, 0);
    fill_lane(joined_, lanes_, lane, -infinity);
    const Layout& model = system_.model().layout();
    for (std::size_t row = 0; row < model.controls.size(); ++row) {
        controls_[row * lanes_ + lane] = model.controls[row].value;
    }
    for (std::size_t row = 0; row < state_rows(); ++row) {
        states[row * lanes_ + lane] = 0;
    }
}

cordon_status LaneSet::start_part(const Part& part, std::size_t lane, double* states) {
    const cordon_instance& plugin = part.functions();
    const cordon_batch& batch = batch_of(part, {zeros_.data(), rates_.data()});
    return plugin.start != nullptr ? part.instance->invoke(plugin.start, &batch, lane, states)
                                   : CORDON_OK;
}

void LaneSet::check_start(std::span<const double> point) {
    LaneArray states(state_rows() * lanes_);
    reset(0, point, states.data());
    bool started = true;
    for (const Part& part : system_.dynamic()) {
        const cordon_status status = start_part(part, 0, states.data());
        if (status == CORDON_REFUSED) {
            part.instance->throw_error();
        }
        started = started && status == CORDON_OK;
    }
    if (started) {
        const cordon_batch& batch = batch_of(system_.model(), {zeros_.data(), states.data()});
        const Layout& layout = model_.layout();
        require_written(model_, model_.functions().evaluate, batch, layout.states,
                        layout.daily ? "the next day's" : "the derivative of");
        require_written(model_, model_.functions().outputs, batch, layout.outputs, "the output");
    }
}

Fault LaneSet::start(std::size_t lane, std::span<const double> point, double* states) {
    reset(lane, point, states);
    for (const Part& part : system_.dynamic()) {
        if (start_part(part, lane, states) != CORDON_OK) {
            return part.instance->take_failure();
        }
    }
    const Layout& model = system_.model().layout();
    for (std::size_t row = 0; row < model.states.size(); ++row) {
        const double value = states[row * lanes_ + lane];
        if (!std::isfinite(value) || value < model.states[row].range.minimum) {
            return fmt::format("state {} starts at {}. Check the initial values.",
                               in_quotes(model.states[row].name), value);
        }
    }
    return std::nullopt;
}

void LaneSet::derive_all(Moment now, double* out) {
    if (continuous_) {
        follow_controls(now);
    }
    evaluate(now, out);
    if (measures_.integrands.rows() > 0) {
        compute(now, measures_.integrands.demand);
        read(measures_.integrands, now, out + system_.state_count() * lanes_);
    }
}

void LaneSet::observe(Moment now, double* out) {
    prepare(now, observed_);
    for (const Part& part : system_.dynamic()) {
        if (part.layout().indicator_count > 0) {
            part.instance->call(part.functions().indicators, batch_of(part, now),
                                out + part.first.indicators * lanes_);
        }
    }
    read(measures_.watches, now, out + system_.totals().indicators * lanes_);
}

void LaneSet::prepare(Moment now, Demand demand) {
    if (continuous_) {
        follow_controls(now);
    }
    compute(now, demand);
}

void LaneSet::compute(Moment now, Demand demand) {
    const auto write_outputs = [&](const Part& part) {
        if (!part.layout().outputs.empty()) {
            part.instance->call(part.functions().outputs, batch_of(part, now),
                                &outputs_[part.first.outputs * lanes_]);
        }
    };
    if (demand.rates) {
        evaluate(now, rates_.data());
        for (std::size_t cell = 0; system_.daily() && cell < system_.state_count() * lanes_;
             ++cell) {
            rates_[cell] -= now.states[cell];
        }
    }
    if (demand.model_outputs) {
        write_outputs(system_.model());
    }
    if (demand.signals) {
        read(measures_.signals, now, signals_.data());
    }
    if (demand.policy_outputs) {
        std::ranges::for_each(system_.policies(), write_outputs);
    }
}

void LaneSet::read(Reading& reading, Moment now, double* out) {
    const std::array<const double*, static_cast<std::size_t>(Bank::count)> banks{
        parameters_.data(), now.time,      now.states,     controls_.data(),
        outputs_.data(),    rates_.data(), latches_.data()};
    reading.routine.run(lanes_, banks.data(), out);
}

void LaneSet::follow_controls(Moment now) {
    if (feedback_) {
        // Signals that set a control cannot also depend on it: they see no measure.
        const std::vector<Variable>& controls = system_.model().layout().controls;
        for (std::size_t row = 0; row < controls.size(); ++row) {
            std::fill_n(&controls_[row * lanes_], lanes_, controls[row].value);
        }
        compute(now, measures_.signals.demand);
    }
    strayed_ = set_controls(now, ones_.data());
}

[[gnu::flatten]] Fault LaneSet::update(std::span<const Part> parts, std::size_t lane, Moment now,
                                       double& next_time) {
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

[[gnu::flatten]] std::vector<std::pair<std::size_t, std::string>>
LaneSet::update_all(Moment now, const double* chosen) {
    std::vector<std::pair<std::size_t, std::string>> failures;
    for (const Part& part : system_.dynamic()) {
        const auto update_lane = part.functions().update;
        const cordon_batch* const batch = &batch_of(part, now);
        Instance& instance = *part.instance;
        const std::size_t lanes = update_lane != nullptr ? lanes_ : 0;
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            double unused = infinity;
            if (chosen[lane] != 0 &&
                instance.invoke(update_lane, batch, lane, &unused) != CORDON_OK) {
                failures.emplace_back(lane, part.instance->take_failure());
            }
        }
    }
    return failures;
}

std::string LaneSet::explain(Moment now, std::size_t lane, Symptom symptom, std::size_t row,
                             const std::string& remedy) {
    const std::string own = model_.explain(batch_of(system_.model(), now), lane, symptom, row);
    return own.empty() ? remedy : own;
}

void LaneSet::flip_latch(std::size_t latch, std::size_t lane) {
    double& truth = latches_[latch * lanes_ + lane];
    truth = 1 - truth;
}

void LaneSet::compute_levels(Moment now) {
    for (const Part& policy : system_.policies()) {
        policy.instance->call(policy.functions().evaluate, batch_of(policy, now),
                              &levels_[policy.first.levels * lanes_]);
    }
}

bool LaneSet::set_all_controls(Moment now) {
    if (wiring_.empty()) {
        return set_controls(now, ones_.data());
    }
    compute_levels(now);
    std::uint64_t changed = 0;
    with_instructions(system_.instruction_set(), [&] {
        for (const Wiring& wires : wiring_) {
            const Variable& like = system_.model().layout().controls[wires.control];
            const double neutral = like.value;
            const double low = like.range.minimum;
            const double high = like.range.maximum;
            const double* const levels = &levels_[wires.level * lanes_];
            double* const controls = &controls_[wires.control * lanes_];
            std::uint64_t found = 0;
            for_lanes(wires.count * lanes_, [&](std::size_t i) {
                const double value = levels[i] == -infinity ? neutral : levels[i];
                const double above = value > low ? value : low;
                controls[i] = above < high ? above : high;
                found |= std::bit_cast<std::uint64_t>(controls[i] - value);
            });
            changed |= found << 1U; // Without the sign, which a zero may have.
        }
    });
    // A level was out of its range, if only by a rounding error.
    return changed != 0;
}

bool LaneSet::set_controls(Moment now, const double* chosen) {
    if (system_.policies().empty()) {
        return false;
    }
    compute_levels(now);
    std::uint64_t strays = 0;
    with_instructions(system_.instruction_set(), [&, chosen, lanes = lanes_] {
        const std::vector<Variable>& controls = system_.model().layout().controls;
        for (std::size_t row = 0; row < controls.size(); ++row) {
            double* const control = &joined_[row * lanes];
            for_lanes(lanes,
                      [&](std::size_t i) { control[i] = chosen[i] != 0 ? -infinity : control[i]; });
        }
        std::uint64_t found = 0;
        for (const Part& policy : system_.policies()) {
            const double* levels = &levels_[policy.first.levels * lanes];
            for (const std::size_t target : policy.targets) {
                const double low = controls[target].range.minimum - level_slack;
                const double high = controls[target].range.maximum + level_slack;
                for_lanes(lanes, [&](std::size_t i) {
                    const double value = levels[i];
                    const bool sound = (value == -infinity) | ((value >= low) & (value <= high));
                    found |= static_cast<std::uint64_t>(!sound & (chosen[i] != 0));
                });
                join_levels(controls[target].combine, lanes, levels, chosen,
                            &joined_[target * lanes]);
                levels += lanes;
            }
        }
        for (std::size_t row = 0; row < controls.size(); ++row) {
            double* const control = &controls_[row * lanes];
            const double* const joined = &joined_[row * lanes];
            const double neutral = controls[row].value;
            const Range range = controls[row].range;
            for_lanes(lanes, [&](std::size_t i) {
                const double value = joined[i];
                const double above = value < range.minimum ? range.minimum : value;
                const double within = above > range.maximum ? range.maximum : above;
                control[i] = value == -infinity ? neutral : within;
                found |= static_cast<std::uint64_t>((value != -infinity) & (chosen[i] != 0) &
                                                    (std::abs(value - within) > level_slack));
            });
        }
        strays = found;
    });
    return strays != 0;
}

Fault LaneSet::control_fault(std::size_t lane, std::set<std::string>& warnings) const {
    for (const Part& policy : system_.policies()) {
        std::size_t row = policy.first.levels;
        for (const std::size_t target : policy.targets) {
            const Variable& control = system_.model().layout().controls[target];
            const auto is_sound = [&](double value) {
                return value == -infinity || in_range({control.range.minimum - level_slack,
                                                       control.range.maximum + level_slack},
                                                      value);
            };
            const double level = levels_[row++ * lanes_ + lane];
            // A feedback law may saturate, as any controller does. A timetable that does is wrong.
            const bool saturates = policy.layout().continuous && !policy.layout().signals.empty() &&
                                   std::isfinite(level);
            if (!is_sound(level) && !saturates) {
                return fmt::format(
                    "{} sets {} to {}, but it must be {}. Check the policy's levels.",
                    policy.block().plugin().label(), in_quotes(control.name), level,
                    describe(control.range));
            }
            if (!is_sound(level) || !is_sound(joined_[target * lanes_ + lane])) {
                warnings.insert(fmt::format(
                    "The control {} must be {}, and is held at that limit where the policies "
                    "together ask for more.",
                    in_quotes(control.name), describe(control.range)));
            }
        }
    }
    return std::nullopt;
}

} // namespace cordon
