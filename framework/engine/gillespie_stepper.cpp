// Every event at its own time (Gillespie 1977).
//
// An event comes when the integral of the total rate reaches an exponential draw. A switch before
// then keeps what is left of that draw, so a stop that changes no rate changes nothing.
//
// Rates that change between events are thinned (Lewis and Shedler 1979): candidates come at a rate
// that bounds the total over a short window, and each is kept with the chance total / bound.
#include "chance/exact_events.hpp"
#include "core/scalar.hpp"
#include "engine/jump_stepper.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

/// The bound is this many times the larger of the totals at the two ends of its window. A sine wave
/// stays under that if its period is five windows or more.
constexpr double bound_margin = 1.25;

class GillespieStepper final : public JumpStepper {
public:
    explicit GillespieStepper(Workspace& work)
        : JumpStepper(work),
          kernel_(flows_.network(), width_, system_.instruction_set(), solver_.seed) {
        has_plain_jumps_ = !has_windows_ && evaluator_.indicator_rows() == 0 && width_ > 1;
        if (!flows_.network().steady.empty()) {
            drift_.resize(system_.state_count() * width_);
        }
    }

    void reseed(std::uint64_t seed) override {
        JumpStepper::reseed(seed);
        kernel_.reseed(seed);
        // The wait for an event has no memory, so it may start afresh.
        std::fill_n(clocks_.spent, width_, 0);
        std::ranges::copy(lanes_.time, clocks_.since);
    }

private:
    void begin(LaneMask fresh) override {
        for_each_lane(fresh, [&](std::size_t lane) {
            clocks_.since[lane] = lanes_.time[lane];
            if (has_windows_ && evaluator_.horizons()[lane] / window_ > 100 * solver_.max_steps) {
                lanes_.fail(lane, fmt::format("the run would take over {} steps. Lengthen "
                                              "solver.max_step, or raise solver.max_steps.",
                                              100 * solver_.max_steps));
            }
        });
    }

    void add_up(StateView at) {
        flows_.evaluate(at);
        if (!kernel_.add_up(crowd())) {
            flows_.fail_unsound();
        }
    }
    chance::Crowd crowd() const { return flows_.crowd(lanes_.states.data()); }

    void propose() override {
        add_up(now());
        if (has_windows_) {
            end_windows();
        }
        if (thins_) {
            find_bounds();
        }
        kernel_.schedule(crowd(), clocks_, thins_ ? bound_.data() : kernel_.total(),
                         has_windows_ ? limit_.data() : stop_.data(), until_.data());
    }

    LaneMask jump_plainly(const double* limits, int turn) override {
        evaluator_.rates(now(), flows_.rates());
        return kernel_.advance(crowd(), clocks_, limits, solver_.max_steps, turn);
    }

    /// Windows lie on a grid, which no output or metric moves.
    void end_windows() {
        in_lanes([&, window = window_](auto lanes) {
            const double* const time = lanes_.time.data();
            const double* const stop = stop_.data();
            const double* const next_update = next_update_.data();
            double* const end = window_end_.data();
            double* const limit = limit_.data();
            chance::across(lanes, [&](std::size_t i) {
                const double grid = (std::floor(time[i] / window + 1e-9) + 1) * window;
                end[i] = next_update[i] < grid ? next_update[i] : grid;
                limit[i] = stop[i] < grid ? stop[i] : grid;
            });
        });
    }

    /// A bound lasts until its candidate or the end of its window, unless a switch raises the
    /// rates.
    void find_bounds() {
        std::copy_n(kernel_.total(), width_, first_total_.begin());
        if (!drift_.empty()) {
            std::ranges::fill(drift_, 0);
            add_steady_rates(drift_, nullptr);
        }
        // A switch may yet come before the window ends, so a bad rate there is no fault.
        flows_.evaluate(between_jumps(window_end_.data()));
        kernel_.add_up(crowd());
        in_lanes([&](auto lanes) {
            const double* const first = first_total_.data();
            const double* const last = kernel_.total();
            double* const bound = bound_.data();
            chance::across(lanes, [&](std::size_t i) {
                const double larger =
                    ((last[i] > first[i]) & (last[i] < infinity)) ? last[i] : first[i];
                const double kept = bound[i];
                bound[i] = bound_margin * larger > kept ? bound_margin * larger : kept;
            });
        });
    }

    /// Adds the steady flows' last rates to the rows of their states, times `weights` if not null.
    void add_steady_rates(LaneArray& rows, const double* weights) {
        weights = weights != nullptr ? weights : lanes_.active();
        in_lanes([&](auto lanes) {
            for (const std::size_t index : flows_.network().steady) {
                const chance::Flow& flow = flows_.network().flows[index];
                const double* const rate = flows_.rates() + index * lanes;
                for (const auto& [row, sign] : {std::pair(flow.from, -1.0), {flow.to, 1.0}}) {
                    if (row != chance::outside) {
                        double* const sum = &rows[row * lanes];
                        chance::across(lanes, [&, s = sign](std::size_t i) {
                            sum[i] += s * rate[i] * weights[i];
                        });
                    }
                }
            }
        });
    }

    void jump(LaneMask /*looking*/) override {
        if (thins_) {
            reach_candidates();
        }
        const LaneMask exhausted =
            kernel_.fire(crowd(), clocks_, until_.data(), lanes_.active(), solver_.max_steps);
        for_each_lane(exhausted & lanes_.occupied(), [&](std::size_t lane) {
            lanes_.fail(lane, fmt::format("the exact method made {} events and reached only day "
                                          "{}. So many people need \"method: binomial\", which "
                                          "moves them in steps; or raise solver.max_steps.",
                                          solver_.max_steps, format_number(until_[lane])));
        });
    }

    /// Takes the rates to the end of the step, and the steady flows too, by Heun's method.
    void reach_candidates() {
        add_up(between_jumps(until_.data()));
        check_strays();
        LaneMask exceeded = 0;
        in_lanes([&](auto lanes) {
            const double* const time = lanes_.time.data();
            const double* const until = until_.data();
            const double* const due = kernel_.due();
            const double* const end = window_end_.data();
            const double* const total = kernel_.total();
            double* const bound = bound_.data();
            double* const half = half_step_.data();
            LaneMask bits = 0;
            chance::across(lanes, [&](std::size_t i) {
                const double kept = bound[i];
                bits |= static_cast<LaneMask>(total[i] > kept + chance::rate_slack) << i;
                bound[i] = ((until[i] >= due[i]) | (until[i] >= end[i])) ? 0 : kept;
                half[i] = (until[i] - time[i]) / 2;
            });
            exceeded = bits;
            for (std::size_t first = 0; first < drift_.size(); first += lanes) {
                double* const state = &lanes_.states[first];
                const double* const drift = &drift_[first];
                chance::across(lanes, [&](std::size_t i) { state[i] += drift[i] * half[i]; });
            }
        });
        for_each_lane(exceeded & lanes_.occupied(), [&](std::size_t lane) {
            lanes_.fail(lane, fmt::format("the rates rise and fall within {} days, near day {}, "
                                          "which the exact method cannot follow. Set "
                                          "solver.max_step to a fifth of their shortest swing.",
                                          window_, format_number(until_[lane])));
        });
        if (!drift_.empty()) {
            add_steady_rates(lanes_.states, half_step_.data());
            flows_.check_steady_states("Shorten solver.max_step, or check its outflows.");
        }
    }

    chance::ExactEvents kernel_;
    /// A rate may read a state that a steady flow changes.
    bool thins_ = flows_.model().table().reads_time || evaluator_.has_continuous_controls() ||
                  !flows_.network().steady.empty();
    /// Whether no step may be longer than `window_`, as something changes between events.
    bool has_windows_ = thins_ || watches_time_;
    double window_ = solver_.max_step < infinity ? solver_.max_step : flows_.model().longest_step();
    /// Its events include the candidates that were thinned out.
    chance::Clocks clocks_{lanes_.time.data(), lanes_.add(1).data(), lanes_.add(1).data(),
                           lanes_.add(1).data(), lanes_.add(1).data()};
    LaneArray& bound_ = lanes_.add(1);
    LaneArray limit_ = LaneArray(width_);
    LaneArray window_end_ = LaneArray(width_);
    LaneArray first_total_ = LaneArray(width_);
    LaneArray half_step_ = LaneArray(width_);
};

} // namespace

// The events cannot be known beforehand. An outbreak among a few thousand has about so many.
const Scheme gillespie_scheme{.make_stepper = make_stepper<GillespieStepper>,
                              .evaluations = [](const Solver&, double, double) { return 10'000.0; },
                              .locates_comparisons = true};

} // namespace cordon
