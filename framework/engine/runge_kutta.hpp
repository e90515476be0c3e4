// One trial step of a Runge-Kutta method, in every lane at once.
#pragma once

#include "engine/dense_output.hpp"
#include "engine/evaluator.hpp"

namespace cordon {

class RungeKutta {
public:
    /// A tableau, with the code that is compiled for it.
    struct Method {
        std::size_t stages;
        std::size_t extra_stages; ///< Those that only dense output takes.
        const double* error_weights;
        void (RungeKutta::*step)(StateView from, const double* until);
        const DenseOutput::Method& dense;
    };
    static const Method dop853, dopri5, euler;

    /// `slopes` and `atol` are laid out like the states. The later stages are appended to `slopes`.
    RungeKutta(const Method& method, const System& system, BatchEvaluator& evaluator,
               LaneArray& slopes, const double* atol);

    /// Steps from `from`, whose derivatives are in `first_slopes`, to each lane's time in `until`.
    /// A step of length zero gives the same states with fresh derivatives.
    void step(StateView from, const double* until) { (this->*method_.step)(from, until); }

    /// Ends the trial steps at `end`, whose states are known, for one evaluation. The lanes where
    /// `chosen` is zero get an error that rejects their step. False if that would hide a derivative
    /// that is not finite; `step` then finds it.
    bool step_to(StateView end, const double* chosen);

    double* first_slopes() { return slopes_.data(); }
    double* last_slopes() { return &slopes_[method_.stages * stride_]; }
    double* result() { return result_.data(); }
    void swap_result(LaneArray& states) { result_.swap(states); }
    /// The square of the error over its tolerance. NaN if the step met something not finite.
    const double* error() const { return error_.data(); }
    /// By how much to scale the step for the next trial.
    const double* growth() const { return growth_.data(); }
    /// What each lane's step does to a small state; the larger value wins.
    struct Alert {
        static constexpr double none = 0;
        static constexpr double emerging = 1; ///< It rises past `atol_reach` times its `atol`.
        static constexpr double below_minimum = 2;
    };
    const double* alerts() const { return alerts_.data(); }
    /// Under this many times its absolute tolerance, a state may lose more than 0.1% in a step.
    static constexpr double atol_reach = 1000;

    /// The minimum of each row.
    std::span<const double> floors() const { return floors_; }

    /// The step that was last taken from `from`, for dense output.
    DenseOutput::Step last_step(StateView from) {
        return {from,    length_.data(), result_.data(), slopes_.data(),
                stride_, inner_.data(),  read_rows_,     floors_};
    }

    struct Culprit {
        std::size_t row;
        bool at_start; ///< Its derivative is not finite where the step began.
    };
    /// The first state whose derivative was not finite, or else the one with the largest error.
    Culprit culprit(std::size_t lane) const;

private:
    template <const auto& Tableau>
    void step_by(StateView from, const double* until);
    template <const auto& Tableau, class Count>
    void take_stages(StateView from, const double* until, Count lanes);
    template <const auto& Tableau, std::size_t Stage, class Count>
    void sum_stage(const double* states, double* target, Count lanes);
    template <const auto& Tableau, bool MakesResult, class Count>
    void sum_errors(const double* from, Count lanes);
    template <const auto& Tableau, class Count>
    void judge_errors(Count lanes);

    const Method& method_;
    const System& system_;
    BatchEvaluator& evaluator_;
    LaneArray& slopes_;
    const double* atol_;
    std::size_t rows_;
    std::size_t stride_;
    std::vector<double> floors_;
    std::vector<RowSpan> read_rows_; ///< Those that derivatives may read.
    LaneArray inner_, result_, length_, time_, error_, rough_, growth_, alerts_;
};

} // namespace cordon
