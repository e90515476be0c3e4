#include "engine/dense_output.hpp"

#include "engine/tableau.hpp"

#include <utility>

namespace cordon {
namespace {

/// The nested sum of tableau.hpp, from coefficient `Power` inwards, times its factor x or 1 - x.
template <std::size_t Degree, std::size_t Power = 0>
CORDON_INLINE double nested_sum(const double* coefficients, std::size_t stride, double x) {
    const double factor = Power % 2 == 0 ? x : 1 - x;
    if constexpr (Power + 1 == Degree) {
        return factor * coefficients[Power * stride];
    } else {
        return factor * (coefficients[Power * stride] +
                         nested_sum<Degree, Power + 1>(coefficients, stride, x));
    }
}

} // namespace

DenseOutput::DenseOutput(const Method& method, const System& system, BatchEvaluator& evaluator)
    : method_(method), evaluator_(evaluator), instruction_set_(system.instruction_set()),
      states_(evaluator.state_rows() * evaluator.lanes(), missing), time_(evaluator.lanes()),
      share_(time_), inverse_length_(time_) {}

template <const auto& Interpolant>
void DenseOutput::fit_by() {
    coefficients_.resize(rows_.size() * Interpolant.degree * evaluator_.lanes());
    with_instructions(instruction_set_, [this] {
        with_lane_count(evaluator_.lanes(), [&](auto lanes) {
            [&]<std::size_t... Stage>(std::index_sequence<Stage...>) {
                (take_stage<Interpolant, Stage>(lanes), ...);
            }(std::make_index_sequence<Interpolant.extra>());
            find_coefficients<Interpolant>(lanes);
        });
    });
}

template <const auto& Interpolant, std::size_t Stage, class Count>
void DenseOutput::take_stage(Count lanes) {
    const double* const length = step_.length;
    const std::size_t stride = step_.stride;
    for (const std::size_t row : step_.read_rows) {
        const double* const states = step_.from.states + row * lanes;
        const double* const slopes = step_.slopes + row * lanes;
        double* const inner = step_.inner + row * lanes;
        const double floor = step_.floors[row];
        for_lanes(lanes, [&](std::size_t i) {
            // Unlike a step, this stage cannot be tried again if the model is undefined there.
            const double value =
                states[i] + length[i] * tableaus::weigh<Interpolant.a[Stage]>(slopes + i, stride);
            inner[i] = value < floor ? floor : value;
        });
    }
    const double* const start = step_.from.time;
    double* const time = time_.data();
    for_lanes(lanes, [&](std::size_t i) { time[i] = start[i] + Interpolant.c[Stage] * length[i]; });
    evaluator_.derive({time, step_.inner}, step_.slopes + (Interpolant.slopes + Stage) * stride);
}

template <const auto& Interpolant, class Count>
void DenseOutput::find_coefficients(Count lanes) {
    const double* const length = step_.length;
    const std::size_t stride = step_.stride;
    double* const inverse = inverse_length_.data();
    // A step of length zero holds no sample, but must not turn its lane's states into NaN.
    for_lanes(lanes, [&](std::size_t i) { inverse[i] = 1 / (length[i] + 1e-300); });
    double* coefficients = coefficients_.data();
    for (const std::size_t row : rows_) {
        const double* const before = step_.from.states + row * lanes;
        const double* const after = step_.result + row * lanes;
        const double* const slopes = step_.slopes + row * lanes;
        const double* const last_slopes = slopes + (Interpolant.slopes - 1) * stride;
        for_lanes(lanes, [&](std::size_t i) {
            const double rise = after[i] - before[i];
            coefficients[i] = rise;
            if constexpr (Interpolant.degree >= 3) {
                coefficients[lanes + i] = length[i] * slopes[i] - rise;
                coefficients[2 * lanes + i] = 2 * rise - length[i] * (slopes[i] + last_slopes[i]);
            }
        });
        const auto further = [&]<std::size_t Index>() {
            double* const own = coefficients + (3 + Index) * lanes;
            for_lanes(lanes, [&](std::size_t i) {
                own[i] =
                    length[i] * tableaus::weigh<Interpolant.further[Index]>(slopes + i, stride);
            });
        };
        [&]<std::size_t... Index>(std::index_sequence<Index...>) {
            (further.template operator()<Index>(), ...);
        }(std::make_index_sequence<Interpolant.further.size()>());
        coefficients += Interpolant.degree * lanes;
    }
}

template <std::size_t Degree>
void DenseOutput::evaluate_by(const double* days) {
    with_instructions(instruction_set_, [this, days] {
        with_lane_count(evaluator_.lanes(), [&](auto lanes) {
            const double* const start = step_.from.time;
            const double* const length = step_.length;
            const double* const inverse = inverse_length_.data();
            double* const time = time_.data();
            double* const fraction = share_.data();
            for_lanes(lanes, [&](std::size_t i) {
                const double day = days[i];
                const double first = start[i];
                const double last = first + length[i];
                const double early = day < last ? day : last;
                time[i] = early > first ? early : first;
                fraction[i] = (time[i] - first) * inverse[i];
            });
            const double* coefficients = coefficients_.data();
            for (const std::size_t row : rows_) {
                const double* const before = step_.from.states + row * lanes;
                double* const states = &states_[row * lanes];
                const double floor = step_.floors[row];
                for_lanes(lanes, [&](std::size_t i) {
                    const double value =
                        before[i] + nested_sum<Degree>(coefficients + i, lanes, fraction[i]);
                    states[i] = value < floor ? floor : value;
                });
                coefficients += Degree * lanes;
            }
        });
    });
}

const DenseOutput::Method DenseOutput::dop853{
    tableaus::dop853_dense.degree, &DenseOutput::fit_by<tableaus::dop853_dense>,
    &DenseOutput::evaluate_by<tableaus::dop853_dense.degree>};
const DenseOutput::Method DenseOutput::dopri5{
    tableaus::dopri5_dense.degree, &DenseOutput::fit_by<tableaus::dopri5_dense>,
    &DenseOutput::evaluate_by<tableaus::dopri5_dense.degree>};
const DenseOutput::Method DenseOutput::euler{
    tableaus::euler_dense.degree, &DenseOutput::fit_by<tableaus::euler_dense>,
    &DenseOutput::evaluate_by<tableaus::euler_dense.degree>};

} // namespace cordon
