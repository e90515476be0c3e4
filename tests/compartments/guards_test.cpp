// An emptied compartment passes on what flows in.
#include "models.hpp"

#include <cmath>

namespace cordon::test {
namespace {

/// 8,000 doses a day for a million people, whose protection lasts a year.
Study vaccinate(const std::string& flow, const std::vector<std::string>& changes = {}) {
    return run_model(
        "parameters: {doses: 8000, N: 1e6}, initial: {S: N, V: 0, C: 0}, outputs: {given: '" +
            flow + "'}, flows: {S -> V: given, V -> S: V / 365, -> C: given}",
        "horizon: 365\nmetrics: {S: final(S), V: final(V), counted: final(C), given: "
        "integral(given), "
        "last: final(given), least: min(S)}",
        changes);
}

/// V' = 8000 - V / 365 until V is a million; from then on the doses equal the waning.
double doses_in_year() {
    const double emptied = -365 * std::log(1 - 1e6 / (8000 * 365));
    return 8000 * emptied + 1e6 / 365 * (365 - emptied);
}

} // namespace

TEST_CASE("an emptied compartment passes on what flows in, however its guard is spelt") {
    const std::string flow = GENERATE(
        "if(S > 0, doses, 0)", "if(0 < S, doses, 0)", "if(S <= 0, 0, doses)",
        "if(S >= 0, doses, 0)", "if(S < 0, 0, doses)", "if(S == 0, 0, doses)",
        "if(S != 0, doses, 0)", "if(S, doses, 0)", "doses * (S > 0)", "if(not S > 0, 0, doses)",
        "if(S / N > 0, doses, 0)", "if(t >= 0 and S > 0, doses, 0)",
        "if(S <= 0 or t < 0, 0, doses)", "if(S > 0, if(S > 0, doses, 1), 0)",
        "min(doses, if(S > 0, 1e9, 0))", "if(min(S, N) > 0, doses, 0)",
        "if(max(S, 0) > 0, doses, 0)", "if(if(S > 0, 1, 0), doses, 0)");
    const Study study = vaccinate(flow);
    INFO(flow << '\n' << study.exit().err);
    CHECK(study.number("S") == 0);
    CHECK(study.number("least") == 0);
    CHECK(study.number("V") == near(1e6, 1e-8));
    CHECK(study.number("last") == near(1e6 / 365, 1e-8));
    CHECK(study.number("counted") == near(doses_in_year(), 1e-8));
    CHECK(study.number("given") == near(doses_in_year(), 1e-8));
}

TEST_CASE("a compartment fills again once the doses fall under what flows in") {
    SECTION("at a step") {
        const Study study = vaccinate("if(S > 0, if(t < 200, doses, 1000), 0)");
        CHECK(study.number("V") == near(365e3 + 635e3 * std::exp(-165.0 / 365), 1e-8));
    }
    SECTION("smoothly") {
        // S = 0 until the doses, 20 - t, fall to the 5 arrivals on day 15.
        const Study study =
            run_model("initial: {S: 0, V: 0}, flows: {-> S: 5, S -> V: 'if(S > 0, 20 - t, 0)'}",
                      "horizon: 19");
        CHECK(study.number("final_S") == near(8, 1e-7));
        CHECK(study.number("final_V") == near(87, 1e-7));
    }
}

TEST_CASE("a campaign during an epidemic with waning agrees with a steep ramp in SciPy") {
    // Radau, rtol 1e-10, with min(1, S / 0.001) for the guard.
    const Study study = run_model("controls: {doses: {combine: sum}}, initial: {S: 1e6 - I, I: "
                                  "100, R: 0, V: 0, C: 0}, flows: {S -> I: 0.3 * S * I / 1e6, "
                                  "I -> R: 0.1 * I, R -> S: R / 200, V -> S: V / 365, S -> V: "
                                  "'if(S > 0, doses, 0)', -> C: inflow(V)}",
                                  "horizon: 400\npolicy: {plugin: schedule, control: doses, steps: "
                                  "[{day: 0, level: 8000}, {day: 250, level: 1000}]}");
    CHECK(study.number("final_S") == near(240190.104, 1e-6));
    CHECK(study.number("final_V") == near(694884.127, 1e-6));
    CHECK(study.number("final_C") == near(1439599.30, 1e-6));
}

TEST_CASE("guards work together, in continuous and in daily time") {
    const std::string daily = GENERATE("model.daily=false", "model.daily=true");
    const auto run = [&](const std::string& model, const std::string& metrics = "") {
        return run_model(model, "horizon: 100\n" + metrics, {daily});
    };
    INFO(daily);
    SECTION("several exits keep their proportions") {
        const Study study = run("initial: {S: 105, A: 0, B: 0}, flows: {-> S: 2, S -> A: 'if(S > "
                                "0, 9, 0)', S -> B: 3 * (S > 0)}");
        CHECK(study.number("final_S") == 0);
        CHECK(study.number("final_A") == near(0.75 * 305, 1e-7));
        CHECK(study.number("final_B") == near(0.25 * 305, 1e-7));
    }
    SECTION("a chain passes people along, in whatever order it is written") {
        const Study study =
            run("initial: {A: 50, B: 0, C: 7, D: 0}, flows: {C -> D: 'if(C > 0, 5, 0)', "
                "B -> C: 'if(B > 0, 20, 0)', A -> B: 'if(A > 0, 9, 0)', -> A: 2}");
        CHECK(study.number("final_A") + study.number("final_B") + study.number("final_C") == 0);
        CHECK(study.number("final_D") == near(257, 1e-7));
    }
    SECTION("doses need both a stock and people") {
        // The stock limits them until everybody has had one, and then it piles up.
        const Study study = run("initial: {S: 100, stock: 0, V: 0}, outputs: {given: 'if(S > 0 and "
                                "stock > 0, 50, 0)'}, "
                                "flows: {-> S: 1, -> stock: 5, S -> V: given, stock ->: given}");
        CHECK(study.number("final_S") == 0);
        CHECK(study.number("final_V") == near(200, 1e-7));
        CHECK(study.number("final_stock") == near(300, 1e-7));
    }
    SECTION("also when the two arrive at nearly the same rate") {
        const Study study = run("initial: {S: 1, stock: 0, V: 0}, outputs: {given: 'if(S > 0 and "
                                "stock > 0, 5000, 0)'}, "
                                "flows: {-> S: 4.97, -> stock: 5, S -> V: given, stock ->: given}");
        CHECK(study.number("final_V") == near(498, 1e-7));
        CHECK(study.number("final_stock") == near(2, 1e-6));
    }
    SECTION("each group empties in its own time") {
        const Study study =
            run("groups: [a, b, c], parameters: {doses: [3, 11, 1.5]}, initial: {S: 100, V: 0}, "
                "flows: {-> S: 1, S -> V: 'if(S > 0, doses, 0)'}",
                "metrics: {empty: final(S.a + S.b), left: final(S.c), done: final(V)}");
        CHECK(study.number("empty") == 0);
        CHECK(study.number("left") == near(50, 1e-7));
        CHECK(study.number("done") == near(550, 1e-7));
    }
    SECTION("what the first in line do not need goes to the next") {
        const Study study = run("initial: {old: 95, young: 2000, V: 0}, flows: {-> old: 1, old -> "
                                "V: 'if(old > 0, 10, 0)', "
                                "young -> V: 'if(old > 0, 0, if(young > 0, 10, 0))'}");
        CHECK(study.number("final_old") == 0);
        CHECK(study.number("final_V") == near(1000, 1e-7));
    }
    SECTION("people may go round between empty compartments") {
        // Nine in ten return to A, so each arrival enters B ten times.
        const Study study =
            run("initial: {A: 0, B: 0, C: 0, out: 0}, flows: {-> A: 1, A -> B: 'if(A > 0, 50, 0)', "
                "B -> A: 'if(B > 0, 90, 0)', B -> out: 'if(B > 0, 10, 0)', -> C: inflow(B)}");
        CHECK(study.number("final_out") == near(100, 1e-9));
        CHECK(study.number("final_C") == near(1000, 1e-9));
    }
    SECTION("nobody circles between compartments that nobody entered") {
        const Study study = run("initial: {A: 0, B: 0, C: 0}, flows: {A -> B: 'if(A > 0, 3, 0)', B "
                                "-> A: 'if(B > 0, 2, 0)', -> C: inflow(B)}");
        CHECK(study.number("final_C") == 0);
    }
}

TEST_CASE("a daily guard takes what there is") {
    const Study study = vaccinate("if(S > 0, doses, 0)", {"model.daily=true"});
    double v = 0;
    double given = 0;
    for (int day = 0; day < 365; ++day) {
        const double doses = std::min(8000.0, 1e6 - v + v / 365);
        given += doses;
        v += doses - v / 365;
    }
    CHECK(study.number("S") == 0);
    CHECK(study.number("V") == near(1e6, 1e-12));
    CHECK(study.number("counted") == near(given, 1e-12));
    CHECK(study.number("given") == near(given, 1e-12));
}

TEST_CASE("a daily guard that never overdraws is read at the start of the day") {
    const Study study = run_model(
        "daily: true, initial: {S: 0, V: 0}, flows: {-> S: 10, S -> V: 'if(S > 0, 4, 0)'}",
        "horizon: 10");
    CHECK(study.number("final_V") == 36);
}

TEST_CASE("a guard that holds in part still keeps a division from an empty compartment") {
    const Study study = vaccinate("if(S > 0, doses, 0)", {"model.outputs.ratio=if(S > 0, V / S, 7)",
                                                          "metrics={ratio: final(ratio)}"});
    CHECK(study.number("ratio") == 7);
}

TEST_CASE("a row with guards does not depend on its neighbours") {
    const std::string model =
        "parameters: {d: 9}, initial: {A: 50, B: 10, C: 0}, flows: {C -> A: C / 40, "
        "A -> B: 'min(d, if(A > 0, 99, 0))', B -> C: 'if(B > 0, 6, 0)'}";
    const Study all = run_model(
        model, "horizon: 80\nsweep: {model.parameters.d: {from: 0.25, to: 10, step: 0.25}}",
        {"--threads=1"});
    const Study alone = run_model(model, "horizon: 80");
    CHECK(all.exit().status == 0);
    CHECK(alone.number("final_C") == near(60, 1e-7));
    CHECK(all.number("final_C", 35) == alone.number("final_C"));
}

} // namespace cordon::test
