// The columns and tables that describe a fitted growth curve.
#pragma once

#include "common/curves/counts.hpp"
#include "curve_fit.hpp"
#include "trace.hpp"

#include <cstddef>
#include <vector>

namespace cordon::curves {

/// A fit and all that follows from it. With no waves there was no fit, and every cell is empty.
struct Outcome {
    CurveFit fit{};
    std::size_t days = 0; ///< Those of the data, and those forecast.
    std::vector<double> total{};
    std::vector<double> daily{};
    std::vector<double> reproduction{};
    std::vector<KeyMoments> moments{};
    /// The first day of each wave after the first, for its highest and lowest R.
    std::vector<std::size_t> splits{};
};

void add_columns(ResultRow& row, const Counts& counts, const Outcome& outcome);

/// Says what the user should know before trusting the fit.
void add_cautions(ResultRow& row, const Counts& counts, const Outcome& outcome);

/// The data, the fitted curve and each wave's own, as totals and by day, and R.
Table curve_table(const Counts& counts, const Outcome& outcome);

} // namespace cordon::curves
