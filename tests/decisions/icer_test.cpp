// The cost-effectiveness frontier.
#include "rig.hpp"

namespace cordon::test {
namespace {

using Texts = std::vector<std::string>;

Study frontier_of(const std::vector<std::pair<double, double>>& costs_and_effects,
                  const std::vector<std::string>& changes = {}) {
    std::string cases;
    for (char name = 'a'; const auto& [cost, effect] : costs_and_effects) {
        cases += std::string("  - {name: ") + name++ + ", parameters.c: " + to_text(cost) +
                 ", parameters.e: " + to_text(effect) + "}\n";
    }
    return Study(
        arithmetic("parameters: {c: 0, e: 0, scale: 1}\nmetrics: {cost: scale * c, gain: e}\n"
                   "analyses: {out: {plugin: icer, cost: cost, effect: gain}}\ncases:\n" +
                   cases),
        changes);
}

TEST_CASE("The Sick-Sicker model has its published ICERs") {
    const Study study("scenarios/sick_sicker.yaml", {"--report"});
    const Table table = study.table("icer");
    CHECK(table.find("status")->texts == Texts{"frontier", "dominated", "frontier", "frontier"});
    CHECK(std::round(looked_up(table, "case", "B", "icer")) == 72'988);
    CHECK(std::round(looked_up(table, "case", "AB", "icer")) == 125'764);
    CHECK_THAT(read_file(study.folder() / "figures/icer.svg"), contains("B (ICER 72,988)"));
    CHECK_THAT(printed(study), contains("\"B\" above 72,988 dollars per QALY"));
}

TEST_CASE("A strategy that a mixture beats does not become the comparator") {
    const Study study("scenarios/sick_sicker.yaml",
                      {"model.parameters.c_A=7000",
                       "cases=[{name: none}, {name: A, model.parameters.A: 1}, "
                       "{name: B, model.parameters.B: 1}]"});
    const Table table = study.table("icer");
    CHECK(table.find("status")->texts == Texts{"frontier", "extended", "frontier"});
    CHECK(std::round(looked_up(table, "case", "B", "icer")) == 72'988);
    CHECK(table.find("compared_with")->texts[2] == "none");
}

TEST_CASE("Ties, savings and chains of extended dominance") {
    // a is cheapest; e beats b and c together; d is e's twin; f costs as e for less; g adds
    // nothing; h lies on the line from e to i.
    const Table table =
        frontier_of(
            {{-10, 1}, {20, 2}, {45, 3}, {50, 7}, {50, 7}, {50, 6}, {60, 7}, {70, 8}, {90, 9}})
            .table("out");
    CHECK(table.find("status")->texts == Texts{"frontier", "extended", "extended", "frontier",
                                               "frontier", "dominated", "dominated", "frontier",
                                               "frontier"});
    CHECK(std::isnan(looked_up(table, "case", "a", "icer")));
    for (const auto& [name, ratio] : {std::pair{"d", 10}, {"e", 10}, {"h", 20}, {"i", 20}}) {
        CHECK(looked_up(table, "case", name, "icer") == ratio);
    }
}

TEST_CASE("Rows of different worlds are no strategies, and \"by\" keeps them apart") {
    const std::vector<std::pair<double, double>> two{{0, 0}, {10, 2}};
    const std::string sweep = "sweep={parameters.scale: [1, 3]}";
    CHECK_THAT(frontier_of(two, {sweep}).exit().err, contains("by: parameters.scale"));
    const Table table = frontier_of(two, {sweep, "analyses.out.by=parameters.scale"}).table("out");
    CHECK(looked_up(table, "case", "b", "icer", 0) == 5);
    CHECK(looked_up(table, "case", "b", "icer", 1) == 15);
}

TEST_CASE("On draws the ICER is the ratio of the means") {
    const Study study =
        frontier_of({{0, 0}, {10, 2}}, {"metrics.gain=e / scale", "analyses.out.from=draws",
                                        "uncertainty.draw={parameters.scale: {choice: [1, 2]}}"});
    CHECK(looked_up(study.table("out"), "case", "b", "icer") == near(15 / 1.5, 1e-12));
}

TEST_CASE("An effect that sounds like a harm is questioned") {
    const Study study =
        frontier_of({{0, 5}, {10, 3}}, {"metrics.deaths=e", "analyses.out.effect=deaths"});
    CHECK_THAT(study.exit().err, contains("effect: -(deaths)"));
    const Study mended =
        frontier_of({{0, 5}, {10, 3}}, {"metrics.deaths=e", "analyses.out.effect=-(deaths)"});
    CHECK(looked_up(mended.table("out"), "case", "b", "icer") == 5);
}

} // namespace
} // namespace cordon::test
