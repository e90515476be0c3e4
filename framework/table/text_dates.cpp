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

constexpr double year_2050 = 29220; ///< Its first day.

/// The result of reading the ambiguous cells in one order: how many fail, and the dates' range.
struct OrderTrial {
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
    std::array<OrderTrial, 3> trials{
        {{DateOrder::dmy, "dmy"}, {DateOrder::mdy, "mdy"}, {DateOrder::ymd, "ymd"}}};
    auto& [dmy, mdy, ymd] = trials;
    std::optional<std::size_t> doubtful;
    bool has_points = false;
    for (std::size_t row = 0; row < cells.size(); ++row) {
        const auto date = parse_iso_date(cells[row]) ? std::nullopt : scan_date(cells[row]);
        if (!date || date->order != DateOrder::detect) {
            continue;
        }
        for (OrderTrial& trial : trials) {
            trial.add(date->read(trial.order));
        }
        if (!doubtful && date->read(dmy.order) != date->read(mdy.order)) {
            doubtful = row;
            has_points = date->separator == '.';
        }
    }
    const OrderTrial& best = mdy.failures < dmy.failures ? mdy : dmy;
    // 20-03-15 and 20-03-16 are a year apart if the day comes first, which is hard to believe.
    const bool year_first = ymd.failures == 0 && ymd.last - ymd.first < best.last - best.first;
    if (!doubtful || (!year_first && (dmy.failures > 0 || mdy.failures > 0))) {
        return best.order;
    }
    const DateText date = *scan_date(cells[*doubtful]);
    // No country writes the month first with points.
    if (has_points && !year_first) {
        table_.tell(Severity::note,
                    fmt::format("{}: {} was read as {}, with the day first. \"date_order\" sets "
                                "another order.",
                                table_.file, in_quotes(cells[*doubtful]),
                                format_date(date.read(dmy.order).value_or(missing))));
        return dmy.order;
    }
    const OrderTrial& other = dmy.failures == mdy.failures && !has_points ? mdy : ymd;
    throw InputError(table_.locate(*doubtful),
                     fmt::format("the date {} may be {} or {}, and no other date in the file tells "
                                 "whether the day or the month comes first",
                                 in_quotes(cells[*doubtful]),
                                 format_date(date.read(best.order).value_or(missing)),
                                 format_date(date.read(other.order).value_or(missing))),
                     fmt::format("Add \"date_order: {}\" or \"date_order: {}\" beside the file.",
                                 best.name, other.name));
}

/// A spreadsheet set to another country turns 03/04/2020 into the wrong date, and leaves 13/04/2020
/// as text. The column then mixes the two forms, and swapping day and month brings them together.
void Typist::check_swapped(const TextColumn& cells, std::span<const double> dates) const {
    OrderTrial as_read{};
    OrderTrial swapped{};
    std::optional<std::size_t> example;
    for (std::size_t row = 0; row < cells.size(); ++row) {
        if (std::isnan(dates[row])) {
            continue;
        }
        const std::chrono::year_month_day parts(to_sys_days(dates[row]));
        const auto turned =
            make_date(static_cast<int>(parts.year()), static_cast<int>(unsigned{parts.day()}),
                      static_cast<int>(unsigned{parts.month()}));
        if (parse_iso_date(cells[row]).has_value() != turned.has_value()) {
            return;
        }
        as_read.add(dates[row]);
        swapped.add(turned.value_or(dates[row]));
        example = turned && turned != dates[row] ? row : example;
    }
    if (example && swapped.last - swapped.first < as_read.last - as_read.first) {
        table_.tell(Severity::warning,
                    fmt::format("{}:{}: {} may have its day and month swapped, as may every such "
                                "date: only the days past the 12th are written another way. A "
                                "spreadsheet does that to dates from another country. Import the "
                                "original again, with this column as text.",
                                table_.file, table_.lines[*example], cells[*example]));
    }
}

std::vector<double> Typist::days(const TextColumn& cells) const {
    DateOrder order = table_.options.date_order;
    std::vector<double> dates(cells.size(), missing);
    std::optional<std::size_t> first_serial;
    std::optional<std::size_t> far_year;
    bool has_text = false;
    for (std::size_t row = 0; row < cells.size(); ++row) {
        const std::string_view cell = cells[row];
        std::optional<double> date = parse_iso_date(cell);
        if (!date && table_.is_missing(cell)) {
            continue;
        }
        if (const auto serial = date ? std::nullopt : parse_decimal(cell);
            serial && is_serial_date(*serial)) {
            date = table_.serial_epoch + std::floor(*serial);
            first_serial = first_serial.value_or(row);
        }
        date = date ? date : parse_numbered_date(cell, table_.options.weeks);
        const auto text = date ? std::nullopt : scan_date(cell);
        if (text) {
            if (order == DateOrder::detect && text->order == DateOrder::detect) {
                order = date_order(cells);
            }
            date = text->read(order);
            has_text = true;
            far_year = text->short_year && date >= year_2050 ? row : far_year;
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
    const auto tell_reading = [&](Severity severity, std::size_t row, const char* advice) {
        table_.tell(severity,
                    fmt::format("{}:{}: {} was read as {}{}", table_.file, table_.lines[row],
                                in_quotes(cells[row]), format_date(dates[row]), advice));
    };
    if (first_serial) {
        // Today's dates, counted from 1960 or 1970, look like serial numbers from before 1982.
        const bool is_early = parse_decimal(cells[*first_serial]) < 30000;
        tell_reading(is_early ? Severity::warning : Severity::note, *first_serial,
                     is_early ? ", as a spreadsheet counts days. R, Stata and SAS count from other "
                                "years: have them write dates, such as 2020-03-17."
                              : ", as a spreadsheet counts days.");
    }
    if (far_year) {
        tell_reading(Severity::warning, *far_year, ". For another century, write years in full.");
    }
    if (has_text) {
        check_swapped(cells, dates);
    }
    return dates;
}

} // namespace cordon
