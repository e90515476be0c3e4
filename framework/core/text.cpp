#include "core/text.hpp"

#include <algorithm>
#include <numeric>

namespace cordon {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

constexpr auto lower_letter = [](char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
};

/// Insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> before(b.size() + 1);
    std::vector<std::size_t> last(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (std::size_t i = 1; i <= a.size(); ++i) {
        before.swap(last);
        last.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
            row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + change});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], before[j - 2] + 1);
            }
        }
    }
    return row.back();
}

} // namespace

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) {
        return text.substr(text.size());
    }
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lower(std::string_view text) {
    std::string lowered(text);
    std::ranges::transform(lowered, lowered.begin(), lower_letter);
    return lowered;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
    return std::ranges::equal(a, b, {}, lower_letter, lower_letter);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (;;) {
        const std::size_t end = text.find(separator);
        parts.push_back(text.substr(0, end));
        if (end == std::string_view::npos) {
            return parts;
        }
        text.remove_prefix(end + 1);
    }
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
    std::string joined;
    for (const std::string& part : parts) {
        if (&part != parts.data()) {
            joined += separator;
        }
        joined += part;
    }
    return joined;
}

std::size_t display_width(std::string_view text) {
    return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_character));
}

std::size_t character_start(std::string_view text, std::size_t offset) {
    while (offset > 0 && offset < text.size() && continues_character(text[offset])) {
        --offset;
    }
    return offset;
}

std::string printable(std::string_view text) {
    std::string shown(text);
    std::ranges::replace_if(
        shown, [](unsigned char byte) { return byte < 0x20 || byte == 0x7F; }, ' ');
    // Terminals obey U+0080 to U+009F too.
    for (std::size_t at = 0; (at = shown.find('\xC2', at)) != std::string::npos; ++at) {
        if ((static_cast<unsigned char>(shown[at + 1]) & 0xE0U) == 0x80U) {
            shown.replace(at, 2, 1, ' ');
        }
    }
    return shown;
}

std::string in_quotes(std::string_view text) {
    constexpr std::size_t longest = 120;
    std::string result = "\"";
    result += text.substr(0, character_start(text, longest));
    result += text.size() > longest ? "...\"" : "\"";
    return result;
}

std::optional<std::size_t> match_name(std::string_view name, std::span<const std::string> names) {
    if (const auto exact = std::ranges::find(names, name); exact != names.end()) {
        return static_cast<std::size_t>(exact - names.begin());
    }
    std::optional<std::size_t> found;
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (equal_ignoring_case(names[index], name)) {
            if (found && names[*found] != names[index]) {
                return std::nullopt;
            }
            found = found.value_or(index);
        }
    }
    return found;
}

std::string suggest(std::string_view name, std::span<const std::string> names) {
    constexpr std::size_t most_listed = 24;
    const std::string lowered = lower(name.substr(0, 100));
    const std::string* nearest = nullptr;
    std::size_t least = 1 + (lowered.size() + 1) / 3;
    for (const std::string& candidate : names) {
        const std::string other = lower(std::string_view(candidate).substr(0, 100));
        const bool is_part = other.ends_with('.' + lowered) || other.starts_with(lowered + '.');
        const std::size_t distance = is_part ? 0 : edit_distance(lowered, other);
        if (distance < least && distance < lowered.size()) {
            least = distance;
            nearest = &candidate;
        }
    }
    if (nearest != nullptr) {
        return "Did you mean " + in_quotes(*nearest) + '?';
    }
    if (names.empty()) {
        return "There is none to choose from.";
    }
    std::vector<std::string> listed;
    for (const std::string& candidate : names) {
        if (listed.size() == most_listed) {
            return "Choose from: " + join(listed) + ", ...";
        }
        if (std::ranges::count(listed, candidate) == 0) {
            listed.push_back(candidate);
        }
    }
    return "Choose from: " + join(listed) + '.';
}

} // namespace cordon
