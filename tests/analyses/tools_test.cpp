// Expressions of columns, the keys from, where and by, and the small table tools.
#include "analyses/rig.hpp"

using namespace cordon;
using namespace cordon::test;

namespace {

constexpr const char* places = "region,group,date,deaths,beds in use\n"
                               "Spain,europe,2020-06-01,30,4\n"
                               "Peru,americas,2020-06-02,10,\n"
                               "Italy,europe,2020-06-03,30,1\n"
                               "Chile,americas,2020-06-04,,2\n"
                               "Malta,europe,2020-06-05,2,3\n";

} // namespace

TEST_CASE("An expression of columns handles numbers, text, dates and empty cells") {
    AnalysisRig rig(places);
    const auto value = [&](const std::string& text) {
        return cells(rig.run("plugin: derive, columns: {x: '" + text + "'}"), "x");
    };
    CHECK(value("deaths / `beds in use`") == "7.5 - 30 - 0.6666666666666666");
    CHECK(value("BEDS_IN_USE + 1") == "5 - 2 3 4");
    CHECK(value("1 / (deaths - 30)") == "- -0.05 - - -0.03571428571428571");
    CHECK(value(R"(group == "europe" and deaths > 5)") == "true false true false false");
    CHECK(value(R"(not among(region, "Peru", "Malta"))") == "true false true true false");
    CHECK(value(R"(if(deaths > 5, region, "few"))") == "Spain Peru Italy few few");
    CHECK(value("date + 28") == "2020-06-29 2020-06-30 2020-07-01 2020-07-02 2020-07-03");
    CHECK(value("date - min(date)") == "0 1 2 3 4");
    CHECK(value(R"(2020-06-02 <= date < "2020-06-04")") == "false true true false false");
    CHECK(value("deaths - lag(deaths)") == "- -20 20 - -");
    CHECK(value("lag(region, -3)") == "Chile Malta - - -");
    CHECK(value("cumsum(deaths)") == "30 40 70 - 72");
    CHECK(value("min(deaths, 20) / max(deaths) * 3") == "2 1 2 - 0.2");
    CHECK(value("is_missing(deaths)") == "false false false true false");
}

TEST_CASE("An expression that mixes types is refused, not miscalculated") {
    AnalysisRig rig(places);
    const auto refusal = [&](const std::string& text) {
        return rig.early_refusal("{out: {plugin: derive, where: '" + text + "'}}");
    };
    CHECK_THAT(refusal("daeths > 1"), contains("Did you mean \"deaths\"?"));
    CHECK_THAT(refusal("group == europe"), contains("Text goes in quotes"));
    CHECK_THAT(refusal("region + 1 > 0"), contains("this is text"));
    CHECK_THAT(refusal(R"(region < "M")"), contains("this is text"));
    CHECK_THAT(refusal(R"(deaths == "30")"), contains("this is text, but deaths is a number"));
    CHECK_THAT(refusal("date > 2020-6-1"), contains("this is a number, but date is a date"));
    CHECK_THAT(refusal("date > 01/06/2020"), contains("date is a date"));
    CHECK_THAT(refusal("deaths"), contains("is not a condition"));
    CHECK_THAT(refusal("deaths > quantile(deaths, 25)"), contains("from 0 to 1"));
    CHECK_THAT(refusal("mean(region) > 1"), contains("needs numbers"));
    CHECK_THAT(refusal("meen(deaths) > 1"), contains("Did you mean \"mean\"?"));
}

TEST_CASE("An analysis is filtered by where, grouped by by, and feeds later ones") {
    AnalysisRig rig(places);
    const Table table = rig.run_all(R"({
        sums: {plugin: summarize, where: [deaths > 2, 'region != "Chile"'], by: group,
               columns: {total: sum(deaths), rows: count()}},
        shares: {plugin: derive, from: sums, columns: {share: 7 * total / sum(total)}}})");
    CHECK(table.name == "shares");
    CHECK(table.columns.front().name == "group");
    CHECK(cells(table, "group") == "europe americas");
    CHECK(cells(table, "rows") == "2 1");
    CHECK(cells(table, "share") == "6 1");
}

TEST_CASE("An analysis can read a file instead of the study's tables") {
    AnalysisRig rig(places);
    rig.folder.write("other.csv", "name,x\nA,2\nB,1\n");
    CHECK(cells(rig.run("plugin: rank, from: {file: other.csv}, minimize: x"), "name") == "B A");
    CHECK_THAT(rig.early_refusal("{a: {plugin: rank, from: {file: other.csv}, minimize: deaths}}"),
               contains("no column \"deaths\""));
}

TEST_CASE("A condition that no row meets gives an empty table with its columns, and a warning") {
    AnalysisRig rig(places);
    const Table table =
        rig.run(R"(plugin: summarize, where: group == "Europe", by: group, columns: {n: count()})");
    CHECK(table.rows() == 0);
    CHECK(table.columns.size() == 2);
    CHECK_THAT(rig.notes(), contains("no row of \"results\" meets the condition"));
}

TEST_CASE("Faults in analyses are found before the study runs") {
    AnalysisRig rig(places);
    CHECK_THAT(rig.early_refusal("{a: {plugin: derive, columns: {x: deaths}}, "
                                 "b: {plugin: pareto, from: a, minimize: [x, deths]}}"),
               contains("Did you mean \"deaths\"?"));
    CHECK_THAT(rig.early_refusal("{a: {plugin: derive, from: b}, b: derive}"),
               contains("has not been made yet"));
    CHECK_THAT(rig.early_refusal("{a: {plugin: derive, from: result}}"),
               contains("Did you mean \"results\"?"));
    CHECK_THAT(rig.early_refusal("{a: {plugin: derive, group_by: region}}"),
               contains("from, where, by"));
    CHECK_THAT(rig.early_refusal("{plugin: pareto}"), contains("needs a name"));
    CHECK_THAT(rig.early_refusal("{a: {plugin: pareto}}"), contains("nothing to minimize"));
    CHECK_THAT(rig.early_refusal("{a: {plugin: rank, minimize: region}}"), contains("holds text"));
    CHECK_THAT(rig.early_refusal("{a: {plugin: summarize, columns: {x: deaths + 1}}}"),
               contains("has a value for each row"));
    CHECK_THAT(rig.early_refusal("{a: {plugin: join, with: absent.csv, on: region}}"),
               contains("absent.csv"));
}

TEST_CASE("A table's name makes a file of its own, inside the folder") {
    AnalysisRig rig(places);
    for (const std::string name : {"../up", "/tmp/a", "a/b", "a\\b", ".unfinished", "..", "-a",
                                   "manifest.json", "a b", "é", "''"}) {
        CHECK_THAT(rig.early_refusal('{' + name + ": derive}"), contains("cannot name a table"));
    }
    for (const char* analyses :
         {"{Results: derive}", "{TRAJECTORY: derive}", "{front: derive, Front: derive}"}) {
        CHECK_THAT(rig.early_refusal(analyses), contains("already names a table"));
    }
}

TEST_CASE("An analysis that would outgrow the limit on cells is refused") {
    Table wide{.columns = {{.name = "x", .numbers = std::vector(6000, 1.0)}}};
    AnalysisRig rig(std::move(wide));
    const auto list = [](int count) {
        std::string items;
        for (int item = 0; item < count; ++item) {
            items += (items.empty() ? "[" : ", ") + std::to_string(item);
        }
        return items + ']';
    };
    for (const std::string& analysis :
         {std::string("join, with: results, on: x, several: true"), "correlate, x: " + list(3000),
          "derive, sort: " + list(6000), "derive, by: " + list(6000),
          "choose, minimize: x, limits: {x: " + list(4000) + ", 2 * x: " + list(4000) + '}'}) {
        CHECK_THAT(rig.refusal("plugin: " + analysis), contains("CORDON_MAX_CELLS"));
    }
}

TEST_CASE("derive sorts, picks and describes columns") {
    const Table table =
        AnalysisRig(places).run("plugin: derive, columns: {x: {expression: 2 * deaths, "
                                "title: Twice, unit: people}, y: x + 1}, "
                                "sort: [-deaths, region], keep: [y, x, region]");
    CHECK(cells(table, "region") == "Italy Spain Peru Malta Chile");
    CHECK(cells(table, "y") == "61 61 21 5 -");
    REQUIRE(table.columns.size() == 3);
    CHECK(table.columns[1].title == "Twice");
    CHECK(table.columns[1].unit == "people");
}

TEST_CASE("summarize describes each column as R's summary and sd do") {
    const Table table = AnalysisRig(places).run("plugin: summarize");
    CHECK(cells(table, "n") == "4 4");
    CHECK(cells(table, "mean") == "18 2.5");
    CHECK(cells(table, "q25") == "8 1.75");
    CHECK(cells(table, "q50") == "20 2.5");
    CHECK(table.find("sd")->numbers[1] == near(std::sqrt(5.0 / 3), 1e-15));
}

TEST_CASE("rank follows each rule for ties, and gives an empty cell no rank") {
    AnalysisRig rig(places);
    const auto ranks = [&](const std::string& settings) {
        return cells(rig.run("plugin: rank, maximize: deaths, " + settings), "deaths_rank");
    };
    CHECK(ranks("ties: min") == "1 1 3 4 -");
    CHECK(ranks("ties: average") == "1.5 1.5 3 4 -");
    CHECK(ranks("ties: first") == "1 2 3 4 -");
    CHECK(ranks("ties: dense") == "1 1 2 3 -");
    CHECK(ranks("top: 1") == "1 1");
}

TEST_CASE("correlate gives the known figures for Anscombe's first set") {
    AnalysisRig rig(
        "x,y,flat\n10,8.04,1\n8,6.95,1\n13,7.58,1\n9,8.81,1\n11,8.33,1\n14,9.96,1\n6,7.24,1\n"
        "4,4.26,1\n12,10.84,1\n7,4.82,1\n5,5.68,1\n3,,1\n");
    const Table table = rig.run("plugin: correlate, x: x, y: [y, flat]");
    const auto first = [&](const char* name) { return table.find(name)->numbers[0]; };
    CHECK(first("n") == 11);
    CHECK(first("pearson") == near(0.8164205, 1e-6));
    CHECK(first("pearson_lower") == near(0.4243912, 1e-6));
    CHECK(first("pearson_upper") == near(0.9506933, 1e-6));
    CHECK(first("spearman") == near(9.0 / 11, 1e-12));
    CHECK(first("slope") == near(0.5000909, 1e-6));
    CHECK(first("intercept") == near(3.0000909, 1e-6));
    CHECK_THAT(table.find("note")->texts[0], contains("1 row left out"));
    CHECK(table.find("pearson")->is_empty(1));
    CHECK_THAT(table.find("note")->texts[1], contains("\"flat\" does not vary"));
    CHECK(rig.run("plugin: correlate, x: [x, y, x * y]").rows() == 3);
}

TEST_CASE("join matches rows, and never loses or repeats one in silence") {
    AnalysisRig rig(places);
    rig.folder.write("people.csv", "country,people,deaths\nItaly,60,1\nSpain,47,2\nFrance,67,3\n");
    const std::string join = "plugin: join, with: people.csv, on: region, other_on: country";
    const Table table = rig.run(join);
    CHECK(cells(table, "people") == "47 - 60 - -");
    CHECK(cells(table, "deaths_other") == "2 - 1 - -");
    CHECK_THAT(rig.notes(), contains("no match for 3 rows, starting with region \"Peru\""));
    CHECK(cells(rig.run(join + ", unmatched: drop"), "region") == "Spain Italy");
    CHECK_THAT(rig.refusal(join + ", unmatched: error"), contains("no match for 3 rows"));
    CHECK_THAT(rig.refusal("plugin: join, with: results, on: group"),
               contains("several rows with group \"europe\""));
    CHECK_THAT(rig.refusal("plugin: join, with: people.csv, on: region, other_on: people"),
               contains("holds text here, but numbers"));
    CHECK(cells(rig.run_all("{sums: {plugin: summarize, by: group, columns: {all: sum(deaths)}}, "
                            "out: {plugin: join, with: sums, on: group}}"),
                "all") == "62 10 62 10 62");
}
