#include "author/fixtures.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::test {
namespace {

/// Runs a template's scenario on its plugin in each language, once that has passed `verify`.
template <class Check>
void in_each_language(const std::string& kind, const std::vector<std::string>& changes,
                      Check check) {
    for (const char* language : {"_cpp", "_c"}) {
        const std::string name = kind + language;
        INFO(name);
        CHECK_THAT(succeed({cordon_program(), "verify", library_of(name)}), contains(".so: ok"));
        std::vector<std::string> arguments = changes;
        arguments.push_back(path_to(name));
        const Study study("tools/templates/" + kind + "/scenario.yaml", arguments);
        INFO(study.exit().err);
        REQUIRE(study.exit().status == 0);
        check(study);
    }
}

TEST_CASE("the model template peaks where the closed form of SIR says") {
    in_each_language("model", {}, [](const Study& study) {
        CHECK(study.number("peak") == near(1 - (1 + std::log(2.5 * 0.9999)) / 2.5, 1e-6));
    });
}

TEST_CASE("the model template runs by chance, and among many people meets that peak") {
    in_each_language(
        "model", {"solver.method=binomial", "model.population=1e9", "uncertainty.samples=1"},
        [](const Study& study) {
            CHECK(study.number("peak") == near(1 - (1 + std::log(2.5 * 0.9999)) / 2.5, 0.03));
        });
}

TEST_CASE("the model template in C++ has at most 30 lines") {
    CHECK(std::ranges::count(read_file(source_dir() / "tools/templates/model/plugin.cpp"), '\n') <=
          30);
}

TEST_CASE("the policy template stops the rise at its threshold") {
    in_each_language("policy", {}, [](const Study& study) {
        for (std::size_t row = 0; row < 3; ++row) {
            CHECK(study.number("peak", row) == near(study.number("policy.threshold", row), 1e-6));
        }
    });
}

TEST_CASE("the objective template adds the price of the measure to the harm") {
    in_each_language("objective", {"metrics={left: final(S)}"}, [](const Study& study) {
        CHECK(study.number("objective") ==
              near(1 - study.number("left") + 0.002 * 100 * study.number("policy.severity"), 1e-7));
    });
}

TEST_CASE("the analysis template gives each row's distance from the best") {
    in_each_language("analysis", {}, [](const Study& study) {
        const std::vector<double>& deaths = study.column("deaths").numbers;
        const Table regrets = study.table("regrets");
        REQUIRE(regrets.rows() == 4);
        for (std::size_t row = 0; row < regrets.rows(); ++row) {
            CHECK(regrets.find("regret")->numbers[row] == deaths[row] - std::ranges::min(deaths));
        }
    });
}

TEST_CASE("the statistical template finds a weekly doubling") {
    in_each_language("statistical", {}, [](const Study& study) {
        CHECK(std::isnan(study.number("growth_rate", 6)));
        CHECK(study.number("growth_rate", 7) == near(std::log(2.0) / 7, 1e-12));
    });
}

TEST_CASE("new writes each kind in each language, under the name given") {
    const TempDir folder;
    for (const std::string kind : {"model", "policy", "objective", "analysis", "statistical"}) {
        for (const std::string language : {"c", "cpp"}) {
            const std::string name = "My-" + kind + language;
            const std::string id = "my_" + kind + language;
            CHECK_THAT(
                succeed({cordon_program(), "new", kind, name, "--lang", language}, folder.path()),
                contains("verify build/" + id + ".so"));
            CHECK_THAT(read_file(folder / name / (id + '.' + language)), contains('"' + id + '"'));
            CHECK_THAT(read_file(folder / name / "scenario.yaml"), contains("plugin: " + id));
        }
    }
    CHECK(std::filesystem::exists(folder / "My-statisticalc/cases.csv"));
}

TEST_CASE("new overwrites nothing, and writes nothing for a name that is not plain") {
    const TempDir folder;
    const auto mine = folder.write("flu/flu.cpp", "a week's work");
    for (const char* name :
         {"flu", "../flu", "a b", "$(date)", "a\"b", "2020", "", "all", "lockdown"}) {
        INFO(name);
        CHECK(run_cordon({"new", "model", name}, folder.path()).status == 2);
    }
    CHECK_THAT(run_cordon({"new", "modle", "x"}, folder.path()).err, contains("\"model\"?"));
    CHECK(read_file(mine) == "a week's work");
    CHECK(std::distance(std::filesystem::recursive_directory_iterator(folder.path()), {}) == 2);
}

/// The fenced blocks of one language in a page of the manual.
std::vector<std::string> blocks_of(const std::string& page, const std::string& language) {
    const std::string text = read_file(source_dir() / "docs" / page);
    const std::string fence = "```" + language + '\n';
    std::vector<std::string> blocks;
    for (std::size_t at = text.find(fence); at != std::string::npos; at = text.find(fence, at)) {
        at += fence.size();
        blocks.push_back(text.substr(at, text.find("```", at) - at));
    }
    return blocks;
}

TEST_CASE("the code in the guide and the reference is code that these tests build and run") {
    std::string built = read_file(source_dir() / "tests/author/plugins/seirs.cpp") +
                        read_file(source_dir() / "tests/author/plugins/campaign.cpp") +
                        read_file(source_dir() / "tests/author/plugins/towns.cpp");
    for (const auto& kind : std::filesystem::directory_iterator(source_dir() / "tools/templates")) {
        if (std::filesystem::exists(kind.path() / "plugin.cpp")) {
            built += read_file(kind.path() / "plugin.cpp") + read_file(kind.path() / "plugin.c");
        }
    }
    for (const auto& blocks : {blocks_of("writing-plugins.md", "cpp"), blocks_of("abi.md", "c")}) {
        CHECK(!blocks.empty());
        for (const std::string& block : blocks) {
            INFO(block);
            CHECK(built.find(block) != std::string::npos);
        }
    }
}

TEST_CASE("the guide's second control adds up overlapping measures, and its output is a metric's") {
    const Study study(R"(
model: {plugin: campaign}
horizon: 100
policies:
  a: {plugin: lockdown, control: vaccination, start: 0, length: 100, severity: 0.01}
  b: {plugin: lockdown, control: vaccination, start: 0, length: 50, severity: 0.02}
  halt: {plugin: lockdown, start: 0, length: 100}
metrics: {left: final(S), first: 'at(incidence, 0)'}
sweep: {policies.halt.severity: [1, 0.5]})",
                      {path_to("campaign")});
    CHECK(study.number("left") == near(0.999 * std::exp(-2), 1e-7));
    CHECK(study.number("first", 1) == near(0.15 * 0.999 * 0.001, 1e-12));
}

TEST_CASE("the guide's plugin agrees with the YAML model that it starts from") {
    const std::string scenario = blocks_of("writing-plugins.md", "yaml").at(0);
    const Study written(scenario);
    const Study compiled(scenario, {path_to("seirs"), "model={plugin: flu}"});
    CHECK(compiled.number("peak") == near(written.number("peak"), 1e-6));
    CHECK(compiled.number("immune") == near(written.number("immune"), 1e-6));
    CHECK_THAT(succeed({cordon_program(), "verify", library_of("seirs")}), contains(".so: ok"));
}

} // namespace
} // namespace cordon::test
