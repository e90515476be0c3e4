// What a file's columns are taken to mean: dates in parts, and totals or daily counts.
#include "loading.hpp"

namespace cordon::test {

TEST_CASE("a column is a total or daily counts by the whole file, whatever regions are read") {
    std::string file = "day,country,cases\n1,Isle,0\n2,Isle,2\n3,Isle,0\n4,Isle,3\n";
    for (int day = 8; day > 0; --day) {
        file += std::to_string(day) + ",Big," + std::to_string(30 + 20 * (day % 2)) + '\n';
    }
    CHECK(load(file).cells("new_cases") == "0,2,0,3");
    CHECK(load(file, "", "[Isle]").cells("new_cases") == "0,2,0,3");
    CHECK(load(file, "where: {country: Isle}").cells("new_cases") == "0,2,0,3");
    CHECK(load(file, "period: {from: 3}", "[Isle]").cells("new_cases") == "0,3");
}

TEST_CASE("the order of dates and the decimal mark come from the whole file too") {
    CHECK(load("date,region,n\n03/04/2020,A,1\n13/04/2020,B,1\n", "", "[A]").cells("date") ==
          "2020-04-03");
    CHECK(load("day,region,n\n1,A,1.234\n1,B,1.234.567\n", "", "[A]").cells("n") == "1234");
    CHECK(load("date,region,n\n2020-04-03,A,1\n2020-02-31,B,x\n", "", "[A]").cells("n") == "1");
    const std::string weeks = "year,week,region,n\n2014,52,A,7\n2014,53,B,7\n";
    CHECK(load(weeks, "", "[A]").cells("date").ends_with("2014-12-27"));
}

TEST_CASE("a total with many small revisions is not taken for daily counts") {
    const Loaded data = load("day,cases\n1,5000\n2,5010\n3,5008\n4,5020\n5,5019\n6,5030\n7,5027\n");
    CHECK(data.cells("new_cases") == ",10,-2,12,-1,11,-3");
    CHECK_THAT(data.notes(), contains("a running total with revisions"));
    CHECK_THAT(load("day,cases\n1,2\n2,5\n3,9\n").notes(), contains("read as a running total"));
}

TEST_CASE("the remedy for a doubtful \"cases\" works in every shape of file") {
    const auto [file, settings] = GENERATE(table<std::string, std::string>({
        {"day,indicator,value\n1,cases,4\n2,cases,3\n", ""},
        {"region,2020-03-13,2020-03-14\nA,4,3\n", "series: cases, "},
        {"day,A,B\n1,4,4\n2,3,3\n", "series: cases, "},
    }));
    CAPTURE(file);
    CHECK_THAT(load(file, settings).notes(), contains("columns: {new_cases: cases}"));
    CHECK(load(file, settings + "columns: {new_cases: cases}").cells("new_cases") == "4,3");
    const Loaded total = load(file, settings + "columns: {cases: cases}");
    CHECK(total.cells("new_cases") == ",-1");
    CHECK_THAT(total.notes(), !contains("read as"));
    CHECK_THAT(refusal("day,n\n1,2\n", "columns: {new_cases: cases}"),
               contains("no column \"cases\""));
}

// The weeks' last days are from the CDC's MMWR calendars and from Python's date.fromisocalendar.
TEST_CASE("a date may stand in two or three columns") {
    const auto [file, settings, first,
                last] = GENERATE(table<std::string, std::string, std::string, std::string>({
        {"Y,W,new_cases\n2021,47,7\n", "columns: {date: [Y, W]}, weeks: mmwr", "2021-11-21",
         "2021-11-27"},
        {"Y,W,new_cases\n2021,47,7\n", "columns: {date: [Y, W]}, weeks: iso", "2021-11-22",
         "2021-11-28"},
        {"A title\nYEAR,WEEK,ILITOTAL\n2021,47,7\n", "columns: {new_cases: ILITOTAL}", "2021-11-21",
         "2021-11-27"},
        {"year,week,new_cases\n2020,53,7\n2021,1,7\n", "weeks: iso", "2020-12-28", "2021-01-10"},
        {"week,new_cases\n9,7\n", "columns: {date: [2021, week]}, weeks: iso", "2021-03-01",
         "2021-03-07"},
        {"year_week,new_cases\n2021-09,7\n", "", "2021-03-01", "2021-03-07"},
        {"date,new_cases\n2025-W53,7\n2026-W01,7\n", "weeks: mmwr", "2025-12-28", "2026-01-10"},
        {"year,month,new_cases\n2020,2,29\n", "", "2020-02-01", "2020-02-29"},
        {"year,month,day,new_cases\n2020,2,29,1\n2020,3,1,1\n", "", "2020-02-29", "2020-03-01"},
        {"a,b,c,new_cases\n2020,3,1,1\n", "columns: {date: [a, b, c]}", "2020-03-01", "2020-03-01"},
        {"region,2021-W09,2021-W10\nA,7,7\n", "series: new_cases", "2021-03-01", "2021-03-14"},
        {"2020-03-01,4\n2020-03-02,5\n", "header_row: 0, columns: {date: column1, new_cases: 2}",
         "2020-03-01", "2020-03-02"},
    }));
    CAPTURE(file, settings);
    const std::string dates = load(file, settings).cells("date");
    CHECK(dates.substr(0, 10) == first);
    CHECK(dates.substr(dates.size() - 10) == last);
}

TEST_CASE("the numbers of weeks are not taken for days, or given a calendar, in silence") {
    const std::string file = "week,new_cases\n1,7\n2,14\n";
    CHECK_THAT(load(file, "columns: {day: week}").notes(),
               contains("taken for days") && contains("columns: {date: [YEAR, week]}"));
    CHECK_THAT(refusal(file, "columns: {date: week}"), contains("columns: {date: [YEAR, week]}"));
    CHECK_THAT(load(file, "columns: {date: [2021, week]}").notes(), contains("weeks: mmwr"));
    CHECK_THAT(refusal("week,n\n52,1\n1,1\n", "columns: {date: [2021, week]}"),
               contains("new year"));
    CHECK_THAT(refusal("date,n\n2025-W52,1\n2025-W53,1\n2026-W01,1\n"), contains("weeks: mmwr"));
}

TEST_CASE("years are not taken for days in silence") {
    CHECK_THAT(load("time,n\n2019,1\n2020,2\n").notes(), contains("look like years"));
    CHECK(load("day,n\n2019,1\n2020,2\n").notes().empty());
}

TEST_CASE("a column of days beside a year and a month still numbers days where it can") {
    CHECK(load("year,month,day,n\n2020,3,31,1\n2020,4,32,2\n").cells("day") == "31,32");
    CHECK_THAT(load("year,month,day,n\n2020,3,1,1\n").notes(),
               contains("date: [year, month, day]"));
}

} // namespace cordon::test
