// Epidemics whose course is known in closed form.
#pragma once

#include "estimators/estimator.hpp"

#include <cmath>
#include <vector>

namespace cordon::test {

/// The boarding school's boys in bed (British Medical Journal, 4 March 1978).
inline const std::vector<double> in_bed{3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4};

/// The date of a day of `region_with`.
inline double date_of(double day) { return *make_date(2020, 3, 2) + day; }

template <class Curve>
std::vector<double> tabulate(std::size_t days, Curve curve) {
    std::vector<double> values(days);
    for (std::size_t day = 0; day < days; ++day) {
        values[day] = curve(static_cast<double>(day));
    }
    return values;
}

inline double richards(double t, double size, double rate, double tau, double delta) {
    const double e = std::exp(-rate * (t - tau));
    return size * (delta == 0 ? std::exp(-e) : std::pow(1 + delta * e, -1 / delta));
}

inline double bell(double t, double height, double peak, double width) {
    return height * std::exp(-0.5 * std::pow((t - peak) / width, 2));
}

/// A column of one of the further tables.
inline const std::vector<double>& cells(const Estimate& result, std::string_view table,
                                        std::string_view column) {
    const auto found = std::ranges::find(result.tables, table, &Table::name);
    REQUIRE(found != result.tables.end());
    REQUIRE(found->find(column) != nullptr);
    return found->find(column)->numbers;
}

} // namespace cordon::test
