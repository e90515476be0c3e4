#include "study/sweep/growth.hpp"

#include <algorithm>
#include <functional>

namespace cordon {

bool is_growing(const Table& trajectory, std::span<const Traced> traced, bool is_stochastic) {
    std::vector<double> infected(trajectory.rows());
    for (const Traced& variable : traced) {
        const Column* const column = trajectory.find(variable.name);
        if ((variable.flags & counts_infected) != 0 && column != nullptr) {
            std::ranges::transform(infected, column->numbers, infected.begin(), std::plus{});
        }
    }
    if (is_stochastic && !infected.empty()) {
        // Chance moves the mean from day to day, and most of all where few replicates are left. So
        // it must have risen by a quarter in the last tenth of the run, to a tenth of its peak.
        return infected.back() > 1.25 * infected[(infected.size() - 1) * 9 / 10] &&
               infected.back() > 0.1 * std::ranges::max(infected);
    }
    std::size_t rises = 0;
    for (std::size_t row = 1; row < infected.size(); ++row) {
        rises = infected[row] > infected[row - 1] * (1 + 1e-4) ? rises + 1 : 0;
    }
    // A billionth of the peak is less than one person, and may be the solver's error. That turns
    // with each step, while true regrowth goes on for weeks.
    return rises >= 28 || (rises > 0 && infected.back() > 1e-9 * std::ranges::max(infected));
}

} // namespace cordon
