// From a column's cells to places on an axis.
#pragma once

#include "report/chart/figure.hpp"
#include "report/plot/columns.hpp"

namespace cordon::report {

/// Whether the columns name things, and do not measure them.
bool are_categories(const Columns& columns);

chart::Axis measuring_axis(const Column& column);
/// With the first `most` categories among the rows.
chart::Axis category_axis(const Columns& columns, std::span<const std::size_t> rows,
                          std::size_t most);
/// `axis` with whatever `wish` sets.
chart::Axis overridden(chart::Axis axis, const chart::Axis& wish);

/// The place of a row on the axis, or NaN.
double position(const chart::Axis& axis, const Columns& columns, std::size_t row);

/// Whether positive values are spread so unevenly that a log axis shows them better.
bool suits_log(const Column& column, std::span<const std::size_t> rows);

} // namespace cordon::report
