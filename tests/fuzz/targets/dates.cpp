// Dates and numbers as cells spell them, a line for each. Bars divide the parts of a date.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/date_text.hpp"
#include "table/number_text.hpp"
#include "table/period_text.hpp"
#include "table/text_table.hpp"
#include "targets.hpp"

#include <cordon/sdk/date.hpp>

#include <cmath>

namespace cordon::fuzz {
namespace {

void require_day(std::optional<double> date) {
    require(!date || std::isnan(*date) || parse_iso_date(format_date(*date)) == date,
            "a date is a day of the calendar, and reads back from its ISO form");
}

void read_cell(std::string_view cell) {
    if (const auto date = parse_iso_date(cell)) {
        require(format_date(*date) == cell, "an ISO date has one spelling");
    }
    require_day(parse_numbered_date(cell));
    if (const auto text = scan_date(cell)) {
        for (const DateOrder order : {DateOrder::dmy, DateOrder::mdy, DateOrder::ymd}) {
            require_day(text->read(order));
            require(!parse_iso_date(cell) || text->read(order) == parse_iso_date(cell),
                    "no order changes an ISO date");
        }
    }
    if (const auto period = scan_period(cell)) {
        for (const WeekSystem system : {WeekSystem::iso, WeekSystem::mmwr}) {
            require_day(last_day_of_week(period->year, period->number, system));
        }
        require_day(last_day_of_month(period->year, period->number));
    }
    if (double quick = 0; parse_short_decimal(cell, quick)) {
        require(parse_decimal(cell) == quick, "the quick way to a number gives the exact one");
    }
    for (const auto number :
         {parse_number(cell), parse_cell_number(cell, '.'), parse_cell_number(cell, ',')}) {
        require(!std::isnan(number.value_or(0)), "no text reads as NaN");
    }
}

/// Each line holds a year and a week or month, or a year, a month and a day. The first names them.
void read_parts(std::string_view bytes) {
    TextTable text{"t.csv"};
    for (const std::string_view line : split(bytes, '\n')) {
        std::vector<std::string_view> cells = split(line, '|');
        if (text.columns.empty()) {
            cells.resize(std::clamp<std::size_t>(cells.size(), 2, 3));
            for (const std::string_view name : cells) {
                text.columns.emplace_back(std::string(name));
            }
            continue;
        }
        cells.resize(text.columns.size());
        for (std::size_t part = 0; part < cells.size(); ++part) {
            text.columns[part].push_back(cells[part]);
        }
        text.lines.push_back(text.lines.size() + 2);
    }
    std::vector<const TextColumn*> parts(text.columns.size());
    std::ranges::transform(text.columns, parts.begin(), [](const auto& part) { return &part; });
    text.options.weeks = static_cast<WeekSystem>(bytes.size() % 3);
    for (const double date : Typist(text).periods(parts).days) {
        require_day(date);
    }
}

} // namespace

void dates(std::string_view bytes) {
    if (bytes.find('|') < bytes.find('\n')) {
        read_parts(bytes);
        return;
    }
    TextTable text{"t.csv"};
    TextColumn& cells = text.columns.emplace_back("date");
    for (const std::string_view cell : split(bytes, '\n')) {
        read_cell(cell);
        cells.push_back(cell);
        text.lines.push_back(cells.size());
    }
    Typist typist(text);
    accepted([&] { require(typist.infer(cells).size() == cells.size(), "no cell is lost"); });
    accepted([&] { require(typist.numbers(cells).size() == cells.size(), "no number is lost"); });
    for (const double date : typist.dates(cells)) {
        require_day(date);
    }
}

} // namespace cordon::fuzz
