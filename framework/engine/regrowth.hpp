// Epidemics that come back from almost nothing.
//
// Below `atol` the solver does not control a state's relative error, which is harmless while the
// state stays small. But the day on which it regrows depends on the logarithm of its trough, so a
// later wave can be years off. Such a run is made again, with relative control of every state that
// has been large. That costs about a step for each factor of e, so other runs are spared it.
#pragma once

#include "core/lanes.hpp"
#include "engine/system.hpp"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace cordon {

enum class ErrorControl : std::uint8_t {
    usual,    ///< With `atol`, until a state regrows.
    relative, ///< The second attempt.
    fallback, ///< With `atol` again, as the second attempt failed.
};

class RegrowthGuard {
public:
    RegrowthGuard(const System& system, std::size_t rows, std::size_t lanes);

    /// The absolute tolerance of each state, laid out [row][lane].
    const double* atol() const { return atol_.data(); }
    ErrorControl control(std::size_t lane) const { return controls_[lane]; }

    void start(std::size_t lane, ErrorControl control, const double* states);
    /// A bit for each lane in whose accepted step a state rises out of the reach of its tolerance.
    std::uint64_t screen(const double* before, const double* after, const double* accepted) const;
    /// For such a lane, a state that had fallen there. One that rises from zero is only filling up.
    std::optional<std::size_t> regrown(std::size_t lane, const double* before, const double* after);
    /// Tells that a state has been set to zero.
    void emptied(std::size_t row, std::size_t lane) { mark(row * lanes_ + lane, false); }

private:
    void mark(std::size_t cell, bool filled);

    const System& system_;
    std::size_t lanes_;
    std::vector<std::size_t> rows_; ///< The states that can drive their own growth.
    LaneArray atol_, filled_;
    std::vector<ErrorControl> controls_;
};

} // namespace cordon
