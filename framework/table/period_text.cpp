#include "table/period_text.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/date_text.hpp"

#include <cordon/sdk/date.hpp>

#include <algorithm>
#include <string>
#include <vector>

namespace cordon {
namespace {

/// The runs of digits and of letters, without the punctuation between them.
std::vector<std::string_view> digits_and_words(std::string_view text) {
    constexpr std::string_view digits = "0123456789";
    constexpr std::string_view punctuation = " -_/,";
    std::vector<std::string_view> runs;
    for (std::size_t at = 0; (at = text.find_first_not_of(punctuation, at)) < text.size();) {
        const std::size_t end =
            digits.find(text[at]) != std::string_view::npos
                ? text.find_first_not_of(digits, at)
                : std::min(text.find_first_of(digits, at), text.find_first_of(punctuation, at));
        runs.push_back(text.substr(at, end - at));
        at = end;
    }
    return runs;
}

std::optional<DateUnit> unit_of_marker(std::string_view word) {
    if (word == "w" || word == "wk" || word == "kw" || word == "ew") {
        return DateUnit::week;
    }
    return word == "m" ? DateUnit::month : unit_in_header(word);
}

} // namespace

std::optional<PeriodText> scan_period(std::string_view cell) {
    constexpr std::size_t longest = 24;
    if (cell.size() > longest || cell.starts_with('-')) {
        return std::nullopt;
    }
    const std::string text = lower(cell);
    PeriodText period;
    std::vector<std::string_view> numbers;
    for (std::string_view run : digits_and_words(text)) {
        if (run[0] >= '0' && run[0] <= '9') {
            numbers.push_back(run);
            continue;
        }
        run.remove_suffix(run.ends_with('.') ? 1 : 0);
        if (period.unit) {
            return std::nullopt;
        }
        period.number = month_of(run);
        period.unit = period.number > 0 ? DateUnit::month : unit_of_marker(run);
        if (!period.unit) {
            return std::nullopt;
        }
    }
    if (numbers.size() == 1 && numbers[0].size() == 6 && period.number == 0) {
        numbers = {numbers[0].substr(0, 4), numbers[0].substr(4)};
    }
    if (numbers.size() != (period.number > 0 ? 1 : 2)) {
        return std::nullopt;
    }
    if (numbers.front().size() != 4) {
        std::ranges::reverse(numbers);
    }
    if (numbers.front().size() != 4 || (period.number == 0 && numbers[1].size() > 2)) {
        return std::nullopt;
    }
    const auto whole = [](std::string_view digits) {
        return static_cast<int>(parse_decimal(digits).value_or(0));
    };
    period.year = whole(numbers[0]);
    period.number = period.number > 0 ? period.number : whole(numbers[1]);
    return period;
}

bool names_a_period(std::string_view cell) {
    const auto period = parse_decimal(cell) ? std::nullopt : scan_period(cell);
    return period && period->number >= 1 && period->number <= 53;
}

std::optional<DateUnit> unit_in_header(std::string_view header) {
    const std::string name = lower(header);
    const std::vector<std::string_view> words = digits_and_words(name);
    const auto holds = [&](std::string_view part) { return name.find(part) != std::string::npos; };
    const auto has_word = [&](std::string_view word) {
        return std::ranges::count(words, word) > 0;
    };
    if (std::ranges::any_of(split("week woche semaine semana settimana veck", ' '), holds) ||
        std::ranges::any_of(split("kw wk uge uke", ' '), has_word)) {
        return DateUnit::week;
    }
    if (std::ranges::any_of(split("month monat maand månad", ' '), holds) ||
        std::ranges::any_of(split("mois mes mês mese", ' '), has_word)) {
        return DateUnit::month;
    }
    return std::nullopt;
}

std::optional<double> last_day_of_week(int year, int week, WeekSystem system) {
    const auto end_of_first_week = [&](int of_year) -> std::optional<double> {
        const auto fourth = make_date(of_year, 1, 4);
        if (!fourth) {
            return std::nullopt;
        }
        const std::chrono::weekday last =
            system == WeekSystem::mmwr ? std::chrono::Saturday : std::chrono::Sunday;
        return *fourth +
               static_cast<double>((last - std::chrono::weekday(to_sys_days(*fourth))).count());
    };
    const auto first = end_of_first_week(year);
    const auto next_year = end_of_first_week(year + 1);
    if (!first || !next_year || week < 1 || *first + 7.0 * (week - 1) >= *next_year) {
        return std::nullopt;
    }
    return *first + 7.0 * (week - 1);
}

std::optional<double> last_day_of_month(int year, int month) {
    if (!make_date(year, month, 1)) {
        return std::nullopt;
    }
    const std::chrono::day last = (std::chrono::year(year) / month / std::chrono::last).day();
    return make_date(year, month, static_cast<int>(static_cast<unsigned>(last)));
}

double first_day_of_month(double day) {
    return day + 1 - static_cast<unsigned>(std::chrono::year_month_day(to_sys_days(day)).day());
}

} // namespace cordon
