#include "report/chart/typeset.hpp"

#include "core/text.hpp"

#include <array>
#include <cstdint>

namespace cordon::chart {
namespace {

constexpr char32_t replacement = 0xFFFD;
constexpr std::string_view ellipsis = "…";

struct Character {
    char32_t code;
    std::size_t bytes;
};

/// The first character of `text`; one byte as `replacement` if that is not one that XML allows.
Character first_character(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text.front());
    if (lead < 0x80) {
        return {lead, 1};
    }
    const std::size_t bytes = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < bytes) {
        return {replacement, 1};
    }
    char32_t code = lead & (0x7FU >> bytes);
    for (const char byte : text.substr(1, bytes - 1)) {
        if ((static_cast<unsigned char>(byte) & 0xC0U) != 0x80U) {
            return {replacement, 1};
        }
        code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
    const bool allowed = code >= least[bytes] && code <= 0x10FFFF && code != 0xFFFE &&
                         code != 0xFFFF && (code < 0xD800 || code > 0xDFFF);
    return allowed ? Character{code, bytes} : Character{replacement, 1};
}

double character_width(char32_t code, Font font) {
    // Hundredths of an em, from the space to the tilde.
    constexpr std::array<std::uint8_t, 95> ascii{
        28, 28, 36, 56, 56, 89, 67, 20, 34, 34, 39, 59, 28, 34,  28, 28, 56, 56, 56,
        56, 56, 56, 56, 56, 56, 56, 28, 28, 59, 59, 59, 56, 102, 67, 67, 73, 73, 67,
        62, 78, 73, 28, 50, 67, 56, 84, 73, 78, 67, 78, 73, 67,  62, 73, 67, 95, 67,
        67, 62, 28, 28, 28, 47, 56, 34, 56, 56, 50, 56, 56, 28,  56, 56, 23, 23, 50,
        23, 84, 56, 56, 56, 56, 34, 50, 28, 56, 50, 73, 50, 50,  50, 34, 26, 34, 59};
    double ems = 1.3; // Emoji, the widest of all.
    if (code < 0x7F) {
        ems = ascii[code < ' ' ? 0 : code - ' '] / 100.0;
    } else if (code == U'−' || (code >= U'⁰' && code <= U'₉')) {
        ems = 0.6;
    } else if (code < 0x530) {
        ems = 0.8; // Accented Latin, Greek and Cyrillic.
    } else if (code < 0x10000) {
        ems = 1.05;
    }
    return (ems + (font.bold ? 0.055 : 0.01)) * font.size;
}

/// How many bytes from the start of `text` fit in `width`.
std::size_t fitting(std::string_view text, Font font, double width) {
    std::size_t end = 0;
    while (end < text.size()) {
        const Character next = first_character(text.substr(end));
        width -= character_width(next.code, font);
        if (width < -1e-6) {
            break;
        }
        end += next.bytes;
    }
    return end;
}

} // namespace

std::string escape(std::string_view text) {
    std::string safe;
    safe.reserve(text.size());
    while (!text.empty()) {
        const Character next = first_character(text);
        switch (next.code) {
        case '&': safe += "&amp;"; break;
        case '<': safe += "&lt;"; break;
        case '>': safe += "&gt;"; break;
        case '"': safe += "&quot;"; break;
        case '\n': safe += '\n'; break;
        case replacement: safe += "\uFFFD"; break;
        default: safe += next.code < ' ' || next.code == 0x7F ? " " : text.substr(0, next.bytes);
        }
        text.remove_prefix(next.bytes);
    }
    return safe;
}

double text_width(std::string_view text, Font font) {
    double width = 0;
    while (!text.empty()) {
        const Character next = first_character(text);
        width += character_width(next.code, font);
        text.remove_prefix(next.bytes);
    }
    return width;
}

std::string shorten(std::string_view text, Font font, double width) {
    if (fitting(text, font, width) == text.size()) {
        return std::string(text);
    }
    const std::size_t kept = fitting(text, font, width - text_width(ellipsis, font));
    return kept == 0 ? "" : std::string(trim(text.substr(0, kept))).append(ellipsis);
}

std::string abridge(std::string_view text, Font font, double width) {
    const std::size_t head = fitting(text, font, 0.6 * width);
    if (fitting(text, font, width) == text.size() || head == 0) {
        return shorten(text, font, width);
    }
    const std::string start = std::string(text.substr(0, head)).append(ellipsis);
    const double room = width - text_width(start, font);
    if (room < 0) {
        return shorten(text, font, width);
    }
    std::string_view tail = text.substr(head);
    for (double over = text_width(tail, font) - room; over > 0 && !tail.empty();) {
        const Character next = first_character(tail);
        over -= character_width(next.code, font);
        tail.remove_prefix(next.bytes);
    }
    return start + std::string(tail);
}

std::vector<std::string> wrap(std::string_view text, Font font, double width,
                              std::size_t most_lines) {
    std::vector<std::string> lines;
    for (text = trim(text); !text.empty();) {
        std::size_t end = fitting(text, font, width);
        if (end == text.size() || end == 0 || lines.size() + 1 >= most_lines) {
            lines.push_back(abridge(text, font, width));
            break;
        }
        // A label breaks best between its parts. Paths such as policy.start_above have no spaces.
        if (const std::size_t comma = text.substr(0, end).rfind(", ");
            comma != std::string::npos && 3 * comma > end &&
            fitting(text.substr(comma + 2), font, width) == text.size() - comma - 2) {
            end = comma + 1;
        } else if (const std::size_t space = text.find_last_of(' ', end);
                   space != std::string::npos) {
            end = space;
        } else if (const std::size_t joint = text.find_last_of("._-/", end - 1);
                   joint != std::string::npos) {
            end = joint + 1;
        }
        lines.emplace_back(text.substr(0, end));
        text = trim(text.substr(end));
    }
    return lines;
}

} // namespace cordon::chart
