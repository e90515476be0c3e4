#include "loading.hpp"
#include "support/packing.hpp"

namespace cordon::test {

TEST_CASE("a running total and its daily counts are each derived from the other") {
    CHECK(load("day,cases\n0,0\n1,3\n2,10\n").cells("new_cases") == "0,3,7");
    CHECK(load("Day,New Deaths\n0,2\n1,3\n2,10\n").cells("deaths") == "2,5,15");
    // The 50 of the first day built up over days unknown.
    CHECK(load("day,tests\n0,50\n1,53\n").cells("new_tests") == ",3");
}

TEST_CASE("a period holds both of its ends, and is cut after series are derived") {
    std::string file = "date,cases\n";
    for (int day = 10; day < 30; ++day) {
        file += "2020-03-" + std::to_string(day) + ',' + std::to_string(day * day) + '\n';
    }
    const Loaded week = load(file, "", "[]", "{from: 2020-03-11, to: 2020-03-17}");
    CHECK(week.cells("new_cases") == "21,23,25,27,29,31,33");
    CHECK(load(file, "period: {from: 2020-03-28}").cells("new_cases") == ",57");
    CHECK_THAT(refusal(file, "", "[]", "{to: 12}"), contains("numbered days"));
    CHECK_THAT(refusal(file, "", "[]", "{from: 2020-04-01, to: 2020-03-01}"),
               contains("ends before"));
}

TEST_CASE("missing is not zero, and the rule and the count are reported") {
    const std::string file = "day,new_cases\n1,4\n2,NA\n3,.\n4,\n6,14\n";
    const Loaded plain = load(file);
    CHECK(plain.cells("day") == "1,2,3,4,5,6");
    CHECK(plain.cells("new_cases") == "4,,,,,14");
    CHECK_THAT(plain.notes(), contains("1 day(s) with no row, left missing") &&
                                  contains("empty cells, left missing: 3 in new_cases"));

    const Loaded zeros = load(file, "empty: zero");
    CHECK(zeros.cells("new_cases") == "4,0,0,0,,14");
    CHECK_THAT(zeros.notes(), contains("taken as zero: 3 in new_cases"));
    CHECK(load(file, "empty: interpolate, absent: interpolate").cells("new_cases") ==
          "4,6,8,10,12,14");
    CHECK(load(file, "empty: previous, absent: zero").cells("new_cases") == "4,4,4,4,0,14");
}

TEST_CASE("what builds up over a gap in a running total is not one day's count") {
    const std::string file = "day,cases\n0,0\n1,2\n2,\n3,12\n4,13\n";
    CHECK(load(file).cells("new_cases") == "0,2,,,1");
    CHECK(load(file, "empty: interpolate").cells("new_cases") == "0,2,5,5,1");
    CHECK(load(file, "empty: zero").cells("cases") == "0,2,2,12,13");
}

TEST_CASE("negative days are kept and listed, unless a rule changes them") {
    const std::string file =
        "date,deaths\n2020-05-23,0\n2020-05-24,50\n2020-05-25,40\n2020-05-26,45\n";
    CHECK(load(file).cells("new_deaths") == "0,50,-10,5");
    CHECK_THAT(load(file).notes(),
               contains("1 negative day(s) in new_deaths, kept: 2020-05-25 (-10)"));
    CHECK(load(file, "negative: zero").cells("new_deaths") == "0,50,0,5");
    CHECK_THAT(load(file, "negative: zero").notes(), contains("set to zero: 2020-05-25 (-10)"));
    CHECK(load(file, "negative: missing").cells("new_deaths") == "0,50,,5");
    CHECK_THAT(refusal(file, "negative: refuse"), contains("-10 on 2020-05-25"));
    CHECK(load("day,new_cases\n1,5\n2,-2\n3,1\n", "negative: zero").cells("cases") == "5,5,6");
}

TEST_CASE("a correction replaces one cell, and a mistyped one is refused") {
    const std::string file = "region,day,cases\nA,0,0\nA,1,9\nA,2,10\nB,0,0\nB,1,1\n";
    const Loaded total = load(file, "corrections: [{region: A, day: 1, cases: 4}]");
    CHECK(total.cells("new_cases") == "0,4,6");
    CHECK(total.cells("new_cases", 1) == "0,1");
    CHECK_THAT(total.notes(), contains("corrected from 9 to 4"));
    CHECK(load(file, "corrections: [{region: A, day: 1, new_cases: 2}]").cells("new_cases") ==
          "0,2,1");
    CHECK_THAT(refusal(file, "corrections: [{region: C, day: 1, cases: 4}]"),
               contains("no region"));
    CHECK_THAT(refusal(file, "corrections: [{region: A, day: 7, cases: 4}]"),
               contains("no such day"));
    CHECK_THAT(refusal(file, "corrections: [{region: A, day: 1, case: 4}]"),
               contains("\"cases\"?"));
}

TEST_CASE("a row a week is never taken as a row a day") {
    const std::string file = "day,new_cases\n7,7\n14,14\n21,70\n";
    CHECK_THAT(refusal(file), contains("weekly") && contains("weekly: ending"));
    CHECK(load("date,new_cases\n2020-W10,7\n2020-W11,14\n").cells("new_cases") ==
          "1,1,1,1,1,1,1,2,2,2,2,2,2,2");
    CHECK_THAT(refusal("date,n\n2020-01-31,1\n2020-02-29,2\n2020-03-31,2\n"), contains("monthly"));

    const std::string shared = "1,1,1,1,1,1,1,2,2,2,2,2,2,2,10,10,10,10,10,10,10";
    const Loaded ending = load(file, "weekly: ending");
    CHECK(ending.cells("new_cases") == shared);
    CHECK(ending.cells("day").starts_with("1,"));
    CHECK(ending.cells("cases").ends_with(",91"));
    CHECK(load(file, "weekly: starting").cells("new_cases") == shared);
    CHECK(load(file, "weekly: starting").cells("day").starts_with("7,"));
    CHECK(load(file, "weekly: keep").cells("new_cases") == "7,,,,,,,14,,,,,,,70");
    CHECK(load("day,cases\n7,7\n14,21\n21,91\n", "weekly: ending").cells("new_cases") ==
          ",,,,,,,2,2,2,2,2,2,2,10,10,10,10,10,10,10");
}

TEST_CASE("weekly totals among daily rows are found and shared out") {
    const std::string between = GENERATE("0", "");
    std::string file = "day,new_cases\n";
    for (int day = 1; day <= 28; ++day) {
        file += std::to_string(day) + ',' + (day % 7 == 0 ? std::to_string(day) : between) + '\n';
    }
    CHECK(load(file).cells("new_cases") ==
          "1,1,1,1,1,1,1,2,2,2,2,2,2,2,3,3,3,3,3,3,3,4,4,4,4,4,4,4");
    CHECK_THAT(load(file).notes(), contains("weekly totals (4 weeks)"));
    CHECK(load(file, "weekly: keep").cells("new_cases").ends_with(between + ",28"));
}

TEST_CASE("daily counts headed \"cases\" are not differenced") {
    const std::string file = "day,cases\n1,5\n2,3\n3,8\n4,6\n5,9\n6,2\n";
    CHECK(load(file).cells("new_cases") == "5,3,8,6,9,2");
    CHECK_THAT(load(file).notes(), contains("not a running total"));
    CHECK(load(file).cells("cases") == "no such column");
    CHECK(load(file, "columns: {new_cases: cases}").cells("cases") == "5,8,16,22,31,33");
    CHECK(load(file, "columns: {cases: cases}").cells("new_cases") == ",-2,5,-2,3,-7");
}

TEST_CASE("a total that falls may be daily counts, so its reading brings a warning") {
    const std::string file = "day,cases\n1,10\n2,13\n3,12\n4,17\n5,25\n";
    CHECK(load(file).cells("new_cases") == ",3,-1,5,8");
    CHECK_THAT(load(file).notes(),
               contains("read as a running total") && contains("columns: {new_cases: cases}"));
    CHECK_THAT(load(file, "columns: {cases: cases}").notes(), !contains("read as"));
}

TEST_CASE("the order of rows does not matter, and no row counts twice") {
    CHECK(load("day,n\n3,30\n1,10\n2,20\n").cells("n") == "10,20,30");
    CHECK(load("day,n\n1,10\n2,20\n1,10\n").cells("n") == "10,20");

    const std::string file = "day,sex,n\n1,f,10\n1,m,11\n";
    CHECK_THAT(refusal(file), contains("t.csv:3") && contains("line 2") && contains("where"));
    CHECK(load(file, "where: {sex: F}").cells("n") == "10");
    CHECK(load(file, "duplicates: sum").cells("n") == "21");
    CHECK(load(file, "duplicates: last").cells("n") == "11");
    CHECK_THAT(refusal(file, "where: {sex: x}"), contains("no row") && contains("where"));
    CHECK(load("day,n\n(count),(people)\n1,10\n2,20\nTotal,30\nProvisional,\n").cells("n") ==
          "10,20");
}

TEST_CASE("long, wide and tidy tables give the same series") {
    const auto [file, settings] = GENERATE(table<std::string, std::string>({
        {"region,date,deaths\nA,2020-03-13,1\nA,2020-03-14,4\nB,2020-03-13,2\nB,2020-03-14,7\n",
         ""},
        {"Deaths so far\n\nwho,13/03/2020,14/03/2020\nA,1,4\nB,2,7\n", "series: deaths"},
        {"date,A,B\n2020-03-13,1,2\n2020-03-14,4,7\n", "series: deaths"},
        {"region,series,2020-03-13,2020-03-14\nA,Deaths,1,4\nB,Deaths,2,7\nB,cases,9,9\n", ""},
        {"region,date,variable,value\nA,2020-03-13,deaths,1\nA,2020-03-14,deaths,4\n"
         "B,2020-03-13,deaths,2\nB,2020-03-14,deaths,7\nB,2020-03-14,cases,9\n",
         ""},
        {"Ort;Tag;Tote\nA;13.3.20;1\nA;14.3.20;4\nB;13.3.20;2\nB;14.3.20;7\n",
         "columns: {region: ort, date: tag, deaths: tote}"},
    }));
    CAPTURE(file);
    const Loaded data = load(file, settings);
    CHECK(join(data.labels) == "A, B");
    CHECK(data.cells("date", 1) == "2020-03-13,2020-03-14");
    CHECK(data.cells("deaths") == "1,4");
    CHECK(data.cells("new_deaths", 1) == ",5");
}

TEST_CASE("a file that does not say what it holds is refused, with the setting that does") {
    CHECK_THAT(refusal("region,2020-03-13,2020-03-14\nA,1,4\n"), contains("\"series\""));
    CHECK_THAT(refusal("when,n\n2020-03-13,1\n"), contains("columns: {date: HEADER}"));
    CHECK_THAT(refusal("day,n\n1,2\n", "columns: {cases: m}"), contains("no column \"m\""));
    CHECK_THAT(refusal("day,n\n1,2\n", "keep: [m]"), contains("no series \"m\""));
    CHECK_THAT(refusal("day,n\n1,2\n", "emtpy: zero"), contains("Did you mean \"empty\""));
    CHECK_THAT(refusal("day,n\n1,2\n1.5,3\n"), contains("t.csv:3") && contains("whole day"));
    CHECK_THAT(refusal("date,n\nMonday,2\n,3\n"), contains("t.csv:2") && contains("no date"));
    CHECK_THAT(refusal("date,n\n2020-03-01,2\n4 Mach 2020,1\n"), contains("t.csv:3"));
    CHECK_THAT(refusal("date,n\n2020-03-01,2\n0202-03-02,3\n"), contains("mistyped"));
}

TEST_CASE("one stray word does not turn a series into text") {
    const std::string file = "day,admitted\n1,12\n2,<5\n3,9\n";
    CHECK_THAT(refusal(file), contains("t.csv:3") && contains("missing: ['<5']"));
    CHECK(load(file, "missing: ['<5']").cells("admitted") == "12,,9");
}

TEST_CASE("a workbook's sheet of data is found beside its notes") {
    const std::string data = text_row({"day", "n"}) + text_row({"1", "5"});
    CHECK(load(workbook({{"About", text_row({"Made by", "us"})}, {"Data", data}})).cells("n") ==
          "5");
    CHECK_THAT(refusal(workbook({{"North", data}, {"South", data}})), contains("\"sheet\""));
}

TEST_CASE("an infinite cell is no value, and spoils no total") {
    const Loaded data = load("day,new_cases\n1,2\n2,inf\n3,4\n");
    CHECK(data.cells("cases") == "2,,6");
    CHECK_THAT(data.notes(), contains("1 in new_cases"));
}

TEST_CASE("a series cannot take the name of another column") {
    CHECK_THAT(refusal("day,variable,value\n1,n,2\n1,region,3\n"),
               contains("t.csv:3") && contains("both called \"region\""));
    CHECK_THAT(refusal("day,n,variable,value\n1,5,n,2\n"), contains("both called \"n\""));
    CHECK_THAT(refusal("day,variable,value\n1,,2\n"), contains("does not name its series"));
    CHECK_THAT(refusal("day,n\n1,2\n", "series: day"), contains("cannot be called"));
}

TEST_CASE("a correction to a table with no dates is refused, not ignored") {
    CHECK_THAT(refusal("region,population\nA,5\n", "corrections: [{region: A, population: 6}]"),
               contains("no day to correct"));
}

} // namespace cordon::test
