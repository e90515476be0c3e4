// Events, and queues for a supply.
#include "models.hpp"

#include <cmath>

namespace cordon::test {
namespace {

/// 10 doses a day for 30, 50 and 200 people, in that order unless `changes` say otherwise.
Study queue(double horizon, const std::vector<std::string>& changes = {}) {
    return run_model(
        "groups: [a, b, c], parameters: {doses: 10, priority: [1, 2, 3]}, initial: {S: [30, 50, "
        "200], V: 0}, "
        "flows: {S -> V: 'allot(doses, priority, S)'}",
        "metrics: {a: final(V.a), b: final(V.b), c: final(V.c), left: final(S.a)}\nhorizon: " +
            to_text(horizon),
        changes);
}

void check_doses(const Study& study, double a, double b, double c, double tolerance = 1e-4) {
    INFO(study.exit().err);
    CHECK(std::abs(study.number("a") - a) < tolerance);
    CHECK(std::abs(study.number("b") - b) < tolerance);
    CHECK(std::abs(study.number("c") - c) < tolerance);
}

} // namespace

TEST_CASE("setting a compartment with stages leaves its people in theirs") {
    const auto days_ill = [](const std::string& event) {
        return run_model("stages: {I: 4}, initial: {I: 100, R: 0}, flows: {I -> R: I / 8}, events: "
                         "{e: {day: 5, " +
                             event + "}}",
                         "horizon: 200\nmetrics: {days: integral(I)}")
            .number("days");
    };
    CHECK(days_ill("set: {I: I + 1}") == Approx(101 * 8));
    CHECK(days_ill("set: {I: I / 2}") == Approx(days_ill("flows: {I -> R: I / 2}")));
}

TEST_CASE("doses that binomial steps lose are warned of, and a short step gives them back") {
    const Study study =
        run_model("groups: [a, b], parameters: {rank: [1, 2]}, initial: {S: [1e5, 1e6], V: 0}, "
                  "flows: {S -> V: 'allot(20000, rank, S)'}",
                  "horizon: 10\nsolver: {method: binomial, step: 0.002}\nuncertainty: {samples: "
                  "8}\nmetrics: {given: final(V)}");
    CHECK_THAT(study.exit().err, contains("shorten solver.step"));
    CHECK(study.number("given") == near(200'000, 0.005));
}

TEST_CASE("a number that an event sets in each group is noted") {
    const auto said = [](const std::string& setting) {
        return run_model("groups: [a, b], initial: {I: 1, R: 0}, flows: {I -> R: I}, events: {e: "
                         "{day: 1, set: {" +
                             setting + "}}}",
                         "horizon: 2")
            .exit()
            .err;
    };
    CHECK_THAT(said("I: I + 1"), contains("in each of 2 groups"));
    CHECK_THAT(said("R: 5"), contains("in each of 2 groups"));
    CHECK_THAT(said("I: 0, R: R / 2") + said("I.a: I + 1"), !contains("in each of"));
}

TEST_CASE("an event moves people on its days, in continuous and in daily time") {
    const std::string daily = GENERATE("model.daily=false", "model.daily=true");
    const std::string model =
        "initial: {S: 1000, V: 0, C: 0}, flows: {-> S: 1}, events: {pulse: {day: 3, every: 10, "
        "flows: {S -> V: 0.5 * S, -> C: 2 * inflow(V)}}}";
    const Study study = run_model(model, "horizon: 20", {daily});
    CHECK(study.number("final_S") == near((1003.0 / 2 + 10) / 2 + 7, 1e-12));
    CHECK(study.number("final_C") == near(2 * study.number("final_V"), 1e-12));
    const Study swept =
        run_model(model, "horizon: 19\nsweep: {model.events.pulse.day: [-25, 0, 18, 21]}", {daily});
    CHECK(swept.number("final_S", 0) == near((1005.0 / 2 + 10) / 2 + 4, 1e-12));
    CHECK(swept.number("final_S", 1) == near((500.0 + 10) / 2 + 9, 1e-12));
    CHECK(swept.number("final_S", 2) == near(510, 1e-12));
    CHECK(swept.number("final_S", 3) == near(1019, 1e-12));
}

TEST_CASE("an event happens each time that its condition comes to hold, in each group by itself") {
    const Study study = run_model(
        "groups: [a, b], parameters: {k: [1, 3]}, initial: {X: 0, C: 0}, flows: {-> X: k}, "
        "events: {reset: {when: X > 4, set: {X: 0, C: C + 1}}}",
        "horizon: 9\nmetrics: {a: final(X.a), b: final(X.b), resets: final(C)}");
    CHECK(study.number("a") == near(1, 1e-6));
    CHECK(study.number("b") == near(3, 1e-6));
    CHECK(study.number("resets") == 8);
}

TEST_CASE("an event takes from every stage, and ages a cohort once") {
    const Study study = run_model(
        "groups: [a, b, c], stages: {X: 2}, initial: {X: [8, 4, 2], Y: 0}, flows: {X -> Y: X / 2}, "
        "events: {birthday: {day: 1, flows: {X -> X.next: X}}}",
        "horizon: 2\nmetrics: {a: final(X.a), b: final(X.b), c: final(X.c)}");
    const double staying = 3 * std::exp(-2);
    CHECK(std::abs(study.number("a")) < 1e-12);
    CHECK(study.number("b") == near(8 * staying, 1e-7));
    CHECK(study.number("c") == near(6 * staying, 1e-7));
}

TEST_CASE("a fault in an event is refused with its cause and remedy") {
    using Text = std::string;
    const auto [event, cause, remedy] = GENERATE(table<Text, Text, Text>({
        {"{day: 3}", R"(needs "flows" or "set")", "S -> V"},
        {"{set: {I: 1}}", R"(needs "day" or "when")", "day: 30"},
        {"{every: 7, set: {I: 1}}", "the first \"day\"", "day: 30"},
        {"{day: 1, at: 2}", "has no \"at\"", "when"},
        {"{day: -1, set: {I: 1}}", "falls on day -1", "initial"},
        {"{day: 1, every: r0 - 3, set: {I: 1}}", "every -0.5 days", "above 0"},
        {"{day: S, set: {I: 1}}", "fixed for the run", "when"},
        {"{when: t == 3, set: {I: 1}}", "lasts no time", "day: 10"},
        {"{day: 1, set: {r0: 1}}", "no compartment \"r0\"", "S, I, R"},
    }));
    INFO(event);
    const Study study = run_model(sir, "horizon: 9", {"model.events.e=" + event});
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause) && contains(remedy));
}

TEST_CASE("a counter that misses an event's people gets a note, whose remedy counts them") {
    const std::string model = "initial: {S: 9, I: 0, C: 0}, flows: {S -> I: 0 * S, -> C: "
                              "inflow(I)}, events: {seed: {day: 1, flows: {S -> I: 2";
    CHECK_THAT(run_model(model + "}}}", "horizon: 2").exit().err,
               contains("add \"-> C: inflow(I)\""));
    const Study counted = run_model(model + ", -> C: inflow(I)}}}", "horizon: 2");
    CHECK(counted.number("final_C") == 2);
    CHECK_THAT(counted.exit().err, !contains("leaves out"));
}

TEST_CASE("allot serves the lowest priority first, and never more than there are") {
    const std::string daily = GENERATE("model.daily=false", "model.daily=true");
    INFO(daily);
    check_doses(queue(2, {daily}), 20, 0, 0);
    check_doses(queue(9, {daily}), 30, 50, 10);
    check_doses(queue(40, {daily}), 30, 50, 200);
    check_doses(queue(8, {daily, "model.parameters.priority=[5, 0, 0]"}), 0, 16, 64);
    check_doses(queue(8, {daily, "model.parameters.priority.0=if(t < 2, 1, 9)"}), 20, 50, 10);
    check_doses(queue(9, {daily, "model.parameters.doses=if(4 <= t < 8, 0, 10)"}), 30, 20, 0);
    check_doses(queue(9, {daily, "model.parameters.doses=[1, 9, 2]"}), 9, 50, 18);
}

TEST_CASE("a compartment that allot has emptied passes on what flows in") {
    const std::string daily = GENERATE("model.daily=false", "model.daily=true");
    const Study study =
        queue(12, {daily, "model.flows={S -> V: 'allot(doses, priority, S)', -> S.a: 4}"});
    check_doses(study, 78, 42, 0);
    CHECK(study.number("left") < 1e-4);
    // From day 10 more arrive than there are doses, and the next in line get none.
    check_doses(
        queue(20,
              {daily,
               "model.flows={S -> V: 'allot(doses, priority, S)', -> S.a: 'if(t < 10, 4, 15)'}"}),
        170, 30, 0);
}

TEST_CASE("allot under fixed steps fails with the solver that it needs") {
    CHECK_THAT(queue(9, {"solver={method: euler, step: 0.7}"}).exit().err,
               contains("has allot") && contains("dop853"));
    check_doses(queue(9, {"solver={method: dop853}"}), 30, 50, 10);
}

TEST_CASE("several compartments may wait in one queue") {
    // Half of a's arrivals go to each, and only the doses that reach S count.
    const Study study =
        queue(20, {"model.initial={S: [10, 40, 100], R: [20, 10, 100], V: 0}",
                   "model.outputs={waiting: S + R, given: 'allot(doses, priority, waiting)'}",
                   "model.flows={S -> V: given * S / waiting, R ->: 'given / max(waiting, 1e-9) * "
                   "R', -> S.a: 1, -> R.a: 1}"});
    check_doses(study, 30, 40, 40);
}

TEST_CASE("second doses may go first, from a queue that the first doses fill") {
    const Study study = run_model("dimensions: {status: [none, one, two]}, parameters: {priority: "
                                  "[2, 1, 3]}, initial: {S: [1000, 0, 0]}, "
                                  "flows: {S -> S.next: 'allot(10, priority, S)'}",
                                  "horizon: 50\nmetrics: {one: final(S.one), two: final(S.two)}");
    CHECK(study.number("one") + 2 * study.number("two") == near(500, 1e-7));
    CHECK(study.number("one") == near(0.5, 1e-5));
    CHECK_THAT(study.exit().err, contains("wait 0.1 days"));
}

TEST_CASE("allot shares out an amount on day 0 or at an event") {
    check_doses(queue(2, {"model.flows={V ->: 0}", "model.initial.V=allot(100, priority, S)"}), 30,
                50, 20);
    check_doses(queue(2, {"model.flows={V ->: 0}",
                          "model.events.e={day: 1, flows: {S -> V: 'allot(45, priority, S)'}}"}),
                30, 15, 0);
}

TEST_CASE("a user's own allot or sum keeps its meaning") {
    const Study study = run_model("groups: [a, b], contacts: {allot: [[0, 2], [0, 0]]}, "
                                  "parameters: {sum: [1, 3]}, initial: {X: 0}, "
                                  "flows: {-> X: allot(sum)}",
                                  "horizon: 1");
    CHECK(study.number("final_X") == near(6, 1e-12));
}

TEST_CASE("allot and events move whole people in a stochastic run") {
    const std::string method =
        GENERATE("solver={method: gillespie}", "solver={method: binomial, step: 0.01}");
    // The doses are a Poisson process, so 200 +- 14 are given, and the first two groups are done.
    const Study study = queue(20, {method, "uncertainty={samples: 100}",
                                   "model.flows={S -> V: 'allot(doses, priority, S)'}",
                                   "model.events.e={day: 10, flows: {S.c -> S.a: 10}}"});
    INFO(study.exit().err);
    CHECK(study.number("b") == 50);
    CHECK(std::abs(study.number("a") - 40) < 4 * std::sqrt(10.0 / 100));
    CHECK(std::abs(study.number("a") + study.number("c") - 150) < 4 * std::sqrt(200.0 / 100));
}

TEST_CASE("the rollout of Bubar et al. agrees with a steep ramp in SciPy", "[data]") {
    // LSODA, rtol 1e-11, with at most 10,000 doses a day for each person who is waiting.
    const Study study("tests/compartments/rollout.yaml", {"--data-dir=" + data_dir().string()});
    CHECK(study.number("deaths") == near(449'948.23, 1e-6));
    CHECK(study.number("infections") == near(82'116'285, 1e-6));
}

} // namespace cordon::test
