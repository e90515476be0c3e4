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

void DenseOutput::keep() {
    kept_states_.assign(step_.from.states, step_.from.states + states_.size());
    kept_time_.assign(step_.from.time, step_.from.time + time_.size());
    kept_length_.assign(step_.length, step_.length + time_.size());
    step_.from = {kept_time_.data(), kept_states_.data()};
    step_.length = kept_length_.data();
}

template <const auto& Interpolant>
void DenseOutput::fit_by() {
    coefficients_.resize(Interpolant.degree * step_.stride);
    with_instructions(instruction_set_, [this] {
        with_width(evaluator_.lanes(), [&](auto lanes) {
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
    const double* const states = step_.from.states;
    const double* const slopes = step_.slopes;
    const double* const floors = step_.floors.data();
    double* const inner = step_.inner;
    for (const RowSpan rows : step_.read_rows) {
        for_rows(lanes, rows, [&](std::size_t row, std::size_t i) {
            const std::size_t cell = row * lanes + i;
            const double floor = floors[row];
            // Unlike a step, this stage cannot be tried again if the model is undefined there.
            const double value = states[cell] + length[i] * tableaus::weigh<Interpolant.a[Stage]>(
                                                                slopes + cell, stride);
            inner[cell] = value < floor ? floor : value;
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
    double* const coefficients = coefficients_.data();
    const double* const before = step_.from.states;
    const double* const after = step_.result;
    const double* const slopes = step_.slopes;
    const double* const last_slopes = slopes + (Interpolant.slopes - 1) * stride;
    for (const RowSpan rows : rows_) {
        for_rows(lanes, rows, [&](std::size_t row, std::size_t i) {
            const std::size_t cell = row * lanes + i;
            const double rise = after[cell] - before[cell];
            coefficients[cell] = rise;
            if constexpr (Interpolant.degree >= 3) {
                coefficients[stride + cell] = length[i] * slopes[cell] - rise;
                coefficients[2 * stride + cell] =
                    2 * rise - length[i] * (slopes[cell] + last_slopes[cell]);
            }
            // All in one pass, since a large model's slopes do not fit in the cache.
            [&]<std::size_t... Index>(std::index_sequence<Index...>) {
                ((coefficients[(3 + Index) * stride + cell] =
                      length[i] *
                      tableaus::weigh<Interpolant.further[Index]>(slopes + cell, stride)),
                 ...);
            }(std::make_index_sequence<Interpolant.further.size()>());
        });
    }
}

template <std::size_t Degree>
void DenseOutput::evaluate_by(const double* days) {
    with_instructions(instruction_set_, [this, days] {
        with_width(evaluator_.lanes(), [&](auto lanes) {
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
            const double* const coefficients = coefficients_.data();
            const double* const before = step_.from.states;
            const double* const floors = step_.floors.data();
            const std::size_t stride = step_.stride;
            double* const states = states_.data();
            for (const RowSpan rows : rows_) {
                for_rows(lanes, rows, [&](std::size_t row, std::size_t i) {
                    const std::size_t cell = row * lanes + i;
                    const double floor = floors[row];
                    const double value =
                        before[cell] + nested_sum<Degree>(coefficients + cell, stride, fraction[i]);
                    states[cell] = value < floor ? floor : value;
                });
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
