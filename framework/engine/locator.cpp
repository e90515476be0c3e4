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

} // namespace

Locator::Locator(const System& system, const Measures& measures, LaneSet& lanes)
    : system_(system), lanes_(lanes), width_(lanes.lanes()), indicators_(lanes.indicator_rows()),
      rows_(lanes.watch_rows()), smooth_(system.solver().method != Solver::Method::euler),
      tolerance_(std::clamp(system.solver().rtol, 1e-13, 1e-7)), flat_(indicators_, 1e-9),
      start_((rows_ + 1) * width_), start_slopes_(start_), end_(start_), end_slopes_(start_),
      ahead_(lanes.state_rows() * width_), ahead_time_(width_), searches_(width_) {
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

void Locator::screen(const double* start, const double* end, const double* best,
                     double* suspect) const {
    with_instructions(system_.instruction_set(), [=, this] {
        for_lanes(width_, [&](std::size_t i) { suspect[i] = 0; });
        for (std::size_t row = 0; row < (smooth_ ? rows_ : indicators_); ++row) {
            const double* const first = &start_[at(row, 0)];
            const double* const rise = &start_slopes_[at(row, 0)];
            const double* const last = &end_[at(row, 0)];
            const double* const fall = &end_slopes_[at(row, 0)];
            const double flat = flat_[row];
            const auto reaches = [&](std::size_t i, double height) {
                return may_reach(first[i], rise[i], last[i], fall[i], end[i] - start[i], flat,
                                 height);
            };
            if (row < indicators_) {
                for_lanes(width_, [&](std::size_t i) {
                    const double humped = reaches(i, 0) ? 1 : suspect[i];
                    suspect[i] = last[i] <= 0 ? humped : 1;
                });
            } else {
                const double* const height = best + at(row - indicators_, 0);
                for_lanes(width_, [&](std::size_t i) {
                    suspect[i] = reaches(i, height[i]) ? 1 : suspect[i];
                });
            }
        }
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

Locator::Verdict Locator::judge(std::size_t lane, double start, double end, const double* best) {
    const double length = end - start;
    const double tolerance = tolerance_ + 0x1p-49 * end;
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
            offset = hump(row, lane, length, best[at(row - indicators_, lane)]);
        } else if (last <= 0) {
            offset = hump(row, lane, length, 0);
        } else if (std::isnan(last)) {
            return {Verdict::Kind::undefined, infinity};
        } else {
            any_crossed = true;
            // The aim lies just past the crossing, so that the plugin sees it as passed.
            if (length > tolerance && !(last <= tolerance * end_slopes_[cell] &&
                                        end_slopes_[cell] * nudge < last - start_[cell])) {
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
