// One day at a time, across lanes. Each day the policies act, the metrics count the day, and the
// model makes tomorrow, all from the states at the start of the day.
#include "core/cancel.hpp"
#include "core/text.hpp"
#include "engine/runners.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

namespace cordon {
namespace {

/// Folds the bits of the values with `join`, to which zero and the order make no difference.
template <class Join>
CORDON_INLINE std::uint64_t fold_bits(const double* values, std::size_t count, Join join) {
    const auto bits = [&](std::size_t i) { return std::bit_cast<std::uint64_t>(values[i]); };
    // Four stretches at once, as each turn of a fold waits for the last one's result.
    const std::size_t part = count / 4 / CORDON_LANE_MULTIPLE * CORDON_LANE_MULTIPLE;
    std::array<std::uint64_t, 4> found{};
    for_lanes(part, [&](std::size_t i) {
        found[0] = join(found[0], bits(i));
        found[1] = join(found[1], bits(i + part));
        found[2] = join(found[2], bits(i + 2 * part));
        found[3] = join(found[3], bits(i + 3 * part));
    });
    for_lanes(count - 4 * part,
              [&](std::size_t i) { found[0] = join(found[0], bits(i + 4 * part)); });
    return std::ranges::max(found);
}

/// Whether any of the values may be below `floor`, or is not finite.
CORDON_INLINE bool doubt(const double* values, std::size_t count, double floor,
                         std::uint32_t instruction_set) {
    using Bits = std::uint64_t;
    if (floor == 0 && instruction_set >= CORDON_ISA_AVX512) {
        // As unsigned bits, NaN and all that is negative lie above infinity.
        return fold_bits(values, count, [](Bits most, Bits bits) {
                   return most < bits ? bits : most;
               }) >= std::bit_cast<Bits>(infinity);
    }
    if (floor == 0) {
        // Older sets lack that maximum. One more in the exponent of infinity carries into the sign.
        return fold_bits(values, count,
                         [](Bits signs, Bits bits) {
                             return signs | bits | (bits + (Bits{1} << 52U));
                         }) >>
                   63U !=
               0;
    }
    Bits found = 0;
    for_lanes(count, [&](std::size_t i) {
        const bool sound = (values[i] >= floor) & (std::abs(values[i]) < infinity);
        found |= static_cast<Bits>(!sound);
    });
    return found != 0;
}

class DailyRunner {
public:
    DailyRunner(const System& system, Measures& measures, LaneSet& lanes, Ledger& ledger)
        : system_(system), measures_(measures), lanes_(lanes), ledger_(ledger),
          width_(lanes.lanes()), states_(lanes.state_rows() * width_), next_(states_),
          time_(width_), horizon_(time_), active_(time_),
          watched_(measures.watches.rows() * width_), peaks_(measures.peak_is_timed, width_, 0) {
        for (const Variable& state : system.model().layout().states) {
            if (floors_.empty() || floors_.back() != state.range.minimum) {
                spans_.emplace_back(floors_.size(), 0);
            }
            floors_.push_back(state.range.minimum);
            spans_.back().second = floors_.size();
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
            decide();
            count();
            advance();
            end_runs();
        }
    }

private:
    Moment today() const { return {time_.data(), states_.data()}; }

    bool refill(std::size_t lane) {
        const bool loaded = ledger_.load(lane, states_.data(), peaks_);
        running_ += loaded ? 1 : 0;
        active_[lane] = loaded ? 1 : 0;
        time_[lane] = 0;
        horizon_[lane] = loaded ? ledger_.horizon(lane) : infinity;
        return loaded;
    }

    void decide() {
        lanes_.prepare(today(), measures_.signals.demand);
        for (auto& [lane, reason] : lanes_.update_all(today(), active_.data())) {
            check(lane, std::move(reason));
        }
        if (lanes_.set_all_controls(today())) {
            for (std::size_t lane = 0; lane < width_; ++lane) {
                check(lane, active_[lane] != 0 ? ledger_.check_controls(lane) : std::nullopt);
            }
        }
    }

    void count() {
        lanes_.prepare(today(), measures_.watches.demand | measures_.integrands.demand);
        lanes_.read(measures_.watches, today(), watched_.data());
        lanes_.read(measures_.integrands, today(), next_.data() + floors_.size() * width_);
        bool measured = false;
        for (std::size_t lane = 0; ledger_.has_samples() && lane < width_; ++lane) {
            if (active_[lane] != 0 && ledger_.next_samples()[lane] <= time_[lane]) {
                if (!std::exchange(measured, true)) {
                    ledger_.measure(today());
                }
                ledger_.take_sample(lane);
            }
        }
    }

    void advance() {
        lanes_.evaluate(today(), next_.data());
        bool doubtful = false;
        with_instructions(system_.instruction_set(), [&, lanes = width_] {
            peaks_.raise(active_.data(), time_.data(), watched_.data());
            double* const next = next_.data();
            const double* const states = states_.data();
            for (const auto& [from, to] : spans_) {
                doubtful = doubtful || doubt(next + from * lanes, (to - from) * lanes,
                                             floors_[from], system_.instruction_set());
            }
            const std::size_t first = floors_.size() * lanes;
            for_lanes(next_.size() - first,
                      [&](std::size_t i) { next[first + i] += states[first + i]; });
        });
        for (std::size_t lane = 0; lane < width_; ++lane) {
            if (doubtful) {
                check(lane, mend(lane));
            }
            time_[lane] += active_[lane];
        }
        states_.swap(next_);
    }

    /// Takes a rounding error off a state that has just emptied. Anything worse fails the run.
    Fault mend(std::size_t lane) {
        Fault fault;
        for (std::size_t row = 0; row < floors_.size(); ++row) {
            double& value = next_[row * width_ + lane];
            const double before = states_[row * width_ + lane];
            if (std::isfinite(value) &&
                (value >= floors_[row] ||
                 value >= floors_[row] - lanes_.rounding_slack(states_.data(), row, lane))) {
                value = std::max(floors_[row], value);
                continue;
            }
            if (!fault && active_[lane] != 0) {
                const Plugin& model = system_.model().block().plugin();
                fault = fmt::format(
                    "state {} of {} ({}) would be {} after day {}. {}",
                    in_quotes(system_.model().layout().states[row].name), model.label(),
                    model.file.filename().string(), std::isnan(value) ? "NaN" : to_text(value),
                    time_[lane],
                    std::isfinite(value)
                        ? lanes_.explain(today(), lane, Symptom::below_minimum, row,
                                         "A day's outflow must not exceed the compartment's size.")
                        : lanes_.explain(today(), lane, Symptom::not_finite, row,
                                         "Look for a division by zero."));
            }
            value = before;
        }
        return fault;
    }

    void check(std::size_t lane, Fault fault) {
        if (fault && active_[lane] != 0) {
            ledger_.fail(lane, std::move(*fault));
            active_[lane] = 0;
            ended_.push_back(lane);
        }
    }

    void end_runs() {
        bool measured = false;
        for (std::size_t lane = 0; lane < width_; ++lane) {
            if (time_[lane] >= horizon_[lane] && active_[lane] != 0) {
                if (!std::exchange(measured, true)) {
                    ledger_.measure(today());
                }
                ledger_.finish(lane, today(), peaks_);
                ended_.push_back(lane);
            }
        }
        for (const std::size_t lane : ended_) {
            --running_;
            refill(lane);
        }
        ended_.clear();
    }

    const System& system_;
    Measures& measures_;
    LaneSet& lanes_;
    Ledger& ledger_;
    std::size_t width_;
    LaneArray states_, next_, time_, horizon_, active_, watched_;
    Peaks peaks_;
    std::vector<double> floors_;
    std::vector<std::pair<std::size_t, std::size_t>> spans_; ///< Of rows that share a floor.
    std::vector<std::size_t> ended_;
    std::size_t running_ = 0;
};

} // namespace

void run_days(const System& system, Measures& measures, LaneSet& lanes, Ledger& ledger,
              const RunOptions& options) {
    DailyRunner(system, measures, lanes, ledger).run(options.stop);
}

} // namespace cordon
