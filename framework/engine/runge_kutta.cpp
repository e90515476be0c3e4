#include "engine/runge_kutta.hpp"

#include "engine/tableau.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

namespace cordon {
namespace {

using tableaus::weigh;

/// x^power within 7%, which is enough for a step size. Read as an integer, a double's upper 32 bits
/// are nearly 2^20 (log2(x) + 1023), so scaling them about those of 1 raises it to a power. Adding
/// 2^52, whose bits are 0x4330..., converts between integer and double in a way that vectorises.
CORDON_INLINE double rough_power(double x, double power) {
    constexpr double one = 1023 * 0x1p20;
    const double upper_bits =
        std::bit_cast<double>((std::bit_cast<std::uint64_t>(x) >> 32U) | 0x4330000000000000U) -
        0x1p52;
    const double scaled = (upper_bits - one) * power + (one + 0x1p52);
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(scaled) << 32U);
}

/// 1 / x within 0.3%; division is far slower. Subtracting the bits from about twice those of 1
/// negates the logarithm, to within 5%, and one step of Newton's method squares that error.
CORDON_INLINE double rough_inverse(double x) {
    const double guess =
        std::bit_cast<double>(0x7FDE623822FC16E6U - std::bit_cast<std::uint64_t>(x));
    return guess * (2 - x * guess);
}

} // namespace

RungeKutta::RungeKutta(const Method& method, const System& system, BatchEvaluator& evaluator,
                       LaneArray& slopes, const double* atol)
    : method_(method), system_(system), evaluator_(evaluator), slopes_(slopes), atol_(atol),
      rows_(evaluator.state_rows()),
      // An odd number of cache lines between slopes keeps them from competing for one set.
      stride_(lanes_for(rows_ * evaluator.lanes()) | CORDON_LANE_MULTIPLE),
      floors_(rows_, -infinity), inner_(rows_ * evaluator.lanes(), missing), result_(inner_.size()),
      length_(evaluator.lanes()), time_(length_), error_(length_), rough_(length_),
      growth_(length_), alerts_(length_) {
    slopes_.resize((method.stages + 1 + method.extra_stages) * stride_);
    const std::vector<Variable>& states = system.model().layout().states;
    for (std::size_t row = 0; row < states.size(); ++row) {
        floors_[row] = states[row].range.minimum;
        // Inside a step a tally stays NaN, so that a model that does read it fails openly.
        if ((states[row].flags & tally) == 0 || !evaluator.derives_by_model_alone()) {
            append_row(read_rows_, row);
        }
    }
}

template <const auto& Tableau>
void RungeKutta::step_by(StateView from, const double* until) {
    with_instructions(system_.instruction_set(), [this, from, until] {
        with_width(evaluator_.lanes(),
                   [&](auto lanes) { take_stages<Tableau>(from, until, lanes); });
    });
}

bool RungeKutta::step_to(StateView end, const double* chosen) {
    std::copy_n(end.states, result_.size(), result_.begin());
    evaluator_.derive({end.time, result_.data()}, last_slopes());
    std::uint64_t unsound = 0;
    with_instructions(system_.instruction_set(), [&, chosen] {
        with_width(evaluator_.lanes(), [&](auto lanes) {
            const double* const last = last_slopes();
            // With other lanes, a step of length zero may as well be a whole one, which reads the
            // first slopes too. Both must give the same result.
            const double* const first = lanes == 1 ? last : first_slopes();
            std::uint64_t found = 0;
            for_rows(lanes, {0, rows_}, [&](std::size_t row, std::size_t i) {
                const std::size_t cell = row * lanes + i;
                const bool finite = std::abs(first[cell]) + std::abs(last[cell]) < infinity;
                found |= static_cast<std::uint64_t>(!finite & (chosen[i] != 0));
            });
            unsound = found;
            double* const error = error_.data();
            double* const growth = growth_.data();
            double* const alerts = alerts_.data();
            for_lanes(lanes, [&](std::size_t i) {
                error[i] = chosen[i] != 0 ? 0 : infinity;
                growth[i] = 1;
                alerts[i] = Alert::none;
            });
        });
    });
    return unsound == 0;
}

RungeKutta::Culprit RungeKutta::culprit(std::size_t lane) const {
    std::vector<double> errors(rows_);
    for (std::size_t stage = 0; stage <= method_.stages; ++stage) {
        for (std::size_t row = 0; row < rows_; ++row) {
            const std::size_t cell = row * evaluator_.lanes() + lane;
            const double slope = slopes_[stage * stride_ + cell];
            if (!std::isfinite(slope)) {
                return {row, stage == 0 || length_[lane] == 0};
            }
            errors[row] += method_.error_weights[stage] * slope /
                           (atol_[cell] + system_.solver().rtol * std::abs(result_[cell]));
        }
    }
    const auto worst = std::ranges::max_element(errors, {}, [](double x) { return std::abs(x); });
    return {static_cast<std::size_t>(worst - errors.begin()), false};
}

template <const auto& Tableau, class Count>
void RungeKutta::take_stages(StateView from, const double* until, Count lanes) {
    double* const length = length_.data();
    double* const time = time_.data();
    const std::size_t stride = stride_;
    for_lanes(lanes, [&](std::size_t i) { length[i] = until[i] - from.time[i]; });

    // An estimate that needs no slope at the step's end shares its pass with the result.
    constexpr bool judged_early = Tableau.error.back() == 0;
    const auto stage = [&]<std::size_t Stage>() {
        constexpr bool last = Stage + 1 == Tableau.stages;
        double* const target = last ? result_.data() : inner_.data();
        if constexpr (last && judged_early) {
            sum_errors<Tableau, true>(from.states, lanes);
        } else {
            sum_stage<Tableau, Stage>(from.states, target, lanes);
        }
        constexpr double fraction = Tableau.c[Stage];
        if constexpr (fraction < 1) {
            for_lanes(lanes, [&](std::size_t i) { time[i] = from.time[i] + fraction * length[i]; });
        }
        evaluator_.derive({fraction < 1 ? time : until, target}, &slopes_[(Stage + 1) * stride]);
    };
    [&]<std::size_t... Stage>(std::index_sequence<Stage...>) {
        (stage.template operator()<Stage>(), ...);
    }(std::make_index_sequence<Tableau.stages>());
    if constexpr (!judged_early) {
        sum_errors<Tableau, false>(from.states, lanes);
    }
    judge_errors<Tableau>(lanes);
}

/// DOP853's stages 5 and 8 also begin the sums of the next two, in the room of the dense output's
/// stages. That spares a third of the reads, which count once the slopes outgrow the cache.
template <const auto& Tableau, std::size_t Stage, class Count>
void RungeKutta::sum_stage(const double* states, double* target, Count lanes) {
    constexpr bool last = Stage + 1 == Tableau.stages;
    constexpr bool in_threes = Tableau.stages == tableaus::dop853.stages && Stage >= 5 && !last;
    constexpr std::size_t turn = in_threes ? (Stage - 5) % 3 : 0;
    const double* const length = length_.data();
    const std::size_t stride = stride_;
    double* const slopes = slopes_.data();
    double* const begun = slopes + (Tableau.stages + 1) * stride;
    const RowSpan all{0, rows_};
    for (const RowSpan rows : last ? std::span(&all, 1) : std::span<const RowSpan>(read_rows_)) {
        for_rows(lanes, rows, [&](std::size_t row, std::size_t i) {
            const std::size_t cell = row * lanes + i;
            const double* const own = slopes + cell;
            double sum = 0;
            if constexpr (turn > 0) {
                sum = weigh<Tableau.a[Stage], Stage + 1 - turn>(own, stride,
                                                                begun[(turn - 1) * stride + cell]);
            } else {
                sum = weigh<Tableau.a[Stage]>(own, stride);
            }
            if constexpr (in_threes && turn == 0) {
                const double next = weigh<Tableau.a[Stage + 1], 0, Stage + 1>(own, stride);
                begun[stride + cell] = weigh<Tableau.a[Stage + 2], 0, Stage + 1>(own, stride);
                begun[cell] = next;
            }
            target[cell] = states[cell] + length[i] * sum;
        });
    }
}

/// Leaves the squares of both estimates, over the tolerance and per unit of length, and the alerts.
template <const auto& Tableau, bool MakesResult, class Count>
void RungeKutta::sum_errors(const double* from, Count lanes) {
    double* const error = error_.data();
    double* const rough = rough_.data();
    double* const alerts = alerts_.data();
    const double rtol = system_.solver().rtol;
    const std::size_t stride = stride_;
    double* const result = result_.data();
    const double* const length = length_.data();
    const double* const slopes = slopes_.data();
    const double* const atol = atol_;
    const double* const floors = floors_.data();
    const auto judge = [&](std::size_t row, std::size_t i) {
        const std::size_t cell = row * lanes + i;
        const double before = from[cell];
        double after = 0;
        double coarse = 0;
        if constexpr (MakesResult) {
            const double mean_slope = weigh<Tableau.a.back()>(slopes + cell, stride);
            result[cell] = after = before + length[i] * mean_slope;
            coarse = mean_slope - weigh<Tableau.rough>(slopes + cell, stride);
        } else {
            after = result[cell];
        }
        const double a = std::abs(before);
        const double b = std::abs(after);
        const double weight = rough_inverse(atol[cell] + rtol * (a > b ? a : b));
        // Adding `0 * b` turns the error into NaN when the new state is infinite, so the step is
        // rejected.
        const double fine = weigh<Tableau.error>(slopes + cell, stride, 0 * b);
        const double level = atol_reach * atol[cell];
        const double emerging = ((a < level) & (b >= level)) ? Alert::emerging : Alert::none;
        return std::array{weight * fine, weight * coarse,
                          floors[row] > after ? Alert::below_minimum : emerging};
    };
    if constexpr (std::is_same_v<Count, SingleLane>) {
        // Without its sign, a double's bits sort as it does, with NaN on top, and a maximum of
        // integers vectorises.
        std::array<std::int64_t, 3> most{};
        const auto raise = [](std::int64_t& bits, double value) {
            bits = std::max(bits, std::bit_cast<std::int64_t>(std::abs(value)));
        };
        for_each_cell(rows_, [&](std::size_t row) {
            const auto [fine, coarse, alert] = judge(row, 0);
            raise(most[0], fine);
            raise(most[1], coarse);
            raise(most[2], alert);
        });
        const auto [fine, coarse, alert] = std::bit_cast<std::array<double, 3>>(most);
        *error = fine * fine;
        *rough = coarse * coarse;
        *alerts = alert;
    } else {
        for_lanes(lanes, [&](std::size_t i) { error[i] = rough[i] = alerts[i] = 0; });
        for_rows(lanes, {0, rows_}, [&](std::size_t row, std::size_t i) {
            const auto [fine, coarse, alert] = judge(row, i);
            error[i] += fine * fine;
            rough[i] += coarse * coarse;
            alerts[i] = alert > alerts[i] ? alert : alerts[i];
        });
    }
}

template <const auto& Tableau, class Count>
void RungeKutta::judge_errors(Count lanes) {
    constexpr bool tempered = Tableau.rough[0] != 0;
    // A mean over many groups would hide the error of a small one. So in a run that is alone the
    // worst state counts, as much as it would in a model of four.
    const double mean = std::is_same_v<Count, SingleLane> ? 0.25 : 1 / static_cast<double>(rows_);
    double* const error = error_.data();
    const double* const rough = rough_.data();
    const double* const length = length_.data();
    double* const growth = growth_.data();
    for_lanes(lanes, [&](std::size_t i) {
        // DOP853 damps its estimate of order 5 by the one of order 3, with the weight 0.01 of
        // Hairer et al., section II.10. The 1e-300 avoids 0 / 0.
        const double tempering = tempered ? error[i] / (error[i] + 0.01 * rough[i] + 1e-300) : 1;
        const double square = length[i] * length[i] * error[i] * mean * tempering;
        // The safety factor 0.8, and the bounds of 0.2 and 6 on a change, are within the ranges
        // usual for this controller (section II.4). An error of a million tolerances, or NaN, gets
        // 0.2.
        const double ideal = 0.8 * rough_power(square, -0.5 / Tableau.order);
        // The estimate dips whenever a derivative passes through zero, so small gains are
        // distrusted.
        const double wanted = ideal > 1 ? 1 + (ideal - 1) * 0.5 : ideal;
        const double capped = wanted < 6 ? wanted : 6;
        error[i] = square;
        growth[i] = square < 1e12 && capped > 0.2 ? capped : 0.2;
    });
}

const RungeKutta::Method RungeKutta::dop853{
    tableaus::dop853.stages, tableaus::dop853_dense.extra, tableaus::dop853.error.data(),
    &RungeKutta::step_by<tableaus::dop853>, DenseOutput::dop853};
const RungeKutta::Method RungeKutta::dopri5{
    tableaus::dopri5.stages, tableaus::dopri5_dense.extra, tableaus::dopri5.error.data(),
    &RungeKutta::step_by<tableaus::dopri5>, DenseOutput::dopri5};
const RungeKutta::Method RungeKutta::euler{
    tableaus::euler.stages, tableaus::euler_dense.extra, tableaus::euler.error.data(),
    &RungeKutta::step_by<tableaus::euler>, DenseOutput::euler};

} // namespace cordon
