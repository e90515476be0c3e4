#include "engine/trace_days.hpp"

#include "engine/run_recorder.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

namespace cordon {
namespace {

/// In days. A sample within 1e-6 of a switch gets the value after it, so this gets the one before.
constexpr double just_before = 1e-5;
/// A line of so many pieces looks smooth across a page.
constexpr double smooth_rows = 250;

} // namespace

TraceDays::TraceDays(double step, double grid)
    : step_(grid > 0 ? std::ceil(step / grid) * grid : step), grid_(grid) {}

double TraceDays::regular_day(double row) const {
    // With a step of 0.1, row 3 should be day 0.3: 3 / 10 rounds to that, and 3 * 0.1 does not.
    return step_ < 1 ? row / (1 / step_) : row * step_;
}

std::vector<double> TraceDays::detail(std::span<const double> moments, double horizon,
                                      std::size_t most) const {
    std::set<double> days;
    const auto add = [&](double day) {
        day = grid_ > 0 ? std::floor(day / grid_) * grid_ : day;
        if (days.size() < most && day > 0 && day < horizon &&
            day != regular_day(std::round(day / step_))) {
            days.insert(day);
        }
    };
    for (const double moment : moments) {
        add(moment - just_before - 4 * rounding_error(moment));
        add(moment);
    }
    // A power of two, so that whole days are among its multiples.
    double fine = std::exp2(std::floor(std::log2(horizon / smooth_rows)));
    const auto room = static_cast<double>(most - days.size());
    while (fine > 0 && fine < step_ && horizon / fine - horizon / step_ > room) {
        fine *= 2;
    }
    for (std::size_t row = 1; fine > 0 && fine < step_ && static_cast<double>(row) * fine < horizon;
         ++row) {
        add(static_cast<double>(row) * fine);
    }
    return {days.begin(), days.end()};
}

std::vector<double> TraceDays::all(std::span<const double> detail, double horizon) const {
    std::vector<double> days;
    // On a grid, a run ends at the first point that reaches its horizon.
    while (days.empty() || days.back() <= horizon) {
        days.push_back(regular_day(static_cast<double>(days.size())));
    }
    const auto regular = std::ssize(days);
    std::ranges::copy_if(detail, std::back_inserter(days),
                         [&](double day) { return day < horizon; });
    std::ranges::inplace_merge(days, days.begin() + regular);
    days.push_back(infinity);
    return days;
}

Table take_detail(Table& trajectory, std::span<const double> detail) {
    std::vector<std::size_t> kept;
    std::vector<std::size_t> taken;
    for (std::size_t row = 0; !detail.empty() && row < trajectory.rows(); ++row) {
        const bool is_detail =
            row + 1 < trajectory.rows() &&
            std::ranges::binary_search(detail, trajectory.columns.front().numbers[row]);
        (is_detail ? taken : kept).push_back(row);
    }
    if (detail.empty()) {
        return {};
    }
    Table rows = trajectory.select(taken);
    for (Column& column : trajectory.columns) {
        for (std::size_t row = 0; row < kept.size(); ++row) {
            column.numbers[row] = column.numbers[kept[row]];
        }
        column.numbers.resize(kept.size());
    }
    return rows;
}

} // namespace cordon
