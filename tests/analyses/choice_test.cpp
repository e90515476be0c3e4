// Fronts and constrained choices, against their definitions, in memory and on a stream.
#include "analyses/rig.hpp"

#include <algorithm>
#include <numeric>
#include <random>

using namespace cordon;
using namespace cordon::test;

namespace {

/// Columns a, b, ... of whole numbers below `spread`, and `id`. With `opposed` they trade off.
Table random_table(std::size_t rows, std::size_t goals, unsigned spread, bool opposed) {
    std::mt19937 random(static_cast<unsigned>(rows + goals + spread));
    Table table;
    for (std::size_t goal = 0; goal < goals; ++goal) {
        table.add({.name = std::string(1, static_cast<char>('a' + goal))});
    }
    table.add({.name = "id"});
    for (std::size_t row = 0; row < rows; ++row) {
        double sum = 0;
        for (std::size_t goal = 0; goal < goals; ++goal) {
            const auto drawn = static_cast<double>(random() % spread);
            const double value = opposed && goal + 1 == goals ? std::floor(drawn / 3) - sum : drawn;
            table.columns[goal].numbers.push_back(value);
            sum += value;
        }
        table.columns.back().numbers.push_back(static_cast<double>(row));
    }
    return table;
}

std::vector<double> front_by_definition(const Table& table, std::size_t goals) {
    const auto beats = [&](std::size_t a, std::size_t b) {
        bool better = false;
        for (std::size_t goal = 0; goal < goals; ++goal) {
            const double* values = table.columns[goal].numbers.data();
            if (values[a] > values[b]) {
                return false;
            }
            better = better || values[a] < values[b];
        }
        return better;
    };
    std::vector<double> front;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        std::size_t rival = 0;
        while (rival < table.rows() && !beats(rival, row)) {
            ++rival;
        }
        if (rival == table.rows()) {
            front.push_back(static_cast<double>(row));
        }
    }
    return front;
}

// Quartiles of deaths: 17.5 under O1, 175 under O2, and 27.5 pooled. Medians: 25, 250 and 70.
constexpr const char* plans = "plan,option,cost,deaths,locked\n"
                              "A,O1,9,10,4\nA,O2,5,100,4\n"
                              "B,O1,7,20,3\nB,O2,4,200,3\n"
                              "C,O1,4,30,2\nC,O2,3,300,2\n"
                              "D,O1,6,40,1\nD,O2,1,400,1\n";

} // namespace

TEST_CASE("The front is the rows that nothing beats, in their order, for any number of goals") {
    const std::size_t goals = GENERATE(1U, 2U, 3U, 4U, 5U);
    const unsigned spread = GENERATE(4U, 1000U);
    const bool opposed = GENERATE(false, true);
    AnalysisRig rig(random_table(500, goals, spread, opposed));
    const std::string names = std::string("a,b,c,d,e").substr(0, 2 * goals - 1);
    CHECK(rig.run("plugin: pareto, minimize: [" + names + "]").find("id")->numbers ==
          front_by_definition(rig.input, goals));
}

TEST_CASE("A front takes goals of both directions, and leaves out rows with an empty one") {
    AnalysisRig rig("name,cost,lives\nA,1,1\nB,2,5\nC,0,\nD,3,4\nE,2,5\n");
    const Table front = rig.run("plugin: pareto, minimize: 2 * cost, maximize: lives");
    CHECK(cells(front, "name") == "A B E");
    CHECK(front.find("2 * cost")->role == Role::main);
    CHECK_THAT(rig.notes(), contains("no value for \"lives\""));
}

TEST_CASE("choose crosses named levels into cells, with quantiles within groups or pooled") {
    AnalysisRig rig(plans);
    const std::string choose = "plugin: choose, minimize: cost, limits: {"
                               "mortality: {of: deaths, at_most: {low: q25, mid: q50, high: none}},"
                               "welfare: {of: locked, at_most: {high: q50, low: none}}}";
    const Table within = rig.run(choose + ", within: option");
    CHECK(cells(within, "mortality") == "low low mid mid high high");
    CHECK(cells(within, "welfare") == "high low high low high low");
    CHECK(cells(within, "feasible") == "false true false true true true");
    CHECK(cells(within, "plan") == "- A - B D D");
    CHECK(cells(within, "option") == "- O2 - O2 O2 O2");
    CHECK(cells(within, "opportunity_cost") == "- 4 - 3 0 0");

    const Table pooled = rig.run(choose);
    CHECK(cells(pooled, "plan") == "- B C C D D");
    CHECK(cells(pooled, "opportunity_cost") == "- 6 3 3 0 0");
}

TEST_CASE("choose takes absolute limits in either direction, conditions and a goal to maximise") {
    AnalysisRig rig(plans);
    const Table table = rig.run("plugin: choose, by: option, minimize: cost, limits: {deaths: "
                                "[20, 300], locked: {at_least: 2}}");
    CHECK(cells(table, "deaths_limit") == "20 300 20 300");
    CHECK(cells(table, "option") == "O1 O1 O2 O2");
    CHECK(cells(table, "plan") == "B C - C");
    const Table dearest = rig.run(R"(plugin: choose, maximize: cost, subject_to: plan != "A")");
    CHECK(cells(dearest, "plan") == "B");
    CHECK(cells(dearest, "opportunity_cost") == "2");
}

TEST_CASE("A quantile is named by its digits after the point, as in the columns of the results") {
    // Of the deaths, 2.5% is 11.75, 25% is 27.5 and 97.5% is 382.5.
    const Table table =
        AnalysisRig(plans).run("plugin: choose, maximize: deaths, limits: {feasible: {of: "
                               "deaths, at_most: [q025, q25, q975]}}");
    CHECK(cells(table, "deaths") == "10 20 300");
    CHECK(cells(table, "feasible_limit") == "q025 q25 q975");
}

TEST_CASE("A row that has failed is never the best, whatever its numbers") {
    AnalysisRig rig("plan,cost,deaths,error\nA,1,1,breaks a constraint\nB,2,3,\nC,3,2,\n");
    CHECK(cells(rig.run("plugin: pareto, minimize: [cost, deaths]"), "plan") == "B C");
    CHECK(cells(rig.run("plugin: choose, minimize: cost"), "plan") == "B");
    CHECK(cells(rig.run("plugin: rank, minimize: cost"), "cost_rank") == "1 2 -");
    CHECK(cells(rig.run(R"(plugin: derive, where: error == "")"), "plan") == "B C");
}

TEST_CASE("Values within 1e-9 tie or pass, and the earliest group and then row wins") {
    AnalysisRig rig("plan,option,cost,deaths\nA,O1,9,1\nA,O2,5,1\nB,O1,5.000000004,100.00000009\n"
                    "C,O1,5,1\nD,O1,1,100.0000002\n");
    const std::string choose = "plugin: choose, minimize: cost, limits: {deaths: 100}";
    CHECK(cells(rig.run(choose), "plan") == "A");
    CHECK(cells(rig.run(choose + ", tie_order: option"), "plan") == "B");
    CHECK(cells(rig.run(choose + ", within: option"), "plan") == "B");
    CHECK(cells(rig.run(choose + ", within: option, tolerance: 0"), "plan") == "C");
}

TEST_CASE("choose refuses limits that could be misread") {
    AnalysisRig rig(plans);
    const auto refusal = [&](const std::string& limits) {
        return rig.refusal("plugin: choose, minimize: cost, limits: {" + limits + "}");
    };
    CHECK_THAT(refusal("deaths: q0.25"), contains("such as q25"));
    CHECK_THAT(refusal("deaths: q5"), contains("is not a limit"));
    CHECK_THAT(refusal("deaths: q100"), contains("is not a limit"));
    CHECK_THAT(refusal("deaths: 2020-03-17"), contains("this limit is a date"));
    CHECK_THAT(refusal("deaths: {low: 1}"), contains("no key \"low\""));
    CHECK_THAT(refusal("deaths: []"), contains("has no level"));
    CHECK_THAT(refusal("mortality: 5"), contains("no column \"mortality\""));
    CHECK_THAT(rig.refusal("plugin: choose, minimize: [cost, deaths]"), contains("one goal"));
}

TEST_CASE("On a stream, pareto and choose keep few rows and give what they give on all") {
    const std::string analyses =
        GENERATE(as<std::string>{}, "{out: {plugin: pareto, minimize: [a, b], maximize: c}}",
                 "{out: {plugin: pareto, minimize: [a, b], where: c > 50, by: 'mod(c, 3)'}}",
                 "{first: {plugin: pareto, minimize: [a, b]}, out: {plugin: rank, from: first, "
                 "minimize: c}}",
                 "{out: {plugin: choose, minimize: 1 + a / 1e4, tolerance: 1e-3, by: 'mod(id, 2)', "
                 "limits: {b: [-1, 1, 50], c: {at_least: [0, 98]}}}}");
    AnalysisRig rig(random_table(20'000, 3, 100, false));
    const Table whole = rig.run_all(analyses);

    AnalysisFeed feed(rig.context, rig.scenario(analyses), rig.input);
    CHECK(!feed.needs_every_row());
    std::vector<std::size_t> rows(1000);
    for (std::size_t first = 0; first < rig.input.rows(); first += rows.size()) {
        std::iota(rows.begin(), rows.end(), first);
        feed.add(rig.input.select(rows));
    }
    rig.input = feed.take();
    CHECK(rig.input.rows() < 5000);
    const Table streamed = rig.run_all(analyses);
    for (const Column& column : whole.columns) {
        CHECK(cells(streamed, column.name) == cells(whole, column.name));
    }
}

TEST_CASE("A stream keeps every row for an analysis that needs them, and says why") {
    const std::string analysis =
        GENERATE(as<std::string>{}, "plugin: choose, minimize: a, limits: {b: q50}",
                 "plugin: rank, minimize: a", "plugin: pareto, minimize: [a, b / max(b)]",
                 "plugin: pareto, minimize: [a, b], where: b > mean(b)",
                 "plugin: join, from: front, with: results, on: id");
    AnalysisRig rig(random_table(5000, 2, 100, false));
    AnalysisFeed feed(
        rig.context,
        rig.scenario("{front: {plugin: pareto, minimize: [a, b]}, out: {" + analysis + "}}"),
        rig.input);
    CHECK(feed.needs_every_row());
    feed.add(rig.input);
    CHECK(feed.take().rows() == 5000);
}
