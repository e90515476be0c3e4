#include "study/stages/optimize/fresh_replicates.hpp"

#include <fmt/format.h>

namespace cordon {

void warn_of_fresh_misses(const Constraints& constraints, std::span<const Heading> headings,
                          const Findings& found, bool only_row, Notes& notes) {
    notes.note("The results are from fresh replicates, which the search did not see.");
    for (std::size_t row = 0; row < found.rows(); ++row) {
        // A margin of Monte Carlo errors is there to be used up, so it does not count here.
        std::vector<double> values(headings.size());
        for (std::size_t k = 0; k < headings.size(); ++k) {
            values[k] =
                is_error_of_mean(headings[k].column) ? 0 : found.values[row * values.size() + k];
        }
        const std::string unmet =
            found.errors.contains(row) ? "" : constraints.describe_unmet(values);
        if (!unmet.empty()) {
            notes.warn(fmt::format(
                "On fresh replicates {}. A search stops at the edge of a constraint, so chance "
                "puts its optimum on either side. Raise uncertainty.samples, and leave a margin of "
                "Monte Carlo errors, as in: chance - 3 * chance_se >= 90%",
                only_row && found.rows() == 1 ? "the optimum misses " + unmet
                                              : "some optima miss their constraints"));
        }
    }
}

} // namespace cordon
