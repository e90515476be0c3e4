// What the model tells a stochastic run about its flows.
#include "document/yaml.hpp"
#include "models.hpp"
#include "plugin/instance.hpp"
#include "plugin/registry.hpp"

#include <algorithm>
#include <map>

namespace cordon::test {
namespace {

/// A model's table of flows, with their rates on day 0.
struct Flows {
    explicit Flows(const std::string& model) {
        static const Registry registry(std::array{build_dir() / "lib/cordon/plugins"});
        Notes noted;
        Instance instance(Block(registry,
                                parse_yaml({"s.yaml", "{plugin: compartments, " + model + '}'}),
                                "model", {PluginKind::dynamic_model}, {}),
                          {.notes = &noted});
        const auto flows = instance.flows();
        if (!flows) {
            throw std::logic_error("the model gives no flows");
        }
        table = flows->table;
        for (const Note& note : noted.all()) {
            notes += note.text + '\n';
        }

        constexpr std::size_t lanes = CORDON_LANE_MULTIPLE;
        const Layout& layout = instance.layout();
        std::vector<double> parameters;
        for (const Variable& parameter : layout.parameters) {
            parameters.insert(parameters.end(), lanes, parameter.value);
        }
        const std::vector<double> zeros(lanes);
        std::vector<double> states(layout.states.size() * lanes);
        std::vector<double> memory(layout.memory_count * lanes);
        const cordon_batch batch{sizeof(cordon_batch),
                                 0,
                                 lanes,
                                 zeros.data(),
                                 parameters.data(),
                                 states.data(),
                                 zeros.data(),
                                 memory.data()};
        REQUIRE(instance.invoke(instance.functions().start, &batch, std::size_t{0},
                                states.data()) == CORDON_OK);
        std::vector<double> rates(table.flows.size() * lanes);
        std::vector<double> changes(states.size());
        instance.call(flows->rates, batch, rates.data());
        instance.call(instance.functions().evaluate, batch, changes.data());

        for (std::size_t index = 0; index < table.flows.size(); ++index) {
            const FlowTable::Flow& flow = table.flows[index];
            double rate = rates[index * lanes];
            if (flow.kind == FlowTable::Kind::counter) {
                counts[flow.name + " counts " + table.flows[flow.counted].name] += rate;
                rate *= rates[flow.counted * lanes];
            } else {
                (flow.kind == FlowTable::Kind::people ? people : steady)[flow.name] += rate;
            }
            for (const auto& [row, sign] : {std::pair{flow.from, 1}, std::pair{flow.to, -1}}) {
                if (row != FlowTable::outside) {
                    changes[row * lanes] += sign * rate;
                }
            }
        }
        for (std::size_t row = 0; row < layout.states.size(); ++row) {
            CHECK(std::abs(changes[row * lanes]) < 1e-12); // The flows add up to the derivatives.
        }
    }

    using Values = std::map<std::string, double>;
    FlowTable table;
    Values people;
    Values steady;
    Values counts; ///< The weights.
    std::string notes;
};

/// The two flows out of E have the very same rate.
Flows with_tally(const std::string& flows, const std::string& more = "") {
    return Flows("parameters: {sigma: 0.25, rho: 0.5}, initial: {E: 8, I: 4, A: 0, R: 0, C: 0}, "
                 "flows: {E -> I: sigma * E, E -> A: sigma * E, I -> R: I / 4, " +
                 flows + '}' + more);
}

} // namespace

TEST_CASE("a counter counts the people of the very flows that it names") {
    const Flows flows = with_tally("-> C: cost", ", outputs: {cost: 'rho * inflow(A) + 3 * "
                                                 "if(t < 9, outflow(I), 0) + 2 * I'}");
    CHECK(flows.counts == Flows::Values{{"-> C counts E -> A", 0.5}, {"-> C counts I -> R", 3}});
    CHECK(flows.steady == Flows::Values{{"-> C", 8}});
    CHECK(flows.people == Flows::Values{{"E -> I", 2}, {"E -> A", 2}, {"I -> R", 1}});
    CHECK(flows.notes.empty());
    CHECK(!flows.table.reads_time);
    CHECK(!flows.table.shares);
}

TEST_CASE("a counter counts those who leave the last stage, in each group that it adds up") {
    const Flows flows("groups: [a, b], parameters: {w: [2, 5]}, stages: {E: 2}, initial: {E: 8, I: "
                      "0, C: 0}, flows: {E -> I: E / 4, -> C.a: sum(w * inflow(I))}");
    CHECK(flows.counts ==
          Flows::Values{{"-> C.a counts E.a -> I.a", 2}, {"-> C.a counts E.b -> I.b", 5}});
}

TEST_CASE("a tally that repeats a rate counts that flow, unless it is called an amount") {
    const Flows unsaid = with_tally("-> C: I * rho / 4");
    CHECK(unsaid.counts == Flows::Values{{"-> C counts I -> R", 0.5}});
    CHECK_THAT(unsaid.notes,
               contains("repeats the rate of \"I -> R\"") && contains("amounts: [C]"));
    const Flows said = with_tally("-> C: I * rho / 4", ", amounts: [C]");
    CHECK(said.steady == Flows::Values{{"-> C", 0.5}});
    CHECK(said.notes.empty());
}

TEST_CASE("a cost has no noise, unless its compartment is said to hold people") {
    const Flows unsaid = with_tally("-> C: 3 * I");
    CHECK(unsaid.steady == Flows::Values{{"-> C", 12}});
    CHECK_THAT(unsaid.notes, contains("people: [C]"));
    const Flows said = with_tally("-> C: 3 * I", ", people: [C]");
    CHECK(said.people.at("-> C") == 12);
    CHECK(said.notes.empty());
}

TEST_CASE("births are people, even at the rate of the deaths") {
    const Flows flows("initial: {X: 10}, flows: {-> X: X / 2, X ->: X / 2}");
    CHECK(flows.people == Flows::Values{{"-> X", 5}, {"X ->", 5}});
    CHECK(flows.notes.empty());
}

TEST_CASE("a compartment that people leave counts only whole ones") {
    CHECK(with_tally("-> C: 2 * inflow(I), C ->: C").counts.at("-> C counts E -> I") == 2);
    const Flows part = with_tally("-> C: rho * inflow(I), C ->: C");
    CHECK(part.people.at("-> C") == 1);
    CHECK_THAT(part.notes, contains("drawn on its own") && contains("amounts: [C]"));
    CHECK(with_tally("-> C: rho * inflow(I), C ->: C", ", amounts: [C]").counts.size() == 1);
    CHECK_THAT(with_tally("-> C: 'min(1, inflow(I))'").notes, contains("no multiple"));
}

TEST_CASE("a guard passes nobody on from an empty compartment in a stochastic run") {
    const Flows flows("initial: {S: 0, V: 0}, flows: {-> S: 2, S -> V: 'if(S >= 0, 9, 0)'}");
    CHECK(flows.people == Flows::Values{{"-> S", 2}, {"S -> V", 0}});
}

TEST_CASE("the table says whether the rates follow the time, and whether the states are shares") {
    const auto reads_time = [](const std::string& rate, const std::string& ramp) {
        return with_tally("-> E: " + rate, ", series: {s: {steps: [{day: 0, level: 1}, {day: 9, "
                                           "level: 2}], ramp: " +
                                               ramp + "}}")
            .table.reads_time;
    };
    CHECK(reads_time("2 + sin(t)", "false"));
    CHECK(reads_time("s", "true"));
    CHECK(!reads_time("s * (t < 5)", "false"));
    CHECK(Flows(sir).table.shares);
    CHECK(Flows(sir + std::string(", population: 500")).table.population != FlowTable::outside);
    CHECK(!Flows("initial: {I: 1}, flows: {-> I: I}").table.shares);
}

} // namespace cordon::test
