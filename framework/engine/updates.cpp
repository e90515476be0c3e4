// Telling the plugins of one lane that time has moved: the model with its events, and the policies,
// some of which decide only on a clock.
#include "core/scalar.hpp"
#include "engine/evaluator.hpp"
#include "engine/run_recorder.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon {
namespace {

/// Of one plugin's events or steps at one moment. A model may have an event for each of its groups.
std::size_t most_in_a_row(const Layout& layout) { return 200 + layout.memory_count; }

} // namespace

inline Fault BatchEvaluator::update_part(const Part& part, std::size_t lane, StateView now,
                                         double& next_time) {
    const cordon_instance& plugin = part.functions();
    double asked = infinity;
    if (plugin.update != nullptr &&
        part.instance->invoke(plugin.update, &batch_of(part, now), lane, &asked) != CORDON_OK) {
        return part.instance->take_failure();
    }
    next_time = std::min(next_time, asked);
    return std::nullopt;
}

[[gnu::flatten]] Fault BatchEvaluator::update(std::span<const Part> parts, std::size_t lane,
                                              StateView now, double& next_time) {
    if (events_.exist()) [[unlikely]] {
        bool changed = false;
        if (Fault fault = update_with_events(lane, now, next_time, changed); fault || changed) {
            next_time = now.time[lane];
            return fault;
        }
        parts = parts.subspan(1);
    }
    for (const Part& part : parts) {
        if (Fault fault = part.clock ? update_on_clock(part, lane, now, next_time)
                                     : update_part(part, lane, now, next_time)) {
            return fault;
        }
    }
    return std::nullopt;
}

[[gnu::flatten]] void BatchEvaluator::update_all(StateView now) {
    const auto in_each_lane = [&](auto update_lane) {
        for_each_lane(state_.occupied(), [&](std::size_t lane) {
            double unused = infinity;
            if (Fault fault = update_lane(lane, unused)) {
                state_.fail(lane, std::move(*fault));
            }
        });
    };
    bool changed = false;
    if (events_.exist()) {
        in_each_lane([&](std::size_t lane, double& next) {
            return update_with_events(lane, now, next, changed);
        });
    }
    if (changed) {
        compute(now, measures_.signals.needs);
    }
    for (const Part& part : system_.dynamic().subspan(events_.exist() ? 1 : 0)) {
        if (part.clock) {
            in_each_lane([&](std::size_t lane, double& next) {
                deciding_[index_of(part) * lanes_ + lane] = 1; // A day's signals are fresh.
                return update_on_clock(part, lane, now, next);
            });
        } else if (part.functions().update != nullptr) {
            in_each_lane(
                [&](std::size_t lane, double& next) { return update_part(part, lane, now, next); });
        }
    }
}

[[gnu::noinline]] Fault BatchEvaluator::update_with_events(std::size_t lane, StateView now,
                                                           double& next_time, bool& changed) {
    const Part& model = system_.model();
    for (std::size_t turn = 0; turn < most_in_a_row(model.layout()); ++turn) {
        double asked = infinity;
        bool fired = false;
        Fault fault = update_part(model, lane, now, asked);
        fault = fault ? fault : events_.fire(batch_of(model, now), lane, fired);
        if (fault || !fired) {
            next_time = std::min(next_time, asked);
            return fault;
        }
        changed = true;
    }
    return fmt::format("the model's events set each other off without end on day {}. Check their "
                       "conditions.",
                       format_number(now.time[lane]));
}

/// The model may switch at the very moment of a decision, so that waits for one more call.
[[gnu::noinline]] Fault BatchEvaluator::update_on_clock(const Part& policy, std::size_t lane,
                                                        StateView now, double& next_time) {
    const double t = now.time[lane];
    const double every = parameters_[policy.clock.value_or(0) * lanes_ + lane];
    double& decision = decisions_[index_of(policy) * lanes_ + lane];
    double& deciding = deciding_[index_of(policy) * lanes_ + lane];
    Fault fault;
    if (t + rounding_error(t) >= decision * every) {
        deciding = 1 - deciding;
        if (deciding != 0) {
            next_time = t;
            return fault;
        }
        fault = decide(policy, lane, now);
        decision = std::floor((t + rounding_error(t)) / every) + 1;
    }
    next_time = std::min(next_time, decision * every);
    return fault;
}

/// Updates a policy until nothing more is due, and keeps its levels for the time to come.
Fault BatchEvaluator::decide(const Part& policy, std::size_t lane, StateView now) {
    const Layout& layout = policy.layout();
    asked_.resize((std::max(layout.indicator_count, layout.controls.size()) + 1) * lanes_);
    bool is_due = true;
    for (std::size_t turn = 0; is_due; ++turn) {
        if (turn == most_in_a_row(layout)) {
            return fmt::format("{} switches without end on day {}. Move the thresholds for "
                               "starting and stopping apart.",
                               system_.describe(policy), format_number(now.time[lane]));
        }
        double asked = infinity;
        if (Fault fault = update_part(policy, lane, now, asked)) {
            return fault;
        }
        is_due = asked <= now.time[lane];
        if (layout.indicator_count > 0) {
            call(bind(policy, policy.functions().indicators, 0, layout.indicator_count), now,
                 asked_.data());
        }
        for (std::size_t row = 0; row < layout.indicator_count; ++row) {
            if (std::isnan(asked_[row * lanes_ + lane])) {
                return fmt::format("a signal of {} is not a number on day {}. Look for a division "
                                   "by zero, or the logarithm of zero.",
                                   system_.describe(policy), format_number(now.time[lane]));
            }
            is_due = is_due || asked_[row * lanes_ + lane] > 0;
        }
    }
    call(bind(policy, policy.functions().evaluate, 0, layout.controls.size()), now, asked_.data());
    for (std::size_t row = 0; row < layout.controls.size(); ++row) {
        decided_[(policy.first.levels + row) * lanes_ + lane] = asked_[row * lanes_ + lane];
    }
    return std::nullopt;
}

} // namespace cordon
