// Ordinary files that can mean two things. Each gets a warning, whose remedy gives the right value.
#include "loading.hpp"

#include <cordon/sdk/date.hpp>

namespace cordon::test {
namespace {

/// `count` rows that are `step` days apart from Monday 1 March 2021, each with `cells(index)`.
std::string dated_rows(const std::string& header, int count, int step, const auto& cells) {
    std::string file = header + '\n';
    for (int index = 0; index < count; ++index) {
        file += format_date(18687 + index * step) + ',' + cells(index) + '\n';
    }
    return file;
}

std::string date_range(const Loaded& data) {
    const std::string dates = data.cells("date");
    return dates.substr(0, 10) + ' ' + dates.substr(dates.size() - 10);
}

std::string weekly_total(const std::string& name, int weeks) {
    return dated_rows("date," + name, weeks, 7,
                      [](int week) { return std::to_string(700 * (week + 1)); });
}

} // namespace

TEST_CASE("\"cases\" that only rise bring a warning, unless daily counts could not") {
    const std::string rising =
        dated_rows("date,cases", 25, 1, [](int day) { return std::to_string(1 + day * day); });
    CHECK_THAT(load(rising).warnings(), contains("columns: {new_cases: cases}"));
    CHECK(load(rising, "columns: {new_cases: cases}").sum("new_cases") == 25 + 24 * 25 * 49 / 6.0);
    CHECK(load(rising, "columns: {cases: cases}").notes().empty());
    const Loaded levelled = load(dated_rows("date,cases", 40, 1, [](int day) {
        return std::to_string(100 * std::min(day, 20) + day);
    }));
    CHECK(levelled.warnings().empty());
    CHECK_THAT(levelled.notes(), contains("read as a running total"));
}

TEST_CASE("merged cells are not dropped in silence, and fill_down reads them") {
    const std::string file = "region,day,n\nA,1,5\n,2,5\n,3,5\nB,1,7\n,2,7\n,3,7\n";
    CHECK_THAT(refusal(file), contains("fill_down: [region]"));
    CHECK_THAT(load(file, "where: {region: [A, B]}").warnings(), contains("fill_down: [region]"));
    const Loaded filled = load(file, "fill_down: [region]");
    CHECK(filled.cells("n", 0) == "5,5,5");
    CHECK(filled.cells("n", 1) == "7,7,7");
    CHECK(filled.warnings().empty());
    CHECK_THAT(refusal(file, "fill_down: [regoin]"), contains("\"region\"?"));

    const std::string ages = "age,day,n\nyoung,1,1\n,2,2\nold,1,3\n,2,4\n";
    CHECK_THAT(load(ages, "where: {age: old}").warnings(), contains("fill_down: [age]"));
    CHECK(load(ages, "where: {age: old}, fill_down: age").cells("n") == "3,4");
    const std::string days = "day,sex,n\n1,f,1\n,m,2\n2,f,3\n,m,4\n3,f,5\n,m,6\n";
    CHECK_THAT(refusal(days), contains("fill_down: [day]"));
    CHECK(load(days, "fill_down: [day], duplicates: sum").cells("n") == "3,7,11");
    CHECK(load("region,day,n\nA,1,5\nA,2,5\n,1,1\n,2,1\n", "where: {region: A}").notes().empty());
}

TEST_CASE("weekly running totals are not divided in silence") {
    const Loaded named = load(weekly_total("total_deaths", 10), "weekly: ending");
    CHECK(named.cells("total_deaths").ends_with("6800,6900,7000"));
    CHECK_THAT(named.warnings(), contains("taken for running totals"));
    CHECK(load(weekly_total("total_deaths", 10), "weekly: ending, cumulative: []")
              .sum("total_deaths") == near(38'500, 1e-12));

    const auto [name, weeks] = GENERATE(table<std::string, int>(
        {{"total_doses", 3}, {"people_vaccinated", 3}, {"confirmed", 10}, {"x", 10}}));
    const std::string file = weekly_total(name, weeks);
    CHECK_THAT(load(file, "weekly: ending").warnings(), contains("under \"cumulative\""));
    const Loaded listed =
        load(file, "weekly: ending, cumulative: [" + name + "], keep: [new_" + name + ']');
    CHECK(listed.tables[0].find(name)->numbers.back() == 700 * weeks);
    CHECK(listed.sum("new_" + name) == 700 * (weeks - 1));
    CHECK(listed.warnings().empty());
}

TEST_CASE("a listed running total has counts across two files, and one kind only") {
    const TempDir folder;
    folder.write("a.csv", "day,doses\n1,10\n2,30\n");
    folder.write("b.csv", "day,doses\n3,70\n4,150\n");
    const Loaded data(folder.path(),
                      "{file: a.csv, cumulative: [doses]}, {file: b.csv, cumulative: [doses]}");
    CHECK(data.cells("new_doses") == ",20,40,80");
    CHECK_THAT(refusal("day,x\n1,1\n", "cumulative: [x], readings: [x]"), contains("cannot also"));
    CHECK_THAT(refusal("day,x\n1,1\n", "cumulative: [y]"), contains("no series \"y\""));
}

TEST_CASE("a case that a line list repeats brings a warning, and id counts it once") {
    const std::string file = "Case ID,day\na,1\na,1\nb,\nc,2\nb,3\n,3\n,3\n";
    CHECK_THAT(load(file, "duplicates: count").warnings(), contains("columns: {id: Case ID}"));
    const Loaded once = load(file, "duplicates: count, columns: {id: Case ID}");
    CHECK(once.cells("new_cases") == "1,1,3");
    CHECK(once.warnings().empty());
    const Loaded each = load(file, "duplicates: count, columns: {id: []}");
    CHECK(each.cells("new_cases") == "2,1,3");
    CHECK(each.warnings().empty());
    CHECK(load("id,region,day\n1,A,1\n1,B,1\n", "duplicates: count").warnings().empty());
}

TEST_CASE("bands of ages that overlap are not added up in silence") {
    const std::string file = "day,age,n\n1,0-17,10\n1,18-59,40\n1,60+,25\n1,80+,7\n1,unknown,1\n";
    const std::string remedy = "where: {age: [0-17, 18-59, 60+, unknown]}";
    CHECK_THAT(refusal(file), contains(remedy + ", duplicates: sum"));
    CHECK_THAT(load(file, "duplicates: sum").warnings(), contains(remedy));
    CHECK_THAT(load(file, "columns: {region: age}, total: All").warnings(), contains("overlap"));
    const Loaded chosen = load(file, remedy + ", duplicates: sum");
    CHECK(chosen.cells("n") == "76");
    CHECK(chosen.warnings().empty());
    const std::string apart =
        GENERATE("1,0-5,1\n1,5-10,3\n1,10+,9\n", "1,0-59,1\n1,60+,3\n2,0-79,5\n2,80+,1\n");
    CHECK(load("day,age,n\n" + apart, "duplicates: sum").warnings().empty());
}

// The dates are from Python's date.fromisocalendar.
TEST_CASE("a week at New Year under its calendar year is put in its place") {
    const auto [weeks, range] = GENERATE(table<std::string, std::string>({
        {"2024,51 2024,52 2024,1 2025,2", "2024-12-16 2025-01-12"},
        {"2024,1 2024,51 2024,52", "2024-12-16 2025-01-05"},
        {"2021,50 2021,51 2022,52 2022,1", "2021-12-13 2022-01-09"},
        {"2020,52 2021,53 2021,1", "2020-12-21 2021-01-10"},
    }));
    std::string file = "year,week,new_cases\n";
    for (const std::string_view week : split(weeks, ' ')) {
        (file += week) += ",7\n";
    }
    const Loaded data = load(file, "weeks: iso");
    CHECK(date_range(data) == range);
    CHECK_THAT(data.warnings(), contains("calendar year"));
}

TEST_CASE("a true week 1 stays in its year") {
    std::string file = "year,week,new_cases\n";
    for (int week = 1; week <= 52; ++week) {
        file += "2024," + std::to_string(week) + ",7\n";
    }
    CHECK(date_range(load(file, "weeks: iso")) == "2024-01-01 2024-12-29");
    CHECK(load(file + "2025,1,7\n2025,2,7\n", "weeks: iso").warnings().empty());
    CHECK_THAT(load(file + "2024,1,7\n2025,2,7\n", "weeks: iso").warnings(),
               contains("week 1 of 2025 has no row"));
}

TEST_CASE("a header that says which end of its week a date is, is heeded") {
    const std::string file = dated_rows("week_start,new_cases", 4, 7, [](int) { return "70"; });
    CHECK_THAT(refusal(file), contains("weekly: starting") && !contains("weekly: ending"));
    CHECK_THAT(load(file, "weekly: ending").warnings(), contains("write \"weekly: starting\""));
    CHECK_THAT(load(file, "covers: since_previous").warnings(), contains("weekly: starting"));
    CHECK(date_range(load(file, "weekly: starting")) == "2021-03-01 2021-03-28");
    CHECK(load(file, "weekly: starting").warnings().empty());

    const std::string both = dated_rows("start_date,end_date,new_cases", 4, 7, [](int week) {
        return format_date(18693 + 7 * week) + ",70";
    });
    CHECK_THAT(refusal(both), contains("columns: {date: end_date}"));
    const std::string by_end = "columns: {date: end_date}, weekly: ";
    CHECK(date_range(load(both, by_end + "ending")) == "2021-03-01 2021-03-28");
    CHECK_THAT(load(both, by_end + "starting").warnings(), contains("write \"weekly: ending\""));
}

TEST_CASE("a column of weeks or months that have their year is found unasked") {
    CHECK(date_range(load("week,new_cases\n2021-W09,7\n2021-W10,7\n")) == "2021-03-01 2021-03-14");
    CHECK(date_range(load("month,new_cases\n2021-02,28\n")) == "2021-02-01 2021-02-28");
    CHECK_THAT(refusal("week,new_cases\n9,7\n"), contains("[YEAR, WEEK]"));
}

TEST_CASE("a date far from the others brings a warning, which a period settles") {
    const std::string stray = GENERATE("1900-01-01", "2020-03-05", "2031-03-05");
    const std::string file =
        dated_rows("date,age", 10, 1, [](int) { return "30"; }) + stray + ",30\n";
    const std::string remedy = "period: {from: 2021-03-01, to: 2021-03-10}";
    CHECK_THAT(load(file, "duplicates: count").warnings(), contains(stray) && contains(remedy));
    CHECK_THAT(load(file).warnings(), contains(remedy));
    CHECK(load(file, "duplicates: count, " + remedy).cells("new_cases") == "1,1,1,1,1,1,1,1,1,1");
    CHECK(load(file, "duplicates: count, period: {from: 1900-01-01, to: 2040-01-01}")
              .warnings()
              .empty());
}

} // namespace cordon::test
