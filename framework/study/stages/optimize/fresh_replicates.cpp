#include "study/stages/optimize/fresh_replicates.hpp"

#include <fmt/format.h>

namespace cordon {

void warn_of_fresh_misses(const Constraints& constraints, std::span<const Heading> headings,
                          const Findings& found, bool only_row, Notes& notes) {
    notes.note("The results are from fresh replicates, which the search did not see.");
    for (std::size_t row = 0; row < found.rows(); ++row) {
        // A margin of Monte Carlo errors is there to be used up, so it does not count here.
        const auto shown = std::span(found.values).subspan(row * headings.size(), headings.size());
        std::vector<double> values(shown.begin(), shown.end());
        bool has_margin = false;
        for (std::size_t k = 0; k < headings.size(); ++k) {
            if (is_error_of_mean(headings[k].column)) {
                values[k] = 0;
                has_margin = has_margin || constraints.reads(k);
            }
        }
        const std::string unmet =
            found.errors.contains(row) ? "" : constraints.describe_unmet(values, shown);
        if (!unmet.empty()) {
            notes.warn(fmt::format(
                "On fresh replicates {}. A search stops at the edge of a constraint, so chance "
                "puts its optimum on either side. Raise uncertainty.samples{}",
                only_row && found.rows() == 1 ? "the optimum misses " + unmet
                                              : "some optima miss their constraints",
                has_margin ? ": with so few, the luck of the search outran its margin."
                           : ", and leave a margin of Monte Carlo errors, as in: chance - 3 * "
                             "chance_se >= 90%"));
        }
    }
}

} // namespace cordon
