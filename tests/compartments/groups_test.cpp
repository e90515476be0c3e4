#include "models.hpp"
#include "table/reader.hpp"

#include <cmath>

namespace cordon::test {
namespace {

/// Sizes of 1000 and 3000, for which the contacts {{9, 6}, {2, 8}} are reciprocal.
Study two_groups(const std::string& contacts, const std::vector<std::string>& changes = {}) {
    return run_model("groups: [young, old], contacts: {home: " + contacts + R"(},
  parameters: {N: {old: 3000, young: 1000}, r0: 2, gamma: 0.2, q: r0 / spectral_radius(home / gamma)},
  initial: {S: N - I, I: {young: 1, others: 0}, R: 0},
  flows: {S -> I: q * (1 - mitigation) * S * home(I / N), I -> R: gamma * I})",
                     "horizon: 100\nmetrics: {young: final(S.young), old: final(S.old), q: q}",
                     changes);
}

constexpr const char* home = "{young: {young: 9, old: 6}, old: {young: 2, old: 8}}";

Table ages(const std::string& name) { return read_table(source_dir() / "scenarios/ages" / name); }

} // namespace

TEST_CASE("the 16-group scenario follows the multi-group final-size equation") {
    const Table groups = ages("groups.csv");
    const Table school = ages("school.csv");
    const Table other = ages("other.csv");
    const std::vector<std::string>& labels = groups.find("group")->texts;
    REQUIRE(labels.size() == 16);
    const auto apply = [&](const std::vector<double>& x) {
        std::vector<double> product(16);
        for (std::size_t i = 0; i < 16; ++i) {
            for (std::size_t j = 0; j < 16; ++j) {
                product[i] +=
                    groups.find("susceptibility")->numbers[i] * x[j] *
                    (school.find(labels[j])->numbers[i] + other.find(labels[j])->numbers[i]);
            }
        }
        return product;
    };
    // The power method gives the scale at which R0 is 1.8.
    std::vector<double> vector(16, 1.0);
    double eigenvalue = 0;
    for (int turn = 0; turn < 2000; ++turn) {
        vector = apply(vector);
        eigenvalue = vector[0];
        for (double& entry : vector) {
            entry /= eigenvalue;
        }
    }
    // z_i = 1 - (1 - seed) exp(-sum_j K_ij z_j), as in Andreasen (2011).
    std::vector<double> attacked(16, 1.0);
    for (int turn = 0; turn < 2000; ++turn) {
        attacked = apply(attacked);
        for (double& entry : attacked) {
            entry = 1 - (1 - 1e-5) * std::exp(-1.8 / eigenvalue * entry);
        }
    }

    std::string metrics = "metrics={total: final(R + D)";
    for (std::size_t i = 0; i < 16; ++i) {
        metrics.append(", z").append(std::to_string(i)).append(": 1 - final(`S.");
        metrics.append(labels[i]).append("`) / `N.").append(labels[i]).append("`");
    }
    const Study study("scenarios/ages.yaml", {"policies=null", "horizon=1500", metrics + '}'});
    double total = 0;
    for (std::size_t i = 0; i < 16; ++i) {
        CHECK(study.number('z' + std::to_string(i)) == near(attacked[i], 1e-7));
        total += attacked[i] * groups.find("N")->numbers[i];
    }
    CHECK(study.number("total") == near(total, 1e-7));
    CHECK_THAT(study.exit().err, !contains("reciprocal"));
}

TEST_CASE("the 16-group inputs follow the formulas that the scenario states") {
    const Table groups = ages("groups.csv");
    const Table school = ages("school.csv");
    const Table other = ages("other.csv");
    for (int j = 0; j < 16; ++j) {
        const double size = 700000 - 20000 * j;
        CHECK(groups.find("N")->numbers[j] == size);
        CHECK(groups.find("fatality")->numbers[j] == near(1e-5 * std::exp(0.55 * j), 5e-3));
        for (int i = 0; i < 16; ++i) {
            const double fading = std::pow(2, -std::abs(i - j));
            const double pupils = std::min(i, j) >= 1 && std::max(i, j) <= 3 ? 6 : 0;
            CHECK(school.columns[j + 1].numbers[i] ==
                  near(pupils * fading * fading * size / 550000, 5e-4));
            CHECK(other.columns[j + 1].numbers[i] ==
                  near((0.3 + 2 * fading) * size / 550000, 5e-4));
        }
    }
}

TEST_CASE("in the 16-group scenario, a lasting closure takes out the school contacts") {
    const Study closed("scenarios/ages.yaml",
                       {"policies.schools.start=0", "policies.schools.length=400"});
    const Study without("scenarios/ages.yaml",
                        {"policies.schools=null", "model.outputs.exposure=other(I / N)"});
    CHECK(closed.number("deaths") == near(without.number("deaths"), 1e-7));
    CHECK(closed.number("deaths") < Study("scenarios/ages.yaml").number("deaths"));
}

TEST_CASE("in the 16-group scenario, vaccination with no epidemic follows its closed form") {
    const Study study("scenarios/ages.yaml",
                      {"model.parameters.seed=0", "metrics={protected: final(V)}"});
    const Table groups = ages("groups.csv");
    double expected = 0;
    for (std::size_t i = 0; i < 16; ++i) {
        const double rate = 0.8 * 0.004 * groups.find("priority")->numbers[i];
        expected += groups.find("N")->numbers[i] * (1 - std::exp(-rate * (400 - 60)));
    }
    CHECK(study.number("protected") == near(expected, 1e-7));
}

TEST_CASE("a cut of 1 - 1/R0 holds an epidemic with groups level") {
    const Study study =
        two_groups(home, {"policy={plugin: lockdown, start: 0, length: 999, severity: 0.5}",
                          "model.parameters.N={young: 1e15, old: 3e15}", "horizon=400",
                          "metrics={growth: 'final(I) / at(I, 300)'}"});
    CHECK(study.number("growth") == near(1, 1e-7));
}

TEST_CASE("spectral_radius gives the dominant eigenvalue, also where the power method fails") {
    const auto [contacts, eigenvalue] = GENERATE(table<std::string, double>({
        {home, 12},
        {"[[0, 8], [2, 0]]", 4},
        {"[[3, 0], [0, 5]]", 5},
        {"[[3, 1], [0, 3]]", 3},
        {"[[1, 1], [1, 1]]", 2},
    }));
    CHECK(two_groups(contacts).number("q") == near(0.4 / eigenvalue, 1e-13));
}

TEST_CASE("labels decide the place of each contact, whatever the order or the layout") {
    const Study inline_map = two_groups(home);
    const TempDir folder;
    const auto file =
        folder.write("home.csv", GENERATE("age,old,young\nyoung,6,9\nold,8,2\n",
                                          ",young,old\nold,2,8\nyoung,9,6\n",
                                          "contact_group,group,contacts\nold,young,6\nold,old,8\n"
                                          "young,young,9\nyoung,old,2\n"));
    const Study from_file = two_groups(file.string());
    CHECK(from_file.number("young") == inline_map.number("young"));
    CHECK(from_file.number("old") == inline_map.number("old"));
    CHECK_THAT(from_file.exit().err, !contains("reciprocal"));
}

TEST_CASE("a row holds the contacts of one person of its group") {
    const Study study =
        run_model("groups: [a, b], contacts: {c: {a: {a: 1, b: 10}, b: {a: 100, b: "
                  "1000}}}, parameters: {x: [1, 2]}, initial: {X: 0}, flows: {-> X: c(x)}",
                  "horizon: 1\nmetrics: {a: final(X.a), b: final(X.b), both: final(X)}");
    CHECK(study.number("a") == near(21, 1e-13));
    CHECK(study.number("b") == near(2100, 1e-13));
    CHECK(study.number("both") == near(2121, 1e-13));
}

TEST_CASE("the rate of a total is that of all its groups") {
    const Study study =
        two_groups(home, {"metrics={change: 'at(rate(R), 30)', leaving: 'at(gamma * I, 30)'}"});
    CHECK(study.number("change") == near(study.number("leaving"), 1e-12));
}

TEST_CASE("an output that differs by group is not added up in silence") {
    const Study study =
        two_groups(home, {"model.outputs.share=I / N", "metrics={highest: max(share)}"});
    CHECK_THAT(study.exit().err, contains("warning") && contains("sum(share, group)"));
    const Study cases =
        two_groups(home, {"model.outputs.x=2 * inflow(I) + R", "metrics={x: max(x)}"});
    CHECK_THAT(cases.exit().err, !contains("adds them up"));
}

TEST_CASE("a run with groups gives the same digits alone as in a full batch") {
    const Study alone("scenarios/ages.yaml");
    const Study batch(
        "scenarios/ages.yaml",
        {"--threads=1", "sweep={model.parameters.r0: {from: 1.8, to: 3, count: 64}}"});
    CHECK(alone.number("deaths") == batch.number("deaths"));
}

TEST_CASE("a transposed matrix gets a note") {
    CHECK_THAT(two_groups("[[9, 2], [6, 8]]").exit().err, contains("not reciprocal"));
}

TEST_CASE("values by group come from a file by label, and can be swept") {
    const TempDir folder;
    const auto file = folder.write("ages.csv", "people,group\n30,old\n10,young\n");
    const Study study = run_model(
        "groups: [young, old], parameters: {N: {file: " + file.string() +
            ", columns: {N: people}}}, initial: {X: 0}, flows: {-> X: N / sum(N)}",
        "horizon: 1\nmetrics: {old: final(X.old)}\nsweep: {model.parameters.N.young: [10, 70]}");
    CHECK(study.number("old", 0) == near(0.75, 1e-13));
    CHECK(study.number("old", 1) == near(0.3, 1e-13));
}

TEST_CASE("ageing moves people through the groups, and they keep their stage") {
    const Study study = run_model(
        "groups: [a, b, c], stages: {X: 2}, initial: {X: {a: 1, others: 0}, Y: 0}, "
        "flows: {X -> X.next: 0.5 * X, X -> Y: 0.25 * X}",
        "horizon: 2\nmetrics: {a: final(X.a), b: final(X.b), c: final(X.c), all: final(X)}");
    // Ageing and the stay are independent, and each is a Poisson count with mean 1.
    const double staying = 2 * std::exp(-1);
    CHECK(study.number("all") == near(staying, 1e-7));
    CHECK(study.number("a") == near(staying * std::exp(-1), 1e-7));
    CHECK(study.number("b") == near(staying * std::exp(-1), 1e-7));
    CHECK(study.number("c") == near(staying * (1 - 2 * std::exp(-1)), 1e-7));
}

TEST_CASE("a flow may name the groups that it joins") {
    const Study study =
        run_model("groups: [0-4, 5+], parameters: {k: [2, 7]}, initial: {X: 10}, "
                  "flows: {-> X.5+: k, X.0-4 -> X.5+: k}",
                  "horizon: 1\nmetrics: {small: final(`X.0-4`), large: final(`X.5+`)}");
    CHECK(study.number("small") == near(8, 1e-13));
    CHECK(study.number("large") == near(19, 1e-13));
}

TEST_CASE("a guard lets a group be empty") {
    const Study study =
        two_groups(home, {"model.parameters.N.old=0", "horizon=2000", "model.parameters.q=0.04",
                          "model.flows.S -> I=q * S * home(if(N > 0, I / N, 0))"});
    const double escaped = study.number("young") / 1000;
    CHECK(escaped == near(0.999 * std::exp(-0.04 * 9 / 0.2 * (1 - escaped)), 1e-6));
    CHECK(escaped < 0.5);
    CHECK(study.number("old") == 0);
}

TEST_CASE("the trajectory holds totals, and each group on request") {
    const Table totals = two_groups(home).table("trajectory");
    CHECK((totals.find("S") != nullptr && totals.find("S.old") == nullptr));
    const Table each = two_groups(home, {"model.trace_groups=true"}).table("trajectory");
    CHECK(each.find("S.old")->numbers.at(0) == 3000);
    CHECK(each.find("S")->numbers.at(0) == 3999);
}

} // namespace cordon::test
