#include "report/chart/ticks.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace cordon::chart {
namespace {

int exponent_of(double value) { return static_cast<int>(std::floor(std::log10(std::abs(value)))); }

/// With commas between thousands, a true minus sign and no trailing zeros unless `padded`.
std::string decimal(double value, int decimals, bool padded = false) {
    std::string text = fmt::format("{:.{}f}", std::abs(value), std::max(decimals, 0));
    if (decimals > 0 && !padded) {
        text.erase(text.find_last_not_of('0') + 1);
        text.erase(text.find_last_not_of('.') + 1);
    }
    for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3) {
        text.insert(end - 3, ",");
    }
    return value < 0 ? "−" + text : text;
}

std::string power_of_ten(int exponent) {
    constexpr std::array digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string text = "10";
    for (const char digit : std::to_string(exponent)) {
        text += digit == '-' ? "⁻" : digits[static_cast<std::size_t>(digit - '0')];
    }
    return text;
}

/// `largest` sets the unit and `step` the precision, so that an axis is labelled in one manner.
std::string tick_label(double value, double largest, double step) {
    if (value == 0) {
        return "0";
    }
    const int size = exponent_of(largest);
    const int precision = exponent_of(step * 1.001);
    if (size < -4 || size >= 15) {
        return decimal(value / std::pow(10.0, size), size - precision) + "×" + power_of_ten(size);
    }
    if (size >= 6) {
        constexpr std::array names{"M", "bn", "tn"};
        const int unit = size / 3 * 3;
        return decimal(value / std::pow(10.0, unit), unit - precision) +
               names[static_cast<std::size_t>(size / 3 - 2)];
    }
    return decimal(value, -precision, true);
}

/// The least of 1, 2, 5, 10... times a power of ten that is at least `least`.
double round_step(double least) {
    const double power = std::pow(10.0, exponent_of(least));
    for (const double factor : {1, 2, 5}) {
        if (factor * power >= least * (1 - 1e-9)) {
            return factor * power;
        }
    }
    return 10 * power;
}

std::vector<Tick> linear_ticks(double low, double high, int count) {
    const double step = round_step((high - low) / count);
    const double first = std::ceil(low / step - 1e-9);
    const double last = std::floor(high / step + 1e-9);
    const double largest = std::max({std::abs(first), std::abs(last), 1.0}) * step * 1.000001;
    std::vector<Tick> ticks;
    for (int index = 0; index <= count && first + index <= last; ++index) {
        const double value = (first + index) * step;
        ticks.push_back({value, tick_label(value, largest, step)});
    }
    return ticks;
}

std::vector<Tick> log_ticks(double low, double high, int count) {
    const double decades = std::log10(high) - std::log10(low);
    if (decades < 1) {
        return linear_ticks(low, high, count);
    }
    const int stride = static_cast<int>(std::ceil(decades / count));
    const std::vector<double> factors = decades * 3 <= count ? std::vector<double>{1, 2, 5}
                                        : decades * 2 <= count || decades < 2
                                            ? std::vector<double>{1, 3}
                                            : std::vector<double>{1};
    const bool extreme = low < 2e-5 || high >= 1e15;
    std::vector<Tick> ticks;
    for (int exponent = exponent_of(low); exponent <= exponent_of(high) + 1; ++exponent) {
        for (const double factor : factors) {
            const double power = std::pow(10.0, exponent);
            const double value = factor * power;
            if (exponent % stride != 0 || value < low * (1 - 1e-9) || value > high * (1 + 1e-9)) {
                continue;
            }
            const std::string times = factor == 1 ? "" : decimal(factor, 0) + "×";
            ticks.push_back({value, extreme ? times + power_of_ten(exponent)
                                            : tick_label(value, value * 1.001, power)});
        }
    }
    return ticks;
}

constexpr std::array month_names{"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                 "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

/// With its year below, unless the tick before it has the same.
void add_date_tick(std::vector<Tick>& ticks, double day, bool with_day) {
    const std::chrono::year_month_day date(to_sys_days(day));
    const bool new_year =
        ticks.empty() ||
        std::chrono::year_month_day(to_sys_days(ticks.back().value)).year() != date.year();
    const char* const month = month_names[static_cast<unsigned>(date.month()) - 1];
    ticks.push_back(
        {day, with_day ? fmt::format("{} {}", static_cast<unsigned>(date.day()), month) : month,
         new_year ? std::to_string(static_cast<int>(date.year())) : ""});
}

std::vector<Tick> date_ticks(double low, double high, int count) {
    const auto parts = [](double day) { return std::chrono::year_month_day(to_sys_days(day)); };
    const double least = (high - low) / count;
    const int days = least <= 1 ? 1 : least <= 2 ? 2 : least <= 7 ? 7 : least <= 14 ? 14 : 0;
    int months = 12 * static_cast<int>(round_step(std::max(1.0, least / 365)));
    for (const int fewer : {6, 3, 2, 1}) {
        months = least <= 30.5 * fewer ? fewer : months;
    }
    std::vector<Tick> ticks;
    for (auto day = static_cast<int>(std::ceil(low)); day <= high; ++day) {
        const auto date = parts(day);
        const int year = static_cast<int>(date.year());
        const unsigned month = static_cast<unsigned>(date.month()) - 1;
        const auto day_of_month = static_cast<unsigned>(date.day());
        constexpr int monday = 4;
        if (days > 0 ? (day - monday) % days != 0
                     : day_of_month != 1 || (year * 12 + static_cast<int>(month)) % months != 0) {
            continue;
        }
        if (months < 12) {
            add_date_tick(ticks, day, days > 0);
        } else {
            ticks.push_back({static_cast<double>(day), std::to_string(year)});
        }
    }
    return ticks;
}

} // namespace

std::vector<Tick> make_ticks(AxisKind kind, double low, double high, int count) {
    if (kind == AxisKind::date && !format_date(low).empty() && !format_date(high).empty()) {
        return date_ticks(low, high, count);
    }
    return kind == AxisKind::log ? log_ticks(low, high, count) : linear_ticks(low, high, count);
}

std::vector<Tick> ticks_among(const std::vector<double>& days, int count) {
    const std::size_t stride = (days.size() - 1) / static_cast<std::size_t>(count) + 1;
    std::vector<Tick> ticks;
    for (std::size_t index = 0; index < days.size(); index += stride) {
        if (!format_date(days[index]).empty()) {
            add_date_tick(ticks, days[index], true);
        }
    }
    return ticks;
}

std::string readable(double value, int digits) {
    if (!std::isfinite(value)) {
        return std::isnan(value) ? "" : value > 0 ? "∞" : "−∞";
    }
    if (value == 0) {
        return "0";
    }
    // Printing first rounds 9.9999e-9 up to the next power, as arithmetic would not.
    const std::string printed = fmt::format("{:.{}e}", value, digits - 1);
    const std::size_t split = printed.find('e');
    const int size = std::stoi(printed.substr(split + 1));
    if (size < -5 || size >= 15) {
        std::string mantissa = printed.substr(0, split);
        mantissa.erase(mantissa.find_last_not_of('0') + 1);
        mantissa.erase(mantissa.find_last_not_of('.') + 1);
        return (value < 0 ? "−" + mantissa.substr(1) : mantissa) + "×" + power_of_ten(size);
    }
    return decimal(value, digits - 1 - size);
}

} // namespace cordon::chart
