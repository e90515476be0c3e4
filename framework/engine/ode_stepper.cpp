#include "engine/ode_stepper.hpp"

#include <algorithm>
#include <limits>

namespace cordon {
namespace {

/// A step under this share of the time moves it by only a few hundred units in its last place.
constexpr double least_step = 1e-13;

} // namespace

OdeStepper::OdeStepper(Workspace& work, const Settings& settings)
    : Stepper(work), settings_(settings),
      method_(settings.method, system_, evaluator_, lanes_.add(evaluator_.state_rows()),
              atol_.data()),
      locator_(system_, measures_, lanes_, evaluator_, settings.method.stages > 1) {}

Locator::Steps OdeStepper::steps() const {
    return {lanes_.time.data(), until_.data(), method_.error(), step_size_.data(),
            recorder_.peaks.values.data()};
}

void OdeStepper::try_steps() {
    switching_ = finishing_ = 0;
    choose_steps();
    width_ == 1 ? step_alone() : method_.step(now(), until_.data());
    locator_.observe(end(), method_.last_slopes());
    locator_.screen(steps());
    for_each_lane(screen_steps(), [&](std::size_t lane) { review_step(lane); });
    if (std::exchange(clamped_, false)) {
        evaluator_.observe(end(), locator_.end_values());
    }
    for_each_lane(evaluator_.controls_strayed() ? lanes_.occupied() : 0, [&](std::size_t lane) {
        if (accepted_[lane] != 0 && until_[lane] > lanes_.time[lane]) {
            check_controls(lane_bit(lane));
            accepted_[lane] = lanes_.active()[lane];
        }
    });
}

DenseOutput& OdeStepper::dense() {
    return dense_ ? *dense_ : dense_.emplace(settings_.method.dense, system_, evaluator_);
}

void OdeStepper::step_alone() {
    const double until = until_[0];
    double& covered = covered_until_[0];
    if (until == lanes_.time[0]) {
        covered = 0;
        interpolating_ = false;
        if (method_.step_to(now())) {
            return;
        }
    } else if (until <= covered) {
        if (!std::exchange(interpolating_, true)) {
            dense().fit(method_.last_step(now()), std::span(&all_rows_, 1));
            dense().keep();
        }
        if (method_.step_to({until_.data(), dense().at(until_.data()).states})) {
            return;
        }
    }
    interpolating_ = false;
    method_.step(now(), until_.data());
    covered = *method_.error() <= 1 && *method_.deficit() == 0 ? until : 0;
}

void OdeStepper::choose_steps() {
    across_lanes([&](auto lanes) {
        const double* const time = lanes_.time.data();
        const double* const size = step_size_.data();
        const double* const limit = limit_.data();
        const double* const stop = stop_.data();
        double* const until = until_.data();
        for_lanes(lanes, [&](std::size_t i) {
            const double free = time[i] + size[i];
            const double bound = limit[i] < stop[i] ? limit[i] : stop[i];
            until[i] = free < bound ? free : bound;
        });
    });
}

/// Decides on the ordinary steps, and sets the next step size. Returns the lanes left to review.
LaneMask OdeStepper::screen_steps() {
    LaneMask left = 0;
    across_lanes([&](auto lanes) {
        const double* const time = lanes_.time.data();
        const double* const until = until_.data();
        const double* const stop = stop_.data();
        const double* const active = lanes_.active();
        const double* const error = method_.error();
        const double* const growth = method_.growth();
        const double* const deficit = method_.deficit();
        const double* const searching = locator_.searching();
        const double* const undecided = locator_.undecided();
        const double* const targets = locator_.targets();
        double* const size = step_size_.data();
        double* const limit = limit_.data();
        double* const count = step_count_.data();
        double* const accepted = accepted_.data();
        const double max_step = settings_.max_step;
        const double max_steps = settings_.max_steps;
        LaneMask bits = 0;
        for_lanes(lanes, [&](std::size_t i) {
            const bool within = error[i] <= 1;
            const double before = size[i];
            const double scaled = (until[i] - time[i]) * growth[i];
            // A step that was cut short says nothing about longer ones.
            const bool cut = within & (until[i] < time[i] + before);
            const double next = cut ? before : (scaled < max_step ? scaled : max_step);
            const bool eventful =
                (undecided[i] + searching[i] + deficit[i] > 0) | (until[i] >= stop[i]);
            const bool stuck = (next <= least_step * (1 + time[i])) | (count[i] >= max_steps);
            const double review = ((within & eventful) | stuck) ? active[i] : 0;
            const double old_limit = limit[i];
            const double target = targets[i];
            size[i] = next;
            count[i] += 1;
            accepted[i] = (within & (target >= until[i])) ? active[i] - review : 0;
            limit[i] = within ? target : old_limit;
            bits |= static_cast<LaneMask>(review != 0) << i;
        });
        left = bits;
    });
    return left;
}

void OdeStepper::review_step(std::size_t lane) {
    if (step_count_[lane] > settings_.max_steps) {
        lanes_.run(lane).out_of_steps = true;
        return lanes_.fail(lane, stiffness(lane));
    }
    if (!(method_.error()[lane] <= 1) || step_size_[lane] <= least_step * (1 + lanes_.time[lane])) {
        return lanes_.fail(lane, breakdown(lane));
    }
    if (method_.deficit()[lane] > 0 && !keep_above_minimum(lane)) {
        return;
    }
    const auto [kind, limit] = locator_.decide(lane, steps());
    using Kind = Locator::Decision::Kind;
    if (kind == Kind::undefined) {
        return lanes_.fail(lane, undefined_signal(locator_.indicators(lane), until_[lane]));
    }
    limit_[lane] = limit;
    if (kind == Kind::retry) {
        return;
    }
    accepted_[lane] = 1;
    if (kind == Kind::switch_at_end || until_[lane] >= next_update_[lane]) {
        switching_ |= lane_bit(lane);
    } else if (until_[lane] >= stop_[lane]) {
        finishing_ |= lane_bit(lane);
    }
}

/// False if the step must be taken again, or the run has failed.
bool OdeStepper::keep_above_minimum(std::size_t lane) {
    const std::vector<Variable>& states = system_.model().layout().states;
    const double largest = evaluator_.largest_state(lane);
    for (std::size_t row = 0; row < states.size(); ++row) {
        const double minimum = states[row].range.minimum;
        double& value = method_.result()[row * width_ + lane];
        if (value < minimum) {
            const double slack =
                std::max(solver_.atol, evaluator_.rounding_slack(row, lane, largest));
            if (!may_clamp(lane, row, value >= minimum - slack)) {
                return false;
            }
            value = minimum;
            clamped_ = true;
        }
    }
    return true;
}

/// The lanes whose next sample lies before `sampled_before_`.
LaneMask OdeStepper::due_samples() const {
    LaneMask due = 0;
    across_lanes([&](auto lanes) {
        const double* const days = recorder_.next_samples();
        const double* const before = sampled_before_.data();
        LaneMask bits = 0;
        for_lanes(lanes,
                  [&](std::size_t i) { bits |= static_cast<LaneMask>(days[i] < before[i]) << i; });
        due = bits;
    });
    return due & recorder_.sampling();
}

/// Gets the values inside accepted steps from dense output, which leaves the steps as they are.
void OdeStepper::take_samples() {
    if (recorder_.sampling() == 0) {
        return;
    }
    // A value that is wanted at the moment of a switch is the one after it, so a sample that is too
    // close to tell from a switch waits for the next step. That of day 0 never waits.
    across_lanes([&](auto lanes) {
        const double* const accepted = accepted_.data();
        const double* const until = until_.data();
        const double* const switch_end = switch_end_.data();
        double* const before = sampled_before_.data();
        double* const at_switch = selected_.data();
        const double resolution = locator_.resolution();
        for_lanes(lanes, [&](std::size_t i) { at_switch[i] = until[i] <= switch_end[i] ? 1 : 0; });
        for_each_lane(switching_, [&](std::size_t lane) { at_switch[lane] = 1; });
        for_lanes(lanes, [&](std::size_t i) {
            const double end = until[i] - at_switch[i] * resolution;
            const double least = until[i] > 0 ? std::numeric_limits<double>::min() : 0;
            const double bound = end > least ? end : least;
            before[i] = accepted[i] != 0 ? bound : 0;
        });
    });
    LaneMask due = due_samples();
    if (due == 0) {
        return;
    }
    // A call of a plugin may read any state; a bare expression reads only those that it names.
    const bool calls_plugins =
        recorder_.is_tracing() || evaluator_.calls_plugins(measures_.samples.needs);
    const RowSpan states{0, system_.state_count()};
    if (!interpolating_) {
        dense().fit(method_.last_step(now()),
                    calls_plugins ? std::span(&states, 1)
                                  : std::span<const RowSpan>(measures_.sampled_states));
    }
    while (due != 0) {
        due = recorder_.sample(due, dense().at(recorder_.next_samples()), sampled_before_.data());
    }
    // The policies' updates need the signals of the step's end, which the samples have replaced.
    if (switching_ != 0) {
        evaluator_.observe(end(), locator_.end_values());
    }
}

/// A value that lasts no time, between two switches at one moment, is no peak. So the value after
/// a switch counts only with the step that leaves it, or on the run's first or last day.
void OdeStepper::raise_peaks() {
    across_lanes([&](auto lanes) {
        const double* const accepted = accepted_.data();
        const double* const time = lanes_.time.data();
        const double* const until = until_.data();
        const double* const switch_end = switch_end_.data();
        double* const counted = selected_.data();
        for_lanes(lanes, [&](std::size_t i) {
            const double taken = accepted[i];
            counted[i] =
                ((until[i] > time[i]) & ((until[i] > switch_end[i]) | (time[i] == 0))) ? taken : 0;
        });
        recorder_.peaks.raise(counted, time, locator_.start_peak_values());
        for_lanes(lanes, [&](std::size_t i) {
            const double taken = accepted[i];
            counted[i] = until[i] > switch_end[i] ? taken : 0;
        });
        for_each_lane(finishing_, [&](std::size_t lane) { counted[lane] = accepted[lane]; });
        recorder_.peaks.raise(counted, until, locator_.end_peak_values());
    });
}

LaneMask OdeStepper::accept_steps() {
    take_samples();
    if (!recorder_.peaks.values.empty()) {
        raise_peaks();
    }
    locator_.accept(accepted_.data());
    across_lanes([&](auto lanes) {
        const double* const accepted = accepted_.data();
        copy_lanes(lanes, accepted, until_.data(), lanes_.time.data());
        const std::size_t rows = evaluator_.state_rows();
        copy_rows(lanes, rows, accepted, method_.result(), lanes_.states.data());
        copy_rows(lanes, rows, accepted, method_.last_slopes(), method_.first_slopes());
    });
    if (switching_ != 0) {
        std::ranges::fill(selected_, 0);
        for_each_lane(switching_ & lanes_.occupied(), [&](std::size_t lane) {
            if (Fault fault = switch_lane(lane)) {
                lanes_.fail(lane, std::move(*fault));
            }
        });
        for_each_lane(
            evaluator_.set_controls(now(), selected_.data()) ? switching_ : 0,
            [&](std::size_t lane) { check_controls(selected_[lane] != 0 ? lane_bit(lane) : 0); });
    }
    return finishing_;
}

/// Updates a lane's plugins and latches, and selects the lane if its controls are to be set.
Fault OdeStepper::switch_lane(std::size_t lane) {
    const double t = lanes_.time[lane];
    // A lane's time never falls. This is arithmetic because a branch would often be mispredicted.
    const auto is_later = static_cast<double>(t > last_switch_[lane]);
    switches_at_once_[lane] = (switches_at_once_[lane] + 1) * (1 - is_later);
    switch_count_[lane] += is_later;
    last_switch_[lane] = t;
    switch_end_[lane] = t + locator_.resolution() + rounding_error(t);
    if (switches_at_once_[lane] > most_switches_at_once ||
        switch_count_[lane] > solver_.max_switches) {
        return endless_switching(lane, locator_.indicators(lane));
    }
    // Stale signals are computed anew by the next step, which then has length zero.
    bool stale = false;
    double& next = next_update_[lane];
    Fault fault = update_at_switch(lane, locator_.indicators(lane), next, stale);
    selected_[lane] = stale || fault ? 0 : 1;
    if (!measures_.stretched.empty()) {
        next = std::min(next, recorder_.pass_cuts(lane));
    }
    stop_[lane] = next_stop(lane, next);
    limit_[lane] = t;
    locator_.reset(lane);
    return fault;
}

} // namespace cordon
