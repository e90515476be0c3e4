// The flows of the runs in the lanes, as the kernels of chance/ take them.
#pragma once

#include "chance/network.hpp"
#include "engine/stepper.hpp"

namespace cordon {

class FlowBatch {
public:
    explicit FlowBatch(Workspace& work);

    const FlowModel& model() const { return model_; }
    const chance::Network& network() const { return model_.network(); }
    /// How many people 1 of a state stands for.
    double population(std::size_t lane) const { return population_[lane]; }

    /// A lane holds a new run.
    void start(std::size_t lane);
    /// Computes the rates, after bringing continuous controls up to `now`.
    void evaluate(StateView now) {
        evaluator_.prepare(now, {});
        evaluator_.rates(now, rates_.data());
    }
    double* rates() { return rates_.data(); }
    /// The last rates, with the states that a kernel is to move.
    chance::Crowd crowd(double* states) const {
        return {states, rates_.data(), model_.has_population() ? population_.data() : nullptr,
                evaluator_.parameter(system_.replicate_row())};
    }
    /// Fails each run for which the last rates cannot be drawn, and says why.
    void fail_unsound();
    /// Fails, with `remedy`, each run in which a steady flow has taken a state below its minimum or
    /// past all numbers. What is only rounding is taken off.
    void check_steady_states(const char* remedy);

private:
    Fault fault_of_flow(std::size_t index, std::size_t lane);
    Fault fault_of_state(std::size_t row, std::size_t lane);

    const System& system_;
    const FlowModel& model_;
    LaneState& lanes_;
    BatchEvaluator& evaluator_;
    std::size_t width_;
    LaneArray& population_ = lanes_.add(1, 1);
    LaneArray rates_;
    std::vector<std::size_t> steady_states_;
};

} // namespace cordon
