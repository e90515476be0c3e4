// Input that runs, but may not mean what its writer thinks.
#include "support/catch.hpp"
#include "support/program.hpp"

namespace cordon::test {
namespace {

/// A count that rises by `a` a day, fitted to six days whose mean is 3.5.
struct SteadyCounts {
    Study run(std::vector<std::string> changes) const {
        changes.insert(
            changes.begin(),
            "data=[{file: " + dir.write("d.csv", "day,y\n1,3\n2,5\n3,2\n4,4\n5,6\n6,1\n").string() +
                "}]");
        return Study(R"(
model: {plugin: compartments, parameters: {a: 3}, initial: {C: 0}, flows: {-> C: a}}
horizon: 30
calibrate:
  likelihood: poisson
  fit: {rise(C): {column: y, delay: 0}}
  vary: {model.parameters.a: {min: 0.5, max: 9}}
)",
                     changes);
    }

    TempDir dir;
};

} // namespace

TEST_CASE("fitting a model's parameter that is an expression says that it is replaced") {
    const SteadyCounts counts;
    const Study linked = counts.run({"model.parameters={a: 2 * m, m: 1}"});
    CHECK_THAT(linked.exit().err, contains("no longer follows that expression"));
    CHECK(linked.number("model.parameters.a") == near(3.5, 1e-5));
    CHECK_THAT(counts.run({"model.parameters.a=1e0"}).exit().err, !contains("no longer follows"));
}

TEST_CASE("rows that fit different reports say that their likelihoods cannot be compared") {
    const SteadyCounts counts;
    const std::string delays = "sweep={calibrate.fit.rise(C).delay: [0, 2]}";
    CHECK_THAT(counts.run({delays}).exit().err, contains("cannot be compared"));
    const Study alike = counts.run({delays, "period={from: 3}"});
    CHECK_THAT(alike.exit().err, !contains("cannot be compared"));
    CHECK(alike.number("log_likelihood", 0) == near(alike.number("log_likelihood", 1), 1e-8));
}

TEST_CASE("a random walk over groups names their order, once") {
    const SteadyCounts counts;
    const Study study = counts.run(
        {"model.groups=[x, y, z]", "model.parameters.a={x: 1, z: 1, y: 1}",
         "calibrate.vary={model.parameters.a.*: {min: 0.1, max: 9, prior: {random_walk: 1}}}"});
    const std::string& said = study.exit().err;
    CHECK_THAT(said, contains("in this order: x, y, z"));
    CHECK(said.find("The random walk") == said.rfind("The random walk"));
}

TEST_CASE("daily readings get no note on dividing") {
    const Study school("scenarios/boarding_school.yaml", {"optimize=null"});
    CHECK(school.exit().status == 0);
    CHECK_THAT(school.exit().err, !contains("not divided"));
}

TEST_CASE("draws come from a file with CmdStan's comments") {
    const TempDir dir;
    const auto file =
        dir.write("stan.csv", "# model = m\nlp__,a\n# Step size = 0.9\n-1,2\n-1,4\n# \n"
                              "#  Elapsed Time: 1 seconds\n# \n");
    const Study study(
        "model: {plugin: compartments, parameters: {a: 9}, initial: {C: 0}, flows: {-> C: a}}\n"
        "horizon: 1\nmetrics: {c: final(C)}\n",
        {"uncertainty.draw={file: " + file.string() + ", columns: {model.parameters.a: a}}"});
    CHECK(study.number("c") == near(3, 1e-9));
}

} // namespace cordon::test
