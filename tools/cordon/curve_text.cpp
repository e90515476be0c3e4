#include "curve_text.hpp"

#include "core/scalar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace cordon {
namespace {

constexpr std::array eighths{" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
constexpr long chart_lines = 6;

/// The mean of the values in each of `width` columns, as a whole number from 0 to `steps`.
std::vector<long> column_heights(std::span<const double> values, double low, double high,
                                 std::size_t width, long steps) {
    std::vector<long> heights;
    for (std::size_t column = 0; column < width; ++column) {
        const std::size_t first = column * values.size() / width;
        const std::size_t end = std::max(first + 1, (column + 1) * values.size() / width);
        const std::span<const double> own = values.subspan(first, end - first);
        const double mean =
            std::accumulate(own.begin(), own.end(), 0.0) / static_cast<double>(own.size());
        heights.push_back(
            high > low ? std::lround(static_cast<double>(steps) * (mean - low) / (high - low)) : 0);
    }
    return heights;
}

} // namespace

std::vector<std::string> curve_chart(const report::ListValues& curve, std::size_t width) {
    const std::size_t count = curve.values.size();
    const double low = std::min(0.0, std::ranges::min(curve.values));
    const double high = std::ranges::max(curve.values);
    const std::string top = format_number(high, 3);
    const std::string bottom = format_number(low, 3);
    const std::size_t margin = std::max(top.size(), bottom.size());
    // Each value gets the same number of columns, or each column about the same number of values.
    const std::size_t room = width - std::min(width / 2, margin + 2);
    const std::size_t columns =
        count <= room ? room / count * count : count / ((count + room - 1) / room);
    const std::vector<long> heights =
        column_heights(curve.values, low, high, columns, 8 * chart_lines);
    std::vector<std::string> lines;
    for (long line = chart_lines - 1; line >= 0; --line) {
        std::string& text =
            lines.emplace_back(fmt::format("{:>{}} │", line == chart_lines - 1 ? top : "", margin));
        for (const long height : heights) {
            text += eighths.at(static_cast<std::size_t>(std::clamp(height - 8 * line, 0L, 8L)));
        }
    }
    lines.push_back(fmt::format("{:>{}} └{:─<{}}", bottom, margin, "", columns));
    const std::string first = curve.day(0);
    lines.push_back(fmt::format("{:{}}{} {:>{}}", "", margin + 2, first, curve.day(count - 1),
                                columns - std::min(columns, first.size() + 1)));
    return lines;
}

std::string sparkline(std::span<const double> values, double low, double high, std::size_t width) {
    std::string text;
    for (const long height : column_heights(values, low, high, width, 7)) {
        text += eighths.at(static_cast<std::size_t>(std::clamp(height, 0L, 7L) + 1));
    }
    return text;
}

} // namespace cordon
