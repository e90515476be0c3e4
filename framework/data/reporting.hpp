// How a series was reported: what its values are, and the days that each stands for.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace cordon::data {

enum class SeriesKind : std::uint8_t {
    unknown, ///< Taken for counts wherever that matters.
    count,
    total,
    reading,
};

/// The days that one report stands for, both ends included. Each of them holds an even share of a
/// count, the whole of a reading, or a total that is interpolated up to the last.
struct Stretch {
    double first;
    double last;
    double dated; ///< The day by which the source names the report.

    double days() const { return last - first + 1; }
};

struct Reporting {
    SeriesKind kind = SeriesKind::unknown;
    bool is_guessed = false;   ///< From a hint in the name, or for want of one.
    bool is_daily = false;     ///< The source has `covers: day`.
    bool may_be_total = false; ///< It rises as one does, and its name leaves that open.
    /// In order. A value on any other day is that day's own report.
    std::vector<Stretch> stretches{};

    bool holds_counts() const { return kind == SeriesKind::unknown || kind == SeriesKind::count; }
};

/// A value as its source gave it.
struct Report {
    Stretch days;
    double value;
};

/// Puts shares together again. `values` are one a day from `first_day`.
std::vector<Report> gather_reports(const Reporting& reporting, std::span<const double> values,
                                   double first_day);

/// For each day, the number of days whose values add up to the report that ends on it: 7 on the
/// last day of a week's count, 1 on the day of any other report, and 0 on the days between.
std::vector<double> days_reported(const Reporting& reporting, std::size_t days, double first_day);

} // namespace cordon::data
