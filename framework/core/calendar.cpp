#include "core/calendar.hpp"

#include <cordon/sdk/date.hpp>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

namespace cordon {
namespace {

constexpr std::array<std::string_view, 4> unit_names{"day", "week", "month", "year"};
constexpr double days_a_year = 365.25;

/// The date so many whole months after `start`. From a month's last day it is a last day again.
double months_after(double start, int months) {
    using namespace std::chrono;
    const year_month_day from(to_sys_days(start));
    const year_month month = from.year() / from.month() + std::chrono::months(months);
    const day end = (month / last).day();
    const bool from_end = from.day() == (from.year() / from.month() / last).day();
    const sys_days date = month / (from_end ? end : std::min(from.day(), end));
    return static_cast<double>(date.time_since_epoch().count());
}

/// std::chrono's years end at 32,767, so further from the start all months have the mean length.
constexpr double most_calendar_years = 10'000;

bool is_word_character(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

} // namespace

bool Calendar::is_dated() const { return !std::isnan(start_date); }

std::string Calendar::unit_name() const {
    return std::string(unit_names.at(static_cast<std::size_t>(unit)));
}

std::string Calendar::unit_title() const {
    std::string title = unit_name();
    title.front() = static_cast<char>(title.front() - 'a' + 'A');
    return title;
}

double Calendar::per_year() const {
    constexpr std::array counts{days_a_year, days_a_year / 7, 12.0, 1.0};
    return counts.at(static_cast<std::size_t>(unit));
}

double Calendar::time_of(double date) const {
    const double days = date - start_date;
    if (unit <= TimeUnit::week) {
        return counts_days() ? days : days / 7;
    }
    const double rough = days / days_a_year * per_year();
    if (!(std::abs(days) < most_calendar_years * days_a_year)) {
        return rough;
    }
    double whole = std::floor(rough);
    while (date_of(whole) > date) {
        --whole;
    }
    while (date_of(whole + 1) <= date) {
        ++whole;
    }
    return whole + (date - date_of(whole)) / (date_of(whole + 1) - date_of(whole));
}

double Calendar::date_of(double time) const {
    if (unit <= TimeUnit::week) {
        return start_date + (counts_days() ? time : 7 * time);
    }
    if (!is_dated() || !(std::abs(time) < 2 * most_calendar_years * per_year())) {
        return start_date + time / per_year() * days_a_year;
    }
    const int months = unit == TimeUnit::month ? 1 : 12;
    const auto whole = static_cast<int>(std::floor(time));
    const double first = months_after(start_date, whole * months);
    return first + (time - whole) * (months_after(start_date, (whole + 1) * months) - first);
}

double Calendar::whole_date_of(double time) const {
    // A time that came from a date, such as 3/7 of a week, may fall a rounding error short of it.
    constexpr double slack = 1e-7;
    return counts_days() ? start_date + std::floor(time) : std::floor(date_of(time) + slack);
}

std::string Calendar::reworded(std::string_view text) const {
    if (counts_days()) {
        return std::string(text);
    }
    std::string result;
    bool is_quoted = false;
    while (!text.empty()) {
        const auto length = static_cast<std::size_t>(
            std::ranges::find_if_not(text, is_word_character) - text.begin());
        const std::string_view word = text.substr(0, std::max<std::size_t>(length, 1));
        text.remove_prefix(word.size());
        is_quoted = is_quoted != (word == "\"");
        const bool is_prose = !is_quoted && !text.starts_with(':') && !text.starts_with('(');
        if (is_prose && (word == "day" || word == "days" || word == "Day" || word == "Days")) {
            result += word.front() == 'D' ? unit_title() : unit_name();
            result += word.substr(3);
        } else {
            result += word;
        }
    }
    return result;
}

bool is_unit_of_moments(std::string_view unit) { return std::ranges::count(unit_names, unit) > 0; }

} // namespace cordon
