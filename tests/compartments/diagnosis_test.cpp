// A failed run names the flow at fault, and following its remedy gives the right answer.
#include "models.hpp"

#include <cmath>

namespace cordon::test {
namespace {

Study run_flows(const std::string& flows, const std::vector<std::string>& changes = {}) {
    return run_model("initial: {A: 100, B: 0, C: 50}, flows: {" + flows + '}',
                     "horizon: 100\nsolver: {max_steps: 2e4, max_switches: 200}", changes);
}

std::string error_of(const Study& study) { return study.column("error").texts.at(0); }

} // namespace

TEST_CASE("a failure names the flow at fault") {
    using Text = std::string;
    const auto [flows, flow, remedy] = GENERATE(table<Text, Text, Text>({
        {"A -> C: 0.1 * A, A -> B: 2", "\"A -> B\" goes on", "if(A > 0, number, 0)"},
        {"A -> C: 'if(A > 0, 9, 0)', A -> B: 2", "\"A -> B\" goes on", "multiply it by A"},
        {"A -> B: -0.1 * A, C -> A: C", "\"A -> B\" is negative", "max(0, ...)"},
        {"C -> A: C, A -> B: A / B", "\"A -> B\" is infinite", "division by zero"},
        {"C -> A: C, A -> B: 0.01 * A * sqrt(50 - t)", "\"A -> B\" is undefined", "root"},
        {"C -> B: 0.1 * C, A -> B: 0.01 * sqrt(C - 20)", "\"A -> B\" is undefined", "root"},
        {"C -> A: C, -> A: -log(B)", "\"-> A\" is infinite", "logarithm"},
        {"C -> A: C, -> A: A^2", "\"-> A\"", "no limit"},
        {"C -> A: C, A -> B: 1e7 * (A - B)", "\"A -> B\" makes the model stiff", "max_steps"},
        {"B -> A: 0.01 * B, A -> B: 'if(A >= 1, 9, 0)'", "\"A -> B\" has a comparison",
         "if(A > 0, number, 0)"},
        {"B -> C: 0.1 * B, A -> B: 'if(B < 5, 0.1 * A, 0)'", "\"A -> B\" has a comparison",
         "trigger"},
    }));
    INFO(flows);
    CHECK_THAT(error_of(run_flows(flows)), contains(flow) && contains(remedy));
}

TEST_CASE("a failure in one group names that group") {
    const Study study = run_model("groups: [young, old], parameters: {N: [10, 0]}, initial: {S: N, "
                                  "I: 0}, flows: {S -> I: S / N}",
                                  "horizon: 9");
    CHECK_THAT(error_of(study), contains("\"S.old -> I.old\" is undefined"));
}

TEST_CASE("the remedies for a threshold that undoes itself hold the compartment at it") {
    CHECK(run_flows("B -> A: 0.01 * B, A -> B: 'clamp(100 * (A - 20), 0, 9)'").number("final_A") ==
          near(20, 1e-3));
    CHECK(run_flows("B -> C: 0.01 * B, A -> B: 'min(0.1 * A, 100 * (5 - B))'").number("final_B") ==
          near(5, 1e-3));
}

TEST_CASE("a supply shared among people who run out is named, and its remedy gives every dose") {
    const std::string model =
        "parameters: {doses: 20, total: A + B}, initial: {A: 100, B: 0, I: 50, later: 5000, V: 0}, "
        "outputs: {share: 'if(total > 0, doses / total, 0)', rest: 'if(total > 0, 0, doses)'}, "
        "flows: "
        "{I -> B: 0.05 * I, A -> V: share * A, B -> V: share * B, later -> V: rest}";
    const std::string remedy = "max(total, doses / 100, 1e-9)";
    const std::string left_over = "max(0, doses - 100 * total)";
    CHECK_THAT(error_of(run_model(model, "horizon: 30")),
               contains("-> V\" divides by a total") && contains(remedy) && contains(left_over));
    const Study study =
        run_model(model, "horizon: 30",
                  {"model.outputs.share=doses / " + remedy, "model.outputs.rest=" + left_over});
    CHECK(study.number("final_V") == near(600, 1e-6));
    CHECK(study.number("final_later") == near(5000 - 600 + 150 - 50 * std::exp(-1.5), 1e-5));
}

TEST_CASE("doses shared among groups that empty together are named in any spelling") {
    const auto run = [](const std::string& flow) {
        return run_model(
            "groups: [a, b], initial: {S: [3e5, 7e5], V: 0}, flows: {V -> S: V / 365, S -> V: '" +
                flow + "'}",
            "horizon: 400");
    };
    for (const char* flow : {"if(sum(S) > 0, 8000 * S / sum(S), 0)",
                             "if(S > 0, 8000 * S / sum(S), 0)", "8000 * S / sum(S)"}) {
        CHECK_THAT(error_of(run(flow)), contains("divides by a total"));
    }
    // Those whose protection has waned wait a hundredth of a day.
    CHECK(run("8000 * S / max(sum(S), 8000 / 100, 1e-9)").number("final_V") ==
          near(1e6 / (1 + 0.01 / 365), 1e-7));
}

TEST_CASE("a fixed number taken from stages is named, with a remedy that runs") {
    const auto run = [](const std::string& flow) {
        return run_model("stages: {S: {count: 3, flow: S -> R}}, initial: {S: 1e6, V: 0, R: 0}, "
                         "flows: {S -> R: S / 500, V -> S: V / 365, S -> V: '" +
                             flow + "'}",
                         "horizon: 200");
    };
    CHECK_THAT(error_of(run("if(S > 0, 8000, 0)")),
               contains("\"S -> V\" takes a fixed number") && contains("min(number, 100 * S)"));
    const Study study = run("min(8000, 100 * S)");
    CHECK(study.number("final_S") == near(study.number("final_V") / 365 / 100, 1e-4));
}

TEST_CASE("a guard under fixed steps is named, with a remedy that runs") {
    const std::string euler = "solver={method: euler, step: 0.5}";
    CHECK_THAT(error_of(run_flows("A -> B: 'if(A > 0, 7, 0)', C -> B: C", {euler})),
               contains("\"A -> B\" has a guard") && contains("min(number, A)"));
    CHECK(run_flows("A -> B: 'min(7, A)', C -> B: C", {euler}).number("final_B") ==
          near(150, 1e-12));
}

TEST_CASE("a daily model says how many stages its mean stay allows") {
    const std::string model = "daily: true, stages: {E: 3}, initial: {E: 1000, I: 0}, flows: {E -> "
                              "I: (1 - exp(-0.5)) * E}";
    const std::string rest = "horizon: 100\nmetrics: {stay: integral(E) / 1000}";
    CHECK_THAT(error_of(run_model(model, rest)),
               contains("3 stages need a mean stay of 3 days or more; that of E is 2.54") &&
                   contains("stages to 2"));
    CHECK(run_model(model, rest, {"model.stages.E=2"}).number("stay") ==
          near(1 / (1 - std::exp(-0.5)), 1e-12));
}

TEST_CASE("daily flows that overdraw together are named, and their remedy splits the compartment") {
    CHECK_THAT(error_of(run_flows("A -> B: 0.9 * A, A -> C: 0.3 * A", {"model.daily=true"})),
               contains("\"A -> B\", \"A -> C\" would take 120 of 100") &&
                   contains("(1 - exp(-a - b)) * a / (a + b) * A"));
    const Study study = run_flows(
        "A -> B: (1 - exp(-a - b)) * a / (a + b) * A, A -> C: (1 - exp(-a - b)) * b / (a + b) * A",
        {"model.daily=true", "model.parameters={a: 0.9, b: 0.3}"});
    CHECK(study.number("final_B") == near(75, 1e-12));
}

} // namespace cordon::test
