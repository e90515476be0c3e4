// One day at a time, across lanes. Each day the policies act, the metrics count the day, and the
// model makes tomorrow, all from the states at the start of the day.
#include "chance/binomial_step.hpp"
#include "engine/flow_batch.hpp"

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
    for_each_cell(count - 4 * part,
                  [&](std::size_t i) { found[0] = join(found[0], bits(i + 4 * part)); });
    return std::ranges::max(found);
}

/// Whether any of the values may be below `floor`, or is not finite. It runs on every state every
/// day, so for the usual floor of 0 it tests bits, which is quicker than comparing numbers.
CORDON_INLINE bool may_be_unsound(const double* values, std::size_t count, double floor,
                                  std::uint32_t instruction_set) {
    using Bits = std::uint64_t;
    if (floor == 0 && instruction_set >= CORDON_ISA_AVX512) {
        // As unsigned bits, NaN and all that is negative lie above infinity.
        return fold_bits(values, count, [](Bits most, Bits bits) {
                   return most < bits ? bits : most;
               }) >= std::bit_cast<Bits>(infinity);
    }
    if (floor == 0) {
        // Older sets lack that maximum, so we collect sign bits. Adding 1 to the exponent of
        // infinity or NaN, which is all ones, carries into the sign.
        return fold_bits(values, count,
                         [](Bits signs, Bits bits) {
                             return signs | bits | (bits + (Bits{1} << 52U));
                         }) >>
                   63U !=
               0;
    }
    Bits found = 0;
    for_each_cell(count, [&](std::size_t i) {
        const bool sound = (values[i] >= floor) & (std::abs(values[i]) < infinity);
        found |= static_cast<Bits>(!sound);
    });
    return found != 0;
}

class DailyStepper final : public Stepper {
public:
    explicit DailyStepper(Workspace& work) : Stepper(work) {
        for (const Variable& state : system_.model().layout().states) {
            if (floors_.empty() || floors_.back() != state.range.minimum) {
                spans_.emplace_back(floors_.size(), 0);
            }
            floors_.push_back(state.range.minimum);
            spans_.back().second = floors_.size();
        }
        if (system_.flows() != nullptr) {
            flows_.emplace(work);
            draws_.emplace(flows_->network(), width_, system_.instruction_set(),
                           system_.solver().seed, true);
        }
    }

    void start(std::size_t lane) override {
        if (flows_) {
            flows_->start(lane);
        }
    }
    void reseed(std::uint64_t seed) override {
        Stepper::reseed(seed);
        draws_->reseed(seed);
    }

    LaneMask step() override {
        evaluator_.prepare(now(), measures_.signals.needs);
        evaluator_.update_all(now());
        check_controls(evaluator_.set_all_controls(now()) ? lanes_.occupied() : 0);
        measure_day();
        return make_tomorrow();
    }

private:
    void measure_day() {
        evaluator_.prepare(now(), measures_.watches.needs | measures_.integrands.needs);
        evaluator_.read(measures_.watches, now(), watched_.data());
        evaluator_.read(measures_.integrands, now(), next_.data() + floors_.size() * width_);
        for_each_lane(measures_.stretched.empty() ? 0 : lanes_.occupied(),
                      [&](std::size_t lane) { recorder_.pass_cuts(lane); });
        LaneMask due = 0;
        for_each_lane(recorder_.sampling(), [&](std::size_t lane) {
            due |= recorder_.next_sample(lane) <= lanes_.time[lane] ? lane_bit(lane) : 0;
        });
        if (due != 0) {
            recorder_.sample(due, now(), lanes_.time.data());
        }
    }

    void draw_tomorrow() {
        flows_->evaluate(now());
        std::copy_n(lanes_.states.begin(), floors_.size() * width_, next_.begin());
        const chance::Crowd crowd = flows_->crowd(next_.data());
        const chance::BinomialStep::Steps day{lanes_.active(), lanes_.time.data(), zeros_.data()};
        if (!draws_->prepare(crowd, day)) {
            flows_->fail_unsound();
        }
        draws_->move(crowd, day);
    }

    LaneMask make_tomorrow() {
        flows_ ? draw_tomorrow() : evaluator_.evaluate(now(), next_.data());
        bool suspect = false;
        with_instructions(system_.instruction_set(), [&, lanes = width_] {
            recorder_.peaks.raise(lanes_.active(), lanes_.time.data(), watched_.data());
            double* const next = next_.data();
            const double* const states = lanes_.states.data();
            for (const auto& [from, to] : spans_) {
                suspect = suspect || may_be_unsound(next + from * lanes, (to - from) * lanes,
                                                    floors_[from], system_.instruction_set());
            }
            const std::size_t first = floors_.size() * lanes;
            for_each_cell(next_.size() - first,
                          [&](std::size_t i) { next[first + i] += states[first + i]; });
        });
        for (std::size_t lane = 0; suspect && lane < width_; ++lane) {
            clamp_or_fail(lane);
        }
        lanes_.states.swap(next_);
        LaneMask at_horizon = 0;
        for_each_lane(lanes_.occupied(), [&](std::size_t lane) {
            at_horizon |= ++lanes_.time[lane] >= evaluator_.horizons()[lane] ? lane_bit(lane) : 0;
        });
        return at_horizon;
    }

    /// Takes a rounding error off a state that has just emptied. Anything worse fails the run.
    void clamp_or_fail(std::size_t lane) {
        const double largest = evaluator_.largest_state(lane);
        for (std::size_t row = 0; row < floors_.size(); ++row) {
            double& value = next_[row * width_ + lane];
            const bool finite = std::isfinite(value);
            if (finite && (value >= floors_[row] ||
                           value >= floors_[row] - evaluator_.rounding_slack(row, lane, largest))) {
                value = std::max(floors_[row], value);
                continue;
            }
            if (lanes_.active()[lane] != 0) {
                const std::string remedy =
                    finite ? evaluator_.explain(
                                 lane, Symptom::below_minimum, row,
                                 "A day's outflow must not exceed the compartment's size.")
                           : evaluator_.explain(lane, Symptom::not_finite, row,
                                                "Look for a division by zero.");
                lanes_.fail(lane, fmt::format("state {} would be {} after day {}. {}",
                                              system_.describe_state(row),
                                              std::isnan(value) ? "NaN" : to_text(value),
                                              lanes_.time[lane], remedy));
            }
            value = lanes_.states[row * width_ + lane];
        }
    }

    LaneArray next_ = lanes_.states;
    LaneArray watched_ = LaneArray(measures_.watches.rows() * width_);
    // For a stochastic solver.
    std::optional<FlowBatch> flows_;
    std::optional<chance::BinomialStep> draws_;
    LaneArray zeros_ = LaneArray(width_);
    std::vector<double> floors_;
    std::vector<std::pair<std::size_t, std::size_t>> spans_; ///< Of rows that share a floor.
};

} // namespace

// With its updates and checks, a day costs about two evaluations.
const Scheme daily_scheme{
    .make_stepper = make_stepper<DailyStepper>,
    .evaluations = [](const Solver&, double horizon, double) { return 2 * horizon; },
    .grid = 1};

} // namespace cordon
