#include "report/page/listing.hpp"

#include "report/chart/ticks.hpp"
#include "report/chart/typeset.hpp"
#include "report/words/phrases.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::report {
namespace {

constexpr std::size_t most_rows = 500;
constexpr std::size_t most_columns = 80;

std::string brief(const std::string& text) { return chart::escape(chart::shorten(text, {}, 2400)); }

std::string heading_html(const Column& column) {
    const bool numeric = column.type == ColumnType::number;
    return fmt::format(R"(<th scope="col"{}><button title="{}">{}</button><small>{}</small>)",
                       numeric ? "" : R"( class="text")", brief(column.title), brief(column.name),
                       brief(column.unit));
}

std::string cell_html(const Column& column, std::size_t row, double dust) {
    if (column.is_empty(row)) {
        return "<td>";
    }
    const std::string text = readable_cell(column, row, 5);
    if (column.type == ColumnType::number) {
        // Sorting goes by the value, since rounding makes ties.
        return fmt::format(R"(<td title="{:.12g}">{})", column.numbers[row],
                           is_dust(column.numbers[row], dust) ? about_zero : text);
    }
    return fmt::format(R"(<td class="{}">{})", text.size() > 40 ? "text long" : "text",
                       brief(text));
}

} // namespace

std::string listing_html(const Listing& listing, std::size_t most_bytes) {
    const Table& table = *listing.table;
    const std::span columns(table.columns.data(), std::min(table.columns.size(), most_columns));
    std::string html = "<thead><tr>";
    for (const Column& column : columns) {
        html += heading_html(column);
    }
    html += "<tbody>";
    std::size_t rows = 0;
    for (; rows < std::min(table.rows(), most_rows) && html.size() < most_bytes; ++rows) {
        html += "\n<tr>";
        for (std::size_t index = 0; index < columns.size(); ++index) {
            html += cell_html(columns[index], rows, listing.dust.empty() ? 0 : listing.dust[index]);
        }
    }
    std::string extent = count_of(listing.total_rows, "row");
    if (rows < listing.total_rows) {
        extent = chart::readable(static_cast<double>(rows)) + " of " + extent;
    }
    if (columns.size() < table.columns.size()) {
        extent += fmt::format(", {} of {} columns", columns.size(), table.columns.size());
    }
    return fmt::format(
        R"(<h3>{0}{3}.csv <small>{1}</small></h3>)"
        R"(<div class="scroll" tabindex="0"><table aria-label="{0}">{2}</table></div>)",
        brief(table.name), extent, html, listing.is_partitioned ? "/part-*" : "");
}

} // namespace cordon::report
