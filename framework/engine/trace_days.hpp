// The days on which a run is traced.
//
// A trajectory has a row every `step` days. Its *detail* has the further rows that a figure needs
// to agree with the run's metrics: at its peaks and switches, which an earlier run of the same
// point has noted, and closer together where the regular rows are few.
#pragma once

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace cordon {

class TraceDays {
public:
    /// A scheme with a `grid` has values only on its multiples. Others give 0.
    TraceDays(double step, double grid);

    double step() const { return step_; }

    /// At most `most` days between the regular ones, in order. The first `moments` count first.
    std::vector<double> detail(std::span<const double> moments, double horizon,
                               std::size_t most) const;
    /// The regular days and those of `detail` before the horizon, in order, and then infinity.
    std::vector<double> all(std::span<const double> detail, double horizon) const;

private:
    double regular_day(double row) const;

    double step_;
    double grid_;
};

/// Moves the rows on the days of `detail` out of a trajectory. Its last row stays.
Table take_detail(Table& trajectory, std::span<const double> detail);

} // namespace cordon
