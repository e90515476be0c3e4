// Draws from a table, and from laws whose numbers are expressions.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon::test {
namespace {

constexpr const char* two_values = R"(
parameters: {a: 1, b: 2}
model: {plugin: compartments, initial: {X: 1}, flows: {X ->: mitigation * X}}
policy: {plugin: lockdown, start: 0, severity: 0.5, length: 1}
horizon: 1
metrics: {x: a, y: b, xy: a * b, level: policy.severity}
)";

std::string from_file(const TempDir& dir, const std::string& text, const std::string& more = "") {
    return "uncertainty.draw={file: " + dir.write("draws.csv", text).string() + more + '}';
}

TEST_CASE("The rows of a short table are each used once, and stay together") {
    const TempDir dir;
    const Study study(two_values,
                      {from_file(dir, "chain,draw,parameters.a,parameters.b,noise.x.k,lp__\n"
                                      "0,0,1,10,5,-1\n0,1,2,20,5,-1\n1,0,6,30,5,-1\n"),
                       "uncertainty.keep_draws=true"});
    CHECK(study.number("x") == near(3, 1e-14));
    CHECK(study.number("xy") == near(230.0 / 3, 1e-14));
    CHECK(study.table("draws").rows() == 3);
    CHECK_THAT(study.exit().err, contains("all 3 rows") && !contains("warning"));
}

TEST_CASE("A long table is thinned evenly, apart from the laws beside it") {
    const TempDir dir;
    std::string text = "parameters.a\n";
    for (int row = 0; row < 4000; ++row) {
        text += fmt::format("{}\n", (row + 0.5) / 4000);
    }
    const Study study(two_values, {from_file(dir, text, ", parameters.b: {uniform: [0, 1]}")});
    CHECK(study.number("x") == near(0.5, 1e-3));
    CHECK(study.number("x_q95") == near(0.95, 5e-3));
    CHECK(study.number("xy") == near(0.25, 2e-3));
    CHECK_THAT(study.exit().err, contains("256 evenly spaced rows of the 4000"));
}

TEST_CASE("A search is judged over the rows of a table") {
    const TempDir dir;
    const Study study(
        two_values,
        {from_file(dir, "beta,note\n0.1,u\n0.2,v\n0.9,w\n", ", columns: {parameters.a: beta}"),
         "objective={plugin: formula, minimize: (level - a)^2}",
         "optimize={vary: {policy.severity: {min: 0, max: 1}}, evaluations: 500}"});
    CHECK(study.number("policy.severity") == near(0.4, 1e-4));
    CHECK_THAT(study.exit().err, contains("are not paths, and are not used: note"));
}

TEST_CASE("A table of draws that cannot be meant is refused") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {"beta\n1\n2\n", "columns: {model.parameters.NAME: beta}"},
        {"parameters.a,weight\n1,0.9\n2,0.1\n", "counts equally"},
        {"parameters.a\n1\n", "show no uncertainty"},
        {"parameters.a,parameters.b\n1,1\n,2\n", "in row 2 of"},
        {"policy.severity\n0.5\n0.6\n1.5\n", "in row 3 of"},
        {"policy.severty\n0.5\n0.6\n", "severity"},
        {"case,chain,draw,parameters.a\nu,0,0,1\nu,0,1,2\nv,0,0,5\n", "where: {case: u}"},
    }));
    const TempDir dir;
    const Study study(two_values, {from_file(dir, text)});
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(message));
}

TEST_CASE("One posterior is chosen from those of several cases") {
    const TempDir dir;
    const std::string text = "case,chain,draw,parameters.a\nu,0,0,1\nu,0,1,2\nv,0,0,6\n";
    CHECK(Study(two_values, {from_file(dir, text, ", where: {case: u}")}).number("x") == 1.5);
    CHECK(Study(two_values, {from_file(dir, text, ", keep: [parameters.a]")}).number("x") == 3);
}

TEST_CASE("A posterior gives a search the same draws from the fit as from its file") {
    // With a flat prior and a known sd of 0.1, the posterior of a is normal: mean 0.3, sd 0.05.
    const TempDir dir;
    const std::vector<std::string> search{
        "model.outputs={seen: a}", "metrics.square=(a - 0.3)^2",
        "objective={plugin: formula, minimize: (level - a)^2}",
        "optimize={vary: {policy.severity: {min: 0, max: 1}}, evaluations: 100}",
        "uncertainty.samples=1000"};
    std::vector<std::string> changes = search;
    changes.insert(changes.end(),
                   {"data={file: " +
                        dir.write("a.csv", "day,a\n0,0.2\n1,0.4\n2,0.25\n3,0.35\n").string() + '}',
                    "calibrate={method: bayes, fit: {seen: {column: a, sd: 0.1}}, vary: "
                    "{parameters.a: {min: 0, max: 1}}}",
                    "uncertainty.draw=fitted"});
    const Study fitted(two_values, changes);
    CHECK(fitted.number("policy.severity") == near(0.3, 0, 0.005));
    CHECK(std::sqrt(fitted.number("square")) == near(0.05, 0.1));

    changes = search;
    changes.push_back("uncertainty.draw={file: " + (fitted.folder() / "posterior.csv").string() +
                      '}');
    const Study saved(two_values, changes);
    CHECK(saved.number("x_q95") == fitted.number("x_q95"));
    CHECK(saved.number("policy.severity") == near(fitted.number("policy.severity"), 1e-5));
    CHECK_THAT(saved.exit().err, !contains("not paths"));
}

TEST_CASE("The numbers of a law follow sweeps, searches and other draws") {
    const Study swept(two_values, {"uncertainty.draw={parameters.b: {uniform: [a, 3 * a]}}",
                                   "sweep={parameters.a: [1, 5]}"});
    CHECK(swept.number("y", 0) == near(2, 1e-3));
    CHECK(swept.number("y", 1) == near(10, 1e-3));

    // What is achieved is uniform up to the aim a, so the mean of (level - 0.3)^2 is least at 0.45.
    const Study searched(two_values,
                         {"uncertainty.draw={policy.severity: {uniform: [0, a]}}",
                          "policy.severity=null",
                          "objective={plugin: formula, minimize: (level - 0.3)^2}",
                          "optimize={vary: {parameters.a: {min: 0.1, max: 1}}, evaluations: 200}"});
    CHECK(searched.number("parameters.a") == near(0.45, 2e-3));

    // The mean of a b is that of a^2, whatever the order in which the laws are written.
    const Study nested(two_values, {"uncertainty.draw={parameters.b: {normal: [a, 1]}, "
                                    "parameters.a: {uniform: [0, 3 * parameters.a]}}",
                                    "uncertainty.samples=1024", "uncertainty.keep_draws=true"});
    CHECK(nested.number("xy") == near(3, 5e-3));
    const Table draws = nested.table("draws");
    CHECK(draws.find("parameters.b")->numbers == draws.find("y")->numbers);

    const Study chosen(two_values, {"uncertainty.draw={parameters.b: {choice: [a, 2 * a]}}",
                                    "sweep={parameters.a: [2, 4]}"});
    CHECK(chosen.number("y", 1) == near(6, 1e-12));
}

TEST_CASE("A law that follows fails the rows in which it is impossible") {
    const Study study(two_values, {"uncertainty.draw={policy.severity: {normal: [0.9, a]}}",
                                   "sweep={parameters.a: [0.1, -1, 5]}"});
    CHECK_THAT(study.exit().err, contains("over 1% of the law of policy.severity"));
    CHECK(study.column("error").texts[0].empty());
    CHECK_THAT(study.column("error").texts[1], contains("cannot have the numbers 0.9, -1"));
    CHECK_THAT(study.column("error").texts[2], contains("of its law lies outside"));
    CHECK_THAT(Study(two_values, {"uncertainty.draw={parameters.b: {normal: [a, 1]}, "
                                  "parameters.a: {normal: [b, 1]}}"})
                   .exit()
                   .err,
               contains("in a circle"));
}

} // namespace
} // namespace cordon::test
