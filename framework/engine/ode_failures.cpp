// The reasons for which a run of differential equations fails, each naming what is at fault.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "engine/ode_stepper.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {

std::string OdeStepper::describe_row(std::size_t row) const {
    if (row < system_.state_count()) {
        return system_.describe_state(row);
    }
    const auto is_its = [&](const Reduction& metric) {
        return metric.kind == Reduction::Kind::integral &&
               metric.row == row - system_.state_count();
    };
    return "the metric " + std::ranges::find_if(measures_.reductions, is_its)->text;
}

void OdeStepper::fail_below_minimum(std::size_t lane, std::size_t row, const std::string& remedy) {
    const Variable& state = system_.model().layout().states[row];
    lanes_.fail(lane, fmt::format("state {} falls below {} on day {}. {}", in_quotes(state.name),
                                  state.range.minimum, format_number(until_[lane]),
                                  evaluator_.explain(lane, Symptom::below_minimum, row, remedy)));
}

std::string OdeStepper::stiffness(std::size_t lane) {
    const char* const remedy =
        "The model may be stiff: slow its fastest rate, or raise solver.max_steps.";
    return fmt::format("the solver took {} steps and reached only day {}, held back by {}. {}",
                       settings_.max_steps, format_number(lanes_.time[lane]),
                       describe_row(method_.culprit(lane).row),
                       evaluator_.explain(lane, Symptom::stiff, 0, remedy));
}

std::string OdeStepper::breakdown(std::size_t lane) {
    const auto [row, at_start] = method_.culprit(lane);
    const std::string when = format_number(lanes_.time[lane]);
    const bool is_state = row < system_.state_count();
    std::string remedy = at_start ? "Look for a division by zero."
                                  : "Check its rates. A root, power or logarithm of a state X that "
                                    "empties needs max(X, 0).";
    remedy = is_state ? evaluator_.explain(lane, Symptom::not_finite, row, remedy) : remedy;
    if (at_start) {
        return fmt::format("{}{} is NaN or infinite on day {}. {}",
                           is_state ? "the derivative of " : "", describe_row(row), when, remedy);
    }
    return fmt::format("{} explodes, or turns NaN, just after day {}, where it is {}. {}",
                       describe_row(row), when, format_number(lanes_.states[row * width_ + lane]),
                       remedy);
}

} // namespace cordon
