#include "table/number_text.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/date_text.hpp"

#include <cordon/sdk/error.hpp>

#include <algorithm>
#include <string>

namespace cordon {
namespace {

using namespace std::string_view_literals;

/// With typographers' minus signs made plain, and every kind of space or apostrophe made a space.
std::string simplify(std::string_view cell) {
    static constexpr std::array<std::pair<std::string_view, char>, 7> signs{{
        {"\u2212", '-'},
        {"\u2013", '-'},
        {"\u00A0", ' '},
        {"\u202F", ' '},
        {"\u2009", ' '},
        {"\u2019", ' '},
        {"'", ' '},
    }};
    std::string text;
    while (!cell.empty()) {
        const auto* sign = std::ranges::find_if(
            signs, [&](const auto& candidate) { return cell.starts_with(candidate.first); });
        text += sign == signs.end() ? cell.front() : sign->second;
        cell.remove_prefix(sign == signs.end() ? 1 : sign->first.size());
    }
    return text;
}

/// Groups of three, as in 1,234,567, or the Indian 12,34,567.
bool is_grouped(std::string_view whole, char mark) {
    const std::vector<std::string_view> groups = split(whole, mark);
    const std::size_t inner = groups.size() > 2 && groups[1].size() == 2 && mark == ',' ? 2 : 3;
    return !groups[0].empty() && groups[0].size() <= inner && groups[0][0] != '0' &&
           groups.back().size() == 3 &&
           std::all_of(groups.begin() + 1, groups.end() - 1,
                       [&](std::string_view group) { return group.size() == inner; });
}

} // namespace

bool is_missing_text(std::string_view cell) {
    static constexpr std::array spellings{
        "na"sv, "n/a"sv, "n.a."sv, "nan"sv, "null"sv, "#n/a"sv,   "#nv"sv,    "<na>"sv,  "."sv,
        ".."sv, "..."sv, "-"sv,    "--"sv,  ":"sv,    "\u2013"sv, "\u2014"sv, "\u2026"sv};
    return cell.empty() ||
           (cell.size() <= 4 && std::ranges::find(spellings, lower(cell)) != spellings.end());
}

std::optional<double> parse_cell_number(std::string_view cell, char decimal) {
    constexpr std::size_t longest = 400; // The largest double has 309 digits.
    if (const auto plain = decimal == '.' ? parse_decimal(cell) : std::nullopt) {
        return plain;
    }
    if (cell == "inf" || cell == "-inf") {
        return cell == "inf" ? infinity : -infinity;
    }
    if (cell.empty() || cell.size() > longest) {
        return std::nullopt;
    }
    std::string text = simplify(cell);
    const std::size_t start = text[0] == '-' || text[0] == '+' ? 1 : 0;
    const std::string digits = decimal == '.' ? "0123456789, " : "0123456789. ";
    const std::size_t end = std::min(text.find_first_not_of(digits, start), text.size());
    std::string whole(trim(std::string_view(text).substr(start, end - start)));
    std::string rest = text.substr(end);
    if (const std::size_t mark = whole.find_first_of(",. "); mark != std::string::npos) {
        const char separator = whole[mark];
        if (!is_grouped(whole, separator)) {
            return std::nullopt;
        }
        std::erase(whole, separator);
    }
    if (rest.starts_with(decimal)) {
        rest[0] = '.';
    }
    text = text.substr(0, start) + whole + rest;
    return text.ends_with('%') ? parse_number(text) : parse_decimal(text);
}

bool is_number_text(std::string_view cell) {
    return parse_cell_number(cell, '.') || parse_cell_number(cell, ',');
}

bool is_value_text(std::string_view cell) { return is_number_text(cell) || scan_date(cell); }

} // namespace cordon
