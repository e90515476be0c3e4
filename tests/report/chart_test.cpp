#include "report/chart/axes.hpp"
#include "report/chart/draw.hpp"
#include "report/chart/scale.hpp"
#include "report/chart/thin.hpp"
#include "report/chart/ticks.hpp"
#include "report/chart/typeset.hpp"
#include "report/gallery.hpp"
#include "support/catch.hpp"

#include <pugixml.hpp>

#include <algorithm>
#include <random>

using namespace cordon;
using namespace cordon::chart;
using Texts = std::vector<std::string>;

namespace {

Texts labels(AxisKind kind, double low, double high, int count) {
    Texts texts;
    for (const Tick& tick : make_ticks(kind, low, high, count)) {
        texts.push_back(tick.label + (tick.below.empty() ? "" : '/' + tick.below));
    }
    return texts;
}

Figure figure_of(Series series, AxisKind kind = AxisKind::linear) {
    return {.name = "test",
            .panels = {{.x = {"", kind}, .y = {"", kind}, .series = {std::move(series)}}}};
}

} // namespace

TEST_CASE("ticks are round and labelled in one manner") {
    CHECK(labels(AxisKind::linear, 0, 0.31, 4) == Texts{"0", "0.1", "0.2", "0.3"});
    CHECK(labels(AxisKind::linear, -0.06, 0.1, 4) == Texts{"−0.05", "0", "0.05", "0.10"});
    CHECK(labels(AxisKind::linear, 0, 45000, 3) == Texts{"0", "20,000", "40,000"});
    CHECK(labels(AxisKind::linear, 0, 1.6e9, 4) == Texts{"0", "0.5bn", "1bn", "1.5bn"});
    CHECK(labels(AxisKind::linear, 0, 4e-6, 2) == Texts{"0", "2×10⁻⁶", "4×10⁻⁶"});
    CHECK(labels(AxisKind::linear, 2.4999, 2.5001, 2) == Texts{"2.4999", "2.5000", "2.5001"});
}

TEST_CASE("a log axis is marked at powers of ten, and between them when there is room") {
    CHECK(labels(AxisKind::log, 0.1, 1000, 5) == Texts{"0.1", "1", "10", "100", "1,000"});
    CHECK(labels(AxisKind::log, 1, 60, 8) == Texts{"1", "2", "5", "10", "20", "50"});
    CHECK(labels(AxisKind::log, 1e-12, 1, 2) == Texts{"10⁻¹²", "10⁻⁶", "10⁰"});
}

TEST_CASE("a date axis is marked on Mondays, months or years, and names each year once") {
    CHECK(labels(AxisKind::date, *make_date(2020, 3, 1), *make_date(2020, 3, 20), 4) ==
          Texts{"2 Mar/2020", "9 Mar", "16 Mar"});
    CHECK(labels(AxisKind::date, *make_date(2020, 6, 15), *make_date(2021, 4, 2), 4) ==
          Texts{"Jul/2020", "Oct", "Jan/2021", "Apr"});
    CHECK(labels(AxisKind::date, *make_date(1917, 6, 1), *make_date(1920, 6, 1), 4) ==
          Texts{"1918", "1919", "1920"});
}

TEST_CASE("numbers are written for readers") {
    CHECK(readable(1234567.8) == "1,234,568");
    CHECK(readable(0.012345678) == "0.01235");
    CHECK(readable(-2.5) == "−2.5");
    CHECK(readable(9.99996e-9) == "1×10⁻⁸");
    CHECK(readable(100) == "100");
    CHECK(readable(missing).empty());
}

TEST_CASE("text is wrapped at spaces or joints, and shortened between characters") {
    CHECK(wrap("one two three", {}, 50, 3) == Texts{"one two", "three"});
    CHECK(wrap("policy.start_above", {}, 75, 3) == Texts{"policy.start_", "above"});
    CHECK(shorten("ééééé", {}, 33) == "éé…");
    CHECK(wrap("Ladder, start = 42", {}, 90, 2) == Texts{"Ladder,", "start = 42"});
    const std::string brief = abridge("The very long name of region 12", {}, 90);
    CHECK((brief.starts_with("The very") && brief.ends_with(" 12")));
    CHECK(text_width(brief, {}) <= 90);
}

TEST_CASE("a line lets its twin show through, and a missing bar does not read as zero") {
    Figure twins = test::lines_figure();
    CHECK_THAT(draw_file(twins), !test::contains(R"(stroke-dasharray="10 13")"));
    twins.panels[0].series[1].y = twins.panels[0].series[0].y;
    CHECK_THAT(draw_file(twins), test::contains(R"(stroke-dasharray="10 13")"));
    const Panel bars{.y = {.kind = AxisKind::category, .categories = {"a", "b"}},
                     .series = {{.mark = Mark::bars, .x = {1, missing}, .y = {0, 1}}}};
    CHECK_THAT(draw_file({.panels = {bars}}), test::contains(">no value<"));
}

TEST_CASE("a narrow axis still has two ticks, and a log axis says that it is one") {
    CHECK(level_ticks({AxisKind::linear, 0.5, 99.5}, 60).size() >= 2);
    const std::vector<Tick> dates = level_ticks({AxisKind::date, 18330, 18930}, 85);
    REQUIRE(dates.size() >= 2);
    CHECK(dates.front().below == "2020");
    CHECK(dates.back().below == "2021");
    CHECK(full_title({"Deaths", AxisKind::log}) == "Deaths, log scale");
}

TEST_CASE("a reference line widens the axis only when it is near the data") {
    Figure figure = figure_of({.x = {0, 1}, .y = {2, 3}});
    figure.panels[0].rules = {{1}};
    CHECK(y_scale(figure.panels).low <= 1);
    figure.panels[0].rules = {{1000}};
    CHECK(y_scale(figure.panels).high < 4);
}

TEST_CASE("thinning a line keeps its ends, a one-day spike and a gap") {
    Series series;
    for (int day = 0; day < 100'000; ++day) {
        series.x.push_back(day);
        series.y.push_back(day == 31'337 ? 50 : day == 70'001 ? missing : std::sin(day / 999.0));
    }
    Figure figure = figure_of(series);
    thin(figure, 500);
    const Series& left = figure.panels[0].series[0];
    CHECK(left.x.size() < 510);
    for (const double day : {0, 31'337, 70'001, 99'999}) {
        CHECK(std::ranges::count(left.x, day) == 1);
    }
}

TEST_CASE("thinning a cloud keeps an outlier, and thinning a map averages its cells") {
    Series cloud{.mark = Mark::dots};
    for (int index = 0; index < 50'000; ++index) {
        cloud.x.push_back(index == 777 ? 3 : std::sin(index));
        cloud.y.push_back(std::cos(1.7 * index));
    }
    Figure figure = figure_of(cloud);
    thin(figure, 1000);
    CHECK(count_points(figure) <= 1000);
    CHECK(std::ranges::count(figure.panels[0].series[0].x, 3) == 1);

    Figure map = test::map_figure(10);
    const std::vector<double> fine = map.panels[0].cells.values;
    thin(map, 26);
    REQUIRE(map.panels[0].cells.values.size() == 25);
    CHECK(map.panels[0].cells.values[1] ==
          test::near((fine[2] + fine[3] + fine[12] + fine[13]) / 4, 1e-12));
}

TEST_CASE("a figure's file is well-formed XML in which markup and broken bytes stay text") {
    for (Figure figure : test::gallery().figures) {
        figure.title = std::string(test::markup) + "\x01\xFF\xED\xA0";
        pugi::xml_document document;
        REQUIRE(document.load_string(draw_file(figure).c_str()));
        CHECK(document.select_nodes("//b | //script").empty());
        CHECK(document.child("svg").child("text").child_value() ==
              std::string(test::markup) + " \uFFFD\uFFFD\uFFFD");
    }
}

TEST_CASE("empty, constant and extreme data are drawn without a NaN") {
    const std::vector<std::vector<double>> cases{{},
                                                 {0},
                                                 {5, 5},
                                                 {missing, missing},
                                                 {-infinity, 1, infinity},
                                                 {-3, -1},
                                                 {1, 1 + 1e-15},
                                                 {-1e308, 1e308},
                                                 {5e-324, 1e-320},
                                                 {1e-260, 1e260},
                                                 {1e12, 1e12 + 1e4}};
    for (const std::vector<double>& values : cases) {
        for (const AxisKind kind : {AxisKind::linear, AxisKind::log, AxisKind::date}) {
            for (const Mark mark : {Mark::line, Mark::path, Mark::points}) {
                const Figure figure =
                    figure_of({.mark = mark, .label = "a", .x = values, .y = values}, kind);
                const std::string svg = draw_inline(figure, 350) + hover_values(figure);
                CHECK_THAT(svg, !test::contains("nan") && !test::contains("inf"));
            }
        }
    }
}

TEST_CASE("an axis too short to divide is widened") {
    Figure figure = figure_of({.x = {0, 1}, .y = {0, 1}});
    figure.panels[0].y = {.minimum = 0, .maximum = 5e-324};
    CHECK(y_scale(figure.panels).high == 1);
}

TEST_CASE("a number in a cell is shown whole, or not at all") {
    Figure figure{.panels = {{.x = {"", AxisKind::category, Texts(8, "a")},
                              .y = {"", AxisKind::category, {"b"}},
                              .cells = {{-0.5, 0.5}, {-0.5, 0.5}, {-0.00219}, {"−0.00219"}}}}};
    CHECK_THAT(draw_inline(figure, 350), !test::contains(">−0.<"));
    CHECK_THAT(draw_inline(figure, 820), test::contains(">−0.00219<"));
}

TEST_CASE("a page stays under its size limit however much it is given") {
    std::mt19937 random(1);
    Series noise;
    Table table{"results", {{.name = "text", .type = ColumnType::text}}};
    for (int day = 0; day < 4000; ++day) {
        noise.x.push_back(day / 3.0);
        noise.y.push_back(static_cast<double>(random()));
        table.columns[0].texts.emplace_back(300, '"');
    }
    report::Page page{.answer = std::string(100'000, '"'), .scenario = std::string(3'000'000, '"')};
    page.figures.assign(20, figure_of(noise));
    page.figures.push_back(test::map_figure(300));
    page.tables.assign(10, {&table, table.rows()});
    page.notes.assign(5000, {Severity::warning, std::string(500, '<')});
    const std::string html = report::to_html(page);
    CHECK(html.size() < report::largest_page);
    CHECK_THAT(html, test::contains("Figure 21</span>") && !test::contains("too large"));
    CHECK_THAT(html, test::contains("of 4,000 rows") && test::contains("4996 more"));
}
