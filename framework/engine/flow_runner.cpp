// Adaptive steps across lanes. Every turn of the loop tries one step in each lane. Ordinary steps
// are accepted or rejected in vector code; only a lane in which something happens gets scalar code.
//
// After a start or a switch, a lane takes a step of length zero, which refreshes its derivatives
// and indicators by the same path as any other step.
#include "core/cancel.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "engine/locator.hpp"
#include "engine/runners.hpp"
#include "engine/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <utility>

namespace cordon {
namespace {

constexpr double first_step = 2;
/// No model of an epidemic needs steps shorter than this share of the time.
constexpr double least_step = 1e-13;
constexpr int most_switches_at_once = 200;
/// In place of 1, marks an accepted step that ends at a switch.
constexpr double at_switch = 2;

class FlowRunner {
public:
    FlowRunner(const System& system, Measures& measures, LaneSet& lanes, Ledger& ledger,
               const RunOptions& options)
        : system_(system), measures_(measures), solver_(system.solver()), lanes_(lanes),
          ledger_(ledger), width_(lanes.lanes()), fixed_(solver_.method == Solver::Method::euler),
          max_step_(measures.oscillates ? std::min(solver_.max_step, 0.25) : solver_.max_step),
          max_steps_(fixed_ ? solver_.max_steps * 100
                            : std::min(solver_.max_steps, options.max_steps)),
          guard_(system, lanes.state_rows(), width_), stepper_(system, lanes, guard_.atol()),
          locator_(system, measures, lanes), states_(lanes.state_rows() * width_), time_(width_),
          until_(time_), natural_(time_), limit_(time_), stop_(time_), steps_(time_),
          active_(time_), careful_(time_), accepted_(time_), switched_(time_), settled_(time_),
          counted_(time_), runs_(width_), peaks_(measures.peak_is_timed, width_, solver_.atol) {
        if (ledger.has_samples()) {
            probe_.emplace(system, lanes, guard_.atol());
        }
    }

    void run(const std::stop_token& stop) {
        for (std::size_t lane = 0; lane < width_; ++lane) {
            if (!refill(lane)) {
                ledger_.pad(lane, states_.data());
            }
        }
        while (running_ > 0) {
            throw_if_cancelled(stop);
            choose_steps();
            for (std::uint64_t alerted = try_step(); alerted != 0; alerted &= alerted - 1) {
                attend(static_cast<std::size_t>(std::countr_zero(alerted)));
            }
            review_steps();
            if (probe_) {
                take_samples();
            }
            accept();
            switch_lanes();
            end_runs();
        }
    }

private:
    struct Run {
        double horizon = 0;
        double last_moment = horizon + rounding_error(horizon);
        double next_update = 0;
        double last_switch = 0;
        double switches = 0;
        int switches_at_once = 0;
    };

    Moment start() const { return {time_.data(), states_.data()}; }
    Moment end() { return {until_.data(), stepper_.result()}; }

    bool refill(std::size_t lane) {
        const bool loaded = ledger_.load(lane, states_.data(), peaks_);
        running_ += loaded ? 1 : 0;
        active_[lane] = loaded ? 1 : 0;
        time_[lane] = limit_[lane] = stop_[lane] = steps_[lane] = careful_[lane] = 0;
        settled_[lane] = locator_.resolution();
        guard_.start(lane, ledger_.error_control(lane), states_.data());
        natural_[lane] = std::min(fixed_ ? solver_.step : first_step, max_step_);
        runs_[lane] = {loaded ? ledger_.horizon(lane) : 0};
        locator_.reset(lane);
        // What an earlier run left here might be NaN, which even a step of length zero would keep.
        for (std::size_t cell = lane; cell < states_.size(); cell += width_) {
            stepper_.first_slopes()[cell] = 0;
        }
        return loaded;
    }

    Locator::Steps steps() const {
        return {time_.data(), until_.data(), stepper_.error(), natural_.data(),
                peaks_.values.data()};
    }

    /// Steps every lane, and decides on the ordinary steps. Returns a bit for each other lane.
    std::uint64_t try_step() {
        stepper_.step(start(), until_.data());
        locator_.observe(end(), stepper_.last_slopes());
        locator_.screen(steps());
        std::uint64_t alerted = 0;
        across_lanes([&](auto lanes) {
            const double* const time = time_.data();
            const double* const until = until_.data();
            const double* const stop = stop_.data();
            const double* const active = active_.data();
            const double* const careful = careful_.data();
            const double* const error = stepper_.error();
            const double* const growth = stepper_.growth();
            const double* const deficit = stepper_.deficit();
            const double* const doubts = locator_.doubts();
            const double* const aims = locator_.aims();
            double* const natural = natural_.data();
            double* const limit = limit_.data();
            double* const count = steps_.data();
            double* const accepted = accepted_.data();
            const double max_step = max_step_;
            const double max_steps = max_steps_;
            std::uint64_t bits = 0;
            for_lanes(lanes, [&](std::size_t i) {
                const bool within = error[i] <= 1;
                const double before = natural[i];
                const double scaled = (until[i] - time[i]) * growth[i];
                // A step that was cut short says nothing about longer ones.
                const bool cut = within & (until[i] < time[i] + before);
                const double next = cut ? before : (scaled < max_step ? scaled : max_step);
                const bool eventful =
                    (doubts[i] + careful[i] + deficit[i] > 0) | (until[i] >= stop[i]);
                const bool stuck = (next <= least_step * (1 + time[i])) | (count[i] >= max_steps);
                const double attention = ((within & eventful) | stuck) ? active[i] : 0;
                const double old_limit = limit[i];
                const double aim = aims[i];
                natural[i] = next;
                count[i] += 1;
                accepted[i] = (within & (aim >= until[i])) ? active[i] - attention : 0;
                limit[i] = within ? aim : old_limit;
                bits |= static_cast<std::uint64_t>(attention != 0) << i;
            });
            alerted = bits;
        });
        return alerted;
    }

    void choose_steps() {
        across_lanes([&](auto lanes) {
            const double* const time = time_.data();
            const double* const natural = natural_.data();
            const double* const limit = limit_.data();
            const double* const stop = stop_.data();
            double* const until = until_.data();
            for_lanes(lanes, [&](std::size_t i) {
                const double free = time[i] + natural[i];
                const double bound = limit[i] < stop[i] ? limit[i] : stop[i];
                until[i] = free < bound ? free : bound;
            });
        });
    }

    template <class Work>
    void across_lanes(Work work) const {
        with_instructions(system_.instruction_set(), [&] { with_lane_count(width_, work); });
    }

    void attend(std::size_t lane) {
        const double t = time_[lane];
        if (steps_[lane] > max_steps_) {
            if (guard_.control(lane) != ErrorControl::relative) {
                ledger_.mark_out_of_steps(lane);
            }
            return fail(
                lane,
                fmt::format("the solver took {} steps and reached only day {}, held back by {}. {}",
                            max_steps_, format_number(t), describe_row(stepper_.culprit(lane).row),
                            lanes_.explain(start(), lane, Symptom::stiff, 0,
                                           "The model may be stiff: slow its fastest rate, or "
                                           "raise solver.max_steps.")));
        }
        if (!(stepper_.error()[lane] <= 1) || natural_[lane] <= least_step * (1 + t)) {
            return fail(lane, breakdown(lane));
        }
        if (stepper_.deficit()[lane] > 0 && !keep_above_minimum(lane)) {
            return;
        }
        const auto [kind, limit] = locator_.judge(lane, steps());
        using Kind = Locator::Verdict::Kind;
        if (kind == Kind::undefined) {
            std::size_t row = 0;
            while (!locator_.undefined(row, lane)) {
                ++row;
            }
            return fail(
                lane,
                fmt::format("a signal of {} is not a number on day {}. Look for a division by "
                            "zero, or the logarithm of zero.",
                            describe_indicator(row), format_number(until_[lane])));
        }
        limit_[lane] = limit;
        careful_[lane] = locator_.searching(lane) ? 1 : 0;
        if (kind == Kind::retry) {
            return;
        }
        accepted_[lane] = 1;
        if (kind == Kind::switch_at_end || until_[lane] >= runs_[lane].next_update) {
            switching_.push_back(lane);
            accepted_[lane] = at_switch;
        } else if (until_[lane] >= runs_[lane].horizon) {
            finishing_.push_back(lane);
        }
    }

    /// False if the step must be taken again, or the run has failed.
    bool keep_above_minimum(std::size_t lane) {
        constexpr double shortest = 1e-7;
        const double length = until_[lane] - time_[lane];
        const std::vector<Variable>& states = system_.model().layout().states;
        for (std::size_t row = 0; row < states.size(); ++row) {
            const double minimum = states[row].range.minimum;
            double& value = stepper_.result()[row * width_ + lane];
            if (value >= minimum) {
                continue;
            }
            const double lowest =
                minimum - std::max(solver_.atol, lanes_.rounding_slack(states_.data(), row, lane));
            // Setting a few infected to zero would end an epidemic that can still return.
            if (!fixed_ && length > shortest &&
                (states_[row * width_ + lane] > minimum || value < lowest)) {
                natural_[lane] = length / 2;
                return false;
            }
            // An outflow that stops as its source empties is located just past that moment.
            if (value < lowest && (fixed_ || !model_switches(lane))) {
                fail(lane, fmt::format(
                               "state {} falls below {} on day {}. {}", in_quotes(states[row].name),
                               minimum, format_number(until_[lane]),
                               lanes_.explain(start(), lane, Symptom::below_minimum, row,
                                              fixed_ ? "Shorten solver.step, or check its outflows."
                                                     : "Its outflows must vanish as it empties.")));
                return false;
            }
            value = minimum;
            guard_.emptied(row, lane);
            clamped_ = true;
        }
        return true;
    }

    bool model_switches(std::size_t lane) const {
        bool crossed = false;
        for (std::size_t row = 0; row < system_.model().layout().indicator_count; ++row) {
            crossed = crossed || locator_.crossed(row, lane);
        }
        return crossed;
    }

    std::string describe_row(std::size_t row) const {
        const std::vector<Variable>& states = system_.model().layout().states;
        if (row >= states.size()) {
            return "the metric " +
                   std::ranges::find_if(measures_.reductions, [&](const Reduction& metric) {
                       return metric.kind == Reduction::Kind::integral &&
                              metric.row == row - states.size();
                   })->text;
        }
        const Plugin& model = system_.model().block().plugin();
        return fmt::format("{} in {} ({})", in_quotes(states[row].name), model.label(),
                           model.file.filename().string());
    }

    std::string describe_indicator(std::size_t row) const {
        for (const Part& part : system_.dynamic()) {
            if (row < part.first.indicators + part.layout().indicator_count) {
                return fmt::format("{} ({})", part.block().plugin().label(), part.block().path());
            }
        }
        return "the comparison in " +
               in_quotes(measures_.latch_texts[row - system_.totals().indicators]);
    }

    std::string breakdown(std::size_t lane) {
        const auto [row, at_start] = stepper_.culprit(lane);
        const std::string when = format_number(time_[lane]);
        const bool is_state = row < system_.state_count();
        std::string remedy = at_start ? "Look for a division by zero."
                                      : "Check its rates. A root, power or logarithm of a state X "
                                        "that empties needs max(X, 0).";
        remedy =
            is_state ? lanes_.explain(start(), lane, Symptom::not_finite, row, remedy) : remedy;
        if (at_start) {
            return fmt::format("{}{} is NaN or infinite on day {}. {}",
                               is_state ? "the derivative of " : "", describe_row(row), when,
                               remedy);
        }
        return fmt::format("{} explodes, or turns NaN, just after day {}, where it is {}. {}",
                           describe_row(row), when, format_number(states_[row * width_ + lane]),
                           remedy);
    }

    std::string endless_switching(std::size_t lane) {
        std::size_t row = 0;
        while (row < lanes_.indicator_rows() && !locator_.crossed(row, lane)) {
            ++row;
        }
        const std::string remedy = fmt::format("Move the thresholds for starting and stopping "
                                               "apart, or raise solver.max_switches ({}).",
                                               solver_.max_switches);
        return fmt::format(
            "the run switches without end near day {}{}. {}", format_number(time_[lane]),
            row < lanes_.indicator_rows() ? ", at " + describe_indicator(row) : "",
            model_switches(lane)
                ? lanes_.explain(start(), lane, Symptom::endless_switching, row, remedy)
                : remedy);
    }

    /// Checks the controls and the states at the end of the accepted steps.
    void review_steps() {
        if (std::exchange(clamped_, false)) {
            lanes_.observe(end(), locator_.end_values());
        }
        for (std::size_t lane = 0; lanes_.strayed() && lane < width_; ++lane) {
            if (accepted_[lane] != 0 && until_[lane] > time_[lane]) {
                if (Fault fault = ledger_.check_controls(lane)) {
                    fail(lane, std::move(*fault));
                }
            }
        }
        for (std::uint64_t risen =
                 guard_.screen(states_.data(), stepper_.result(), accepted_.data());
             risen != 0; risen &= risen - 1) {
            const auto lane = static_cast<std::size_t>(std::countr_zero(risen));
            const auto row = guard_.regrown(lane, states_.data(), stepper_.result());
            if (row && guard_.control(lane) == ErrorControl::usual) {
                ledger_.retry(lane, ErrorControl::relative);
                drop(lane);
            } else if (row) {
                ledger_.warn(lane,
                             fmt::format("State {} regrows from a trough too deep for the solver "
                                         "to follow, far below solver.atol, so what "
                                         "comes after is unreliable. Give it a small steady "
                                         "inflow, such as imported cases.",
                                         in_quotes(system_.model().layout().states[*row].name)));
            }
        }
    }

    /// A value that is wanted at the moment of a switch is the one after it.
    bool is_sample_due(std::size_t lane) const {
        const double day = ledger_.next_samples()[lane];
        const bool at_a_switch = accepted_[lane] == at_switch || until_[lane] <= settled_[lane];
        return accepted_[lane] != 0 &&
               day + (at_a_switch && day > 0 ? locator_.resolution() : 0) < until_[lane];
    }

    /// Gets the values inside accepted steps from side steps, which leave the run's own as they
    /// are.
    void take_samples() {
        bool probed = false;
        LaneArray& until = probe_until_;
        for (std::vector<std::size_t> due;; due.clear()) {
            until = time_;
            for (std::size_t lane = 0; lane < width_; ++lane) {
                if (is_sample_due(lane)) {
                    until[lane] = std::max(time_[lane], ledger_.next_samples()[lane]);
                    due.push_back(lane);
                }
            }
            if (due.empty()) {
                break;
            }
            std::copy_n(stepper_.first_slopes(), states_.size(), probe_->first_slopes());
            probe_->step(start(), until.data());
            const std::vector<Variable>& states = system_.model().layout().states;
            for (const std::size_t lane : due) {
                for (std::size_t row = 0; probe_->deficit()[lane] > 0 && row < states.size();
                     ++row) {
                    double& value = probe_->result()[row * width_ + lane];
                    value = std::max(value, states[row].range.minimum);
                }
            }
            ledger_.measure({until.data(), probe_->result()});
            for (const std::size_t lane : due) {
                ledger_.take_sample(lane);
            }
            probed = true;
        }
        if (probed && !switching_.empty()) {
            lanes_.observe(end(), locator_.end_values());
        }
    }

    /// A value that lasts no time, between two switches at one moment, is no peak. So the value
    /// after a switch counts only with the step that leaves it, or on the run's first or last day.
    void raise_peaks() {
        across_lanes([&](auto lanes) {
            const double* const accepted = accepted_.data();
            const double* const time = time_.data();
            const double* const until = until_.data();
            const double* const stop = stop_.data();
            const double* const settled = settled_.data();
            double* const counted = counted_.data();
            for_lanes(lanes, [&](std::size_t i) {
                const double taken = accepted[i];
                counted[i] =
                    ((until[i] > time[i]) & ((until[i] > settled[i]) | (time[i] == 0))) ? taken : 0;
            });
            peaks_.raise(counted, time, locator_.start_peak_values());
            for_lanes(lanes, [&](std::size_t i) {
                const double taken = accepted[i];
                counted[i] =
                    ((until[i] > settled[i]) | ((taken == 1) & (until[i] >= stop[i]))) ? taken : 0;
            });
            peaks_.raise(counted, until, locator_.peak_values());
        });
    }

    void accept() {
        if (!peaks_.values.empty()) {
            raise_peaks();
        }
        locator_.accept(accepted_.data());
        across_lanes([&](auto lanes) {
            const double* const accepted = accepted_.data();
            const double* const until = until_.data();
            const auto take = [&](double* to, const double* from) {
                for_lanes(lanes, [&](std::size_t i) {
                    const double offered = from[i];
                    const double kept = to[i];
                    to[i] = accepted[i] != 0 ? offered : kept;
                });
            };
            take(time_.data(), until);
            for (std::size_t first = 0; first < states_.size(); first += width_) {
                take(&states_[first], stepper_.result() + first);
                take(stepper_.first_slopes() + first, stepper_.last_slopes() + first);
            }
            if (fixed_) {
                const double step = solver_.step;
                const double* const error = stepper_.error();
                const double* const time = time_.data();
                double* const natural = natural_.data();
                for_lanes(lanes, [&](std::size_t i) {
                    const double to_grid = (std::floor(time[i] / step + 1e-6) + 1) * step - time[i];
                    const double shrunk = natural[i];
                    natural[i] = error[i] <= 1 ? to_grid : shrunk;
                });
            }
        });
    }

    void switch_lanes() {
        std::erase_if(switching_, [&](std::size_t lane) { return accepted_[lane] == 0; });
        if (switching_.empty()) {
            return;
        }
        for (const std::size_t lane : switching_) {
            if (Fault fault = switch_lane(lane)) {
                fail(lane, std::move(*fault));
            }
        }
        const bool strayed = lanes_.set_controls(start(), switched_.data());
        for (const std::size_t lane : switching_) {
            if (Fault fault =
                    strayed && switched_[lane] != 0 ? ledger_.check_controls(lane) : std::nullopt) {
                fail(lane, std::move(*fault));
            }
            switched_[lane] = 0;
        }
        switching_.clear();
    }

    Fault switch_lane(std::size_t lane) {
        Run& run = runs_[lane];
        const double t = time_[lane];
        run.switches_at_once = t == run.last_switch ? run.switches_at_once + 1 : 0;
        run.switches += run.switches_at_once == 0 ? 1 : 0;
        run.last_switch = t;
        if (run.switches_at_once > most_switches_at_once || run.switches > solver_.max_switches) {
            return endless_switching(lane);
        }
        settled_[lane] = t + locator_.resolution() + rounding_error(t);
        // If the model or a comparison switches, the signals are stale; the policies wait one turn.
        bool stale = model_switches(lane);
        const std::size_t first_latch = system_.totals().indicators;
        for (std::size_t row = first_latch; row < lanes_.indicator_rows(); ++row) {
            if (locator_.crossed(row, lane)) {
                lanes_.flip_latch(row - first_latch, lane);
                stale = true;
            }
        }
        run.next_update = stale ? t : infinity;
        Fault fault = lanes_.update(stale ? system_.dynamic().first(1) : system_.dynamic(), lane,
                                    start(), run.next_update);
        switched_[lane] = stale || fault ? 0 : 1;
        // A switch that misses the horizon by a rounding error still takes place.
        if (run.next_update <= run.last_moment) {
            run.horizon = std::max(run.horizon, run.next_update);
        }
        stop_[lane] = std::clamp(run.next_update, t, run.horizon);
        limit_[lane] = t;
        careful_[lane] = 0;
        locator_.reset(lane);
        return fault;
    }

    void fail(std::size_t lane, std::string reason) {
        if (guard_.control(lane) == ErrorControl::relative) {
            ledger_.retry(lane, ErrorControl::fallback);
        } else {
            ledger_.fail(lane, std::move(reason));
        }
        drop(lane);
    }

    void drop(std::size_t lane) {
        accepted_[lane] = 0;
        ended_.push_back(lane);
    }

    void end_runs() {
        std::erase_if(finishing_, [&](std::size_t lane) { return accepted_[lane] == 0; });
        if (!finishing_.empty()) {
            ledger_.measure(start());
        }
        for (const std::size_t lane : finishing_) {
            ledger_.finish(lane, start(), peaks_);
            ended_.push_back(lane);
        }
        for (const std::size_t lane : ended_) {
            --running_;
            refill(lane);
        }
        finishing_.clear();
        ended_.clear();
    }

    const System& system_;
    const Measures& measures_;
    const Solver& solver_;
    LaneSet& lanes_;
    Ledger& ledger_;
    std::size_t width_;
    bool fixed_;
    double max_step_;
    double max_steps_;
    RegrowthGuard guard_;
    Stepper stepper_;
    std::optional<Stepper> probe_;
    Locator locator_;
    LaneArray states_;
    LaneArray time_;    // Where each lane stands.
    LaneArray until_;   // The end of its trial step, which is the first of:
    LaneArray natural_; // the length that its error allows,
    LaneArray limit_;   // where a search or a refresh wants it,
    LaneArray stop_;    // and its next update or its horizon.
    LaneArray steps_, active_, careful_, accepted_, switched_, settled_, counted_, probe_until_;
    bool clamped_ = false;
    std::vector<Run> runs_;
    Peaks peaks_;
    std::vector<std::size_t> switching_, finishing_, ended_;
    std::size_t running_ = 0;
};

} // namespace

void run_flows(const System& system, Measures& measures, LaneSet& lanes, Ledger& ledger,
               const RunOptions& options) {
    FlowRunner(system, measures, lanes, ledger, options).run(options.stop);
}

} // namespace cordon
