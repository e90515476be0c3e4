// Choosing under uncertainty, and the value of information.
#include "rig.hpp"

namespace cordon::test {
namespace {

/// The new strategy's advantage is x + y, and `common` is the same for both.
std::string normal_choice() {
    return arithmetic(R"(
parameters: {new: 0, x: 0, y: 0, common: 0}
metrics: {benefit: common + new * (x + y)}
cases: [{name: old}, {name: new, parameters.new: 1}]
uncertainty:
  samples: 1024
  draw:
    parameters.x: {normal: [0.5, 2]}
    parameters.y: {normal: [0, 1.5]}
    parameters.common: {normal: [100, 50]}
analyses:
  choice: {plugin: decide, maximize: benefit}
  research: {plugin: information, maximize: benefit}
)");
}

double worth(const Study& study, const std::string& name) {
    return looked_up(study.table("research"), "path", "parameters." + name, "evppi");
}

TEST_CASE("Normal draws meet the closed forms") {
    const Study study(normal_choice(), {"--report"});
    const Table choice = study.table("choice");
    CHECK(looked_up(choice, "case", "new", "expected") == near(100.5, 1e-3));
    CHECK(looked_up(choice, "case", "new", "probability_best") == near(normal_below(0.2), 0.02));
    CHECK(looked_up(choice, "case", "old", "evpi") == near(normal_worth(0.5, 2.5), 0.01));
    CHECK(looked_up(choice, "case", "old", "expected_loss") ==
          near(0.5 + normal_worth(0.5, 2.5), 0.01));
    CHECK(worth(study, "x") == near(normal_worth(0.5, 2), 0.01));
    CHECK(worth(study, "y") == near(normal_worth(0.5, 1.5), 0.01));
    CHECK(worth(study, "common") < 1e-6);
    const std::string page = read_file(study.folder() / "report.html");
    CHECK_THAT(page, contains("is the best in 58% of the draws"));
    CHECK_THAT(page, contains("most worth learning is x"));
    CHECK_THAT(printed(study), contains("Take \"new\""));
}

TEST_CASE("To minimise a loss is to maximise its opposite") {
    const Study study(normal_choice(), {"analyses.choice={plugin: decide, minimize: -benefit}"});
    const Table choice = study.table("choice");
    CHECK(looked_up(choice, "case", "new", "expected") == near(-100.5, 1e-3));
    CHECK(looked_up(choice, "case", "new", "expected_loss") == near(normal_worth(0.5, 2.5), 0.01));
}

TEST_CASE("A value may matter through a curve, or through what it tells of another") {
    const Study curved(normal_choice(), {"metrics.benefit=new * (((x - 0.5) / 2)^2 - 1 + y)"});
    CHECK(worth(curved, "x") == near(2 * normal_density(1), 0.03));
    const Study linked(normal_choice(), {"metrics.benefit=new * y",
                                         "uncertainty.draw.parameters.y={normal: [x, 1.5]}"});
    CHECK(worth(linked, "x") == near(normal_worth(0.5, 2), 0.03));
    CHECK(worth(linked, "y") == near(normal_worth(0.5, 2.5), 0.01));
    const Study levels(normal_choice(), {"uncertainty.draw.parameters.x={choice: [-3, 1, 2, 4]}"});
    CHECK(worth(levels, "x") == near(0.75, 0.01));
}

TEST_CASE("The Sick-Sicker model has the EVPI of an independent program", "[long]") {
    const Study study("scenarios/sick_sicker_uncertain.yaml",
                      {"output.trajectory=false", "analyses.research.willingness_to_pay=80000"});
    const Table choice = study.table("choice");
    // From NumPy, with the same laws.
    for (std::size_t price = 0; const double evpi : {5021, 2779, 10'111}) {
        CHECK(looked_up(choice, "case", "B", "evpi", price++) == near(evpi, 0.02));
    }
}

TEST_CASE("A value that is all but known is not credited with another's worth") {
    // In these points, fine strata of hr_S2 predict c_B, which decides the choice.
    const Study study(
        "scenarios/sick_sicker_uncertain.yaml",
        {"uncertainty.samples=1024", "analyses.research.willingness_to_pay=80000", "--report"});
    const Table research = study.table("research");
    CHECK(research.find("path")->texts.front() == "model.parameters.c_B");
    CHECK(looked_up(research, "path", "model.parameters.hr_S2", "evppi") < 10);
    for (const char* figure : {"choice_plane", "choice_acceptability", "choice_evpi", "research"}) {
        CHECK(std::filesystem::exists(study.folder() / "figures" / (std::string(figure) + ".svg")));
    }
}

TEST_CASE("Two values that act together are not mistaken for a third") {
    const Study study(normal_choice(), {"metrics.benefit=new * (x + y * (common - 100) / 37.5)",
                                        "uncertainty.samples=256"});
    CHECK(worth(study, "x") == near(normal_worth(0.5, 2), 0.05));
    CHECK_THAT(study.exit().err, contains("values of information are rough"));
}

TEST_CASE("Over replicates, chance counts in the EVPI but cannot be learnt") {
    // Each of 400 people falls ill with the chance 1 - exp(-k). Preventing it all costs as 200
    // cases.
    const Study study(R"(
model: {plugin: compartments, parameters: {k: 0.7}, initial: {S: 400, I: 0}, flows: {S -> I: k * (1 - mitigation) * S}}
horizon: 1
solver: {method: binomial, step: 1}
output: {trajectory: false}
parameters: {chance: 0.5}
metrics: {loss: final(I) + 200 * max(mitigation)}
cases: [{name: wait}, {name: act, policy: {plugin: lockdown, start: 0, length: 2, severity: 1}}]
uncertainty: {samples: 4096, draw: {parameters.chance: {normal: [0.5, 0.025]}}}
analyses: {choice: {plugin: decide, minimize: loss}, research: {plugin: information, minimize: loss}}
)",
                      {"model.parameters.k=-log(1 - chance)"});
    // The value and the binomial each give the count a standard deviation of 10.
    CHECK(worth(study, "chance") == near(normal_worth(0, 10), 0.08));
    CHECK(looked_up(study.table("choice"), "case", "act", "evpi") ==
          near(normal_worth(0, std::hypot(10, 10)), 0.08));
    CHECK_THAT(study.exit().err, contains("count chance"));
}

TEST_CASE("Strategies that tie share the draw") {
    const Study study(normal_choice(), {"metrics.benefit=new * max(x - 0.5, 0)"});
    CHECK(looked_up(study.table("choice"), "case", "old", "probability_best") == near(0.25, 1e-9));
    CHECK_THAT(study.exit().err, contains("share that draw"));
}

TEST_CASE("Draws that do not pair up are refused") {
    const auto refusal = [](const std::string& old, const std::string& other) {
        const Study study(normal_choice(), {"cases=[{name: old" + old +
                                            "}, {name: new, parameters.new: 1" + other + "}]"});
        CHECK(study.exit().status == 2);
        return study.exit().err;
    };
    CHECK_THAT(refusal("", ", seed: 2"), contains("their seeds differ"));
    CHECK_THAT(refusal("", ", uncertainty.samples: 512"),
               contains("one has 1024 and the other 512"));
    CHECK_THAT(refusal("", ", uncertainty.draw.parameters.x: {normal: [1, 2]}"),
               contains("in draw 1, parameters.x is"));
    CHECK_THAT(refusal(", uncertainty.draw.model.initial.X: {uniform: [1, 2]}",
                       ", uncertainty.draw.horizon: {uniform: [1, 2]}"),
               contains("from the same random numbers"));
    CHECK_THAT(Study(normal_choice(), {"metrics.benefit=sqrt(new * x)"}).exit().err,
               contains("\"new\" has no \"benefit\" in"));
    CHECK_THAT(Study(normal_choice(), {"analyses.choice.from=results"}).exit().err,
               contains("from: draws"));
}

TEST_CASE("A swept value is a decision of its own, or part of the strategy") {
    const std::vector<std::string> swept{"parameters.fee=0", "metrics.benefit=new * (x + y - fee)",
                                         "sweep={parameters.fee: [0, 1.5]}",
                                         "analyses.research=null"};
    CHECK_THAT(Study(normal_choice(), swept).exit().err, contains("more than once"));
    std::vector<std::string> changes = swept;
    changes.emplace_back("analyses.choice.by=parameters.fee");
    const Study apart(normal_choice(), changes);
    CHECK(looked_up(apart.table("choice"), "case", "new", "evpi", 1) ==
          near(normal_worth(1, 2.5), 0.01));
    CHECK_THAT(printed(apart), contains("fee = 1.5: Take \"old\""));
    changes.back() = "analyses.choice.strategy=[case, parameters.fee]";
    CHECK(Study(normal_choice(), changes).table("choice").rows() == 4);
}

TEST_CASE("A willingness to pay with a comma in it is refused") {
    const Study study(normal_choice(),
                      {"analyses.choice={plugin: decide, cost: benefit, effect: benefit, "
                       "willingness_to_pay: [50,000]}"});
    CHECK_THAT(study.exit().err, contains("without commas"));
}

TEST_CASE("A posterior's draws pair up, and meet the closed form") {
    // Four readings of a constant with sd 2: the posterior is normal(10.5, 1).
    const TempDir dir;
    const std::string file = dir.write("level.csv", "day,level\n1,9\n2,12\n3,10\n4,11\n");
    const Study study(R"(
model: {plugin: compartments, daily: true, parameters: {m: 10}, initial: {X: m}, flows: {X ->: 0 * mitigation * X}}
horizon: 20
data: [{file: )" + file +
                      R"(}]
metrics: {benefit: max(mitigation) * (m - 10)}
cases: [{name: wait}, {name: act, policy: {plugin: lockdown, start: 10, length: 5, severity: 1}}]
calibrate:
  method: bayes
  fit: {X: {column: level, likelihood: normal, sd: 2}}
  vary: {model.parameters.m: {min: 0, max: 20}}
uncertainty: {draw: fitted, samples: 1024}
analyses: {research: {plugin: information, maximize: benefit}}
)");
    CHECK(looked_up(study.table("research"), "path", "model.parameters.m", "evppi") ==
          near(normal_worth(0.5, 1), 0.15));
}

} // namespace
} // namespace cordon::test
