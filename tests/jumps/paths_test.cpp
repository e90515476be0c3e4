// A stochastic run is a function of its point.
#include "engine/particles.hpp"
#include "jumps/replicates.hpp"

namespace cordon::test {
namespace {

const std::string seasonal_sir = R"(
model:
  plugin: compartments
  parameters: {N: 500}
  initial: {S: N - I, I: 10, R: 0}
  flows:
    S -> I: 0.3 * (1 + sin(t) / 2) * (1 - mitigation) * S * I / N
    I -> R: 0.1 * I
)";

const std::string trigger =
    "policy: {plugin: trigger, start_above: 20, stop_below: 12, level: 0.7, delay: 1.3}\n";

std::vector<std::string> kinds_of_run() {
    return {small_sir + "solver: {method: gillespie}\n",
            seasonal_sir + "solver: {method: gillespie}\n",
            seasonal_sir + "solver: {method: binomial, step: 0.3}\n"};
}

} // namespace

TEST_CASE("A path does not depend on when it is looked at, nor on the horizon") {
    for (const std::string& model : kinds_of_run()) {
        CAPTURE(model);
        Replicates plain(model + trigger + "horizon: 60\nmetrics: {r: final(R)}", 100);
        const Replicates watched(
            model + trigger +
                "horizon: 70\nmetrics: {r: 'at(R, 60)', a: 'at(I, 7.77)', b: "
                "integral(I * (t > 11.11)), c: 'max_between(I, 5.5, 20.1)', d: days(I > 15)}",
            100);
        CHECK(plain.variance() > 0);
        CHECK(watched.column(0) == plain.column(0));
        const std::vector<Table> traces = plain.simulator.trace(plain.all_points, 0.37);
        for (std::size_t run = 0; run < traces.size(); run += 9) {
            CHECK(traces[run].find("R")->numbers.back() == plain.outcomes.values[run]);
        }
    }
}

TEST_CASE("A replicate is the same alone, after a pause and with any instruction set") {
    for (const std::string& model : kinds_of_run()) {
        CAPTURE(model);
        const std::string text =
            model + trigger + "horizon: 60\nmetrics: {r: final(R), i: integral(I)}";
        Replicates runs(text, 150);
        const Outcomes alone = runs.simulator.run(runs.points("replicate", {131}));
        CHECK(std::ranges::equal(alone.values, runs.outcomes.of(130)));

        std::vector<RunState> paused = runs.simulator.start(runs.all_points);
        runs.simulator.advance(paused, 17.2);
        std::ranges::reverse(paused);
        runs.simulator.advance(paused);
        std::ranges::reverse(paused);
        CHECK(runs.simulator.outcomes(paused).values == runs.outcomes.values);

        std::string portable = text;
        portable.insert(portable.find("method: "), "instruction_set: portable, ");
        CHECK(Replicates(portable, 150).column(0) == runs.column(0));
        CHECK(Replicates("seed: 2\n" + text, 150).column(0) != runs.column(0));
    }
}

TEST_CASE("An exact run with no switches is the same however its neighbours hold it up") {
    const std::string text = small_sir +
                             "solver: {method: gillespie}\nhorizon: 90\nmetrics: {i: "
                             "integral(I), peak: max(I), day: argmax(I), r: 'at(R, 40)'";
    Replicates runs(text + "}", 150);
    // A comparison makes each step a full one.
    const Replicates watched(text + ", many: days(I > 200)}", 150);
    for (std::size_t metric = 0; metric < 4; ++metric) {
        CHECK(watched.column(metric) == runs.column(metric));
    }
    for (std::size_t run = 100; run < 110; ++run) {
        const Outcomes alone =
            runs.simulator.run(runs.points("replicate", {static_cast<double>(run + 1)}));
        CHECK(std::ranges::equal(alone.values, runs.outcomes.of(run)));
    }
}

TEST_CASE("Policies meet the same random numbers") {
    const std::string rest = "horizon: 60\nmetrics: {before: 'at(R, 19)', after: final(R)}\n";
    const std::string measure =
        "policy: {plugin: lockdown, start: 20.1, length: 5, severity: 0.05}\n";
    for (const std::string& model : kinds_of_run()) {
        CAPTURE(model);
        const Replicates without(model + rest, 200);
        const Replicates with(model + rest + measure, 200);
        CHECK(with.column(0) == without.column(0));
        const std::vector<double> first = without.column(1);
        const std::vector<double> second = with.column(1);
        double squares = 0;
        for (std::size_t run = 0; run < first.size(); ++run) {
            squares += std::pow(first[run] - second[run], 2);
        }
        // Independent runs would differ by twice the variance.
        CHECK(squares / 200 < 0.5 * without.variance(1));
    }
}

TEST_CASE("Particles take the paths of their replicates, and copies of one part ways") {
    for (const std::string& model : kinds_of_run()) {
        CAPTURE(model);
        Replicates runs(model + trigger + "horizon: 30\nmetrics: {r: final(R), i: final(I)}", 100);
        Particles particles(runs.simulator, runs.points(), 100);
        for (int day = 0; day <= 30; day += 2) {
            particles.advance(day);
        }
        CHECK(std::ranges::equal(particles.output(0), runs.column(0)));
    }
    for (const std::string method : {"gillespie", "binomial"}) {
        CAPTURE(method);
        Replicates runs(
            scenario_of("initial: {X: 20}, flows: {X ->: X / 10}", "method: " + method) +
                "horizon: 30\nmetrics: {x: final(X)}",
            4000);
        Particles particles(runs.simulator, runs.points(), 4000);
        particles.advance(5);
        const double left = particles.output(0)[7];
        particles.resample(std::vector<std::uint32_t>(4000, 7));
        particles.advance(6);
        std::ranges::copy(particles.output(0), runs.outcomes.values.begin());
        const double p = std::exp(-0.1);
        CHECK(runs.mean() == runs.around(left * p, left * p * (1 - p)));
        CHECK(runs.variance() == near(left * p * (1 - p), 0.12));
    }
}

TEST_CASE("A run from an origin starts on that day with those states") {
    const std::string method = GENERATE("gillespie", "binomial");
    Replicates runs(
        scenario_of("initial: {X: 20}, flows: {X ->: X / 10}", "method: " + method) +
            "horizon: 10\nmetrics: {x: final(X), early: 'at(X, 2)', one: mean(1 + 0 * X)}",
        2000);
    Particles particles(runs.simulator, runs.points(), 1);
    particles.advance(6);
    RunOrigin origin = particles.origin(0);
    CHECK(origin.states == std::vector{particles.output(0)[0]});
    origin.states = {500};
    const RunOptions options{.origins = std::make_shared<std::vector<RunOrigin>>(1, origin)};
    runs.outcomes = runs.simulator.run(runs.all_points, options);
    const double p = std::exp(-0.4);
    CHECK(runs.mean(0) == runs.around(500 * p, 500 * p * (1 - p)));
    CHECK(std::isnan(runs.mean(1)));
    CHECK(runs.mean(2) == near(1, 1e-12));
    const Table trace = runs.simulator.trace(runs.points(), 1, options).front();
    CHECK(trace.columns[0].numbers == std::vector<double>{6, 7, 8, 9, 10});
    CHECK(trace.find("X")->numbers.front() == 500);
}

} // namespace cordon::test
