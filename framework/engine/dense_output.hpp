// The states at any time inside a Runge-Kutta step, from a polynomial through that step.
//
// DOP853's is of order 7 and takes three more evaluations of the model a step; those of DOPRI5
// (order 4) and Euler's method (a line) take none. A sample then costs a few products a state.
#pragma once

#include "engine/evaluator.hpp"

namespace cordon {

class DenseOutput {
public:
    /// A step in every lane. The arrays are the method's own.
    struct Step {
        StateView from;
        const double* length;
        const double* result;
        double* slopes; ///< Of each stage, `stride` apart, with room for the extra ones.
        std::size_t stride;
        double* inner;                      ///< Scratch for the states of a stage.
        std::span<const RowSpan> read_rows; ///< The states that derivatives may read.
        std::span<const double> floors;
    };
    /// An interpolant, with the code that is compiled for it.
    struct Method {
        std::size_t degree;
        void (DenseOutput::*fit)();
        void (DenseOutput::*evaluate)(const double* days);
    };
    static const Method dop853, dopri5, euler;

    DenseOutput(const Method& method, const System& system, BatchEvaluator& evaluator);

    /// Makes the polynomials of these rows of the states. Both must stay valid until the next call.
    void fit(const Step& step, std::span<const RowSpan> rows) {
        step_ = step;
        rows_ = rows;
        (this->*method_.fit)();
    }
    /// Copies where the step began, so that the polynomials outlast the lanes' moving on.
    void keep();
    /// Those rows at a day for each lane, which is moved into the lane's step. No state lies below
    /// its minimum. Valid until the next call.
    StateView at(const double* days) {
        (this->*method_.evaluate)(days);
        return {time_.data(), states_.data()};
    }

private:
    template <const auto& Interpolant>
    void fit_by();
    template <const auto& Interpolant, std::size_t Stage, class Count>
    void take_stage(Count lanes);
    template <const auto& Interpolant, class Count>
    void find_coefficients(Count lanes);
    template <std::size_t Degree>
    void evaluate_by(const double* days);

    const Method& method_;
    BatchEvaluator& evaluator_;
    std::uint32_t instruction_set_;
    Step step_{};
    std::span<const RowSpan> rows_;
    LaneArray coefficients_; ///< Laid out [power][row][lane], like the slopes.
    LaneArray states_, time_, share_, inverse_length_;
    LaneArray kept_states_, kept_time_, kept_length_;
};

} // namespace cordon
