// Rows that share a day, rows that are added up, and rows that have no date.
#include "loading.hpp"

namespace cordon::test {
namespace {

const std::string by_age = "day,age,new_cases\n1,00-59,10\n1,60+,20\n1,00+,30\n"
                           "2,00-59,11\n2,60+,22\n2,00+,33\n";

} // namespace

TEST_CASE("a refusal of duplicates names the column that tells them apart, and its total row") {
    CHECK_THAT(refusal(by_age),
               contains("\"age\" (00-59, 60+, 00+)") && contains("where: {age: 00+}") &&
                   contains("columns: {region: age}") && !contains("duplicates: sum"));
    CHECK(load(by_age, "where: {age: 00+}").cells("new_cases") == "30,33");
    CHECK(load(by_age, "columns: {region: age}", "[60+]").cells("new_cases") == "20,22");
    CHECK_THAT(refusal(by_age, "keep: [new_cases]"), contains("\"age\""));
}

TEST_CASE("several columns may tell rows apart, numeric codes among them") {
    std::string file = "day,region,vaccine,dose,given\n";
    for (int row = 0; row < 12; ++row) {
        file += std::to_string(row / 4) + ",A," + (row % 4 < 2 ? "x," : "y,") +
                std::to_string(1 + row % 2) + ',' + std::to_string(100 + row) + '\n';
    }
    CHECK_THAT(refusal(file), contains("\"vaccine\" (x, y) and \"dose\" (1, 2)") &&
                                  contains("where: {vaccine: x, dose: 1}") &&
                                  contains("columns: {region: [region, vaccine, dose]}"));
    CHECK(load(file, "where: {vaccine: x, dose: 1}").cells("given") == "100,104,108");
    CHECK(load(file, "duplicates: sum").cells("given") == "406,422,438");
    CHECK(load(file, "columns: {region: [region, vaccine, dose]}", "['2, y, A']").cells("given") ==
          "103,107,111");
}

TEST_CASE("a total row that is added to its parts brings a warning") {
    const auto [file, settings, remedy] = GENERATE(table<std::string, std::string, std::string>({
        {by_age, "", "where: {age: 00+}"},
        {"day,sex,n\n1,0,9\n1,1,4\n1,2,5\n2,0,8\n2,1,1\n2,2,7\n", "", "where: {sex: 0}"},
        {"day,sex,age,n\n1,f,y,1\n1,f,o,2\n1,m,y,3\n1,m,o,5\n1,T,T,11\n", "",
         "where: {sex: T, age: T}"},
        {"day,age,n\n1,young,4\n1,Total,9\n", "", "where: {age: Total}"},
        {"region,age,2020-03-01,2020-03-02\nA,a,1,2\nA,b,3,4\nA,c,4,6\n", "series: n",
         "where: {age: c}"},
    }));
    CAPTURE(file);
    CHECK_THAT(load(file, "duplicates: sum, " + settings).notes(),
               contains("counted twice") && contains(remedy));
    CHECK_THAT(load(file, "duplicates: sum, " + remedy + ", " + settings).notes(),
               !contains("twice"));
}

TEST_CASE("a sum of ordinary rows brings only a note") {
    CHECK_THAT(load(by_age, "duplicates: sum, where: {age: [00-59, 60+]}").notes(),
               contains("added up, over \"age\" (00-59, 60+).") && !contains("twice") &&
                   !contains("short"));
}

TEST_CASE("a sum that lacks a row's share, or has one twice, brings a warning") {
    const std::string total = "day,age,deaths\n1,a,10\n1,b,5\n2,a,20\n3,a,30\n3,b,6\n";
    CHECK_THAT(load(total, "duplicates: sum").notes(), contains("the sum is short"));
    CHECK(load(total, "columns: {region: age}, total: All, empty: zero, absent: zero")
              .cells("deaths") == "15,25,36");
    CHECK_THAT(load("day,age,n\n1,a,1\n1,b,5\n2,a,2\n2,b,\n", "duplicates: sum").notes(),
               contains("short"));
    CHECK_THAT(load("day,age,n\n1,a,2\n1,b,5\n1,b,5\n", "duplicates: sum").notes(),
               contains("copies"));
}

TEST_CASE("a total row that nothing marks is found by its position") {
    const std::string file = "day,n\n1,1\n1,2\n1,3\n2,2\n2,5\n2,7\n";
    CHECK_THAT(load(file, "duplicates: sum").notes(),
               contains("counted twice") && contains("duplicates: last"));
    CHECK(load(file, "duplicates: last").cells("n") == "3,7");
}

TEST_CASE("rates and a repeated population are not added up in silence") {
    const std::string file = "day,age,n,rate,population\n1,a,1,0.5,100\n1,b,3,1.5,100\n";
    CHECK_THAT(load(file, "duplicates: sum").notes(), contains("each row: rate, population."));
    CHECK_THAT(load(file, "duplicates: sum, keep: [n]").notes(), !contains("rates"));
}

TEST_CASE("the last of several versions must be the newest") {
    const std::string older = "1,2021-03-04,2\n";
    const std::string newer = "1,2021-03-05,4\n";
    CHECK_THAT(refusal("day,as_of,n\n" + older + newer), contains("duplicates: last"));
    CHECK_THAT(load("day,as_of,n\n" + older + newer, "duplicates: last").notes(),
               !contains("where"));
    CHECK_THAT(load("day,as_of,n\n" + newer + older, "duplicates: last").notes(),
               contains("where: {as_of: 2021-03-05}"));
}

TEST_CASE("different rows with equal values are not called the same") {
    const std::string file = "day,sex,n\n1,f,10\n1,m,10\n";
    CHECK(load(file).cells("n") == "10");
    CHECK_THAT(load(file).notes(),
               contains("differ in \"sex\" (f, m)") && contains("duplicates: sum"));
    CHECK_THAT(load("day,new_cases\n1,1\n1,1\n2,1\n").notes(), contains("duplicates: sum"));
    CHECK_THAT(load("day,n\n1,10\n1,10\n").notes(), contains("being the same"));
    CHECK_THAT(load("day,sex,n\n1,f,10\n1,m,11\n", "duplicates: last").notes(),
               contains("where: {sex: f}"));
}

TEST_CASE("a line list is counted by day, with 0 on the days between") {
    const std::string file = "ID,onset,district,age\n1,01-Mar-21,North,80+\n2,03-Mar-21,North,4\n"
                             "3,03-Mar-21,North,31\n4,04-Mar-21,South,9\n5,,North,7\n";
    CHECK_THAT(refusal(file, "columns: {date: onset}"), contains("duplicates: count"));
    const std::string counted = "columns: {date: onset}, duplicates: count";
    CHECK(load(file, counted).cells("new_cases") == "1,0,2,0");
    CHECK(load(file, counted, "[South]").cells("new_cases") == "0,0,0,1");
    CHECK(load(file, counted + ", total: Both").cells("cases") == "1,1,3,4");
    CHECK(
        load(file, counted + ", series: deaths, period: {from: 2021-03-03}").cells("new_deaths") ==
        "2,0");
    CHECK_THAT(load(file, counted).notes(), contains("t.csv:6: left out 1 row(s) with no date"));

    const std::string bare = "date\n2021-03-01\n2021-03-01\n2021-03-03\n";
    CHECK_THAT(refusal(bare), contains("duplicates: count"));
    CHECK(load(bare, "duplicates: count").cells("new_cases") == "2,0,1");
    CHECK_THAT(load("day,cases\n1,5\n", "duplicates: count").notes(), contains("duplicates: sum"));
}

TEST_CASE("a line list by week has a count for each week") {
    const Loaded data = load("date\n2021-W01\n2021-W03\n2021-W03\n", "duplicates: count");
    CHECK(data.tables[0].rows() == 21);
    CHECK(data.tables[0].find("cases")->numbers[13] == near(1, 1e-12));
    CHECK(data.tables[0].find("cases")->numbers[20] == near(3, 1e-12));
}

TEST_CASE("total adds up regions, and leaves rates out") {
    const std::string file =
        "day,region,new_cases,rate\n1,A,1,0.5\n2,A,2,0.7\n1,B,10,1.5\n2,B,30,2.5\n";
    const Loaded data = load(file, "total: Belgium", "[BEL]");
    CHECK(data.cells("new_cases") == "11,32");
    CHECK(data.cells("rate") == "no such column");
    CHECK_THAT(data.notes(), contains("Belgium is the sum of 2 regions: A, B") && contains("rate"));
    CHECK_THAT(refusal(file, "", "[Belgium]"), contains("total: Belgium"));
    CHECK(load("day,A,B\n1,1,2\n2,3,4\n", "series: n, total: All").cells("n") == "3,7");
    CHECK(
        load("day,country,region,n\n1,Italy,,9\n1,Italy,Lazio,2\n1,Spain,Madrid,4\n", "total: Both")
            .cells("n") == "13");
}

TEST_CASE("a rate in whole numbers is known by its name, and is never added up in silence") {
    const std::string file = "day,age,cases_per_100k,doses_per_day,beds\n1,a,10,1,3\n1,b,20,2,4\n";
    const Loaded data = load(file, "columns: {region: age}, total: All");
    CHECK(data.cells("cases_per_100k") == "no such column");
    CHECK(data.cells("doses_per_day") + ',' + data.cells("beds") == "3,7");
    CHECK_THAT(load(file, "duplicates: sum").warnings(), contains("each row: cases_per_100k."));
}

TEST_CASE("a running total of the user's own keeps its value across a gap in a sum") {
    const std::string file = "day,age,doses\n1,a,100\n1,b,1000\n2,a,110\n3,a,120\n3,b,1200\n";
    const std::string own = "cumulative: [doses], ";
    CHECK_THAT(load(file, own + "duplicates: sum").warnings(), contains("the sum is short"));
    CHECK(load(file, own + "columns: {region: age}, total: All, empty: zero, absent: zero")
              .cells("new_doses") == "0,10,210");
}

TEST_CASE("a total is missing on a day on which a region is, unless a rule fills the gap") {
    const std::string file = "day,region,new_cases\n1,A,1\n2,A,2\n2,B,30\n";
    CHECK(load(file, "total: All").cells("new_cases") == ",32");
    CHECK_THAT(load(file, "total: All").notes(),
               contains("1 in new_cases") && contains("absent: zero"));
    CHECK(load(file, "total: All, absent: zero, empty: zero").cells("new_cases") == "1,32");
}

TEST_CASE("total refuses to add a region that is already the total") {
    const std::string name = GENERATE("TOTAL", "Belgium");
    std::string file = "day,region,n\n";
    for (const std::string day : {"1", "2", "3"}) {
        file += day + ",A,1\n" + day + ",B,4\n" + day + ',' + name + ",5\n";
    }
    CHECK_THAT(refusal(file, "total: All"),
               contains('"' + name + '"') && contains("already the total"));
    CHECK(load(file, "", '[' + name + ']').cells("n") == "5,5,5");
}

TEST_CASE("a constant that equals the others' sum does not make a region their total") {
    std::string file = "day,region,wards,n\n";
    for (const std::string day : {"1", "2", "3"}) {
        file += day + ",A,15,4\n" + day + ",B,37,6\n" + day + ",C,52," + day + '\n';
    }
    CHECK(load(file, "total: All").cells("n") == "11,12,13");
}

TEST_CASE("a row with no date is left out, with a note of what it held") {
    const auto [cell, settings] = GENERATE(table<std::string, std::string>(
        {{"", ""}, {"Uppgift saknas", ""}, {"9999-99-99", "missing: [9999-99-99]"}}));
    const Loaded data =
        load("date,new_deaths\n2021-03-01,5\n2021-03-02,6\n" + cell + ",7\n", settings);
    CHECK(data.cells("new_deaths") == "5,6");
    CHECK_THAT(data.notes(), contains("t.csv:4: left out 1 row(s)") && contains("new_deaths 7"));
}

TEST_CASE("dates that stand only on the first row of each block are refused") {
    CHECK_THAT(refusal("date,region,n\n2021-03-01,A,1\n,B,2\n,C,3\n2021-03-02,A,1\n,B,2\n,C,3\n"),
               contains("t.csv:3") && contains("no date"));
}

} // namespace cordon::test
