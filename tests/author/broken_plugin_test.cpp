#include "author/fixtures.hpp"

#include <cmath>
#include <csignal>
#include <map>

namespace cordon::test {
namespace {

using Faults = std::vector<std::pair<std::string, std::string>>;

const Faults unloadable{{"other_abi", "built for ABI version 2, but this Cordon has version 1"},
                        {"no_entry", "no entry symbol \"cordon_entry\""},
                        {"undefined", "undefined symbol: never_defined"},
                        {"load_crash", "crashed (Segmentation fault) as it was loaded"},
                        {"load_exit", "ended the program (status 0) as it was loaded"}};

std::string decay(const std::string& id) {
    return "{cordon: 1, horizon: 10, model: {plugin: " + id + "}}";
}

TEST_CASE("a library that cannot be loaded is named with its fault, by run, plugins and verify") {
    for (const auto& [name, fault] : unloadable) {
        const Exit run = Study(decay(name), {path_to(name)}).exit();
        const Exit verify = run_cordon({"verify", library_of(name)});
        CHECK(run.status == 2);
        CHECK(verify.status != 0);
        for (const Exit& exit : {run, verify, run_cordon({"plugins", path_to(name)})}) {
            CHECK_THAT(exit.err, contains(library_of(name)) && contains(fault));
        }
    }
}

TEST_CASE("an id that two of a user's plugins claim is refused with both files") {
    const TempDir folder;
    const std::string copy = folder.write("copy.so", read_file(library_of("duplicate")));
    const std::string both = "--plugin-path=" + folder.path().string();
    const Exit run = Study(decay("sird_social"), {path_to("duplicate"), both}).exit();
    const Exit verify = run_cordon({"verify", library_of("duplicate"), both});
    CHECK(run.status == 2);
    CHECK(verify.status == 1);
    for (const Exit& exit : {run, verify}) {
        CHECK_THAT(exit.err,
                   contains("duplicate id") && contains(library_of("duplicate")) && contains(copy));
    }
}

TEST_CASE("a plugin with the id of a shipped one passes verify, and is the one that runs") {
    CHECK_THAT(succeed({cordon_program(), "verify", library_of("duplicate")}), contains(".so: ok"));
    CHECK(Study(decay("sird_social"), {path_to("duplicate")}).number("left") ==
          near(2 * std::exp(-1.0), 1e-7));
}

TEST_CASE("broken libraries do not stop a scenario that does not use them") {
    const TempDir folder;
    folder.write("empty.so", "");
    folder.write("text.so", "These are not the bytes of a library, although there are enough.");
    folder.write("cut.so", read_file(library_of("seirs")).substr(0, 2000));
    std::vector<std::string> paths{"--plugin-path=" + folder.path().string(), path_to("duplicate")};
    for (const auto& [name, fault] : unloadable) {
        paths.push_back(path_to(name));
    }
    paths.push_back(path_to("longer"));
    const Study study(decay("longer"), paths);
    CHECK(study.exit().status == 0);
    CHECK(study.number("left") == near(2 * std::exp(-1.0), 1e-7));
}

TEST_CASE("plugins with longer or shorter structs and unknown extensions load and run") {
    for (const std::string name : {"longer", "shorter"}) {
        const Study study(decay(name), {path_to(name), "model.x0=3"});
        CHECK(study.number("left") == near(3 * std::exp(-1.0), 1e-7));
        CHECK_THAT(succeed({cordon_program(), "verify", library_of(name)}), contains(".so: ok"));
    }
}

TEST_CASE("an exception in create is named with its file") {
    const Exit run = Study(decay("throwing"), {path_to("throwing")}).exit();
    const Exit verify = run_cordon({"verify", library_of("throwing")});
    CHECK(run.status == 2);
    CHECK(verify.status == 1);
    for (const Exit& exit : {run, verify}) {
        CHECK_THAT(exit.err, contains("throwing.so") && contains("a spanner in the works"));
    }
}

TEST_CASE("an exception in one lane fails that row alone") {
    const Study study(decay("throwing"), {path_to("throwing"), "model.fault=0", "--threads=1",
                                          "sweep={model.fault: [0, 2, 4, 3, 5]}"});
    CHECK(study.exit().status == 1);
    for (const std::size_t row : {0, 2, 4}) {
        CHECK(study.number("left", row) == near(2 * std::exp(-1.0), 1e-7));
        CHECK(study.column("error").is_empty(row));
    }
    for (const std::size_t row : {1, 3}) {
        CHECK_THAT(study.column("error").texts.at(row),
                   contains("throwing.so") && contains("a spanner in the works"));
    }
}

TEST_CASE("a crash in the middle of a run names the plugin") {
    const TempDir dir;
    // Under a sanitizer, its own handler would take the signal.
    const Exit exit = Process({"env", "ASAN_OPTIONS=handle_segv=0", cordon_program(), "run",
                               dir.write("s.yaml", decay("crash")), path_to("crash")},
                              dir.path())
                          .wait();
    CHECK(exit.status == 128 + SIGSEGV);
    CHECK_THAT(exit.err, contains("crash.so: this plugin crashed") && contains("cordon verify"));
}

TEST_CASE("a derivative that is never set is refused before anything runs") {
    const Exit exit = Study(decay("forgotten"), {path_to("forgotten")}).exit();
    CHECK(exit.status == 2);
    CHECK_THAT(exit.err, contains("never sets the derivative of \"x\""));
    CHECK_THAT(
        Study(decay("forgotten"), {path_to("forgotten"), "sweep={horizon: [1, 2]}"}).exit().err,
        contains("never sets the derivative of \"x\""));
}

TEST_CASE("NaN derivatives fail the row, naming the file and the state") {
    const Study study(decay("nan"), {path_to("nan")});
    CHECK(study.exit().status == 1);
    CHECK_THAT(study.column("error").texts.at(0),
               contains("nan.so") && contains("derivative of \"x\"") && contains("NaN"));
}

TEST_CASE("verify names each broken rule") {
    for (const auto& [name, fault] :
         Faults{{"nan", "the derivative of \"x\" is NaN at the defaults"},
                {"crash", "crashed (Segmentation fault) in evaluate"},
                {"stateful", "from one call to the next"},
                {"leaky", "when its run moves to another lane"},
                {"unwritten", "does not set the derivative of \"x\" in every lane"},
                {"overrun", "evaluate writes outside"},
                {"wrong_lane", "start writes to another lane of the states"}}) {
        const Exit exit = run_cordon({"verify", library_of(name)});
        CHECK(exit.status == 1);
        CHECK_THAT(exit.err, contains(library_of(name)) && contains(fault));
    }
}

TEST_CASE("verify ends a plugin that hangs") {
    const Exit exit = run_cordon({"verify", library_of("hang"), "--time-limit", "0.5"});
    CHECK(exit.status == 1);
    CHECK_THAT(exit.err, contains("hang.so: the library hung (no answer in 0.5 s)"));
}

TEST_CASE("every plugin that ships keeps every rule") {
    const auto toulouse = [](const std::string& table) {
        return table + '=' + (source_dir() / "scenarios/toulouse" / (table + ".csv")).string();
    };
    const std::map<std::string, std::vector<std::string>> settings{
        {"bioeconomic", {toulouse("groups"), toulouse("contacts"), toulouse("risk_classes")}},
        {"choose", {"minimize=new_cases", "subject_to=[deaths > 100]"}},
        {"compartments",
         {"groups=[young, old]", "contacts.home=[[9, 6], [6, 8]]", "stages.I=2",
          "parameters={gamma: 0.2, q: 2 / spectral_radius(home / gamma)}",
          "series.season={ramp: true, steps: [{day: 0, level: 1}, {day: 50, level: 0.8}]}",
          "initial={S: 0.99, I: 0.01, R: 0}", "outputs.high=I > 0.02",
          "flows={S -> I: q * season * (1 - mitigation) * S * home(I), I -> R: gamma * I}"}},
        {"cori", {"serial_interval={mean: 4.7, sd: 2.9}"}},
        {"correlate", {"x=[cases, deaths]"}},
        {"decide", {"maximize=new_cases", "strategy=date", "draw=population"}},
        {"formula", {"maximize=1"}},
        {"free_form", {"to=60", "levels=[0.2, 0.5, 0]", "ramp=true"}},
        {"information",
         {"maximize=new_cases", "strategy=date", "draw=population", "paths=population"}},
        {"join", {"with=[{region: Utopia, beds: 300}]", "on=region"}},
        {"pareto", {"minimize=[new_cases, deaths]"}},
        {"rank", {"maximize=new_cases", "top=5"}},
        {"schedule", {"steps=[{day: 10, level: 0.5}, {day: 60, level: 0}]", "ramp=true"}},
        {"staged_lift", {toulouse("plans"), toulouse("economies"), "plan=L12", "option=O35"}}};
    for (const auto& file :
         std::filesystem::directory_iterator(build_dir() / "lib/cordon/plugins")) {
        std::vector<std::string> words{cordon_program(), "verify", file.path(), "--time-limit=300"};
        if (const auto own = settings.find(file.path().stem()); own != settings.end()) {
            for (const std::string& setting : own->second) {
                words.push_back("--set=" + setting);
            }
        }
        CHECK_THAT(succeed(words), contains(".so: ok"));
    }
}

TEST_CASE("verify says when it lacks a setting, and goes on once that is given") {
    const std::string pareto = build_dir() / "lib/cordon/plugins/pareto.so";
    CHECK_THAT(succeed({cordon_program(), "verify", pareto}),
               contains("--set KEY=VALUE") && !contains(".so: ok"));
    CHECK_THAT(
        succeed({cordon_program(), "verify", pareto, "--set", "minimize=[new_cases, deaths]"}),
        contains("its shortlist drops no row") && contains(".so: ok"));
    CHECK(run_cordon({"verify", pareto, "--set", "minimise_all=1"}).status == 2);
}

} // namespace
} // namespace cordon::test
