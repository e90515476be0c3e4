#include "engine/jump_stepper.hpp"

#include "core/scalar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

namespace cordon {

JumpStepper::JumpStepper(Workspace& work) : Stepper(work), work_(work), flows_(work) {
    const Dependencies watched =
        measures_.signals.needs | measures_.watches.needs | measures_.integrands.needs;
    // The host cannot see what a plugin's outputs and a model's indicators read.
    watches_time_ = watched.time || watched.rates || watched.model_outputs ||
                    watched.policy_outputs || evaluator_.has_continuous_controls() ||
                    system_.model().layout().indicator_count > 0;
}

void JumpStepper::start(std::size_t lane) {
    fresh_ |= lane_bit(lane);
    flows_.start(lane);
}

LaneMask JumpStepper::step() {
    if (const LaneMask fresh = std::exchange(fresh_, 0) & lanes_.occupied()) {
        begin(fresh);
        settle();
    }
    if (has_plain_jumps_) {
        take_plain_steps();
    }
    propose();
    LaneMask looking = work_.pause < infinity || !measures_.stretched.empty() ? stop_to_look() : 0;
    if (indicators_ > 0) {
        looking = locate_switches(looking);
    }
    if (!recorder_.peaks.values.empty() && (watches_time_ || !drift_.empty())) {
        evaluator_.observe(between_jumps(until_.data()), watched_.data());
        raise_peaks(until_.data());
    }
    if (recorder_.sampling() != 0) {
        take_samples();
    }
    if (!integrands_.empty()) {
        integrate();
    }
    jump(looking);
    in_lanes([&](auto lanes) {
        // An empty lane keeps its time, so that its values stay sound.
        const double* const active = lanes_.active();
        const double* const until = until_.data();
        double* const time = lanes_.time.data();
        chance::across(lanes, [&](std::size_t i) {
            const double before = time[i];
            const double after = until[i];
            time[i] = ((active[i] != 0) & (after > before)) ? after : before;
        });
    });
    const LaneMask at_horizon = settle();
    for_each_lane(at_horizon, [&](std::size_t lane) { end(lane); });
    return at_horizon;
}

/// Takes the steps in which nothing happens but a jump, with far less work and the same digits.
/// A lane that needs more waits, until so many have waited that a full step is the cheaper.
void JumpStepper::take_plain_steps() {
    in_lanes([&, last = std::min(work_.until, work_.pause)](auto lanes) {
        const double* const active = lanes_.active();
        const double* const stop = stop_.data();
        const double* const cut = next_cut_.data();
        const double* const sample = recorder_.sampling() != 0 ? recorder_.next_samples() : stop;
        double* const limit = until_.data();
        chance::across(lanes, [&](std::size_t i) {
            const double planned = stop[i] < cut[i] ? stop[i] : cut[i];
            const double looked_at = sample[i] < last ? sample[i] : last;
            const double first = planned < looked_at ? planned : looked_at;
            limit[i] = active[i] != 0 ? first : -infinity;
        });
    });
    constexpr int most_turns = 4096; // About a millisecond, so that a run can still be cancelled.
    const LaneMask occupied = lanes_.occupied();
    int patience = std::popcount(occupied) / 2;
    for (int turn = 0; turn < most_turns; ++turn) {
        if (!integrands_.empty()) {
            read_integrands(now());
            std::ranges::copy(lanes_.time, lows_.begin());
        }
        const LaneMask moved = jump_plainly(until_.data(), turn);
        if (!integrands_.empty()) {
            add_integrands(1, lows_.data(), lanes_.time.data());
        }
        if (!recorder_.peaks.values.empty()) {
            evaluator_.observe(now(), watched_.data());
            raise_peaks(lanes_.time.data());
        }
        const bool is_short = turn % 2 == 0 && moved != occupied;
        patience -= is_short ? std::popcount(occupied & ~moved) : 0;
        if (is_short && patience < 0) {
            return;
        }
    }
}

StateView JumpStepper::between_jumps(const double* time) {
    if (drift_.empty()) {
        return {time, lanes_.states.data()};
    }
    drifted_.resize(lanes_.states.size());
    in_lanes([&](auto lanes) {
        const double* const start = lanes_.time.data();
        for (std::size_t first = 0; first < drift_.size(); first += lanes) {
            const double* const state = &lanes_.states[first];
            const double* const drift = &drift_[first];
            double* const moved = &drifted_[first];
            chance::across(lanes, [&](std::size_t i) {
                moved[i] = state[i] + drift[i] * (time[i] - start[i]);
            });
        }
    });
    return {time, drifted_.data()};
}

/// Shortens the steps that would pass a pause, or an end of `max_between`. Returns their lanes.
LaneMask JumpStepper::stop_to_look() {
    LaneMask cut = 0;
    in_lanes([&, pause = work_.pause](auto lanes) {
        const double* const next_cut = next_cut_.data();
        double* const until = until_.data();
        LaneMask bits = 0;
        chance::across(lanes, [&](std::size_t i) {
            const double look = next_cut[i] < pause ? next_cut[i] : pause;
            const double proposed = until[i];
            const bool passes = proposed > look + rounding_error(look);
            until[i] = passes ? look : proposed;
            bits |= static_cast<LaneMask>(passes) << i;
        });
        cut = bits;
    });
    return cut;
}

/// The lanes in which one of these indicators is above zero, or undefined.
LaneMask JumpStepper::crossed(std::size_t first_row, std::size_t end_row) const {
    LaneMask found = 0;
    in_lanes([&](auto lanes) {
        LaneMask bits = 0;
        for (std::size_t row = first_row; row < end_row; ++row) {
            const double* const value = &watched_[row * lanes];
            chance::across(lanes, [&](std::size_t i) {
                bits |= static_cast<LaneMask>(!(value[i] <= 0)) << i;
            });
        }
        found = bits;
    });
    return found & lanes_.occupied();
}

LaneMask JumpStepper::reached(const double* time, const double* bound) const {
    LaneMask found = 0;
    in_lanes([&](auto lanes) {
        LaneMask bits = 0;
        chance::across(
            lanes, [&](std::size_t i) { bits |= static_cast<LaneMask>(time[i] >= bound[i]) << i; });
        found = bits;
    });
    return found & lanes_.occupied();
}

/// Ends each step at the first switch that time alone brings, such as that of `t > 30`, by
/// bisection. Returns `looking`, amended for those lanes.
LaneMask JumpStepper::locate_switches(LaneMask looking) {
    // The later indicators are those of comparisons that only metrics read.
    const std::size_t acting = system_.totals().indicators + measures_.signal_latches;
    evaluator_.observe(between_jumps(until_.data()), watched_.data());
    LaneMask open = crossed(0, indicators_);
    if (open == 0) {
        return looking;
    }
    looking &= ~crossed(0, acting);
    std::ranges::copy(lanes_.time, lows_.begin());
    std::ranges::copy(until_, times_.begin());
    for_each_lane(open, [&](std::size_t lane) { switch_count_[lane] += 1; });
    for (int trial = 0;; ++trial) {
        for_each_lane(open, [&](std::size_t lane) {
            const double low = lows_[lane];
            const double high = until_[lane];
            // Most switches fall on a whole day, and so at one end of a step.
            times_[lane] = trial == 0   ? low + rounding_error(low)
                           : trial == 1 ? high - rounding_error(high)
                                        : (low + high) / 2;
            open &= high - low > 1.5 * rounding_error(high) ? ~LaneMask{0} : ~lane_bit(lane);
        });
        if (open == 0) {
            return looking;
        }
        evaluator_.observe(between_jumps(times_.data()), watched_.data());
        const LaneMask past = open & crossed(0, indicators_);
        looking = (looking & ~past) | (past & ~crossed(0, acting));
        for_each_lane(open, [&](std::size_t lane) {
            ((past & lane_bit(lane)) != 0 ? until_ : lows_)[lane] = times_[lane];
        });
    }
}

/// A value that is wanted at the moment of a jump or a switch is the one after it, so a sample that
/// is too close to the end of the step waits for the next.
void JumpStepper::take_samples() {
    in_lanes([&](auto lanes) {
        const double* const until = until_.data();
        double* const before = lows_.data();
        chance::across(lanes,
                       [&](std::size_t i) { before[i] = until[i] - 3 * rounding_error(until[i]); });
    });
    LaneMask due = ~reached(recorder_.next_samples(), lows_.data()) & recorder_.sampling();
    while (due != 0) {
        in_lanes([&](auto lanes) {
            const double* const next = recorder_.next_samples();
            const double* const until = until_.data();
            double* const time = times_.data();
            chance::across(
                lanes, [&](std::size_t i) { time[i] = next[i] < until[i] ? next[i] : until[i]; });
        });
        due = recorder_.sample(due, between_jumps(times_.data()), lows_.data());
    }
}

/// By Gauss's rule of two points, or of one where the integrands are constant.
void JumpStepper::integrate() {
    const bool varies = watches_time_ || !drift_.empty();
    const double offset = varies ? std::numbers::inv_sqrt3 / 2 : 0;
    for (int point = 0; point < (varies ? 2 : 1); ++point) {
        in_lanes([&, share = point == 0 ? 0.5 - offset : 0.5 + offset](auto lanes) {
            const double* const start = lanes_.time.data();
            const double* const until = until_.data();
            double* const time = times_.data();
            chance::across(
                lanes, [&](std::size_t i) { time[i] = start[i] + share * (until[i] - start[i]); });
        });
        read_integrands(between_jumps(times_.data()));
        add_integrands(varies ? 0.5 : 1, lanes_.time.data(), until_.data());
    }
}

void JumpStepper::read_integrands(StateView at) {
    evaluator_.prepare(at, measures_.integrands.needs);
    evaluator_.read(measures_.integrands, at, integrands_.data());
}

/// Out of line, so that plain steps and full ones round alike.
[[gnu::noinline]] void JumpStepper::add_integrands(double weight, const double* start,
                                                   const double* end) {
    in_lanes([&, weight, start, end](auto lanes) {
        double* const integrals = &lanes_.states[system_.state_count() * lanes];
        const double* const values = integrands_.data();
        for (std::size_t first = 0; first < integrands_.size(); first += lanes) {
            chance::across(lanes, [&](std::size_t i) {
                const double gain = values[first + i] * weight * (end[i] - start[i]);
                integrals[first + i] += end[i] > start[i] ? gain : 0;
            });
        }
    });
}

void JumpStepper::raise_peaks(const double* time) {
    with_instructions(system_.instruction_set(), [&] {
        recorder_.peaks.raise(lanes_.active(), time, &watched_[indicators_ * width_]);
    });
}

/// Makes the switches that are due where the lanes stand, and then counts the peaks. Returns the
/// lanes at their horizon.
LaneMask JumpStepper::settle() {
    LaneMask stopped = 0;
    for (int turn = 0;; ++turn) {
        stopped = reached(lanes_.time.data(), stop_.data());
        LaneMask due = stopped != 0 ? reached(lanes_.time.data(), next_update_.data()) : 0;
        if (due != 0 || evaluator_.watch_rows() > 0) {
            evaluator_.observe(now(), watched_.data());
            due |= indicators_ > 0 ? crossed(0, indicators_) : 0;
        }
        if (due == 0) {
            break;
        }
        std::ranges::fill(selected_, 0);
        for_each_lane(due, [&](std::size_t lane) {
            if (Fault fault = switch_lane(lane, turn)) {
                lanes_.fail(lane, std::move(*fault));
            }
        });
        for_each_lane(
            evaluator_.set_controls(now(), selected_.data()) ? due : 0,
            [&](std::size_t lane) { check_controls(selected_[lane] != 0 ? lane_bit(lane) : 0); });
    }
    if (!measures_.stretched.empty()) {
        for_each_lane(reached(lanes_.time.data(), next_cut_.data()),
                      [&](std::size_t lane) { next_cut_[lane] = recorder_.pass_cuts(lane); });
    }
    if (!recorder_.peaks.values.empty()) {
        raise_peaks(lanes_.time.data());
    }
    return stopped;
}

/// Updates a lane's plugins and latches, and selects the lane if its controls are to be set.
Fault JumpStepper::switch_lane(std::size_t lane, int turn) {
    const Rows<const double> indicators{&watched_[lane], width_};
    for (std::size_t row = 0; row < indicators_; ++row) {
        if (std::isnan(indicators[row])) {
            return undefined_signal(indicators, lanes_.time[lane]);
        }
    }
    if (turn > most_switches_at_once || switch_count_[lane] > solver_.max_switches) {
        return endless_switching(lane, indicators);
    }
    bool stale = false;
    Fault fault = update_at_switch(lane, indicators, next_update_[lane], stale);
    selected_[lane] = stale || fault ? 0 : 1;
    stop_[lane] = next_stop(lane, next_update_[lane]);
    return fault;
}

} // namespace cordon
