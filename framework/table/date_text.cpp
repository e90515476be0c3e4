#include "table/date_text.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <cordon/sdk/date.hpp>

#include <algorithm>
#include <string>

namespace cordon {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_letter(char letter) {
    return (letter >= 'a' && letter <= 'z') || static_cast<unsigned char>(letter) >= 0x80;
}

/// Whether one of the `words`, each of which follows a space, starts with `start`.
bool starts_a_word(std::string_view words, std::string_view start) {
    return words.find(' ' + std::string(start)) != std::string_view::npos;
}

bool is_filler(std::string_view word) {
    return word.size() > 1 &&
           starts_a_word(" st nd rd th of de er monday tuesday wednesday thursday friday saturday"
                         " sunday lundi mardi mercredi jeudi vendredi samedi dimanche montag"
                         " dienstag mittwoch donnerstag freitag samstag sonntag",
                         word);
}

/// Nothing, or what starts like "T10:00" or " 9:30".
bool is_time(std::string_view rest) {
    const std::size_t hour = rest.find_first_not_of("t ,");
    const std::size_t colon = rest.find_first_not_of("0123456789", hour);
    return rest.empty() || rest == "." || rest == "z" ||
           (hour > 0 && colon < rest.size() && colon > hour && rest[colon] == ':');
}

struct Token {
    int value = 0;
    std::size_t digits = 0; ///< 0 for the name of a month.
};

std::optional<DateText> arrange(const std::array<Token, 3>& tokens, char separator) {
    const auto [first, second, third] = tokens;
    const auto is_small = [](Token token) { return token.digits == 1 || token.digits == 2; };
    if (first.digits != 4 && third.digits != 2 && third.digits != 4) {
        return std::nullopt;
    }
    DateText date{{first.value, second.value, third.value}, DateOrder::detect, false, separator};
    if (first.digits == 4 && second.digits <= 2 && is_small(third)) {
        date.order = DateOrder::ymd;
    } else if (first.digits == 0 && is_small(second)) {
        date.order = DateOrder::mdy;
    } else if (is_small(first) && second.digits == 0) {
        date.order = DateOrder::dmy;
    } else if (!is_small(first) || !is_small(second)) {
        return std::nullopt;
    }
    date.short_year = first.digits != 4 && third.digits == 2;
    return date;
}

} // namespace

int month_of(std::string_view word) {
    static constexpr std::array<std::string_view, 12> months{
        " january janvier januari jänner enero gennaio janeiro",
        " february février fevrier februari febrero febbraio fevereiro",
        " march mars märz mrz marzo março maart mrt",
        " april avril abril aprile",
        " may mai mayo maggio maio mei",
        " june juin juni junio giugno junho",
        " july juillet juli julio luglio julho",
        " august août aout agosto augustus",
        " september septembre septiembre settembre setembro",
        " october octobre oktober octubre ottobre outubro",
        " november novembre noviembre novembro",
        " december décembre decembre dezember diciembre dicembre dezembro"};
    const auto holds = [&](std::string_view names) { return starts_a_word(names, word); };
    if (word.size() < 3 || std::ranges::count_if(months, holds) != 1) {
        return 0;
    }
    return static_cast<int>(std::ranges::find_if(months, holds) - months.begin()) + 1;
}

std::optional<double> DateText::read(DateOrder column_order) const {
    const DateOrder used = order != DateOrder::detect ? order : column_order;
    if (used == DateOrder::ymd && order == DateOrder::detect && !short_year) {
        return std::nullopt;
    }
    int year = parts[used == DateOrder::ymd ? 0 : 2];
    if (short_year) {
        year += year < 69 ? 2000 : 1900; // As POSIX does.
    }
    if (used == DateOrder::ymd) {
        return make_date(year, parts[1], parts[2]);
    }
    return used == DateOrder::mdy ? make_date(year, parts[0], parts[1])
                                  : make_date(year, parts[1], parts[0]);
}

std::optional<DateText> scan_date(std::string_view cell) {
    if (cell.size() < 6 || cell.size() > 60) { // From 1/2/20 to a weekday, date and time.
        return std::nullopt;
    }
    const std::string text = lower(cell);
    std::string_view rest = text;
    std::array<Token, 3> tokens{};
    char separator = 0;
    for (std::size_t count = 0; count < tokens.size();) {
        if (rest.empty()) {
            return std::nullopt;
        }
        const bool number = is_digit(rest[0]);
        const std::string_view word(rest.begin(),
                                    std::ranges::find_if_not(rest, number ? is_digit : is_letter));
        if (number && word.size() <= 4) {
            tokens[count++] = {static_cast<int>(*parse_decimal(word)), word.size()};
        } else if (word.empty() && rest.size() < text.size() &&
                   std::string_view("-/., ").find(rest[0]) != std::string_view::npos) {
            separator = separator != 0 ? separator : rest[0];
        } else if (const int month = month_of(word)) {
            tokens[count++] = {month, 0};
        } else if (!is_filler(word)) {
            return std::nullopt;
        }
        rest.remove_prefix(std::max<std::size_t>(word.size(), 1));
    }
    return is_time(rest) ? arrange(tokens, separator) : std::nullopt;
}

std::optional<double> parse_numbered_date(std::string_view cell, WeekSystem weeks) {
    if (const auto number = parse_decimal(cell)) {
        if (is_serial_date(*number)) {
            return excel_epoch + std::floor(*number);
        }
        // Eight digits, as in 20200403.
        const int digits = *number >= 1e7 && *number < 1e8 ? static_cast<int>(*number) : 0;
        return make_date(digits / 10000, digits / 100 % 100, digits % 100);
    }
    // 2020-W14-3 is the third day of that week.
    const bool has_day = cell.size() == 10 && cell[8] == '-' && cell[9] >= '1' && cell[9] <= '7';
    const auto week = scan_period(has_day ? cell.substr(0, 8) : cell);
    const auto last = week && week->unit == DateUnit::week
                          ? last_day_of_week(week->year, week->number, weeks)
                          : std::nullopt;
    return last && has_day ? *last - ('7' - cell[9]) : last;
}

} // namespace cordon
