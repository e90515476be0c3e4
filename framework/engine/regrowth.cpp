#include "engine/regrowth.hpp"

#include <cordon/sdk/lanes.hpp>

namespace cordon {
namespace {

/// Under this many times its tolerance, a state may lose more than 0.1% in a step.
constexpr double tolerance_reach = 1000;
/// Leaves room for a step's products above the smallest double, 2e-308.
constexpr double least_atol = 1e-290;

} // namespace

RegrowthGuard::RegrowthGuard(const System& system, std::size_t rows, std::size_t lanes)
    : system_(system), lanes_(lanes), atol_(rows * lanes, system.solver().atol),
      filled_(rows * lanes), controls_(lanes) {
    const std::vector<Variable>& states = system.model().layout().states;
    for (std::size_t row = 0; row < states.size(); ++row) {
        if ((states[row].flags & tally) == 0 && states[row].range.minimum == 0 &&
            system.solver().method != Solver::Method::euler) {
            rows_.push_back(row);
        }
    }
}

void RegrowthGuard::mark(std::size_t cell, bool filled) {
    // A state that rises from zero like a high power of time has no relative accuracy at first.
    const bool relative = filled && controls_[cell % lanes_] == ErrorControl::relative;
    atol_[cell] = relative ? least_atol : system_.solver().atol;
    filled_[cell] = filled ? 1 : 0;
}

void RegrowthGuard::start(std::size_t lane, ErrorControl control, const double* states) {
    for (const std::size_t row : rows_) {
        const double value = states[row * lanes_ + lane];
        if (control == ErrorControl::usual && value > 0 && value < system_.solver().atol) {
            control = ErrorControl::relative;
        }
    }
    controls_[lane] = control;
    for (const std::size_t row : rows_) {
        mark(row * lanes_ + lane, states[row * lanes_ + lane] > 0);
    }
}

std::uint64_t RegrowthGuard::screen(const double* before, const double* after,
                                    const double* accepted) const {
    std::uint64_t bits = 0;
    with_instructions(system_.instruction_set(), [&] {
        std::uint64_t found = 0;
        for (const std::size_t row : rows_) {
            const std::size_t first = row * lanes_;
            const double* const atol = &atol_[first];
            for_lanes(lanes_, [&](std::size_t i) {
                const double level = tolerance_reach * atol[i];
                const bool rose = (before[first + i] < level) & (after[first + i] >= level);
                found |= static_cast<std::uint64_t>(rose & (accepted[i] != 0)) << i;
            });
        }
        bits = found;
    });
    return bits;
}

std::optional<std::size_t> RegrowthGuard::regrown(std::size_t lane, const double* before,
                                                  const double* after) {
    std::optional<std::size_t> found;
    for (const std::size_t row : rows_) {
        const std::size_t cell = row * lanes_ + lane;
        const double level = tolerance_reach * atol_[cell];
        if (before[cell] < level && after[cell] >= level) {
            found = !found && filled_[cell] != 0 && before[cell] > 0 ? row : found;
            mark(cell, true);
        }
    }
    return found;
}

} // namespace cordon
