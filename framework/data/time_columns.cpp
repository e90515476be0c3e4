#include "data/time_columns.hpp"

#include "table/date_text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {
namespace {

constexpr std::string_view date_headers =
    "date|dates|dateRep|date_reported|report_date|datum|fecha|data|week_ending|year_week";
constexpr std::string_view day_headers = "day|jour|days|time|t";

/// Tried only where there is no date or day, so that none takes the place of a user's column.
constexpr std::string_view period_headers = "year_month|epiweek|epi_week|iso_week|week_end";
constexpr std::string_view year_headers =
    "year|iso_year|mmwr_year|epi_year|år|jahr|meldejahr|année|annee|año|ano|anno|jaar";
constexpr std::string_view week_headers =
    "week|iso_week|mmwr_week|epi_week|week_number|veckonummer|vecka|woche|meldewoche|kw|semaine|"
    "semana|settimana";
constexpr std::string_view month_headers = "month|monat|mois|mes|mese|maand";
constexpr std::string_view week_date_headers =
    "week_start|week_starting|week_beginning|week_commencing|week_of|week_start_date|"
    "week_end_date|week_ending_date";

/// The columns of a year and of its weeks or months; or none.
std::vector<std::size_t> find_date_parts(std::span<const std::string> header) {
    const auto year = find_column(year_headers, header);
    const auto week = find_column(week_headers, header);
    const auto part = week ? week : find_column(month_headers, header);
    return year && part ? std::vector{*year, *part} : std::vector<std::size_t>{};
}

/// A region, its population, and the year and month of the count: a table of constants.
bool is_census(std::span<const std::string> header) {
    return header.size() == 4 && find_column("population", header);
}

bool holds_dates(const Records& records, std::size_t column) {
    const std::string cell(records.first_cell(column));
    return scan_date(cell) || names_a_period(cell);
}

/// A column "week" is the time only if it gives the year too, as 2021-W09 does.
std::optional<std::size_t> take_periods(const Records& records, FreeColumns& free) {
    if (const auto column = free.take(period_headers)) {
        return column;
    }
    for (const std::string_view headers : {week_date_headers, week_headers, month_headers}) {
        const auto column = find_column(headers, records.header());
        if (column && holds_dates(records, *column)) {
            return free.take(headers);
        }
    }
    return std::nullopt;
}

} // namespace

TimeColumns take_time_columns(const Records& records, FreeColumns& free) {
    const std::vector<std::string>& header = records.header();
    if (const auto date = free.take(date_headers)) {
        return {{*date}};
    }
    if (const auto day = free.take(day_headers)) {
        const auto year = find_column(year_headers, header);
        const auto month = find_column(month_headers, header);
        const bool is_of_month = year && month && find_column("day|jour", header) == day;
        return {is_of_month ? std::vector{*year, *month, *day} : std::vector{*day}, true};
    }
    if (std::ranges::any_of(header, is_date_heading) || is_census(header)) {
        return {};
    }
    TimeColumns time{find_date_parts(header)};
    for (const std::size_t column : time.columns) {
        free.take(column);
    }
    if (const auto period = time.columns.empty() ? take_periods(records, free) : std::nullopt) {
        time.columns = {*period};
    }
    return time;
}

void refuse_no_dates(const Records& records) {
    const std::vector<std::string>& header = records.header();
    std::vector<std::string> choices;
    for (std::size_t column = 0; column < header.size() && choices.size() < 5; ++column) {
        if (holds_dates(records, column)) {
            choices.push_back(
                fmt::format("\"columns: {{date: {}}}\"", Node::scalar(header[column]).to_yaml()));
        }
    }
    if (!choices.empty()) {
        throw InputError(records.locate_header(), "no column of dates is called \"date\"",
                         "Name the rows' date with \"columns: {date: HEADER}\", such as " +
                             join(choices, " or ") + '.');
    }
    const auto week = find_column(week_headers, header);
    throw InputError(records.locate_header(), "there is no column of dates",
                     "Call it \"date\", or \"day\" if days are numbered; or name it with "
                     "\"columns: {date: HEADER}\", or its parts with \"columns: {date: [YEAR, "
                     "WEEK]}\".\nIf weeks are numbered and have no year, any will do: write "
                     "\"columns: {date: [2004, " +
                         (week ? Node::scalar(header[*week]).to_yaml() : "HEADER") +
                         "]}, weeks: iso\". They are not days, even under time_unit.\n" +
                         suggest("", header));
}

bool is_date_heading(const std::string& cell) {
    return scan_date(cell) || parse_numbered_date(cell) || names_a_period(cell);
}

bool is_data_header(std::span<const std::string> cells, const SourceSpec& spec) {
    const auto is_mapped = [&](const Node& entry) {
        return std::ranges::any_of(entry.as_list(), [&](const Node& item) {
            return find_header(item.text, cells).has_value();
        });
    };
    const auto dates = std::ranges::count_if(cells, [](auto& cell) { return !!scan_date(cell); });
    const bool is_wide = dates > 1 && 2 * dates > std::ssize(cells);
    return is_wide || find_column(date_headers, cells) || find_column("day|jour|region", cells) ||
           std::ranges::any_of(spec.map("columns"), is_mapped);
}

bool has_dates(std::span<const std::string> header, const SourceSpec& spec) {
    const auto is_time = [](const Node& entry) {
        return fold_header(entry.key) == "date" || fold_header(entry.key) == "day";
    };
    return std::ranges::any_of(spec.map("columns"), is_time) || find_column(date_headers, header) ||
           find_column(day_headers, header) || find_column(period_headers, header) ||
           !find_date_parts(header).empty() || std::ranges::any_of(header, is_date_heading);
}

} // namespace cordon::data
