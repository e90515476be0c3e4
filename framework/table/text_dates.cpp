// Columns of dates, and the choice of their order.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/date_text.hpp"
#include "table/text_table.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace cordon {
namespace {

/// What one order makes of the cells that do not settle their own.
struct Reading {
    DateOrder order;
    const char* name;
    std::size_t failures = 0;
    double first = infinity;
    double last = -infinity;

    void add(std::optional<double> date) {
        failures += date ? 0 : 1;
        first = std::min(first, date.value_or(first));
        last = std::max(last, date.value_or(last));
    }
};

} // namespace

DateOrder Typist::date_order(const TextColumn& cells) const {
    std::array<Reading, 3> readings{
        {{DateOrder::dmy, "dmy"}, {DateOrder::mdy, "mdy"}, {DateOrder::ymd, "ymd"}}};
    auto& [dmy, mdy, ymd] = readings;
    std::optional<std::size_t> doubtful;
    for (std::size_t row = 0; row < cells.size(); ++row) {
        const auto date = parse_iso_date(cells[row]) ? std::nullopt : scan_date(cells[row]);
        if (!date || date->order != DateOrder::detect) {
            continue;
        }
        for (Reading& reading : readings) {
            reading.add(date->read(reading.order));
        }
        // No country writes the month first with points.
        if (!doubtful && date->separator != '.' && date->read(dmy.order) != date->read(mdy.order)) {
            doubtful = row;
        }
    }
    const Reading& best = mdy.failures < dmy.failures ? mdy : dmy;
    // 20-03-15 and 20-03-16 are a year apart if the day comes first, which is hard to believe.
    const bool year_first = ymd.failures == 0 && ymd.last - ymd.first < best.last - best.first;
    if (!doubtful || (!year_first && (dmy.failures > 0 || mdy.failures > 0))) {
        return best.order;
    }
    const Reading& other = dmy.failures == mdy.failures ? mdy : ymd;
    const DateText date = *scan_date(cells[*doubtful]);
    throw InputError(table_.locate(*doubtful),
                     fmt::format("the date {} may be {} or {}, and no other date in the file tells "
                                 "whether the day or the month comes first",
                                 in_quotes(cells[*doubtful]),
                                 format_date(date.read(best.order).value_or(missing)),
                                 format_date(date.read(other.order).value_or(missing))),
                     fmt::format("Add \"date_order: {}\" or \"date_order: {}\" beside the file.",
                                 best.name, other.name));
}

std::vector<double> Typist::days(const TextColumn& cells) const {
    DateOrder order = table_.options.date_order;
    std::vector<double> dates(cells.size(), missing);
    for (std::size_t row = 0; row < cells.size(); ++row) {
        const std::string_view cell = cells[row];
        std::optional<double> date = parse_iso_date(cell);
        if (!date && table_.is_missing(cell)) {
            continue;
        }
        date = date ? date : parse_numbered_date(cell, table_.options.weeks);
        const auto text = date ? std::nullopt : scan_date(cell);
        if (text) {
            if (order == DateOrder::detect && text->order == DateOrder::detect) {
                order = date_order(cells);
            }
            date = text->read(order);
        }
        if (!date) {
            throw InputError(
                table_.locate(row),
                fmt::format("{} in column {} is not a date", in_quotes(cell),
                            in_quotes(cells.name())),
                text
                    ? "The calendar has no such day, in the order that \"date_order\" or the other "
                      "dates give. Correct it."
                    : "Write dates in full, such as 2020-03-17. Days that are numbered go in a "
                      "column called \"day\".");
        }
        dates[row] = *date;
    }
    return dates;
}

} // namespace cordon
