#include "core/scalar.hpp"

#include "core/text.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <charconv>
#include <cmath>

namespace cordon {
namespace {

template <class Number>
std::optional<Number> parse_whole_text(std::string_view text) {
    Number value{};
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

} // namespace

std::optional<double> parse_decimal(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    const auto value = parse_whole_text<double>(text);
    return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<double> parse_number(std::string_view text) {
    text = trim(text);
    if (text.ends_with('%')) {
        // Moving the exponent makes 0.9% the same double as 0.009; dividing would not.
        const std::string digits(trim(text.substr(0, text.size() - 1)));
        const auto percent = parse_decimal(digits);
        return percent ? std::optional(parse_decimal(digits + "e-2").value_or(*percent / 100))
                       : std::nullopt;
    }
    const std::size_t slash = text.find('/');
    if (slash == std::string_view::npos) {
        return parse_decimal(text);
    }
    const auto above = parse_decimal(trim(text.substr(0, slash)));
    const auto below = parse_decimal(trim(text.substr(slash + 1)));
    if (!above || !below || *below == 0 || !std::isfinite(*above / *below)) {
        return std::nullopt;
    }
    return *above / *below;
}

std::optional<double> parse_iso_date(std::string_view text) {
    if (text.size() != 10 || text[4] != '-' || text[7] != '-') {
        return std::nullopt;
    }
    const auto year = parse_whole_text<int>(text.substr(0, 4));
    const auto month = parse_whole_text<int>(text.substr(5, 2));
    const auto day = parse_whole_text<int>(text.substr(8, 2));
    return year && month && day ? make_date(*year, *month, *day) : std::nullopt;
}

std::string format_number(double value, int digits) {
    if (std::isnan(value)) {
        return {};
    }
    const double size = std::abs(value);
    if (size >= std::pow(10.0, digits) - 0.5 && size < 1e9) {
        return fmt::format("{:.0f}", value);
    }
    return fmt::format("{:.{}g}", value + 0.0, digits);
}

} // namespace cordon
