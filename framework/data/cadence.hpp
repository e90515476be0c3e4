// How often reports come, as far as their days and values show.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace cordon::data {

inline constexpr std::size_t days_a_week = 7;
inline constexpr std::size_t shortest_month = 28;

/// The days of reports, in order, counted from any origin.
using ReportDays = std::vector<std::size_t>;

ReportDays days_with_rows(const std::vector<bool>& has_row);
ReportDays days_with_values(std::span<const double> values);

/// 7, 14 or `shortest_month` if reports come every week, fortnight or month; or else 0.
std::size_t cadence(const ReportDays& days);

/// Whether most reports, and at least three, come more than a day after the one before.
bool are_mostly_apart(const ReportDays& days);

/// The days since the report before the first, had there been one: as in the next two weeks if they
/// agree, and else the median gap.
std::size_t usual_first_gap(const ReportDays& days);

/// Whether some weekday has the same gap before it for three weeks running, as a Monday has.
bool has_weekly_gaps(const ReportDays& days);

enum class AfterGaps : std::uint8_t { own_day, unclear, catch_up };

/// Whether the counts that follow gaps hold the gaps' events too, judged by their neighbours.
AfterGaps judge_counts_after_gaps(std::span<const double> counts);

/// The days, among daily counts, that hold a whole week's and have nothing between them.
ReportDays find_weekly_totals(std::span<const double> counts);

} // namespace cordon::data
