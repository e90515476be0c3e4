#include "core/text.hpp"
#include "support/catch.hpp"
#include "table/text_table.hpp"

#include <cordon/sdk/date.hpp>

namespace cordon::test {
namespace {

/// Each column is "HEADER|cell|cell". Gives the unit, the dates, and then what was said.
std::string periods_of(const std::vector<std::string>& columns, const ReadOptions& options = {}) {
    Notes notes;
    TextTable table{.file = "t.csv", .options = options, .notes = &notes};
    for (const std::string& column : columns) {
        const auto cells = split(column, '|');
        table.columns.emplace_back(std::string(cells[0]));
        for (std::size_t row = 1; row < cells.size(); ++row) {
            table.columns.back().push_back(cells[row]);
            table.lines.push_back(row + 1);
        }
    }
    std::vector<const TextColumn*> parts;
    parts.reserve(columns.size());
    for (const TextColumn& column : table.columns) {
        parts.push_back(&column);
    }
    const Dates dates = Typist(table).periods(parts);
    std::string text = std::array{"day", "week", "month"}[static_cast<std::size_t>(dates.unit)];
    for (const double day : dates.days) {
        text += ' ' + format_date(day);
    }
    for (const Note& note : notes.all()) {
        text += (note.severity == Severity::warning ? " warning: " : " note: ") + note.text;
    }
    return text;
}

std::string period_refusal(const std::vector<std::string>& columns) {
    return error_of([&] { periods_of(columns); });
}

constexpr WeekSystem iso = WeekSystem::iso;
constexpr WeekSystem mmwr = WeekSystem::mmwr;

} // namespace

TEST_CASE("the years with 53 weeks are those of the ISO and MMWR calendars") {
    const auto long_years = [](WeekSystem system) {
        std::vector<int> years;
        for (int year = 1995; year <= 2030; ++year) {
            if (last_day_of_week(year, 53, system)) {
                years.push_back(year);
            }
        }
        return years;
    };
    CHECK(long_years(iso) == std::vector{1998, 2004, 2009, 2015, 2020, 2026});
    CHECK(long_years(mmwr) == std::vector{1997, 2003, 2008, 2014, 2020, 2025});
}

TEST_CASE("a week's name gives its last day") {
    for (const std::string cell : {"2021-W09", "2021W9", "2021 w09", "KW 9/2021", "Week 9, 2021"}) {
        CHECK(periods_of({"date|" + cell}) == "week 2021-03-07");
    }
    for (const std::string cell : {"2021-09", "202109", "09/2021", "2021_9"}) {
        CHECK(periods_of({"date|" + cell}, {.weeks = iso}) == "week 2021-03-07");
        CHECK_THAT(periods_of({"year_week|" + cell}),
                   contains("week 2021-03-07 warning") && contains("ends on 2021-03-06"));
    }
    CHECK(periods_of({"iso_week|2020-53|NA|2021-01"}) == "week 2021-01-03  2021-01-10");
    CHECK(periods_of({"date|2021-W09-3"}) == "day 2021-03-03");
}

TEST_CASE("a week 53 that the year lacks is never the next year's first") {
    const std::string column = "date|2025-W52|2025-W53|2026-W01";
    CHECK_THAT(period_refusal({column}),
               contains("t.csv:3") && contains("no week 53") && contains("weeks: mmwr"));
    CHECK(periods_of({column}, {.weeks = mmwr}) == "week 2025-12-27 2026-01-03 2026-01-10");
    CHECK_THAT(period_refusal({"date|2021-W53"}), contains("no week 53") && !contains("mmwr"));
    CHECK_THAT(periods_of({"YEAR|2014|2015", "WEEK|53|1"}),
               contains("week 2015-01-03 2015-01-10 note") && contains("MMWR"));
    CHECK(periods_of({"YEAR|2015|2016", "WEEK|53|1"}) == "week 2016-01-03 2016-01-10");
}

TEST_CASE("a month's name gives its last day") {
    for (const std::string cell : {"2020-02", "Feb 2020", "févr. 2020", "2020M02", "202002"}) {
        CHECK(periods_of({"month|" + cell}) == "month 2020-02-29");
    }
    CHECK_THAT(periods_of({"date|2021-03|2021-04"}), contains("month 2021-03-31 2021-04-30 note"));
    CHECK_THAT(period_refusal({"date|2021-12|2021-13"}), contains("not a month"));
    CHECK_THAT(period_refusal({"date|2021-03-05|2021-03"}), contains("t.csv:3"));
}

TEST_CASE("a date may stand in two or three columns") {
    CHECK(periods_of({"YEAR|2021|2022.0|", "WEEK|47|1|2"}, {.weeks = mmwr}) ==
          "week 2021-11-27 2022-01-08 ");
    CHECK(periods_of({"month|3", "year|2021"}) == "month 2021-03-31");
    CHECK(periods_of({"y|2021", "m|March"}) == "month 2021-03-31");
    CHECK(periods_of({"y|2021", "m|3", "d|4"}) == "day 2021-03-04");
    CHECK(periods_of({"day|4", "month|3", "year|2021"}) == "day 2021-03-04");
    CHECK_THAT(period_refusal({"a|4", "b|3", "c|2021"}), contains("[YEAR, MONTH, DAY]"));
    CHECK_THAT(period_refusal({"y|2021", "m|2", "d|30"}), contains("no such day"));
}

} // namespace cordon::test
