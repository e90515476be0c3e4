// Users' labels in every file that a run writes.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <pugixml.hpp>

#include <set>

using namespace cordon;
using test::contains;

namespace {

constexpr const char* labelled = R"(cordon: 1
title: "</title><b>"
model:
  plugin: compartments
  dimensions:
    place:
      - <b>x</b>
      - =1+1
      - a, "b" & {c}
      - "two\nlines"
      - 東京 القاهرة
      - The Autonomous Province of the Very Long Valley and the Very High Mountains, part one
      - The Autonomous Province of the Very Long Valley and the Very High Mountains, part two
      - "]]></script><b>"
  parameters: {beta: 0.4}
  titles: {beta: <b>, I: </text><b>}
  unit: <b>
  initial: {S: 999, I: 1, R: 0}
  flows: {S -> I: beta * (1 - mitigation) * S * I / 1000, I -> R: I / 10}
  events: {<b>: {day: 30, flows: {S -> R: S / 10}}}
policy: {plugin: lockdown, start: 10, severity: 0.5, length: 20}
horizon: 100
metrics:
  ill: {expression: final(R), title: "<b>{}", unit: </td><b>}
  spent: {expression: 1e3 * integral(mitigation), title: =1+1, unit: '"&'}
  local: {expression: max(I), by: place, title: <b>}
uncertainty: {samples: 8, keep_draws: true, draw: {model.parameters.beta: {uniform: [0.3, 0.5]}}}
cases:
  - {name: <b>x</b>, policy.severity: 0}
  - {name: =1+1, policy.severity: 0.3}
  - {name: "two\nlines", policy.severity: 0.4}
  - {name: 'a, "b" & {c}', policy.severity: 0.6}
analyses:
  ratios: {plugin: icer, cost: spent, effect: -ill}
  choice: {plugin: decide, from: draws, cost: spent, effect: -ill, willingness_to_pay: [10, 100]}
plots:
  own: {title: <b>, caption: <b>, kind: points, x: ill, y: spent, label: case}
)";

std::multiset<std::string> texts_in(const std::filesystem::path& file) {
    pugi::xml_document document;
    INFO(file);
    REQUIRE(document.load_file(file.c_str()));
    CHECK(document.select_nodes("//b | //script").empty());
    std::multiset<std::string> texts;
    for (const pugi::xpath_node& text : document.select_nodes("//text")) {
        texts.insert(text.node().child_value());
    }
    return texts;
}

} // namespace

TEST_CASE("labels that look like markup or formulas stay text in the page, figures and tables") {
    const test::Study study(labelled, {"--report"});
    INFO(study.exit().err);
    REQUIRE(study.exit().status == 0);
    CHECK_THAT(test::read_file(study.folder() / "report.html"),
               !contains("<b>") && contains("&lt;b&gt;x&lt;/b&gt;"));

    std::size_t figures = 0;
    for (const auto& file : std::filesystem::directory_iterator(study.folder() / "figures")) {
        figures += texts_in(file.path()).empty() ? 0 : 1;
    }
    CHECK(figures >= 10);
    const auto panels = texts_in(study.folder() / "figures/course_by_place.svg");
    for (const char* label : {"<b>x</b>", "=1+1", "a, \"b\" & {c}", "東京 القاهرة"}) {
        CHECK(panels.count(label) == 1);
    }
    CHECK_THAT(test::read_file(study.folder() / "figures/course_by_place.svg"),
               contains("one</text>") && contains("two</text>"));

    for (const std::string name : {"results", "trajectory", "by_place", "trajectory_by_place",
                                   "draws", "ratios", "choice"}) {
        INFO(name);
        const std::vector<std::string> cases = study.table(name).find("case")->texts;
        CHECK(std::set(cases.begin(), cases.end()) ==
              std::set<std::string>{"<b>x</b>", "=1+1", "two\nlines", "a, \"b\" & {c}"});
        CHECK_THAT(test::read_file(study.folder() / (name + ".csv")),
                   contains("'=1+1") && !contains("\n=") && !contains(",="));
    }
}

TEST_CASE("the names of a fitted column and of its file stay text") {
    const test::TempDir folder;
    const auto file = folder.write("<b> & 東京.csv", "day,<b>\n1,3\n2,7\n3,20\n4,55\n5,150\n");
    const test::Study study(R"(cordon: 1
model: {plugin: compartments, parameters: {r: 0.5}, initial: {I: 1}, flows: {-> I: r * I}}
horizon: 5
metrics: {last: final(I)}
calibrate: {fit: {I: {column: <b>}}, vary: {model.parameters.r: {min: 0, max: 2}}}
)",
                            {"--report", "data={file: '" + file.string() + "'}"});
    INFO(study.exit().err);
    REQUIRE(study.exit().status == 0);
    CHECK_THAT(test::read_file(study.folder() / "report.html"),
               !contains("<b>") && contains("&lt;b&gt;, fitted") &&
                   contains("&lt;b&gt; &amp; 東京.csv"));
}
