// When a fit must say that it cannot be trusted, and when it must not stall or miss.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>

using namespace cordon;
using namespace cordon::test;

namespace {

/// People leave I at the rate `gamma`, and the data are exact for gamma = 0.2. One survey on day 10
/// counts 900 in R, where the true number is 865.
Study with_survey(const std::string& fit, const std::vector<std::string>& changes = {}) {
    std::string rows = "day,ill,survey\n";
    for (int day = 0; day < 20; ++day) {
        rows += to_text(day) + ',' + to_text(std::round(1000 * std::exp(-0.2 * day))) +
                (day == 10 ? ",900\n" : ",\n");
    }
    const TempDir dir;
    return Study("{data: [{file: " + dir.write("d.csv", rows).string() +
                     "}], horizon: 20, model: {plugin: compartments, parameters: {gamma: 0.5, "
                     "scale: 1}, initial: {I: 1000, R: 0}, flows: {I -> R: gamma * I}}, "
                     "calibrate: {vary: {model.parameters.gamma: {min: 0.01, max: 1}, "
                     "model.parameters.scale: {min: 0.1, max: 10}}, " +
                     fit + "}}",
                 changes);
}

const double surveyed = 1000 * (1 - std::exp(-2.0));

} // namespace

TEST_CASE("a survey of one value has no noise parameter of its own") {
    // The survey alone informs `scale`, so that its relative error is the survey's.
    const Study counted =
        with_survey("likelihood: negative_binomial, fit: {I: ill, scale * R: survey}");
    CHECK_THAT(counted.exit().err, contains("taken as a Poisson count"));
    CHECK(counted.number("model.parameters.scale_se") == near(std::sqrt(900.0) / surveyed, 0.02));
    CHECK_THAT(counted.exit().err, !contains("never read"));

    const Study measured = with_survey("fit: {I: ill, scale * R: survey}");
    CHECK_THAT(measured.exit().err, contains("assumed to be 90. Give the true one"));
    CHECK(measured.number("model.parameters.scale_se") == near(90 / surveyed, 1e-3));

    const Study given = with_survey("fit: {I: ill, scale * R: {column: survey, sd: 7}}");
    CHECK_THAT(given.exit().err, !contains("assumed"));
    CHECK(given.number("model.parameters.scale_se") == near(7 / surveyed, 1e-2));
    CHECK(given.number("aic") == near(2 * (3 - given.number("log_likelihood")), 1e-12));
    CHECK(given.number("fit_converged") == 1);

    const Study wide = with_survey(
        "fit: {I: ill, scale * R: {column: survey, likelihood: negative_binomial, k: 9}}");
    CHECK(wide.number("model.parameters.scale_se") ==
          near(std::sqrt(900 + 900.0 * 900 / 9) / surveyed, 1e-3));

    CHECK_THAT(with_survey("fit: {I: ill, R: {column: survey, k: 9}}").exit().err,
               contains("likelihood: negative_binomial"));
}

TEST_CASE("a survey that the fit cannot meet, and counts that it rules out, are named") {
    CHECK_THAT(with_survey("fit: {I: ill, R / 2: {column: survey, sd: 7}}").exit().err,
               contains("misses \"survey\""));
    CHECK_THAT(with_survey("likelihood: poisson, fit: {I * (t > 2): ill}").exit().err,
               contains("predicts none"));
}

TEST_CASE("rates that can change places give a second mode, and the fit is not converged") {
    // Bateman's curve, in a chain from E through I, is the same with its two rates swapped.
    std::string rows = "day,out\n";
    for (int day = 1; day <= 30; ++day) {
        const double left = (0.5 * std::exp(-0.1 * day) - 0.1 * std::exp(-0.5 * day)) / 0.4;
        rows += to_text(day) + ',' + to_text(1000 * (1 - left) + (day % 2 == 0 ? 1 : -1)) + '\n';
    }
    const TempDir dir;
    const std::string scenario =
        "{data: [{file: " + dir.write("d.csv", rows).string() +
        "}], horizon: 30, model: {plugin: compartments, parameters: {a: 1, b: 1}, initial: {E: "
        "1000, I: 0, R: 0}, flows: {E -> I: a * E, I -> R: b * I}}, calibrate: {fit: {R: out}, "
        "vary: "
        "{model.parameters.a: {min: 0.01, max: 2}, model.parameters.b: {min: 0.01, max: 2}}}}";
    const Study both(scenario);
    CHECK(both.number("fit_converged") == 0);
    CHECK_THAT(both.exit().err, contains("second mode"));

    const Study ruled_out(scenario, {"calibrate.vary.model.parameters.a={min: 0.25, max: 2}"});
    CHECK(ruled_out.number("fit_converged") == 1);
    CHECK(ruled_out.number("model.parameters.a") == near(0.5, 0.01));
    CHECK_THAT(ruled_out.exit().err, !contains("second mode"));
}

TEST_CASE("stiff corners of very wide bounds neither stall a fit nor mislead it") {
    // While few are infected, I grows as exp((beta N - gamma) t).
    std::string rows = "day,infected\n";
    for (int day = 0; day < 15; ++day) {
        rows += to_text(day) + ',' + to_text(50 * std::exp(0.35 * day)) + '\n';
    }
    const TempDir dir;
    const Study study("{data: [{file: " + dir.write("d.csv", rows).string() +
                      "}], horizon: 14, model: {plugin: compartments, parameters: {beta: 1e-3}, "
                      "initial: {S: 1.4e9, I: 50, R: 0}, flows: {S -> I: beta * S * I, I -> R: 0.2 "
                      "* I}}, calibrate: {fit: {I: infected}, vary: {model.parameters.beta: {min: "
                      "0, max: 1}}}}");
    CHECK(study.number("model.parameters.beta") == near(0.55 / 1.4e9, 1e-5));
    CHECK(study.number("fit_converged") == 1);
    CHECK_THAT(study.exit().err, contains("stiff") && !contains("at its min"));
}

TEST_CASE("a fit whose best values are stiff gets the steps that they need") {
    const Study study = with_survey(
        "fit: {I: ill}", {"calibrate.vary.model.parameters.scale=null", "model.initial.X=0",
                          "model.flows={I -> R: gamma * I, -> X: 600 * I, X ->: 600 * X}",
                          "calibrate.evaluations=100"});
    CHECK(study.number("model.parameters.gamma") == near(0.2, 1e-3));
}

TEST_CASE("varying or drawing a whole map or list says that it becomes one number") {
    const std::string scenario =
        "{horizon: 1, model: {plugin: compartments, groups: [a, b], parameters: {c: {a: 0.1, b: "
        "0.2}}, initial: {S: 1}, flows: {S ->: c * S}}, objective: {plugin: formula, minimize: "
        "final(S)}}";
    const auto said = [&](const std::vector<std::string>& changes) {
        return Study(scenario, changes).exit().err;
    };
    const std::string vary = "optimize.vary.model.parameters.c={min: 0, max: 1}";
    CHECK_THAT(said({vary}), contains("one shared number") && contains("model.parameters.c.a."));
    CHECK_THAT(said({vary, "model.parameters.c=[0.1, 0.2]"}), contains("one shared number"));
    CHECK_THAT(said({"uncertainty.draw.model.parameters.c={uniform: [0, 1]}"}),
               contains("one shared number"));
    CHECK_THAT(said({vary, "model.parameters.c=0.1"}), !contains("one shared number"));
    const Study apart(scenario, {"optimize.vary.model.parameters.c.a={min: 0, max: 1}"});
    CHECK(apart.number("objective") == near(std::exp(-1.0) + std::exp(-0.2), 1e-7));
}
