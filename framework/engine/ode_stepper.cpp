#include "engine/ode_stepper.hpp"

#include <algorithm>

namespace cordon {
namespace {

/// A step under this share of the time moves it by only a few hundred units in its last place.
constexpr double least_step = 1e-13;
/// The share of the lanes that is worth a refresh of its own. That costs a third of a step, but it
/// also keeps those lanes from falling behind the others.
constexpr double least_refreshed = 0.15;

/// After a rejection the step may grow only by this factor, which each further step squares. Where
/// stability limits the step, every other one would else be rejected.
constexpr double first_regrowth = 1.02;

using Alert = RungeKutta::Alert;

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
    const LaneMask still = choose_steps() & lanes_.occupied();
    const double* stepping = lanes_.active();
    if (width_ == 1) {
        step_alone();
    } else if (refresh(still)) {
        stepping = selected_.data();
    } else {
        method_.step(now(), until_.data());
    }
    locator_.observe(end(), method_.last_slopes());
    locator_.screen(steps());
    if (const LaneMask eventful = screen_steps(stepping)) {
        for_each_lane(settle_plain_steps(eventful), [&](std::size_t lane) { review_step(lane); });
    }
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
        if (method_.step_to(now(), lanes_.active())) {
            return;
        }
    } else if (until <= covered) {
        if (!std::exchange(interpolating_, true)) {
            dense().fit(method_.last_step(now()), std::span(&all_rows_, 1));
            dense().keep();
        }
        if (method_.step_to({until_.data(), dense().at(until_.data()).states}, lanes_.active())) {
            return;
        }
    }
    interpolating_ = false;
    method_.step(now(), until_.data());
    covered = *method_.error() <= 1 && *method_.alerts() != Alert::below_minimum ? until : 0;
}

/// Returns the lanes whose step has length zero.
LaneMask OdeStepper::choose_steps() {
    LaneMask still = 0;
    in_vectors([&](auto lanes) {
        const double* const time = lanes_.time.data();
        const double* const size = step_size_.data();
        const double* const limit = limit_.data();
        const double* const stop = stop_.data();
        double* const until = until_.data();
        still = lanes_where(lanes, [&](std::size_t i) {
            const double free = time[i] + size[i];
            const double bound = limit[i] < stop[i] ? limit[i] : stop[i];
            until[i] = free < bound ? free : bound;
            return until[i] == time[i];
        });
    });
    return still;
}

/// Takes the steps of length zero by themselves, and selects their lanes, if that is worth it.
bool OdeStepper::refresh(LaneMask still) {
    if (still == 0 || settings_.method.stages == 1 ||
        std::popcount(still) < least_refreshed * std::popcount(lanes_.occupied())) {
        return false;
    }
    select(still);
    if (!method_.step_to(now(), selected_.data())) {
        return false;
    }
    std::ranges::copy(lanes_.time, until_.begin());
    return true;
}

void OdeStepper::select(LaneMask chosen) {
    in_vectors([&, chosen](auto lanes) {
        double* const selected = selected_.data();
        for_lanes(lanes, [&](std::size_t i) { selected[i] = ((chosen >> i) & 1U) != 0 ? 1 : 0; });
    });
}

/// Decides on the ordinary steps of the lanes that are `stepping`, and sets their next step size.
/// Returns the lanes left to decide.
LaneMask OdeStepper::screen_steps(const double* stepping) {
    LaneMask left = 0;
    in_vectors([&, stepping](auto lanes) {
        const double* const time = lanes_.time.data();
        const double* const until = until_.data();
        const double* const stop = stop_.data();
        const double* const error = method_.error();
        const double* const growth = method_.growth();
        const double* const alerts = method_.alerts();
        const double* const searching = locator_.searching();
        const double* const undecided = locator_.undecided();
        const double* const targets = locator_.targets();
        double* const size = step_size_.data();
        double* const most_growth = most_growth_.data();
        double* const limit = limit_.data();
        double* const count = step_count_.data();
        double* const accepted = accepted_.data();
        double* const sound = sound_.data();
        const double max_step = settings_.max_step;
        const double max_steps = settings_.max_steps;
        left = lanes_where(lanes, [&](std::size_t i) {
            const bool within = error[i] <= 1;
            const double before = size[i];
            const double most = most_growth[i];
            const double scaled = (until[i] - time[i]) * (growth[i] < most ? growth[i] : most);
            // A step that was cut short says nothing about longer ones.
            const bool kept = (within & (until[i] < time[i] + before)) | (stepping[i] == 0);
            const double next = kept ? before : (scaled < max_step ? scaled : max_step);
            const bool eventful =
                (undecided[i] + searching[i] + alerts[i] > 0) | (until[i] >= stop[i]);
            const bool stuck = (next <= least_step * (1 + time[i])) | (count[i] >= max_steps);
            const double review = ((within & eventful) | stuck) ? stepping[i] : 0;
            const double old_limit = limit[i];
            const double target = targets[i];
            const double relaxed = most < 10 ? most * most : most;
            const double after = within ? relaxed : first_regrowth;
            most_growth[i] = kept ? most : after;
            size[i] = next;
            count[i] += stepping[i];
            sound[i] = (stuck | (alerts[i] != Alert::none)) ? 0 : review;
            accepted[i] = (within & (target >= until[i])) ? stepping[i] - review : 0;
            limit[i] = within ? target : old_limit;
            return review != 0;
        });
    });
    return left;
}

/// Accepts the steps that merely end at a switch or a stop. Returns the lanes left to review.
LaneMask OdeStepper::settle_plain_steps(LaneMask eventful) {
    LaneMask settled = 0;
    in_vectors([&](auto lanes) {
        const double* const until = until_.data();
        const double* const next_update = next_update_.data();
        const double* const searching = locator_.searching();
        const double* const undecided = locator_.undecided();
        const double* const targets = locator_.targets();
        const double* const located = locator_.located();
        double* const sound = sound_.data();
        double* const accepted = accepted_.data();
        settled = lanes_where(lanes, [&](std::size_t i) {
            const bool at_stop = (undecided[i] + searching[i] == 0) & (targets[i] == infinity);
            const double before = sound[i];
            sound[i] = (at_stop | (located[i] != 0)) ? before : 0;
            accepted[i] += sound[i];
            return sound[i] != 0;
        });
        switching_ = settled & lanes_where(lanes, [&](std::size_t i) {
                         return (located[i] != 0) | (until[i] >= next_update[i]);
                     });
    });
    finishing_ = settled & ~switching_;
    return eventful & ~settled;
}

void OdeStepper::review_step(std::size_t lane) {
    if (step_count_[lane] > settings_.max_steps) {
        lanes_.run(lane).out_of_steps = true;
        return lanes_.fail(lane, stiffness(lane));
    }
    if (!(method_.error()[lane] <= 1) || step_size_[lane] <= least_step * (1 + lanes_.time[lane])) {
        return lanes_.fail(lane, breakdown(lane));
    }
    if (method_.alerts()[lane] == Alert::below_minimum && !keep_above_minimum(lane)) {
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
    if (method_.alerts()[lane] != Alert::none) {
        check_emerging(lane);
    }
}

/// False if the step must be taken again, or the run has failed.
bool OdeStepper::keep_above_minimum(std::size_t lane) {
    const std::span<const double> floors = method_.floors();
    double* const result = method_.result() + lane;
    std::optional<double> largest;
    for (std::size_t row = 0; row < floors.size(); ++row) {
        const double minimum = floors[row];
        double& value = result[row * width_];
        if (value < minimum) {
            largest = largest ? largest : evaluator_.largest_state(lane);
            const double slack =
                std::max(solver_.atol, evaluator_.rounding_slack(row, lane, *largest));
            if (!may_clamp(lane, row, value >= minimum - slack)) {
                return false;
            }
            value = minimum;
            clamped_ = true;
        }
    }
    return true;
}

LaneMask OdeStepper::accept_steps() {
    take_samples();
    if (!recorder_.peaks.values.empty()) {
        raise_peaks();
    }
    in_vectors([&](auto lanes) {
        const double* const accepted = accepted_.data();
        locator_.accept(lanes, accepted);
        copy_lanes(lanes, accepted, until_.data(), lanes_.time.data());
        const std::size_t rows = evaluator_.state_rows();
        if (lanes != 1) {
            copy_rows(lanes, rows, accepted, method_.result(), lanes_.states.data());
        } else if (*accepted != 0) {
            method_.swap_result(lanes_.states);
        }
        copy_rows(lanes, rows, accepted, method_.last_slopes(), method_.first_slopes());
    });
    switching_ &= lanes_.occupied();
    if (switching_ != 0) {
        make_switches();
    }
    return finishing_;
}

/// Selects the lanes at a switch, and makes their next step one of length zero. Returns those that
/// switch without end.
LaneMask OdeStepper::count_switches() {
    LaneMask endless = 0;
    select(switching_);
    in_vectors([&](auto lanes) {
        const double* const chosen = selected_.data();
        const double* const time = lanes_.time.data();
        double* const at_once = switches_at_once_.data();
        double* const count = switch_count_.data();
        double* const last = last_switch_.data();
        double* const end = switch_end_.data();
        const double resolution = locator_.resolution();
        const double most = solver_.max_switches;
        endless = lanes_where(lanes, [&](std::size_t i) {
            const double t = time[i];
            const double is_later = t > last[i] ? chosen[i] : 0;
            const double old_end = end[i];
            at_once[i] = (at_once[i] + chosen[i]) * (1 - is_later);
            count[i] += is_later;
            end[i] = chosen[i] != 0 ? t + resolution + rounding_error(t) : old_end;
            return (at_once[i] > most_switches_at_once) | (count[i] > most);
        });
        copy_lanes(lanes, chosen, time, last);
        copy_lanes(lanes, chosen, time, limit_.data());
        locator_.reset(lanes, chosen);
    });
    return endless & switching_;
}

/// Updates the plugins and latches of the lanes at a switch, and sets their controls.
void OdeStepper::make_switches() {
    for_each_lane(count_switches(), [&](std::size_t lane) {
        lanes_.fail(lane, endless_switching(lane, locator_.indicators(lane)));
        selected_[lane] = 0;
    });
    double* const selected = selected_.data();
    double* const next_update = next_update_.data();
    double* const stop = stop_.data();
    const bool has_cuts = !measures_.stretched.empty();
    for_each_lane(switching_ & lanes_.occupied(), [&](std::size_t lane) {
        // Stale signals are computed anew by the next step, which has length zero.
        bool stale = false;
        double next = infinity;
        if (Fault fault = update_at_switch(lane, locator_.indicators(lane), next, stale)) {
            lanes_.fail(lane, std::move(*fault));
            stale = true;
        }
        selected[lane] = stale ? 0 : 1;
        next_update[lane] = has_cuts ? std::min(next, recorder_.pass_cuts(lane)) : next;
        stop[lane] = next_stop(lane, next_update[lane]);
    });
    for_each_lane(evaluator_.set_controls(now(), selected) ? switching_ : 0, [&](std::size_t lane) {
        check_controls(selected[lane] != 0 ? lane_bit(lane) : 0);
    });
}

} // namespace cordon
