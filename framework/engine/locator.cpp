#include "engine/locator.hpp"

#include "engine/cubic.hpp"

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

/// In days, about 1e-6. A watch's slope is a forward difference over this time, whose truncation
/// and rounding errors are then both under a millionth, for values that change over days.
constexpr double difference_step = 0x1p-20;
/// The relative slope that rounding alone can give such a difference: four times 2^-52 / 2^-20.
constexpr double noise_slope = 1e-9;
/// A cubic that has missed this often is facing a jump or a corner, and halving takes over.
constexpr int most_cubic_trials = 6;

/// Whether a value that rises and then falls within a step may reach `height`. A concave curve lies
/// under both of its end tangents, so both must pass that height.
CORDON_INLINE bool may_reach(double first, double rise, double last, double fall, double length,
                             double flat, double height) {
    const double noise = flat * std::abs(last);
    return (rise > noise) & (fall < -noise) & (first + rise * length > height) &
           (last - fall * length > height);
}

/// How closely a switch is located, in days: `relative` times the step size, of which at most 10
/// days count, plus eight units in the last place of the time.
CORDON_INLINE double time_tolerance(double relative, double step_size, double time) {
    return relative * (step_size < 10 ? step_size : 10) + 0x1p-49 * time;
}

/// Whether an indicator that ends a step above zero has crossed within `tolerance` of that end.
CORDON_INLINE bool is_close(double first, double last, double slope, double length,
                            double tolerance) {
    // A slope that is steeper than the whole step's rise allows is a jump just ahead.
    return (length <= tolerance) |
           ((last <= tolerance * slope) & (slope * difference_step < last - first));
}

} // namespace

Locator::Locator(const System& system, const Measures& measures, LaneState& lanes,
                 BatchEvaluator& evaluator, bool curved)
    : system_(system), evaluator_(evaluator), width_(lanes.count()),
      indicators_(evaluator.indicator_rows()), rows_(evaluator.watch_rows()), curved_(curved),
      // A loose `rtol` still gets sharp switches, as they are cheap; a tight one stops at rounding.
      tolerance_(std::clamp(system.solver().rtol, 1e-13, 1e-7)), flat_(indicators_, noise_slope),
      start_(lanes.add(rows_)), start_slopes_(lanes.add(rows_)), end_((rows_ + 1) * width_),
      end_slopes_(end_), tracked_(lanes.add(1, -1)), trials_(lanes.add(1)), goal_(lanes.add(1)),
      goal_row_(lanes.add(1)), goal_bound_(lanes.add(1)), search_trials_(lanes.add(1)),
      misses_(lanes.add(1)), ahead_(lanes.states.size()), ahead_time_(width_),
      tracked_ends_(4 * width_), crossings_(width_), undecided_(width_), targets_(width_, infinity),
      located_(width_) {
    // The error in a peak's height is the square of that in its day, so a slope of a hundredth of
    // the root of `rtol` is flat enough, unless the day is wanted too.
    const double for_height = std::clamp(0.01 * std::sqrt(system.solver().rtol), noise_slope, 1e-5);
    for (const bool timed : measures.peak_is_timed) {
        flat_.push_back(timed ? noise_slope : for_height);
    }
}

void Locator::observe(StateView end, const double* derivatives) {
    if (rows_ == 0) {
        evaluator_.observe(end, end_.data());
        return;
    }
    with_instructions(system_.instruction_set(), [this, end, derivatives] {
        with_width(width_, [&](auto lanes) {
            double* const ahead = ahead_.data();
            double* const time = ahead_time_.data();
            for_lanes(lanes, [&](std::size_t i) { time[i] = end.time[i] + difference_step; });
            for_rows(lanes, {0, evaluator_.state_rows()}, [&](std::size_t row, std::size_t i) {
                const std::size_t cell = row * lanes + i;
                ahead[cell] = end.states[cell] + difference_step * derivatives[cell];
            });
            // The true end comes second, as its signals must be there for the policies' updates.
            evaluator_.observe({time, ahead}, end_slopes_.data());
            evaluator_.observe(end, end_.data());
            is_quiet_ = take_slopes(lanes);
        });
    });
}

/// Turns the values ahead into slopes. True if no watch needs a closer look.
template <class Count>
CORDON_INLINE bool Locator::take_slopes(Count lanes) {
    double* const slopes = end_slopes_.data();
    const double* const values = end_.data();
    const double* const rises = start_slopes_.data();
    const double* const tracked = tracked_.data();
    double* const flagged = crossings_.data();
    for_lanes(lanes, [&](std::size_t i) { flagged[i] = tracked[i] + 1; });
    for (std::size_t row = 0; row < rows_; ++row) {
        const double sign = row < indicators_ ? 1 : 0; // A peak's value may be anything.
        for_lanes(lanes, [&](std::size_t i) {
            const std::size_t cell = row * lanes + i;
            const double slope = (slopes[cell] - values[cell]) * (1 / difference_step);
            const double before = flagged[i];
            const bool eventful = ((rises[cell] > 0) & (slope < 0)) | !(sign * values[cell] <= 0);
            slopes[cell] = slope;
            flagged[i] = eventful ? 1 : before;
        });
    }
    return lanes_where(lanes, [&](std::size_t i) { return flagged[i] != 0; }) == 0;
}

void Locator::screen(const Steps& given) {
    if (std::exchange(was_quiet_, is_quiet_) && is_quiet_) {
        return;
    }
    with_instructions(system_.instruction_set(), [this, &given] {
        with_lanes(width_, [&, steps = given](auto lanes) {
            double* const undecided = undecided_.data();
            double* const crossings = crossings_.data();
            for_lanes(lanes, [&](std::size_t i) { undecided[i] = crossings[i] = 0; });
            if (is_quiet_) {
                std::fill_n(targets_.data(), lanes, infinity);
                std::fill_n(located_.data(), lanes, 0);
                return;
            }
            for (std::size_t row = 0; row < indicators_; ++row) {
                follow_indicator(steps, row, lanes);
            }
            for (std::size_t row = indicators_; curved_ && row < rows_; ++row) {
                const double* const first = &start_[at(row, 0)];
                const double* const rise = &start_slopes_[at(row, 0)];
                const double* const last = &end_[at(row, 0)];
                const double* const fall = &end_slopes_[at(row, 0)];
                const double* const best = steps.best + at(row - indicators_, 0);
                const double flat = flat_[row];
                for_lanes(lanes, [&](std::size_t i) {
                    const double length = steps.end[i] - steps.start[i];
                    undecided[i] +=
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

/// Tracks this indicator in the lanes where it has crossed, or was tracked before.
inline void Locator::follow_indicator(const Steps& steps, std::size_t row, std::size_t lanes) {
    const double* const first = &start_[at(row, 0)];
    const double* const rise = &start_slopes_[at(row, 0)];
    const double* const last = &end_[at(row, 0)];
    const double* const fall = &end_slopes_[at(row, 0)];
    double* const tracked = tracked_.data();
    double* const ends = tracked_ends_.data();
    double* const crossings = crossings_.data();
    double* const undecided = undecided_.data();
    const double flat = flat_[row];
    const auto own = static_cast<double>(row);
    for_lanes(lanes, [&](std::size_t i) {
        const double length = steps.end[i] - steps.start[i];
        const bool below = last[i] <= 0;
        const bool crossed = !below & (steps.error[i] <= 1);
        const bool grazes = below & may_reach(first[i], rise[i], last[i], fall[i], length, flat, 0);
        const double before = tracked[i];
        const double chosen = crossed ? own : before;
        const auto take = [&](std::size_t part, double offered) {
            const double kept = ends[part * lanes + i];
            ends[part * lanes + i] = chosen == own ? offered : kept;
        };
        take(0, first[i]);
        take(1, rise[i]);
        take(2, last[i]);
        take(3, fall[i]);
        tracked[i] = chosen;
        crossings[i] += crossed ? 1 : 0;
        undecided[i] += grazes ? 1 : 0;
    });
}

/// Aims just past the root of the tracked indicator's cubic, which lies inside the step or a little
/// beyond it.
inline void Locator::aim(const Steps& steps, std::size_t lanes) {
    const double* const ends = tracked_ends_.data();
    const double* const crossings = crossings_.data();
    double* const tracked = tracked_.data();
    double* const trials = trials_.data();
    double* const undecided = undecided_.data();
    double* const targets = targets_.data();
    double* const located = located_.data();
    const double relative = tolerance_;
    // A smooth crossing takes two or three trials; after four, `decide` takes over.
    const double most_trials = curved_ ? 4 : 0;
    for_lanes(lanes, [&](std::size_t i) {
        const double length = steps.end[i] - steps.start[i];
        const double tolerance = time_tolerance(relative, steps.size[i], steps.end[i]);
        const double first = ends[i];
        const double last = ends[2 * lanes + i];
        const double slope = ends[3 * lanes + i];
        const double chosen = tracked[i];
        const double x = Cubic(first, ends[lanes + i] * length, last, slope * length).near_root();
        const double wanted = steps.start[i] + x * length + tolerance / 4;
        const bool crossed = crossings[i] > 0;
        const bool done = (crossings[i] == 1) & (undecided[i] == 0) & (last > 0) &
                          is_close(first, last, slope, length, tolerance);
        const bool sound = (chosen >= 0) & (trials[i] < most_trials) & (x > 0) & (x < 2) &
                           (crossed == (wanted < steps.end[i]));
        const bool within = steps.error[i] <= 1;
        const double open =
            undecided[i] + ((crossed & (done | !sound | (crossings[i] > 1))) ? 1 : 0);
        const bool aiming = within & sound & (open == 0);
        undecided[i] = open;
        located[i] = done ? 1 : 0;
        targets[i] = aiming ? wanted : infinity;
        trials[i] += aiming ? 1 : 0;
        tracked[i] = (aiming | !within) ? chosen : -1;
    });
}

/// How far into the step a watch peaks, if that matters and is not at either end; else infinity.
double Locator::peak_offset(std::size_t row, std::size_t lane, double length, double height) const {
    const std::size_t cell = at(row, lane);
    if (!curved_ || !may_reach(start_[cell], start_slopes_[cell], end_[cell], end_slopes_[cell],
                               length, flat_[row], height)) {
        return infinity;
    }
    const double offset = length * Cubic(start_[cell], start_slopes_[cell] * length, end_[cell],
                                         end_slopes_[cell] * length)
                                       .peak();
    return offset > difference_step / 4 && length - offset > difference_step / 4 ? offset
                                                                                 : infinity;
}

Locator::Decision Locator::decide(std::size_t lane, const Steps& steps) {
    const double start = steps.start[lane];
    const double end = steps.end[lane];
    const double length = end - start;
    if (located_[lane] != 0) {
        return {Decision::Kind::switch_at_end, infinity};
    }
    double tolerance = time_tolerance(tolerance_, steps.size[lane], end);
    // Short steps lose a slow state's change to rounding, and so never reach a crossing that a long
    // step shows. Truncation can do that once or twice; each further miss widens the tolerance.
    if (misses_[lane] > 2) {
        tolerance *= std::pow(4, misses_[lane] - 2);
    }
    const std::size_t unlocated = curved_ ? 0 : system_.model().layout().indicator_count;
    const double trials = search_trials_[lane];
    double aim = infinity;
    bool any_crossed = false;
    for (std::size_t row = 0; row < rows_; ++row) {
        const std::size_t cell = at(row, lane);
        const double last = end_[cell];
        double offset = infinity;
        double goal = Goal::peak;
        if (row >= indicators_) {
            offset = peak_offset(row, lane, length, steps.best[at(row - indicators_, lane)]);
        } else if (last <= 0) {
            offset = peak_offset(row, lane, length, 0);
        } else if (std::isnan(last)) {
            return {Decision::Kind::undefined, infinity};
        } else {
            any_crossed = true;
            // The aim lies just past the crossing, so that the plugin sees it as passed.
            if (row >= unlocated &&
                !is_close(start_[cell], last, end_slopes_[cell], length, tolerance)) {
                const Cubic cubic(start_[cell], start_slopes_[cell] * length, last,
                                  end_slopes_[cell] * length);
                offset =
                    trials < most_cubic_trials
                        ? std::min(length * cubic.root() + tolerance / 4, length - tolerance / 4)
                        : length / 2;
                goal = Goal::crossing;
            }
        }
        if (offset < aim) {
            aim = offset;
            goal_[lane] = goal;
            goal_row_[lane] = static_cast<double>(row);
        }
    }
    if (aim < infinity) {
        goal_bound_[lane] = end;
        search_trials_[lane] = trials + 1;
        return {Decision::Kind::retry, start + aim};
    }
    if (any_crossed) {
        return {Decision::Kind::switch_at_end, infinity};
    }
    return {Decision::Kind::accept, after_short_step(lane, start, end, tolerance)};
}

/// Where to go when a step has ended before the goal of a search.
double Locator::after_short_step(std::size_t lane, double start, double end, double tolerance) {
    double& goal = goal_[lane];
    if (goal == Goal::none) {
        return infinity;
    }
    const auto row = static_cast<std::size_t>(goal_row_[lane]);
    const double bound = goal_bound_[lane];
    const double value = end_[at(row, lane)];
    const double slope = end_slopes_[at(row, lane)];
    const bool rising = slope > flat_[row] * std::abs(value);
    if (end >= bound || (goal != Goal::crossing && !rising)) {
        misses_[lane] += goal == Goal::crossing ? 1 : 0;
        goal = search_trials_[lane] = 0;
        return infinity;
    }
    if (goal == Goal::crossing) {
        const double newton = end - value / slope + tolerance / 4;
        if (++search_trials_[lane] < most_cubic_trials) {
            return rising && newton < bound ? newton : bound;
        }
        return bound - end > tolerance ? (end + bound) / 2 : bound;
    }
    // The first cubic misses a peak by a percent or so of its step. A step of 2% then spans the
    // peak, and gives a far better cubic than the rest of the long step would.
    const bool first_miss = std::exchange(goal, Goal::past_peak) == Goal::peak;
    return first_miss ? std::min(end + 0.02 * (bound - start), bound) : bound;
}

} // namespace cordon
