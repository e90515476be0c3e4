#include "table/csv_writer.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <string_view>
#include <vector>

namespace cordon {
namespace {

void append_text(std::string& out, std::string_view text) {
    // Readers take one apostrophe off, so text that has its own before such a sign gets another.
    const std::size_t first = text.find_first_not_of("' ");
    const bool formula = first != std::string_view::npos &&
                         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
    // A spreadsheet set to semicolons or tabs would start a new cell there.
    const bool quoted = text.find_first_of(",;\t\"\r\n") != std::string_view::npos ||
                        text.starts_with(' ') || text.ends_with(' ');
    out += quoted ? "\"" : "";
    out += formula ? "'" : "";
    for (const char c : text) {
        out.append(c == '"' ? 2 : 1, c);
    }
    out += quoted ? "\"" : "";
}

/// The text of a column's latest cell. In a sweep, the next one is often the same.
struct Cell {
    static constexpr std::size_t capacity = 32; // A double prints in at most 24 bytes.

    double value = missing;
    std::array<char, capacity> text{};
    std::size_t length = 0;

    void set(ColumnType type, double number) {
        if (number == value) {
            return;
        }
        value = number;
        char* end = text.data();
        if (type == ColumnType::number && !std::isnan(number)) {
            end = fmt::format_to(end, FMT_COMPILE("{}"), number + 0.0); // Turns -0 into 0.
        } else if (type == ColumnType::date && number >= 0 && number < 1e6) {
            // As format_date, without the cost of printf, for the years 1970 to 4707.
            const std::chrono::year_month_day date(to_sys_days(number));
            end = fmt::format_to(end, FMT_COMPILE("{}-{:02}-{:02}"), static_cast<int>(date.year()),
                                 static_cast<unsigned>(date.month()),
                                 static_cast<unsigned>(date.day()));
        } else if (!std::isnan(number)) {
            const char* const truth = number != 0 ? "true" : "false";
            end =
                std::ranges::copy(type == ColumnType::date ? format_date(number) : truth, end).out;
        }
        length = static_cast<std::size_t>(end - text.data());
    }
};

} // namespace

std::string csv_header(const Table& table) {
    std::string line;
    for (const Column& column : table.columns) {
        append_text(line, column.name);
        line += &column == &table.columns.back() ? '\n' : ',';
    }
    return line;
}

std::string csv_body(const Table& table) {
    const std::size_t row_room = table.columns.size() * (Cell::capacity + 1);
    std::vector<Cell> cells(table.columns.size());
    std::string out;
    // Reserved at once, to avoid copies as it grows. Pages that are never written cost no memory.
    out.reserve(table.rows() * row_room);
    std::string text;
    std::size_t used = 0;
    for (std::size_t row = 0, rows = table.rows(); row < rows; ++row) {
        if (out.size() < used + row_room) {
            out.resize(used + row_room * std::min<std::size_t>(rows - row, 1024));
        }
        for (std::size_t index = 0; index < cells.size(); ++index) {
            const Column& column = table.columns[index];
            if (!column.is_text()) {
                cells[index].set(column.type, column.numbers[row]);
                std::memcpy(&out[used], cells[index].text.data(), Cell::capacity);
                used += cells[index].length;
            } else if (!column.texts[row].empty()) {
                text.clear();
                append_text(text, column.texts[row]);
                out.resize(std::max(out.size(), used + text.size() + row_room));
                used += text.copy(&out[used], text.size());
            }
            out[used++] = index + 1 < cells.size() ? ',' : '\n';
        }
    }
    out.resize(used);
    return out;
}

} // namespace cordon
