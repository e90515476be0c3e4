// Models and tables that can mean two things. Each remedy is followed to the right value.
#include "models.hpp"

namespace cordon::test {
namespace {

/// Five weeks from day 0, with the same value in each.
std::string weekly_file(const TempDir& folder, const std::string& header, int value) {
    std::string rows = "day," + header + '\n';
    for (int day = 6; day < 35; day += 7) {
        rows += std::to_string(day) + ',' + std::to_string(value) + '\n';
    }
    return folder.write("weekly.csv", rows).string();
}

Study add_up_series(const std::string& series, int initial = 0) {
    return run_model("initial: {V: " + std::to_string(initial) +
                         "}, flows: {-> V: v}, series: {v: {counts: true, " + series + "}}",
                     "horizon: 40");
}

} // namespace

TEST_CASE("an exit that shares its rate with a staged flow gets a warning, and can be staged") {
    const std::string flows = GENERATE("I -> R: (1 - p) * g * I, I ->: p * g * I",
                                       "I -> R: 0.8 * I / 5, I ->: 0.2 * I / 5");
    const auto run = [&](const std::string& stages) {
        return run_model("parameters: {p: 0.2, g: 0.2}, initial: {I: 1000, R: 0}, flows: {" +
                             flows + "}, " + stages,
                         "horizon: 200");
    };
    const std::string remedy = "stages: {I: {count: 4, flow: [I -> R, I ->]}}";
    const Study unsaid = run("stages: {I: 4}");
    CHECK_THAT(unsaid.exit().err,
               contains("warning") && contains(remedy) && !contains("still growing"));
    const Study staged = run(remedy);
    CHECK(staged.number("final_R") == near(800, 1e-7));
    CHECK_THAT(staged.exit().err, !contains("warning"));
    // Each of four stages is left at 4 * 0.16 a day, or by death at 0.04.
    const Study meant = run("stages: {I: {count: 4, flow: [I -> R]}}");
    CHECK(meant.number("final_R") == near(1000 * std::pow(0.64 / 0.68, 4), 1e-7));
    CHECK(unsaid.number("final_R") == meant.number("final_R"));
    CHECK_THAT(meant.exit().err, !contains("warning"));
}

TEST_CASE("deaths from other causes take from every stage with no remark") {
    const Study study = run_model("parameters: {mu: 1e-4, g: 0.2}, initial: {I: 1, R: 0}, stages: "
                                  "{I: 4}, flows: {I -> R: g * I, I ->: mu * I, R ->: mu * R}",
                                  "horizon: 9");
    CHECK(study.exit().status == 0);
    CHECK_THAT(study.exit().err, !contains("stages"));
}

TEST_CASE("regrowth from far below the peak is still growth") {
    const Study study = run_model(
        "initial: {I: 1}, flows: {I ->: 'if(t < 50, I, 0)', -> I: 'if(t < 50, 0, 0.1 * I)'}",
        "horizon: 100");
    CHECK_THAT(study.exit().err, contains("still growing"));
}

TEST_CASE("weekly counts under a reading's name are not added up seven times") {
    const TempDir folder;
    const std::string series = "column: doses_per_100, data: {weekly: ending, file: " +
                               weekly_file(folder, "doses_per_100", 7);
    const Study unsaid = add_up_series(series + '}');
    CHECK(unsaid.exit().status != 0);
    CHECK_THAT(unsaid.exit().err, contains("readings: []"));
    CHECK(add_up_series(series + ", readings: []}").number("final_V") == near(35, 1e-9));
    CHECK(add_up_series(series + ", readings: [doses_per_100]}").number("final_V") ==
          near(245, 1e-9));
}

TEST_CASE("a schedule's weekly levels are not divided in silence") {
    const TempDir folder;
    const auto run = [&](const std::string& header, const std::string& more) {
        return run_model("initial: {V: 0}, flows: {-> V: mitigation}",
                         "horizon: 30\nmetrics: {m: max(mitigation)}\npolicy: {plugin: schedule, "
                         "scale: 0.01, column: " +
                             header + ", data: {weekly: ending, file: " +
                             weekly_file(folder, header, 70) + more + "}}");
    };
    CHECK(run("reduction", "").number("m") == near(0.7, 1e-12));
    CHECK_THAT(run("cut", "").exit().err, contains("warning") && contains("readings: [cut]"));
    const Study listed = run("cut", ", readings: [cut]");
    CHECK(listed.number("m") == near(0.7, 1e-12));
    CHECK_THAT(listed.exit().err, !contains("warning"));
}

TEST_CASE("a running total under any name is not added up in silence") {
    const TempDir folder;
    std::string rows = "day,jabs\n";
    for (int day = 0; day < 20; ++day) {
        rows += std::to_string(day) + ',' + std::to_string(100 * (day + 1)) + '\n';
    }
    const std::string data = "data: {file: " + folder.write("d.csv", rows).string();
    CHECK_THAT(add_up_series(data + "}, column: jabs").exit().err, contains("cumulative: [jabs]"));
    CHECK(add_up_series(data + ", cumulative: [jabs]}, column: new_jabs", 100).number("final_V") ==
          near(2000, 1e-9));
    const Study daily = add_up_series(data + ", columns: {new_doses: jabs}}, column: new_doses");
    CHECK(daily.number("final_V") == near(21'000, 1e-9));
    CHECK_THAT(daily.exit().err, !contains("warning"));
}

TEST_CASE("populations are not added up over years unless those are listed") {
    const TempDir folder;
    const std::string year = GENERATE("year", "wave");
    const std::string file =
        folder.write("p.csv", "age," + year + ",N\na,2019,10\nb,2019,30\na,2020,11\nb,2020,31\n");
    const auto run = [&](const std::string& more) {
        return run_model("groups: [a, b], initial: {S: N}, flows: {S ->: 0 * S}, parameters: {N: "
                         "{file: " +
                             file + more + "}}",
                         "horizon: 1");
    };
    CHECK_THAT(run("").exit().err, contains("where") && !contains("duplicates: sum"));
    const std::string remedy = "where: {\"" + year + "\": \"2020\"}";
    CHECK_THAT(run(", duplicates: sum").exit().err, contains(remedy));
    CHECK(run(", duplicates: sum, " + remedy).number("final_S") == 42);
    CHECK(run(", duplicates: sum, where: {" + year + ": [2019, 2020]}").number("final_S") == 82);
}

TEST_CASE("a size for each group is questioned against a total, plain or computed") {
    const std::string size = GENERATE("1000", "households * 2.5", "[1000, households * 2.5]");
    const auto run = [&](const std::string& share) {
        return run_model("dimensions: {sex: [f, m], town: [a, b, c]}, initial: {S: N, R: 0}, "
                         "flows: {S -> R: S}, parameters: {households: 400, N: " +
                             (size[0] == '[' ? "{sex: " + size + '}' : size) + '}',
                         "horizon: 40\nmetrics: {share: 'final(R) / " + share + "'}");
    };
    const std::string remedy = size[0] == '[' ? "(3 * N)" : "(6 * N)";
    CHECK_THAT(run("N").exit().err, contains("N is the size for each") && contains(remedy));
    const Study mended = run(remedy);
    CHECK(mended.number("share") == near(1, 1e-6));
    CHECK_THAT(mended.exit().err, !contains("is the size for each"));
}

TEST_CASE("an event that is due after the horizon is named") {
    const auto said = [](const std::string& day) {
        return run_model("parameters: {opening: 20}, initial: {S: 1, V: 0}, flows: {V -> S: V}, "
                         "events: {jab: {flows: {S -> V: S}, day: " +
                             day + "}}",
                         "horizon: 30")
            .exit()
            .err;
    };
    CHECK_THAT(said("31"), contains("\"jab\" is due at time 31, after the horizon of 30"));
    CHECK_THAT(said("2 * opening"), contains("due at time 40"));
    CHECK_THAT(said("30"), !contains("never happens"));
}

TEST_CASE("a metric that repeats the rate of a compartment with stages gets a warning") {
    const auto run = [](const std::string& signal) {
        return run_model("parameters: {latent: 5, sigma: 1 / latent, p: 0.3, cost: 7}, stages: {E: "
                         "3}, initial: {E: 1, I: 0}, flows: {E -> I: sigma * E}, "
                         "outputs: {leaving: outflow(E)}",
                         "horizon: 30\nmetrics: {peak: 'max(" + signal + ")'}");
    };
    for (const std::string signal : {"sigma * E", "E / latent", "E * p * sigma"}) {
        CHECK_THAT(run(signal).exit().err, contains('"' + signal + "\" repeats the rate"));
    }
    CHECK_THAT(run("p * E + cost * sigma * E + sigma * I").exit().err, !contains("repeats"));
    // The mode of an Erlang law with three stages at 0.6 a day.
    CHECK(run("leaving").number("peak") == near(0.6 * 2 * std::exp(-2), 1e-6));
}

TEST_CASE("a matrix of commuters is not asked to be reciprocal") {
    const std::string rows = GENERATE("[[0.9, 0.1], [0.4, 0.6]]", "[[900, 100], [1200, 1800]]");
    const Study study =
        run_model("groups: [a, b], initial: {S: [1000, 3000]}, contacts: {goes: " + rows +
                      "}, flows: {S ->: 1e-9 * goes(S)}",
                  "horizon: 1");
    CHECK(study.number("final_S") == near(4000, 1e-4));
    CHECK_THAT(study.exit().err, !contains("reciprocal"));
}

} // namespace cordon::test
