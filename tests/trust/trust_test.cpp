// Opening someone's scenario loads none of their code, runs no command, uses no network, and writes
// only to the output folder.
#include "core/text.hpp"
#include "support/catch.hpp"
#include "support/packing.hpp"
#include "support/program.hpp"

#include <sys/stat.h>

#include <set>

namespace cordon::test {
namespace fs = std::filesystem;
namespace {

/// A stranger's folder, with a library under each name by which one might be loaded.
struct Bundle {
    Bundle() {
        const std::string library = read_file(build_dir() / "tests/plugins/load_exit/load_exit.so");
        for (const char* name :
             {"load_exit.so", "plugins/load_exit.so", "sird_icu.so", "lib/cordon/plugins/a.so",
              "libarchive.so.13", "libcurl.so.4", "libstdc++.so.6", "libm.so.6"}) {
            dir.write(std::string("theirs/") + name, library);
        }
        dir.write("theirs/$(touch x).csv.xz",
                  pack({{"t", "day,level\n10,0.5\n50,0\n"}}, "raw", "xz"));
    }

    Exit run(const std::string& file, const std::string& scenario,
             std::vector<std::string> words = {}) const {
        dir.write("theirs/" + file, scenario);
        words.insert(words.end(), {"env", "CORDON_PLUGIN_PATH=:", cordon_program(), "run", file});
        return Process(words, dir / "theirs").wait();
    }

    std::set<fs::path> files_outside(const fs::path& folder) const {
        std::set<fs::path> files;
        for (const auto& entry : fs::recursive_directory_iterator(dir.path())) {
            if (!entry.is_directory() && entry.path().extension() != ".yaml" &&
                !entry.path().string().starts_with((dir / "theirs" / folder / "").string())) {
                files.insert(entry.path());
            }
        }
        return files;
    }

    TempDir dir;
};

const char* const busy_scenario = R"yaml(
title: "`touch x`; $(touch x) | touch x"
model: sird_icu
policy: {plugin: schedule, data: $(touch x).csv.xz}
cases: [{name: ../../../x, model.r0: 2}, {name: /x, model.r0: 3}]
plots: {course: {title: ../../../x, from: trajectory, y: I, by: case}}
)yaml";

} // namespace

TEST_CASE("a run starts no program, opens no socket, and opens none of the scenario's libraries") {
    const Bundle bundle;
    const std::string log = bundle.dir / "calls";
    if (Process({"strace", "-o", log, "true"}).wait().status != 0) {
        WARN("Skipped: this system lets no process trace another.");
        return;
    }
    const Exit exit = bundle.run("s.yaml", busy_scenario,
                                 {"strace", "-f", "-o", log, "-e", "trace=%file,%network", "-E",
                                  "LSAN_OPTIONS=detect_leaks=0"});
    REQUIRE(exit.status == 0);
    const std::string all = read_file(log);
    const std::string calls = all.substr(all.find('\n', all.find("execve(\"" + cordon_program())));
    CHECK_THAT(calls, contains("libarchive.so") && contains("results/s/.unfinished/report.html"));
    for (const std::string_view call : split(calls, '\n')) {
        const auto has = [&](const char* text) {
            return call.find(text) != std::string_view::npos;
        };
        CAPTURE(call);
        CHECK_FALSE((has("execve") || has("socket(")));
        CHECK_FALSE((has(".so") && (!has("\"/") || has("theirs"))));
        if (has("O_WRONLY") || has("O_RDWR") || has("mkdir") || has("rename")) {
            CHECK(has("\"results"));
        }
    }
}

TEST_CASE("a scenario cannot name a library") {
    const Bundle bundle;
    for (const std::string name :
         {"load_exit", "load_exit.so", "./load_exit.so", "plugins/load_exit"}) {
        const Exit exit = bundle.run("s.yaml", "model: " + name);
        CHECK(exit.status == 2);
        CHECK_THAT(exit.err, contains("there is no plugin") && !contains("as it was loaded"));
    }
}

TEST_CASE("no part of Cordon has the loader search the current folder") {
    std::vector<std::string> words{"readelf", "--dynamic", cordon_program()};
    for (const auto& entry : fs::recursive_directory_iterator(build_dir() / "lib/cordon")) {
        if (entry.path().extension() == ".so") {
            words.push_back(entry.path());
        }
    }
    const std::string listed = Process(words).wait().out;
    CHECK_THAT(listed, contains("NEEDED"));
    for (const std::string_view line : split(listed, '\n')) {
        if (const std::size_t at = line.find("path: ["); at != std::string_view::npos) {
            CAPTURE(line);
            for (const std::string_view folder : split(line.substr(at + 7), ':')) {
                CHECK(folder.starts_with('/'));
            }
        }
    }
}

TEST_CASE("no name that a scenario chooses leads out of the output folder") {
    const Bundle bundle;
    const std::set<fs::path> before = bundle.files_outside("results/s");
    CHECK(bundle.run("s.yaml", busy_scenario).status == 0);
    for (const std::string name : {"../x", "../../x", "..", "a/../../x"}) {
        CHECK(bundle.run("s.yaml", "model: sird_icu\nanalyses: {" + name + ": summarize}").status ==
              2);
        bundle.run("s.yaml", "model: sird_icu\nplots: {" + name + ": {from: trajectory, y: I}}");
    }
    CHECK(bundle.files_outside("results/s") == before);

    const std::set<fs::path> later = bundle.files_outside("results/scenario");
    CHECK(bundle.run("...yaml", "model: sird_icu").status == 0);
    CHECK(bundle.files_outside("results/scenario") == later);
}

TEST_CASE("a link in the output folder is not followed") {
    for (const char* link : {"results.csv", "figures", ".unfinished", ".unfinished/results.csv",
                             ".unfinished/figures"}) {
        const Bundle bundle;
        const fs::path file = bundle.dir.write("mine/notes.txt", "mine");
        const fs::path place = bundle.dir / "theirs/results/s" / link;
        fs::create_directories(place.parent_path());
        fs::create_symlink(place.extension() == ".csv" ? file : file.parent_path(), place);
        CAPTURE(link);
        CHECK(bundle.run("s.yaml", "model: sird_icu").status != 0);
        CHECK(read_file(file) == "mine");
        CHECK(std::distance(fs::directory_iterator(file.parent_path()), {}) == 1);
    }
}

TEST_CASE("a scenario cannot make Cordon wait on a pipe or a device") {
    const Bundle bundle;
    REQUIRE(mkfifo((bundle.dir / "theirs/pipe").c_str(), 0600) == 0);
    for (const std::string scenario :
         {"extends: pipe", "extends: /dev/zero", "{model: waves, data: {file: pipe}}",
          "{model: waves, data: {scenario: pipe}}"}) {
        CHECK_THAT(bundle.run("s.yaml", scenario).err, contains("a pipe or a device"));
    }
}

TEST_CASE("a scenario's text cannot steer the terminal") {
    const Bundle bundle;
    for (const std::string scenario :
         {R"({model: sird_icu, title: "\e[2J\u009B2J", cases: [{name: "\e[2J\u009B"}]})",
          R"(model: "\e[2J\u009B")"}) {
        const Exit exit = bundle.run("s.yaml", scenario);
        CHECK_THAT(exit.out + exit.err,
                   contains("[2J") && !contains("\x1B") && !contains("\u009B"));
    }
}

} // namespace cordon::test
