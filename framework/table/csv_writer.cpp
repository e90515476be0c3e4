#include "table/csv_writer.hpp"

#include "table/shortest_decimal.hpp"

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

/// A date or a truth value.
void write_other(ColumnType type, double number, CellText& cell) {
    char* end = cell.text.data();
    if (type == ColumnType::date && number >= 0 && number < 1e6) {
        // As format_date, without the cost of printf, for the years 1970 to 4707.
        const std::chrono::year_month_day date(to_sys_days(number));
        end =
            fmt::format_to(end, FMT_COMPILE("{}-{:02}-{:02}"), static_cast<int>(date.year()),
                           static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
    } else if (!std::isnan(number)) {
        const char* const truth = number != 0 ? "true" : "false";
        const std::string text = type == ColumnType::date ? format_date(number) : truth;
        end += text.copy(end, CellText::longest);
    }
    cell.length = static_cast<std::uint8_t>(end - cell.text.data());
}

void write_cells(ColumnType type, std::span<const double> numbers, CellText* cells) {
    // The labels of a sweep stay the same for many rows.
    const bool is_constant =
        std::ranges::all_of(numbers, [&](double number) { return number == numbers.front(); });
    const std::size_t count = is_constant ? 1 : numbers.size();
    if (type == ColumnType::number) {
        write_shortest(numbers.first(count), cells);
    } else {
        for (std::size_t row = 0; row < count; ++row) {
            write_other(type, numbers[row], cells[row]);
        }
    }
    std::fill(cells + count, cells + numbers.size(), CellText(cells[0]));
}

/// Appends up to `decimal_batch` rows. `cells` has room for as many of each column.
void append_batch(std::string& out, const Table& table, std::size_t first_row, std::size_t count,
                  CellText* cells) {
    // It stands for the length of a text that is not empty.
    constexpr std::uint8_t see_column = 255;
    const std::size_t width = table.columns.size();
    std::size_t room = count * width * (CellText::longest + 1) + sizeof(CellText);
    for (std::size_t index = 0; index < width; ++index) {
        const Column& column = table.columns[index];
        CellText* const own = cells + index * count;
        if (!column.is_text()) {
            write_cells(column.type, std::span(column.numbers).subspan(first_row, count), own);
            continue;
        }
        for (std::size_t row = 0; row < count; ++row) {
            const std::size_t length = column.texts[first_row + row].size();
            own[row].length = length > 0 ? see_column : 0;
            room += 2 * length; // Each character may be a quote, which is doubled.
        }
    }
    const std::size_t used = out.size();
    out.resize(used + room);
    char* end = out.data() + used;
    std::string text;
    for (std::size_t row = 0; row < count; ++row) {
        for (std::size_t index = 0; index < width; ++index) {
            const CellText& cell = cells[index * count + row];
            if (const std::size_t length = cell.length; length != see_column) {
                std::memcpy(end, cell.text.data(), CellText::longest);
                end += length;
            } else {
                text.clear();
                append_text(text, table.columns[index].texts[first_row + row]);
                end += text.copy(end, text.size());
            }
            *end++ = ',';
        }
        end[-1] = '\n';
    }
    out.resize(static_cast<std::size_t>(end - out.data()));
}

} // namespace

std::string csv_header(const Table& table) {
    std::string line;
    for (const Column& column : table.columns) {
        append_text(line, column.name);
        line += &column == &table.columns.back() ? '\n' : ',';
    }
    return line;
}

void append_csv(std::string& out, const Table& table, std::size_t first_row, std::size_t count) {
    std::vector<CellText> cells(table.columns.size() * std::min(count, decimal_batch));
    for (std::size_t done = 0; done < count; done += decimal_batch) {
        append_batch(out, table, first_row + done, std::min(decimal_batch, count - done),
                     cells.data());
    }
}

std::size_t csv_room(const Table& table) {
    return table.rows() * table.columns.size() * (CellText::longest + 1) + sizeof(CellText);
}

std::string csv_body(const Table& table) {
    std::string out;
    // Reserved at once, to avoid copies as it grows. Pages that are never written cost no memory.
    out.reserve(csv_room(table));
    append_csv(out, table, 0, table.rows());
    return out;
}

} // namespace cordon
