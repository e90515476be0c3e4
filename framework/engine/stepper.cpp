#include "engine/stepper.hpp"

#include "engine/tableau.hpp"

#include <cordon/sdk/lanes.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>
#include <utility>

namespace cordon {
namespace {

/// The sum of the slopes at `slopes`, `stride` apart, times their weights. Zeros cost nothing.
template <auto Weights, std::size_t Stage = 0>
CORDON_INLINE double weigh(const double* slopes, std::size_t stride, double sum = -0.0) {
    if constexpr (Stage == Weights.size()) {
        return sum;
    } else if constexpr (Weights[Stage] == 0) {
        return weigh<Weights, Stage + 1>(slopes, stride, sum);
    } else {
        return weigh<Weights, Stage + 1>(slopes, stride,
                                         sum + Weights[Stage] * slopes[Stage * stride]);
    }
}

/// x^power within 7%, from the fact that a double's bits are nearly its logarithm.
CORDON_INLINE double rough_power(double x, double power) {
    constexpr double one = 1023 * 0x1p20;
    const double upper_bits =
        std::bit_cast<double>((std::bit_cast<std::uint64_t>(x) >> 32U) | 0x4330000000000000U) -
        0x1p52;
    const double scaled = (upper_bits - one) * power + (one + 0x1p52);
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(scaled) << 32U);
}

/// 1 / x within 0.3%, by the same fact and one step of Newton's method. Division is far slower.
CORDON_INLINE double rough_inverse(double x) {
    const double guess =
        std::bit_cast<double>(0x7FDE623822FC16E6U - std::bit_cast<std::uint64_t>(x));
    return guess * (2 - x * guess);
}

std::size_t stages_of(Solver::Method method) {
    const std::size_t adaptive = method == Solver::Method::dopri5 ? dopri5.stages : dop853.stages;
    return method == Solver::Method::euler ? euler.stages : adaptive;
}

} // namespace

Stepper::Stepper(const System& system, LaneSet& lanes, const double* atol)
    : system_(system), lanes_(lanes), atol_(atol), rows_(lanes.state_rows()),
      stages_(stages_of(system.solver().method)),
      // An odd number of cache lines between slopes keeps them from competing for one set.
      stride_(rows_ * lanes.lanes() | CORDON_LANE_MULTIPLE), floors_(rows_, -infinity),
      slopes_((stages_ + 1) * stride_), inner_(rows_ * lanes.lanes(), missing),
      result_(rows_ * lanes.lanes()), length_(lanes.lanes()), time_(length_), error_(length_),
      rough_(length_), growth_(length_), deficit_(length_) {
    const std::vector<Variable>& states = system.model().layout().states;
    for (std::size_t row = 0; row < states.size(); ++row) {
        floors_[row] = states[row].range.minimum;
        // Inside a step a tally stays NaN, so that a model that does read it fails openly.
        if ((states[row].flags & tally) == 0 || !lanes.derives_by_model_alone()) {
            read_rows_.push_back(row);
        }
    }
}

void Stepper::step(Moment from, const double* until) {
    with_instructions(system_.instruction_set(), [this, from, until] {
        switch (system_.solver().method) {
        case Solver::Method::dop853:
            return with_lane_count(lanes_.lanes(),
                                   [&](auto lanes) { advance<dop853>(from, until, lanes); });
        case Solver::Method::dopri5: return advance<dopri5>(from, until, lanes_.lanes());
        case Solver::Method::euler: return advance<euler>(from, until, lanes_.lanes());
        }
    });
}

Stepper::Culprit Stepper::culprit(std::size_t lane) const {
    const std::span<const double> weights =
        stages_ == dopri5.stages ? std::span<const double>(dopri5.error) : dop853.error;
    std::vector<double> errors(rows_);
    for (std::size_t stage = 0; stage <= stages_; ++stage) {
        for (std::size_t row = 0; row < rows_; ++row) {
            const std::size_t cell = row * lanes_.lanes() + lane;
            const double slope = slopes_[stage * stride_ + cell];
            if (!std::isfinite(slope)) {
                return {row, stage == 0 || length_[lane] == 0};
            }
            errors[row] += weights[stage] * slope /
                           (atol_[cell] + system_.solver().rtol * std::abs(result_[cell]));
        }
    }
    const auto worst = std::ranges::max_element(errors, {}, [](double x) { return std::abs(x); });
    return {static_cast<std::size_t>(worst - errors.begin()), false};
}

template <const auto& Method, class Count>
void Stepper::advance(Moment from, const double* until, Count lanes) {
    double* const length = length_.data();
    double* const time = time_.data();
    const std::size_t stride = stride_;
    for_lanes(lanes, [&](std::size_t i) { length[i] = until[i] - from.time[i]; });

    const auto stage = [&]<std::size_t Stage>() {
        constexpr bool last = Stage + 1 == Method.stages;
        double* const target = last ? result_.data() : inner_.data();
        const std::size_t count = last ? rows_ : read_rows_.size();
        for (std::size_t index = 0; index < count; ++index) {
            const std::size_t first = (last ? index : read_rows_[index]) * lanes;
            const double* const states = from.states + first;
            const double* const slopes = slopes_.data() + first;
            double* const result = target + first;
            for_lanes(lanes, [&](std::size_t i) {
                result[i] = states[i] + length[i] * weigh<Method.a[Stage]>(slopes + i, stride);
            });
        }
        constexpr double fraction = Method.c[Stage];
        if constexpr (fraction < 1) {
            for_lanes(lanes, [&](std::size_t i) { time[i] = from.time[i] + fraction * length[i]; });
        }
        lanes_.derive({fraction < 1 ? time : until, target}, &slopes_[(Stage + 1) * stride]);
    };
    [&]<std::size_t... Stage>(std::index_sequence<Stage...>) {
        (stage.template operator()<Stage>(), ...);
    }(std::make_index_sequence<Method.stages>());
    assess<Method>(from.states, lanes);
}

template <const auto& Method, class Count>
void Stepper::assess(const double* from, Count lanes) {
    constexpr bool tempered = Method.rough_error[0] != 0;
    double* const error = error_.data();
    double* const rough = rough_.data();
    double* const deficit = deficit_.data();
    const double rtol = system_.solver().rtol;
    const std::size_t stride = stride_;
    for_lanes(lanes, [&](std::size_t i) { error[i] = rough[i] = deficit[i] = 0; });
    for (std::size_t row = 0; row < rows_; ++row) {
        const double* const before = from + row * lanes;
        const double* const after = result_.data() + row * lanes;
        const double* const slopes = slopes_.data() + row * lanes;
        const double* const atol = atol_ + row * lanes;
        const double floor = floors_[row];
        for_lanes(lanes, [&](std::size_t i) {
            const double a = std::abs(before[i]);
            const double b = std::abs(after[i]);
            const double weight = rough_inverse(atol[i] + rtol * (a > b ? a : b));
            // Zero times the result is NaN if that is not finite.
            const double fine = weight * weigh<Method.error>(slopes + i, stride, 0 * b);
            const double coarse = weight * weigh<Method.rough_error>(slopes + i, stride);
            const double shortfall = floor - after[i];
            error[i] += fine * fine;
            rough[i] += coarse * coarse;
            deficit[i] = shortfall > deficit[i] ? shortfall : deficit[i];
        });
    }
    const double* const length = length_.data();
    double* const growth = growth_.data();
    const double mean = 1 / static_cast<double>(rows_);
    for_lanes(lanes, [&](std::size_t i) {
        const double tempering = tempered ? error[i] / (error[i] + 0.01 * rough[i] + 1e-300) : 1;
        const double square = length[i] * length[i] * error[i] * mean * tempering;
        const double ideal = 0.8 * rough_power(square, -0.5 / Method.order);
        // The estimate dips whenever a derivative passes through zero, so small gains are
        // distrusted.
        const double wanted = ideal > 1 ? 1 + (ideal - 1) * 0.5 : ideal;
        const double capped = wanted < 6 ? wanted : 6;
        error[i] = square;
        growth[i] = square < 1e12 && capped > 0.2 ? capped : 0.2;
    });
}

} // namespace cordon
