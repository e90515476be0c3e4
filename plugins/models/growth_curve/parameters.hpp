// The curve's parameters by name, and what the user has said about each.
#pragma once

#include "common/curves/timeline.hpp"

#include <cordon/sdk/setup.hpp>

#include <cstddef>
#include <vector>

namespace cordon::curves {

inline constexpr std::size_t most_waves = 12;

/// NaN where nothing was said. A fixed parameter has equal bounds.
struct Constraint {
    double min = missing;
    double max = missing;
    double initial = missing;

    bool bounded() const { return !std::isnan(min) || !std::isnan(max); }
    bool given() const { return bounded() || !std::isnan(initial); }
};

struct WaveConstraints {
    Constraint level; ///< K, the total once this wave and those before it are over.
    Constraint rate;
    Constraint tau;
};

struct Constraints {
    std::vector<WaveConstraints> waves{}; ///< As far as the last wave that is named.
    Constraint delta{};
};

/// Reads `fix`, `bounds` and `initial`. A tau counts days from the timeline's first; while
/// that is NaN, one written as a date is left unset.
Constraints read_constraints(const Setup& setup, const Timeline& timeline);

} // namespace cordon::curves
