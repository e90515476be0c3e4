#include "engine/locator.hpp"

#include "engine/cubic.hpp"

#include <cordon/sdk/lanes.hpp>

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

/// Slopes are differences over this many days: short enough to be exact, long enough not to be
/// noise.
constexpr double nudge = 0x1p-20;
/// A cubic that has missed this often is facing a jump or a corner, and halving takes over.
constexpr int patience = 6;

/// Whether a value that rises and then falls within a step may reach `height`, as its tangents say.
CORDON_INLINE bool may_reach(double first, double rise, double last, double fall, double length,
                             double flat, double height) {
    const double noise = flat * std::abs(last);
    return (rise > noise) & (fall < -noise) & (first + rise * length > height) &
           (last - fall * length > height);
}

/// How closely a switch is located, in days.
CORDON_INLINE double time_tolerance(double relative, double natural_step, double time) {
    return relative * (natural_step < 10 ? natural_step : 10) + 0x1p-49 * time;
}

/// Whether an indicator that ends a step above zero has crossed within `tolerance` of that end.
CORDON_INLINE bool is_close(double first, double last, double slope, double length,
                            double tolerance) {
    // A slope that is steeper than the whole step's rise allows is a jump just ahead.
    return (length <= tolerance) | ((last <= tolerance * slope) & (slope * nudge < last - first));
}

} // namespace

Locator::Locator(const System& system, const Measures& measures, LaneSet& lanes)
    : system_(system), lanes_(lanes), width_(lanes.lanes()), indicators_(lanes.indicator_rows()),
      rows_(lanes.watch_rows()), smooth_(system.solver().method != Solver::Method::euler),
      unlocated_(smooth_ ? 0 : system.model().layout().indicator_count),
      tolerance_(std::clamp(system.solver().rtol, 1e-13, 1e-7)), flat_(indicators_, 1e-9),
      start_((rows_ + 1) * width_), start_slopes_(start_), end_(start_), end_slopes_(start_),
      ahead_(lanes.state_rows() * width_), ahead_time_(width_), lead_(width_), ends_(4 * width_),
      trials_(width_), crossings_(width_), doubts_(width_), aims_(width_, infinity),
      settled_(width_), searches_(width_) {
    // A peak's height is second order in the miss, so only its day needs a close search.
    const double for_height = std::clamp(0.01 * std::sqrt(system.solver().rtol), 1e-9, 1e-5);
    for (const bool timed : measures.peak_is_timed) {
        flat_.push_back(timed ? 1e-9 : for_height);
    }
}

void Locator::observe(Moment end, const double* derivatives) {
    if (rows_ == 0) {
        lanes_.observe(end, end_.data());
        return;
    }
    with_instructions(system_.instruction_set(), [this, end, derivatives] {
        double* const ahead = ahead_.data();
        double* const time = ahead_time_.data();
        double* const slopes = end_slopes_.data();
        double* const values = end_.data();
        for_lanes(width_, [&](std::size_t i) { time[i] = end.time[i] + nudge; });
        for_lanes(ahead_.size(),
                  [&](std::size_t i) { ahead[i] = end.states[i] + nudge * derivatives[i]; });
        // The true end comes second, as its signals must be there for the policies' updates.
        lanes_.observe({time, ahead}, slopes);
        lanes_.observe(end, values);
        for_lanes(rows_ * width_,
                  [&](std::size_t i) { slopes[i] = (slopes[i] - values[i]) * (1 / nudge); });
    });
}

void Locator::screen(const Steps& given) {
    if (rows_ == 0) {
        return;
    }
    with_instructions(system_.instruction_set(), [this, &given] {
        with_lane_count(width_, [&, steps = given](auto lanes) {
            double* const doubts = doubts_.data();
            double* const crossings = crossings_.data();
            for_lanes(lanes, [&](std::size_t i) { doubts[i] = crossings[i] = 0; });
            for (std::size_t row = 0; row < indicators_; ++row) {
                follow_indicator(steps, row, lanes);
            }
            for (std::size_t row = indicators_; smooth_ && row < rows_; ++row) {
                const double* const first = &start_[at(row, 0)];
                const double* const rise = &start_slopes_[at(row, 0)];
                const double* const last = &end_[at(row, 0)];
                const double* const fall = &end_slopes_[at(row, 0)];
                const double* const best = steps.best + at(row - indicators_, 0);
                const double flat = flat_[row];
                for_lanes(lanes, [&](std::size_t i) {
                    const double length = steps.end[i] - steps.start[i];
                    doubts[i] +=
                        may_reach(first[i], rise[i], last[i], fall[i], length, flat, best[i]) ? 1
                                                                                              : 0;
                });
            }
            if (indicators_ > 0) {
                aim(steps, lanes);
            }
        });
    });
}

/// Takes this indicator as the lead where it has crossed, or has been the lead before.
inline void Locator::follow_indicator(const Steps& steps, std::size_t row, std::size_t lanes) {
    const double* const first = &start_[at(row, 0)];
    const double* const rise = &start_slopes_[at(row, 0)];
    const double* const last = &end_[at(row, 0)];
    const double* const fall = &end_slopes_[at(row, 0)];
    double* const lead = lead_.data();
    double* const ends = ends_.data();
    double* const crossings = crossings_.data();
    double* const doubts = doubts_.data();
    const double flat = flat_[row];
    const auto own = static_cast<double>(row);
    for_lanes(lanes, [&](std::size_t i) {
        const double length = steps.end[i] - steps.start[i];
        const bool below = last[i] <= 0;
        const bool crossed = !below & (steps.error[i] <= 1);
        const bool humped = below & may_reach(first[i], rise[i], last[i], fall[i], length, flat, 0);
        const double before = lead[i];
        const double leader = crossed ? own : before;
        const auto take = [&](std::size_t part, double offered) {
            const double kept = ends[part * lanes + i];
            ends[part * lanes + i] = leader == own ? offered : kept;
        };
        take(0, first[i]);
        take(1, rise[i]);
        take(2, last[i]);
        take(3, fall[i]);
        lead[i] = leader;
        crossings[i] += crossed ? 1 : 0;
        doubts[i] += humped ? 1 : 0;
    });
}

/// Aims just past the root of the lead's cubic, which lies inside the step or a little beyond it.
inline void Locator::aim(const Steps& steps, std::size_t lanes) {
    const double* const ends = ends_.data();
    const double* const crossings = crossings_.data();
    double* const lead = lead_.data();
    double* const trials = trials_.data();
    double* const doubts = doubts_.data();
    double* const aims = aims_.data();
    double* const settled = settled_.data();
    const double relative = tolerance_;
    const double most_trials = smooth_ ? 4 : 0;
    for_lanes(lanes, [&](std::size_t i) {
        const double length = steps.end[i] - steps.start[i];
        const double tolerance = time_tolerance(relative, steps.natural[i], steps.end[i]);
        const double first = ends[i];
        const double last = ends[2 * lanes + i];
        const double slope = ends[3 * lanes + i];
        const double leader = lead[i];
        const double x = Cubic(first, ends[lanes + i] * length, last, slope * length).near_root();
        const double wanted = steps.start[i] + x * length + tolerance / 4;
        const bool crossed = crossings[i] > 0;
        const bool done = (crossings[i] == 1) & (doubts[i] == 0) & (last > 0) &
                          is_close(first, last, slope, length, tolerance);
        const bool sound = (leader >= 0) & (trials[i] < most_trials) & (x > 0) & (x < 2) &
                           (crossed == (wanted < steps.end[i]));
        const bool counts = steps.error[i] <= 1;
        const double doubt = doubts[i] + ((crossed & (done | !sound | (crossings[i] > 1))) ? 1 : 0);
        const bool aiming = counts & sound & (doubt == 0);
        doubts[i] = doubt;
        settled[i] = done ? 1 : 0;
        aims[i] = aiming ? wanted : infinity;
        trials[i] += aiming ? 1 : 0;
        lead[i] = (aiming | !counts) ? leader : -1;
    });
}

void Locator::accept(const double* accepted) {
    with_instructions(system_.instruction_set(), [this, accepted] {
        for (std::size_t row = 0; row < rows_; ++row) {
            double* const first = &start_[at(row, 0)];
            double* const rise = &start_slopes_[at(row, 0)];
            const double* const last = &end_[at(row, 0)];
            const double* const fall = &end_slopes_[at(row, 0)];
            for_lanes(width_, [&](std::size_t i) {
                const double value = last[i];
                const double slope = fall[i];
                const double old_value = first[i];
                const double old_slope = rise[i];
                first[i] = accepted[i] != 0 ? value : old_value;
                rise[i] = accepted[i] != 0 ? slope : old_slope;
            });
        }
    });
}

/// How far into the step a watch peaks, if that matters and is not at either end; else infinity.
double Locator::hump(std::size_t row, std::size_t lane, double length, double height) const {
    const std::size_t cell = at(row, lane);
    if (!smooth_ || !may_reach(start_[cell], start_slopes_[cell], end_[cell], end_slopes_[cell],
                               length, flat_[row], height)) {
        return infinity;
    }
    const double offset = length * Cubic(start_[cell], start_slopes_[cell] * length, end_[cell],
                                         end_slopes_[cell] * length)
                                       .peak();
    return offset > nudge / 4 && length - offset > nudge / 4 ? offset : infinity;
}

Locator::Verdict Locator::judge(std::size_t lane, const Steps& steps) {
    const double start = steps.start[lane];
    const double end = steps.end[lane];
    const double length = end - start;
    if (settled_[lane] != 0) {
        return {Verdict::Kind::switch_at_end, infinity};
    }
    const double tolerance = time_tolerance(tolerance_, steps.natural[lane], end);
    Search& search = searches_[lane];
    Search found;
    double aim = infinity;
    bool any_crossed = false;
    for (std::size_t row = 0; row < rows_; ++row) {
        const std::size_t cell = at(row, lane);
        const double last = end_[cell];
        double offset = infinity;
        Goal goal = Goal::peak;
        if (row >= indicators_) {
            offset = hump(row, lane, length, steps.best[at(row - indicators_, lane)]);
        } else if (last <= 0) {
            offset = hump(row, lane, length, 0);
        } else if (std::isnan(last)) {
            return {Verdict::Kind::undefined, infinity};
        } else {
            any_crossed = true;
            // The aim lies just past the crossing, so that the plugin sees it as passed.
            if (row >= unlocated_ &&
                !is_close(start_[cell], last, end_slopes_[cell], length, tolerance)) {
                const Cubic cubic(start_[cell], start_slopes_[cell] * length, last,
                                  end_slopes_[cell] * length);
                offset = search.trials < patience ? std::min(length * cubic.root() + tolerance / 4,
                                                             length - tolerance / 4)
                                                  : length / 2;
                goal = Goal::crossing;
            }
        }
        if (offset < aim) {
            aim = offset;
            found = {goal, search.trials + 1, end, row};
        }
    }
    if (aim < infinity) {
        search = found;
        return {Verdict::Kind::retry, start + aim};
    }
    if (any_crossed) {
        search = {};
        return {Verdict::Kind::switch_at_end, infinity};
    }
    return {Verdict::Kind::accept, after_short_step(search, lane, start, end, tolerance)};
}

/// Where to go when a step has ended before the goal of a search.
double Locator::after_short_step(Search& search, std::size_t lane, double start, double end,
                                 double tolerance) const {
    if (search.goal == Goal::none) {
        return infinity;
    }
    const double value = end_[at(search.row, lane)];
    const double slope = end_slopes_[at(search.row, lane)];
    const bool rising = slope > flat_[search.row] * std::abs(value);
    if (end >= search.bound || (search.goal != Goal::crossing && !rising)) {
        search = {};
        return infinity;
    }
    if (search.goal == Goal::crossing) {
        const double newton = end - value / slope + tolerance / 4;
        if (++search.trials < patience) {
            return rising && newton < search.bound ? newton : search.bound;
        }
        return search.bound - end > tolerance ? (end + search.bound) / 2 : search.bound;
    }
    // A short step across the peak gives a far better cubic than the rest of the long one.
    const bool first_miss = search.goal == Goal::peak;
    search.goal = Goal::past_peak;
    return first_miss ? std::min(end + 0.02 * (search.bound - start), search.bound) : search.bound;
}

} // namespace cordon
