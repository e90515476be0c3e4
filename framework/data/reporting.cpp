#include "data/reporting.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cordon::data {
namespace {

/// Seven sevenths of a whole number miss it by rounding, and a count must stay whole.
double without_rounding(double sum) {
    return std::abs(sum - std::round(sum)) <= 1e-12 * std::abs(sum) ? std::round(sum) : sum;
}

} // namespace

std::vector<Report> gather_reports(const Reporting& reporting, std::span<const double> values,
                                   double first_day) {
    const auto offset = [&](double day) { return static_cast<std::size_t>(day - first_day); };
    std::vector<Report> reports;
    auto next = reporting.stretches.begin();
    for (std::size_t index = 0; index < values.size();) {
        const double day = first_day + static_cast<double>(index);
        const bool is_stretch = next != reporting.stretches.end() && next->first <= day;
        const Stretch days = is_stretch ? *next++ : Stretch{day, day, day};
        const auto own = values.subspan(index, offset(days.last) + 1 - index);
        double value = values[offset(days.dated)];
        if (reporting.holds_counts()) {
            // The first stretch may begin before the values do.
            value = std::accumulate(own.begin(), own.end(), 0.0) *
                    (days.days() / static_cast<double>(own.size()));
        }
        if (std::isfinite(value)) {
            reports.push_back(
                {days, reporting.stretches.empty() ? value : without_rounding(value)});
        }
        index += own.size();
    }
    return reports;
}

std::vector<double> days_reported(const Reporting& reporting, std::size_t days, double first_day) {
    std::vector<double> lengths(days, 1);
    const auto at = [&](double day) {
        return lengths.begin() + static_cast<std::ptrdiff_t>(std::max(0.0, day - first_day));
    };
    for (const Stretch& stretch : reporting.stretches) {
        std::fill(at(stretch.first), at(stretch.last) + 1, 0);
        if (reporting.holds_counts()) {
            *at(stretch.last) = stretch.days();
        } else {
            *at(stretch.dated) = 1;
        }
    }
    return lengths;
}

} // namespace cordon::data
