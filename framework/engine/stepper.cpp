#include "engine/stepper.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

namespace cordon {

std::string Stepper::describe_indicator(std::size_t row) const {
    for (const Part& part : system_.dynamic()) {
        if (row < part.first.indicators + part.indicator_count()) {
            return system_.describe(part);
        }
    }
    return "the comparison in " +
           in_quotes(measures_.latch_texts[row - system_.totals().indicators]);
}

std::string Stepper::undefined_signal(Rows<const double> indicators, double day) const {
    std::size_t row = 0;
    while (!std::isnan(indicators[row])) {
        ++row;
    }
    return fmt::format("a signal of {} is not a number on day {}. Look for a division by zero, or "
                       "the logarithm of zero.",
                       describe_indicator(row), format_number(day));
}

std::string Stepper::endless_switching(std::size_t lane, Rows<const double> indicators) {
    const std::size_t row = first_crossed(indicators, evaluator_.indicator_rows());
    const std::string remedy = fmt::format(
        "Move the thresholds for starting and stopping apart, or raise solver.max_switches ({}).",
        system_.solver().max_switches);
    return fmt::format("the run switches without end near day {}{}. {}",
                       format_number(lanes_.time[lane]),
                       row < evaluator_.indicator_rows() ? ", at " + describe_indicator(row) : "",
                       row < system_.model().layout().indicator_count
                           ? evaluator_.explain(lane, Symptom::endless_switching, row, remedy)
                           : remedy);
}

} // namespace cordon
