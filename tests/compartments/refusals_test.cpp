#include "models.hpp"

namespace cordon::test {

TEST_CASE("a fault in a model is refused with its cause and remedy") {
    using Text = std::string;
    const auto [change, cause, remedy] = GENERATE(table<Text, Text, Text>({
        {"flows.I -> Rr=I", "no compartment \"Rr\"", "S, I, R"},
        {"flows.I -> R=gama * I", "nothing is named \"gama\"", "\"gamma\""},
        {"flows.I to R=I", "is not a flow", "S -> I"},
        {"flows.S -> I -> R=I", "is not a flow", "one arrow"},
        {"flows.I->R=I", "given twice", "one list"},
        {"flows.I -> I=I", "leads nowhere", "another compartment"},
        {"flows.I -> R=[]", "needs an expression", "gamma * I"},
        {"flows.I -> R=I.old", "no group \"old\"", "groups: [young, old]"},
        {"flows.I -> R=outflow(I)", "depends on itself", "flows.I -> R"},
        {"parameters.gamma=beta / r0", "depends on itself", "parameters.beta"},
        {"initial.I=1 - S", "depends on itself", "initial.I"},
        {"initial.I=-1", "must be", "range"},
        {"initial.S=-2 * I", "\"S\" starts at", "0 or more"},
        {"parameters.I=1", "already defined", "another name"},
        {"parameters.t=1", "already has a meaning", "another name"},
        {"parameters.my rate=1", "cannot be a name", "underscores"},
        {"parameters.gamma=0,2", "comma", "point"},
        {"parameters.gamma=[1, 2]", "no groups", "series"},
        {"parameters.gamma=2020-01-01", "no start_date", "start_date: 2020-01-01"},
        {"stages.E=2", "no compartment \"E\"", "initial"},
        {"stages.R=2", "no flow to another", "Add one"},
        {"infected=[J]", "no compartment \"J\"", "S, I, R"},
        {"controls.doses={max: 100}", "how overlapping measures combine", "sum"},
        {"controls.doses={maximum: 100}", "has no \"maximum\"", "max"},
        {"series.s={0: 1}", "has no \"0\"", "{day: 30, level: 0.5}"},
        {"series.s={steps: [{day: 2, level: 1}, {day: 1, level: 0}]}", "comes before", "order"},
        {"series.s={data: [{day: 1, rate: 2}]}", "no column \"s\"", "day, rate"},
        {"stages.I=1e15", "limit of 2,000,000 states", "CORDON_MAX_STATES"},
        {"unit=" + Text(201, 'x'), "too long", "200 bytes"},
        {"contacts.home=[[1]]", "needs groups", "groups: [young, old]"},
        {"groups=[a, a]", "listed twice", "Keep one"},
        {"groups=16", "must list", "groups: [young, old]"},
    }));
    INFO(change);
    const Study study = run_model(sir, "horizon: 9", {"model." + change});
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause) && contains(remedy));
}

TEST_CASE("a fault in a model with groups is refused with its cause and remedy") {
    using Text = std::string;
    const auto [change, cause, remedy] = GENERATE(table<Text, Text, Text>({
        {"parameters.gamma={a: 1}", "no value for the group \"b\"", "others"},
        {"parameters.gamma={a: 1, c: 2}", "no group \"c\"", "a, b"},
        {"parameters.gamma=[1, 2, 3]", "3 values for 2 groups", "one for each"},
        {"flows.I -> R=home * I", "contact matrix, not a number", "home(I / N)"},
        {"flows.I -> R=sum(I, S)", "takes one value", "sum(I)"},
        {"parameters.gamma=spectral_radius(home * S)", "must not change", "parameters alone"},
        {"parameters.gamma=spectral_radius(r0)", "needs a contact matrix", "home"},
        {"parameters.gamma=spectral_radius(home(r0))", "needs a contact matrix", "home"},
        {"parameters.gamma=spectral_radius(-home)", "negative", "parameter"},
        {"contacts.home={a: {a: 1, b: 1}, b: {a: 1}}", "not given", "every pair"},
        {"contacts.sum=[[1, 1], [1, 1]]", "already has a meaning", "another name"},
    }));
    INFO(change);
    const Study study = run_model(
        sir, "horizon: 9",
        {"model.groups=[a, b]", "model.contacts.home=[[1, 1], [1, 1]]", "model." + change});
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause) && contains(remedy));
}

TEST_CASE("a model that groups would make too large is refused before it is built") {
    const auto list = [](const std::string& stem, int count) {
        std::string text;
        for (int index = 0; index < count; ++index) {
            text += (index > 0 ? ", " : "[") + stem + std::to_string(index);
        }
        return text + ']';
    };
    const auto refusal = [&](int groups, const std::string& change) {
        const Study study =
            run_model(sir, "horizon: 9", {"model.groups=" + list("g", groups), "model." + change});
        CHECK(study.exit().status == 2);
        return study.exit().err;
    };
    CHECK_THAT(refusal(10'001, "daily=true"), contains("CORDON_MAX_GROUPS"));
    CHECK_THAT(refusal(500, "stages.I=3999"), contains("CORDON_MAX_STATES"));
    CHECK_THAT(refusal(9000, "flows.I -> R=" + list("I * ", 5000)), contains("CORDON_MAX_CELLS"));
}

TEST_CASE("an error points at the line and column of the name at fault") {
    const Study study(R"(cordon: 1
horizon: 9
model:
  plugin: compartments
  groups: [a, b]
  initial: {S: 1, I: 0}
  flows:
    S -> I: S * sum(2 * J)
)");
    CHECK_THAT(study.exit().err, contains(":8:25: nothing is named \"J\""));
}

TEST_CASE("a policy on a control that the model never reads is refused") {
    const std::string control = GENERATE("mitigation", "closure");
    const Study study = run_model(
        "controls: {closure: {}}, initial: {S: 1, I: 0}, flows: {S -> I: S}",
        "horizon: 9\npolicy: {plugin: lockdown, start: 1, length: 1, severity: 0.5, control: " +
            control + '}');
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains("never reads"));
}

TEST_CASE("a mistyped path does not pass unnoticed") {
    CHECK_THAT(run_model(sir, "horizon: 9\nsweep: {model.parameters.ro: [2, 3]}").exit().err,
               contains("never read \"ro\""));
    CHECK_THAT(run_model(sir, "horizon: 9", {"model.initial.J=0.1"}).exit().err,
               contains("no flow enters or leaves the compartment \"J\""));
    CHECK_THAT(run_model(sir, "horizon: 9").exit().err, !contains("spelling"));
}

} // namespace cordon::test
