// Models that could run, or fail, without doing what their author meant.
#include "models.hpp"

#include <cmath>

namespace cordon::test {
namespace {

Study leaky_vaccine(const std::vector<std::string>& changes = {}) {
    return run_model(
        "parameters: {N: 1e6, beta: 0.6, efficacy: 0.5, foi: beta * I / N}, stages: {V: 4}, "
        "initial: {S: 2e5, V: 8e5, I: 10, R: 0}, flows: {S -> I: foi * S, V -> I: (1 - efficacy) * "
        "foi * V, "
        "V -> S: V / 180, I -> R: 0.2 * I}",
        "horizon: 120\nmetrics: {recovered: final(R), peak: max(I), day: argmax(I)}", changes);
}

Study three_groups(const std::string& rest, const std::vector<std::string>& changes = {}) {
    return run_model("groups: [m, f, x], contacts: {c: [[0, 8, 0], [2, 0, 0], [0, 0, 1]]}, "
                     "parameters: {N: [100, 400, 50]}, "
                     "initial: {S: N - I, I: 1, R: 0}, flows: {S -> I: 0.1 * (1 - mitigation) * S "
                     "* c(I / N), I -> R: 0.2 * I}, "
                     "outputs: {Rt: spectral_radius(0.1 * (1 - mitigation) * c * S / N / 0.2)}",
                     "horizon: 100\n" + rest, changes);
}

} // namespace

TEST_CASE("a power of a state that reaches zero runs") {
    // SciPy's DOP853, rtol 1e-12, with max(S, 0).
    const auto [flow, infected] = GENERATE(table<std::string, double>({
        {"S^0.9 * I^0.7", 37.0647676},
        {"pow(S, p) * I^0.7", 37.0647676},
        {"(S / 100)^0.9 * 100^0.9 * I^0.7", 37.0647676},
        {"sqrt(S) * I", 37.5341989},
        {"S^0.2 * sqrt(I)", 47.5112470},
    }));
    const Study study =
        run_model("parameters: {p: 0.9}, initial: {S: 99, I: 1, R: 0}, flows: {S -> I: '0.02 * " +
                      flow + "', I -> R: 0.001 * I}",
                  "horizon: 1000");
    INFO(flow << '\n' << study.exit().err);
    CHECK(study.number("final_S") == near(0, 0, 1e-12));
    CHECK(study.number("final_I") == near(infected, 1e-6));
}

TEST_CASE("a root of what is left runs, and a whole power of a negative number stays as it is") {
    const auto final_x = [](const std::string& flow) {
        return run_model("parameters: {n: 3}, initial: {X: 0}, flows: {-> X: " + flow + '}',
                         "horizon: 30")
            .number("final_X");
    };
    CHECK(final_x("sqrt(100 - X)") == near(100, 1e-8));
    // (1 - X)^-2 grows by 2 a day.
    CHECK(final_x("-(X - 1)^n") == near(1 - 1 / std::sqrt(61), 1e-7));
}

TEST_CASE("Gompertz growth runs in a group that has no cases") {
    const Study study =
        run_model("groups: [a, b], initial: {I: [1, 0]}, flows: {-> I: 0.1 * I * log(1000 / I)}, "
                  "outputs: {level: log(I)}",
                  "horizon: 20\nmetrics: {a: final(I.a), b: final(I.b), level: final(level.b)}");
    CHECK(study.number("a") == near(std::pow(1000, 1 - std::exp(-2)), 1e-7));
    CHECK(study.number("b") == 0);
    CHECK(study.column("level").is_empty(0));
}

TEST_CASE("shares that add up to one leave exactly nothing") {
    const std::string shares = GENERATE("a: 0.9, b: 0.1", "a: 0.7, b: 0.3", "a: 0.9999, b: 0.0001");
    const std::string rest = GENERATE("1 - a - b", "1 - (a + b)");
    const Study study =
        run_model("parameters: {" + shares + "}, initial: {S: 1e9 * a, R: 1e9 * b, I: 1e9 * (" +
                      rest + "), X: 0}, flows: {S -> I: S * I / 1e9, R -> X: (" + rest + ") * R}",
                  "horizon: 100");
    CHECK(study.number("final_I") == 0);
    CHECK(study.number("final_X") == 0);
}

TEST_CASE("stages that hold up infection get a warning, whose remedy agrees with SciPy") {
    const Study unsaid = leaky_vaccine();
    CHECK_THAT(unsaid.exit().err,
               contains("warning") && contains("stages: {V: {count: 4, flow: V -> S}}"));

    // DOP853, rtol 1e-12.
    const Study study = leaky_vaccine({"model.stages={V: {count: 4, flow: V -> S}}"});
    CHECK_THAT(study.exit().err, !contains("stages"));
    CHECK(study.number("recovered") == near(720438.4665, 1e-7));
    CHECK(study.number("peak") == near(117543.358, 1e-7));
    CHECK(study.number("day") == near(68.1984, 1e-5));

    const Study both = leaky_vaccine({"model.stages={V: {count: 4, flow: [V -> I, V -> S]}}"});
    CHECK_THAT(both.exit().err, !contains("stages"));
    CHECK(both.number("recovered") == unsaid.number("recovered"));
}

TEST_CASE("only exits that do not look like shares of one rate get the warning about stages") {
    const auto [flows, warned] = GENERATE(table<std::string, bool>({
        {"I -> R: g * I", false},
        {"I -> R: g * I, I ->: k * I", false},
        {"I -> R: (1 - k) * g * I, I -> Q: k * g * I", false},
        {"I -> R: (1 - k * Q) * g * I, I -> Q: k * Q * g * I", false},
        {"I -> R: g * I, I -> Q: k * I", true},
        {"I -> R: g * I, I -> Q: mitigation * g * I", true},
        {"I -> R: g * I, I -> Q: (t > 5) * g * I", true},
        {"I -> R: g * R * I", true},
    }));
    const Study study = run_model(
        "parameters: {g: 0.2, k: 0.1}, stages: {I: 3}, initial: {I: 1, R: 0, Q: 0}, flows: {" +
            flows + '}',
        "horizon: 9");
    INFO(flows << '\n' << study.exit().err);
    CHECK(study.exit().status == 0);
    CHECK((study.exit().err.find("only the last") != std::string::npos) == warned);
}

TEST_CASE("a count that repeats a staged rate gets a warning") {
    const auto [change, warned] = GENERATE(table<std::string, bool>({
        {"flows.-> C=gamma * I", true},
        {"flows.-> C=0.3 * I * gamma", true},
        {"outputs.recoveries=sum(gamma * I)", true},
        {"flows.-> C=outflow(I)", false},
        {"flows.-> C=inflow(R)", false},
        {"flows.-> C=r0 * gamma * S * I", false},
        {"outputs.beds=0.1 * I", false},
    }));
    const Study study =
        run_model("groups: [a, b], stages: {I: 3}, parameters: {r0: 2, gamma: 0.2}, initial: {S: "
                  "1, I: 0.01, R: 0, C: 0}, "
                  "outputs: {force: r0 * gamma * I}, flows: {S -> I: force * S, I -> R: gamma * I}",
                  "horizon: 9", {"model." + change});
    INFO(change << '\n' << study.exit().err);
    CHECK(study.exit().status == 0);
    CHECK((study.exit().err.find("outflow(I)") != std::string::npos) == warned);
}

TEST_CASE("a rate per head that lacks its compartment gets a warning") {
    const auto said = [](const std::string& change) {
        return run_model(sir, "horizon: 9", {"model.initial.I=0.5", "model.flows." + change})
            .exit()
            .err;
    };
    CHECK_THAT(said("I -> R=gamma / 100"),
               contains("\"I -> R\" moves the same number") && contains("multiply it by I"));
    CHECK_THAT(said("I -> R=if(I > 0, gamma / 100, 0)"), !contains("same number"));
    CHECK_THAT(said("S -> R=0.001"), !contains("same number"));
}

TEST_CASE("a force of infection that lacks its source gets a warning") {
    const auto [amount, warned] = GENERATE(table<std::string, bool>({
        {"beta * I", true},
        {"beta * I / (S + I + R)", true},
        {"1 - exp(-beta * I)", true},
        {"beta * I / (S + I + R) * S", false},
        {"if(S > 0, beta * I, 0)", false},
        {"min(beta * I, S)", false},
        {"beta * I * (1 - I - R)", false},
        {"beta * I / (1 + 1 / S)", false},
    }));
    const Study study = run_model(sir, "horizon: 3", {"model.flows.S -> I=" + amount});
    INFO(amount << '\n' << study.exit().err);
    CHECK(study.exit().status == 0);
    CHECK((study.exit().err.find("multiply it by S") != std::string::npos) == warned);
}

TEST_CASE("a path in the other case says what it is taken for, and both names may exist") {
    const auto run = [](const std::string& parameters, const std::vector<std::string>& changes) {
        return run_model("parameters: {" + parameters + "}, initial: {X: N}, flows: {-> X: k}",
                         "horizon: 1\nmetrics: {x: final(X)}", changes);
    };
    for (const char* change : {"model.parameters.n=4", "sweep={model.parameters.n: [4]}",
                               "cases=[{model.parameters.n: 4}]"}) {
        const Study study = run("N: 100, k: 1", {change});
        CHECK_THAT(study.exit().err, contains("parameters.n is taken for model.parameters.N"));
        CHECK(study.number("x") == near(5, 1e-9));
    }
    const std::string both = "N: 100, n: 1, k: n";
    const Study swept = run(both, {"sweep={model.parameters.n: [4], model.parameters.N: [20]}"});
    const Study named = run(both, {"cases=[{model.parameters.n: 4, model.parameters.N: 20}]"});
    for (const Study* study : {&swept, &named}) {
        CHECK_THAT(study->exit().err, !contains("taken for"));
        CHECK(study->number("x") == near(24, 1e-9));
        CHECK(study->number("model.parameters.n") == 4);
        CHECK(study->number("model.parameters.N") == 20);
    }
}

TEST_CASE("a function's name is free for a parameter or a matrix") {
    const Study study = run_model("groups: [a], contacts: {logit: [[3]]}, parameters: {cosh: 2}, "
                                  "initial: {X: 0}, flows: {-> X: logit(cosh) * cosh(t)}",
                                  "horizon: 1\nmetrics: {x: final(X)}");
    CHECK(study.number("x") == near(6 * std::sinh(1.0), 1e-6));
}

TEST_CASE("a date as a bound asks for the parameter to be a date") {
    const auto run = [](const std::string& value) {
        return run_model("parameters: {t0: " + value + "}, initial: {X: 0}, flows: {-> X: t > t0}",
                         "start_date: 2020-01-01\nhorizon: 30\nmetrics: {x: final(X)}\n"
                         "calibrate: {targets: {x: 12}, vary: {model.parameters.t0: {min: 0, max: "
                         "2020-01-25}}}");
    };
    CHECK_THAT(run("3").exit().err, contains("its own value as a date too, such as 2020-01-25"));
    CHECK(run("2020-01-25").number("x") == near(12, 1e-5));
}

TEST_CASE("the sick of a model with no infection are not taken for susceptible") {
    // One susceptible person alone would mean that the model is in shares, which is refused.
    const auto run = [](const std::vector<std::string>& changes) {
        return run_model("initial: {H: 0, S1: 1, D: 0}, flows: {H -> S1: H, S1 -> D: S1}",
                         "horizon: 1\nsolver: {method: gillespie}", changes)
            .exit();
    };
    CHECK(run({}).status == 0);
    CHECK_THAT(run({"model.susceptible=[S1]"}).err, contains("population"));
}

TEST_CASE("an output that trajectories lack is listed as such") {
    CHECK_THAT(run_cordon({"plugins", "trigger"}).out, contains("not in trajectories"));
}

TEST_CASE("an amount that each group gets in full is noted") {
    const auto [flow, noted] = GENERATE(table<std::string, bool>({
        {"-> S=0.01", true},
        {"-> S=sum(S + I + R) / 1000", true},
        {"S -> R=if(S > 0, 0.01, 0)", true},
        {"S -> R=0.01 * S", false},
        {"-> S=0.01 * share", false},
        {"S -> R=if(S > 0, 0.01 * share, 0)", false},
        {"S -> R=if(S > 0, 0.01 * S, 0)", false},
    }));
    const Study study = run_model(
        sir, "horizon: 9",
        {"model.groups=[a, b]", "model.parameters.share=[0.3, 0.7]", "model.flows." + flow});
    INFO(flow << '\n' << study.exit().err);
    CHECK(study.exit().status == 0);
    CHECK((study.exit().err.find("in each of 2 groups") != std::string::npos) == noted);
}

TEST_CASE("an exit or a move between groups may be the flow that is staged") {
    // Two stages at 1 a day: on day 1, a Poisson count with mean 1 is at most 1.
    const std::string flow = GENERATE("X ->", "X -> X.next", "X.a -> X.b");
    const Study study = run_model(
        "groups: [a, b], initial: {X: [1, 0], Y: 0}, stages: {X: {count: 2, flow: " + flow +
            "}}, flows: {" + flow + ": X / 2, X -> Y: 0.3 * X}",
        "horizon: 1\nmetrics: {left: final(X.a)}");
    CHECK(study.number("left") == near(2 * std::exp(-1.3), 1e-7));
}

TEST_CASE("a faulty setting of stages is refused") {
    const auto [stages, message] = GENERATE(table<std::string, std::string>({
        {"0", "whole number"},
        {"2.5", "whole number"},
        {"[2]", "whole number"},
        {"{flow: V -> S}", "whole number"},
        {"{count: 2, flows: V -> S}", "no \"flows\""},
        {"{count: 2, flow: []}", "need a flow"},
        {"{count: 2, flow: S}", "is not a flow"},
        {"{count: 2, flow: S -> I}", "They are: V -> I, V -> S"},
    }));
    const Study study = leaky_vaccine({"model.stages.V=" + stages});
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(message));
}

TEST_CASE("a flow that acts for no length of time gets a warning") {
    const auto [condition, warned] = GENERATE(table<std::string, bool>({
        {"t == 10", true},
        {"day_one == t", true},
        {"t - 10 == 0", true},
        {"mod(t, 7) == 3", true},
        {"not t != 10", true},
        {"10 <= t <= 10", true},
        {"t >= day_one and V < 5 and t <= day_one", true},
        {"V == 100", true},
        {"floor(t) == 10", false},
        {"10 <= t <= 11", false},
        {"min(t, 10) == 10", false},
        {"phase == 1", false},
        {"day_one == 10", false},
        {"V == 0 and t > 99", false},
    }));
    const Study study = run_model("parameters: {day_one: 10}, series: {phase: {steps: [{day: 0, "
                                  "level: 1}]}}, initial: {S: 1000, V: 0}, "
                                  "flows: {S -> V: 'if(" +
                                      condition + ", 0.6 * S, 0)'}",
                                  "horizon: 20");
    INFO(condition << '\n' << study.exit().err);
    CHECK((study.exit().err.find("lasts no time") != std::string::npos) == warned);
}

TEST_CASE("the remedy for an instant moves the share that was meant, as a daily model does") {
    const std::string model =
        "parameters: {p: 0.6}, initial: {S: 1000, V: 0}, flows: {S -> V: 'if(t == 10, p * S, 0)'}";
    const std::string remedy = "if(floor(t) == 10, -log(1 - p) * S, 0)";
    CHECK_THAT(run_model(model, "horizon: 20").exit().err, contains(remedy));
    CHECK(run_model(model, "horizon: 20", {"model.flows.S -> V=" + remedy}).number("final_V") ==
          near(600, 1e-7));
    const Study daily = run_model(model, "horizon: 20", {"model.daily=true"});
    CHECK(daily.number("final_V") == 600);
    CHECK_THAT(daily.exit().err, !contains("warning"));
}

TEST_CASE("spectral_radius of states gives R over time") {
    const std::string metrics = "metrics: {first: 'at(Rt, 0)', last: final(Rt), m: final(S.m) / "
                                "100, f: final(S.f) / 400, x: final(S.x) / 50}";
    SECTION("of groups that only infect each other") {
        const Study study = three_groups(metrics);
        CHECK(study.number("first") == near(0.5 * std::sqrt(16 * 0.99 * 0.9975), 1e-12));
        CHECK(study.number("last") ==
              near(0.5 * std::max(study.number("x"),
                                  std::sqrt(16 * study.number("m") * study.number("f"))),
                   1e-12));
    }
    SECTION("of groups that mix in proportion") {
        // The matrix has rank one, so its trace is its radius.
        const Study study =
            three_groups(metrics, {"model.contacts.c=[[1, 4, 0.5], [1, 4, 0.5], [1, 4, 0.5]]"});
        CHECK(study.number("last") ==
              near(0.5 * (study.number("m") + 4 * study.number("f") + 0.5 * study.number("x")),
                   1e-12));
    }
    SECTION("which a policy may watch, and which sees the policy") {
        const Study study = three_groups(
            "policy: {plugin: trigger, watch: -Rt, start_above: -1.5, stop_below: -9, level: 0.5}\n"
            "metrics: {least_unchecked: 'min(if(mitigation > 0, 9, Rt))', most_checked: "
            "'max(if(mitigation > 0, Rt, 0))'}");
        CHECK(study.number("least_unchecked") == near(1.5, 1e-6));
        CHECK(study.number("most_checked") == near(0.75, 1e-6));
    }
    SECTION("and which an initial value reads as it is on day 0") {
        CHECK(three_groups("metrics: {start: 'at(R.m, 0)'}", {"model.initial.R=Rt"})
                  .number("start") == near(0.5 * std::sqrt(16 * 0.99 * 0.9975), 1e-12));
    }
}

TEST_CASE("a name that anything in the scenario reads is not called unread") {
    const std::string rest = GENERATE(
        as<std::string>{}, "metrics: {cost: k * final(R)}",
        "metrics: {cost: model.parameters.k * 2}",
        "objective: {plugin: formula, minimize: k * final(R)}",
        "policy: {plugin: trigger, watch: k * I, start_above: 0.1, stop_below: 0.01, level: 0.5}",
        "calibrate: {vary: {model.parameters.k: {min: 0.1, max: 9}}, targets: {k * final(S): 2}}",
        "data: [{file: " + (source_dir() / "scenarios/boarding_school.csv").string() +
            "}]\ncalibrate: {vary: {model.parameters.k: {min: 1, max: 1e7}}, fit: {k * I: in_bed}, "
            "likelihood: normal, evaluations: 50}");
    const Study study = run_model(sir, "horizon: 20\n" + rest,
                                  {"model.parameters.k=3", "model.parameters.spare=1"});
    INFO(rest);
    CHECK(study.exit().status == 0);
    CHECK_THAT(study.exit().err, contains("never read \"spare\",") && !contains("\"k\""));
}

TEST_CASE("the warning of a growing epidemic follows the infected, in groups and stages too") {
    const std::string change =
        GENERATE("model.stages={I: 3}", "model.groups=[a, b]", "model.daily=true");
    CHECK_THAT(run_model(sir, "horizon: 9", {change}).exit().err, contains("still growing"));
    CHECK_THAT(run_model(sir, "horizon: 200", {change}).exit().err, !contains("still growing"));
}

} // namespace cordon::test
