// What one file, sheet or scenario's table gives: for each place, series on consecutive days.
#pragma once

#include "data/place.hpp"
#include "data/reporting.hpp"

#include <cordon/sdk/table.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace cordon::data {

enum class Dating : std::uint8_t { none, dates, numbered_days };
/// What one cell of the date column names. A week or a month is dated by its last day.
enum class DateSpan : std::uint8_t { day, week, month };

/// What became of the counts that follow gaps, where the source does not say what they cover.
enum class GapVerdict : std::uint8_t { none, shared, doubtful };

struct Series {
    std::string name;
    std::vector<double> values{}; ///< One a day. NaN is missing.
    bool is_derived = false;      ///< From the other of its pair.
    /// Days that have a row but no value, between its first value and its last; before any filling.
    std::vector<double> empty_days{};
    /// Each negative daily count and its day, before any rule changed it.
    std::vector<std::pair<double, double>> negatives{};
    std::size_t weeks_spread = 0; ///< Weekly totals met among daily counts.
    GapVerdict gaps = GapVerdict::none;
    Reporting reporting{};
};

struct PlaceData {
    Place place;
    bool is_main = true; ///< Not a part of another place in the source.
    double first_day = 0;
    std::vector<bool> has_row{};
    std::vector<Series> series{};
    std::vector<Column> constants{}; ///< Of one cell each.
    /// The days at the start that the first count is taken to cover, for want of an earlier row.
    std::size_t guessed_days = 0;

    std::size_t days() const { return has_row.size(); }
    double last_day() const { return first_day + static_cast<double>(days()) - 1; }
    Series* find(std::string_view name);
    /// One of a publisher's many other columns, which in a report would bury the few that matter.
    bool is_sideline(const Series& one) const;
};

struct SourceData {
    std::string name;
    std::string layout{};
    Dating calendar = Dating::none;
    std::vector<PlaceData> places{};
    std::vector<std::string> place_names{}; ///< Of every place in the source, read or not.
    std::vector<Place> unread_places{};
    /// How gaps and negative counts were treated, as "left missing".
    std::string empty_rule{};
    std::string absent_rule{};
    std::string negative_rule{};
    std::string suffix{};
    DateSpan date_span = DateSpan::day;
    std::string date_header{}; ///< If the dates are in one column.

    /// A date, or "day 12".
    std::string describe_day(double day) const;
};

} // namespace cordon::data
