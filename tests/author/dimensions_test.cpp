#include "author/fixtures.hpp"

#include <cmath>

namespace cordon::test {
namespace {

const std::string two_towns = "model: {plugin: towns, people: {north: 1000, south: 5000}}\n";

Exit verify_with(const std::string& fixture, const std::string& setting) {
    return run_cordon({"verify", library_of(fixture), "--set", setting});
}

TEST_CASE("the guide's towns, with no travel, each peak where the closed form of SIR says") {
    const Study study(two_towns + R"(
horizon: 200
metrics: {north: max(prevalence.north), south: max(prevalence.south), all: final(S + I + R)})",
                      {path_to("towns"), "model.travel=0", "model.coverage=0",
                       "model.seeds={south: 5, north: 20}"});
    CHECK(study.number("north") == near(1 - (1 + std::log(3 * 0.98)) / 3, 1e-6));
    CHECK(study.number("south") == near(1 - (1 + std::log(3 * 0.999)) / 3, 1e-6));
    CHECK(study.number("all") == near(6000, 1e-9));
}

TEST_CASE("a policy runs for each label of a C++ model, and a study varies one label's parameter") {
    const Study study(two_towns + R"(
horizon: 100
policy: {plugin: trigger, each: town, control: closure, watch: prevalence,
         start_above: 5%, stop_below: 1%, level: 1}
metrics: {north: max(prevalence.north), south: max(prevalence.south), first: 'at(S.south, 0)'}
sweep: {model.people.south: [5000, 9000]})",
                      {path_to("towns")});
    for (const std::size_t row : {0, 1}) {
        CHECK(study.number("north", row) == near(0.05, 1e-6));
        CHECK(study.number("south", row) == near(0.05, 1e-6));
    }
    CHECK(study.number("first", 1) == near(8990, 1e-12));
}

TEST_CASE("an event of a C++ model happens on its day, and again at each interval") {
    const Study study(two_towns + R"(
horizon: 800
metrics: {left: final(S.north)}
sweep: {model.campaign: [0, 69, 71, 900]})",
                      {path_to("towns"), "model.beta=0"});
    const std::array campaigns{3, 3, 2, 0};
    for (std::size_t row = 0; row < campaigns.size(); ++row) {
        CHECK(study.number("left", row) == near(990 * std::pow(0.8, campaigns[row]), 1e-12));
    }
}

TEST_CASE("an event of a C++ model happens each time that its value rises above zero") {
    const Study study(R"(
model: {plugin: herds, stock: {dale: {cow: 6, calf: 4, heifer: 5}, hill: {calf: 1, heifer: 2, cow: 7}}}
horizon: 30
metrics: {times: final(culls), taken: final(culled), cows: final(animals.hill.cow)})",
                      {path_to("herds")});
    // 25 animals double every 6.93 days, so they reach 100 on days 13.9, 20.8 and 27.7.
    CHECK(study.number("times") == 3);
    CHECK(study.number("taken") == near(150, 1e-6));
    CHECK(study.number("cows") == near(7 * std::exp(3.0) / 8, 1e-6));
}

TEST_CASE("values by label that do not fit a C++ model's dimension are refused by name") {
    const auto [change, message] = GENERATE(table<const char*, const char*>({
        {"model.seeds={north: 1}", "no value for the town \"south\""},
        {"model.seeds={north: 1, south: 1, west: 1}", "there is no town \"west\""},
        {"model.seeds={north: 1, south: -1}", "seeds.south"},
        {"model.people={St Ives: 10}", "\"St Ives\" cannot be a label"},
        {"model.people={}", "at least one town"},
    }));
    const Exit exit = Study(two_towns + "horizon: 10", {path_to("towns"), change}).exit();
    CHECK(exit.status == 2);
    CHECK_THAT(exit.err, contains(message));
}

TEST_CASE("verify passes sound shapes, events and flows") {
    for (const Exit& exit : {verify_with("towns", "people={a: 100, b: 200}"),
                             verify_with("misshapen", "fault=none")}) {
        CHECK_THAT(exit.out, contains(".so: ok") && contains("one lane") && contains("its flows") &&
                                 contains("its events"));
    }
    CHECK_THAT(verify_with("herds", "limit=7").out, contains(".so: ok"));
}

TEST_CASE("verify names each fault in shapes, events and flows") {
    const auto [fault, message] = GENERATE(table<std::string, const char*>({
        {"label", "\"b c\""},
        {"overlap", "share the row \"x.a\""},
        {"alone", "in a batch of one lane"},
        {"leak", "the flows of \"x.b\" add up to"},
        {"negative", "cannot be negative"},
        {"seasonal", "changes with time"},
        {"stray", "between unknown states"},
        {"endless", "\"decant\" is due again and again"},
        {"uncounted", "counts before it moves"},
        {"nowhere", "row 7"},
        {"backwards", "moves -1"},
    }));
    const Exit exit = verify_with("misshapen", "fault=" + fault);
    CHECK(exit.status == 1);
    CHECK_THAT(exit.out + exit.err, contains(message));
}

} // namespace
} // namespace cordon::test
