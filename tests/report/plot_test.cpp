#include "document/yaml.hpp"
#include "report/plot/request.hpp"
#include "support/catch.hpp"

using namespace cordon;
using Numbers = std::vector<double>;
using Texts = std::vector<std::string>;

namespace {

std::vector<Table> tables() {
    const ColumnType text = ColumnType::text;
    return {
        {"results",
         {{.name = "plan", .type = text, .texts = {"A", "A", "B", "B"}},
          {.name = "policy.start", .numbers = {20, 10, 20, 10}},
          {.name = "deaths", .numbers = {4, 3, 2, missing}, .title = "Deaths", .unit = "people"}}},
        {"fit",
         {{.name = "day", .numbers = {0, 1, 2}},
          {.name = "R", .numbers = {3, 2, 1}, .role = Role::main, .reference = 1},
          {.name = "low", .numbers = {2, 1, 0}, .role = Role::lower, .subject = "R"},
          {.name = "high", .numbers = {4, 3, 2}, .role = Role::upper, .subject = "R"},
          {.name = "seen", .numbers = {5, 6, 7}, .role = Role::observed, .subject = "R"}}}};
}

chart::Figure draw(const std::string& settings, const std::vector<Table>& from = tables()) {
    return report::requested_figure(read_plots(parse_yaml({"a.yaml", "plot: " + settings})).front(),
                                    from);
}

std::string refusal(const std::string& plots) {
    return test::error_of([&] { read_plots(parse_yaml({"a.yaml", plots})); });
}

} // namespace

TEST_CASE("lines follow x, a line for each group, under the columns' titles") {
    const chart::Panel panel = draw("{x: policy.start, y: deaths, by: plan}").panels.at(0);
    REQUIRE(panel.series.size() == 2);
    CHECK(panel.series[0].label == "A");
    CHECK(panel.series[0].x == Numbers{10, 20});
    CHECK(panel.series[0].y == Numbers{3, 4});
    CHECK(panel.series[0].colour != panel.series[1].colour);
    CHECK(panel.y.title == "Deaths (people)");
}

TEST_CASE("a column brings its band, its observations and its reference line") {
    const chart::Panel panel = draw("{from: fit, y: R}").panels.at(0);
    REQUIRE(panel.series.size() == 2);
    CHECK(panel.series[0].mark == chart::Mark::dots);
    CHECK(panel.series[0].y == Numbers{5, 6, 7});
    CHECK(panel.series[1].low == Numbers{2, 1, 0});
    CHECK(panel.series[1].high == Numbers{4, 3, 2});
    CHECK(panel.rules.at(0).at == 1);
}

TEST_CASE("a plot can filter rows, compute values, and lay other tables over each panel") {
    const chart::Figure figure =
        draw("{x: policy.start, y: 100 * deaths, panels: plan, "
             "where: policy.start > 15, layers: [{from: fit, x: day, y: R}]}");
    REQUIRE(figure.panels.size() == 2);
    CHECK(figure.panels[1].title == "B");
    CHECK(figure.panels[1].series.at(0).y == Numbers{200});
    CHECK(figure.panels[1].series.at(1).y == Numbers{3, 2, 1});
}

TEST_CASE("a few levels make a labelled grid, in which a missing value stays blank") {
    const chart::Panel panel =
        draw("{kind: heatmap, x: policy.start, y: plan, value: deaths}").panels.at(0);
    CHECK(panel.x.categories == Texts{"20", "10"});
    CHECK(panel.cells.texts == Texts{"4", "3", "2", ""});
    CHECK(std::isnan(panel.cells.values[3]));
}

TEST_CASE("a large sweep is binned by whole rows, and the caption says so") {
    Table sweep{"results", {{"x"}, {"y"}, {"z"}}};
    for (int x = 0; x < 250; ++x) {
        for (int y = 0; y < 10; ++y) {
            sweep.columns[0].numbers.push_back(x);
            sweep.columns[1].numbers.push_back(y);
            sweep.columns[2].numbers.push_back(x + 1000 * y);
        }
    }
    const chart::Figure figure = draw("{kind: heatmap, x: x, y: y, value: z}", {sweep});
    const chart::Cells& cells = figure.panels.at(0).cells;
    REQUIRE(cells.columns() == 125);
    CHECK(cells.x_edges[1] == 1.5);
    CHECK(cells.values[3 * 125 + 1] == 3002.5);
    CHECK_THAT(figure.caption, test::contains("mean"));
}

TEST_CASE("sorted values leave out empty cells") {
    CHECK(draw("{kind: sorted, y: deaths}").panels.at(0).series.at(0).y == Numbers{2, 3, 4});
}

TEST_CASE("a wrong plot is refused with its place and a remedy") {
    CHECK_THAT(refusal("a: {y: I, panel: case}"),
               test::contains("a.yaml:1:11") && test::contains(R"(Did you mean "panels"?)"));
    CHECK_THAT(refusal("a: {y: I, kind: line}"), test::contains(R"(Did you mean "lines"?)"));
    CHECK_THAT(refusal("a: {x: day}"), test::contains("has no y"));
    CHECK_THAT(refusal("a: {kind: heatmap, x: a, y: b}"), test::contains("value"));
    CHECK_THAT(refusal("a: {y: I, y_axis: {scale: log, min: 0}}"), test::contains("above 0"));
    CHECK_THAT(test::error_of([] { draw("{from: fits, y: R}"); }),
               test::contains(R"(Did you mean "fit"?)"));
    CHECK_THAT(test::error_of([] { draw("{x: plan, y: death}"); }),
               test::contains(R"(Did you mean "deaths"?)"));
    CHECK_THAT(test::error_of([] { draw("{x: deaths, y: plan}"); }), test::contains("is text"));
}

TEST_CASE("no name makes a figure's file a path, an option, or another figure's file") {
    for (const std::string name : {"../a", "/a", "a/b", "a.b", "-rf", "", "é", "a\\x01b"}) {
        CHECK_THAT(refusal('"' + name + "\": {y: I}"), test::contains("cannot name a plot's file"));
    }
    CHECK_THAT(refusal(R"("a\0b": {y: I})"), test::contains("holds the escape"));
    CHECK_THAT(refusal("{a: {y: I}, A: {y: S}}"), test::contains("only in case"));
    CHECK(file_stem("-../x y") == "____x_y");
    CHECK(file_stem("") == "_");
    CHECK(file_stem(std::string(999, 'x')).size() == 64);
}

TEST_CASE("a plot whose layers would fill the memory is refused") {
    const Table large{"results", {{.name = "x", .numbers = Numbers(800'000, 1)}}};
    std::string many = "x";
    for (int copy = 1; copy < 40; ++copy) {
        many += ", x";
    }
    CHECK_THAT(test::error_of([&] { draw("{x: x, y: [" + many + "]}", {large}); }),
               test::contains("CORDON_MAX_CELLS"));
}
