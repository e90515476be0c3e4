// From the levels that the policies ask for to the controls that the model reads. A level of minus
// infinity is idle: no measure.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "engine/evaluator.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace cordon {
namespace {

/// A ramp may miss its end by a rounding error, which grows with its day and its slope.
constexpr double level_slack = 1e-9;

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

} // namespace

void BatchEvaluator::wire_controls() {
    const std::vector<Variable>& controls = system_.model().layout().controls;
    const auto traits = [&](std::size_t row) {
        return std::array{controls[row].value, controls[row].range.minimum,
                          controls[row].range.maximum};
    };
    std::vector<bool> driven(controls.size());
    for (const Part& policy : system_.policies()) {
        for (const auto [level, control] : policy.targets) {
            if (driven[control]) {
                wiring_.clear();
                return;
            }
            driven[control] = true;
            if (wiring_.empty() || wiring_.back().control + wiring_.back().count != control ||
                wiring_.back().level + wiring_.back().count != level ||
                traits(control - 1) != traits(control)) {
                wiring_.push_back({level, control, 0});
            }
            ++wiring_.back().count;
        }
    }
}

void BatchEvaluator::compute_levels(StateView now) {
    for (const Call& levels : level_calls_) {
        if (has_clocks_ && levels.part->clock) {
            std::copy_n(decided_.data() + levels.first_cell, levels.rows * lanes_,
                        &levels_[levels.first_cell]);
        } else {
            call(levels, now, levels_.data());
        }
    }
}

bool BatchEvaluator::set_all_controls(StateView now) {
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
            for_each_cell(wires.count * lanes_, [&](std::size_t i) {
                const double value = levels[i] == -infinity ? neutral : levels[i];
                const double above = value > low ? value : low;
                controls[i] = above < high ? above : high;
                found |= std::bit_cast<std::uint64_t>(controls[i] - value);
            });
            changed |= found << 1U; // Without the sign, which a zero may have.
        }
    });
    // Cutting a level to its range changed it, if only by a rounding error.
    return changed != 0;
}

/// With one policy to a control there is nothing to join, and one pass does it all.
bool BatchEvaluator::copy_levels(const double* chosen) {
    std::uint64_t strays = 0;
    with_instructions(system_.instruction_set(), [&, chosen] {
        with_lane_count(lanes_, [&](auto lanes) {
            std::uint64_t found = 0;
            for (const Wiring& wires : wiring_) {
                const Variable& like = system_.model().layout().controls[wires.control];
                const double neutral = like.value;
                const double low = like.range.minimum;
                const double high = like.range.maximum;
                for (std::size_t row = 0; row < wires.count; ++row) {
                    const double* const levels = &levels_[(wires.level + row) * lanes];
                    double* const joined = &joined_[(wires.control + row) * lanes];
                    double* const control = &controls_[(wires.control + row) * lanes];
                    for_lanes(lanes, [&](std::size_t i) {
                        const double asked = levels[i];
                        const double kept = joined[i];
                        const double value = chosen[i] != 0 ? asked : kept;
                        const double above = value < low ? low : value;
                        const double within = above > high ? high : above;
                        const bool sound = (value == -infinity) | ((value >= low - level_slack) &
                                                                   (value <= high + level_slack));
                        joined[i] = value;
                        control[i] = value == -infinity ? neutral : within;
                        found |= static_cast<std::uint64_t>(!sound & (chosen[i] != 0));
                    });
                }
            }
            strays = found;
        });
    });
    return strays != 0;
}

bool BatchEvaluator::set_controls(StateView now, const double* chosen) {
    if (system_.policies().empty()) {
        return false;
    }
    compute_levels(now);
    if (!wiring_.empty()) {
        return copy_levels(chosen);
    }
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
            for (const auto [level, target] : policy.targets) {
                const double* const levels = &levels_[level * lanes];
                const double low = controls[target].range.minimum - level_slack;
                const double high = controls[target].range.maximum + level_slack;
                for_lanes(lanes, [&](std::size_t i) {
                    const double value = levels[i];
                    const bool sound = (value == -infinity) | ((value >= low) & (value <= high));
                    found |= static_cast<std::uint64_t>(!sound & (chosen[i] != 0));
                });
                join_levels(controls[target].combine, lanes, levels, chosen,
                            &joined_[target * lanes]);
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

Fault BatchEvaluator::control_fault(std::size_t lane) const {
    for (const Part& policy : system_.policies()) {
        for (const auto [row, target] : policy.targets) {
            const Variable& control = system_.model().layout().controls[target];
            const auto is_sound = [&](double value) {
                return value == -infinity || in_range({control.range.minimum - level_slack,
                                                       control.range.maximum + level_slack},
                                                      value);
            };
            const double level = levels_[row * lanes_ + lane];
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
                state_.run(lane).warnings.insert(fmt::format(
                    "The control {} must be {}, and is held at that limit where the policies "
                    "together ask for more.",
                    in_quotes(control.name), describe(control.range)));
            }
        }
    }
    return std::nullopt;
}

} // namespace cordon
