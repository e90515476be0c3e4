#include "support/catch.hpp"
#include "support/program.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <thread>

namespace cordon::test {
namespace fs = std::filesystem;
namespace {

/// Large enough to be sampled and to be stopped part way, with a front and some rows that fail.
const char* const study = R"(
model: sird_social
policy: {plugin: ladder}
metrics: {deaths: final(D), peak: max(I)}
solver: {max_switches: 7}
sweep:
  policy.levels.0: {from: 0.01, to: 1, count: 250}
  policy.levels.1: {from: 0.01, to: 1, count: 200}
analyses:
  front: {plugin: pareto, minimize: [deaths, peak]}
)";

struct Site {
    Site() { dir.write("s.yaml", study); }

    static std::vector<std::string> command(const std::string& out,
                                            const std::vector<std::string>& more = {}) {
        std::vector<std::string> words{cordon_program(), "run", "s.yaml",
                                       "--out",          out,   "--no-report"};
        words.insert(words.end(), more.begin(), more.end());
        return words;
    }
    Exit run(const std::string& out, const std::vector<std::string>& more = {}) const {
        return Process(command(out, more), dir.path()).wait();
    }
    std::string tables(const std::string& out) const {
        return read_file(dir / out / "results.csv") + read_file(dir / out / "front.csv");
    }

    /// Sends a signal once results.csv has about `share` of its rows.
    Exit stop_at(double share, int signal, const std::vector<std::string>& more) const;

    TempDir dir;
};

const std::string& reference() {
    static const std::string tables = [] {
        const Site site;
        site.run("one", {"--threads=1"});
        return site.tables("one");
    }();
    return tables;
}

Exit Site::stop_at(double share, int signal, const std::vector<std::string>& more) const {
    const double bytes = share * static_cast<double>(reference().size());
    Process process(command("out", more), dir.path());
    for (std::error_code absent; process.running();
         std::this_thread::sleep_for(std::chrono::microseconds(200))) {
        const auto written = fs::file_size(dir / "out/.unfinished/results.csv", absent);
        if (!absent && static_cast<double>(written) >= bytes) {
            process.signal(signal);
            break;
        }
    }
    return process.wait();
}

} // namespace

TEST_CASE("results are the same bytes on any number of threads", "[threads]") {
    const Site site;
    for (const char* threads : {"--threads=2", "--threads=8"}) {
        CHECK(site.run("out", {threads}).status == 1);
        CHECK((site.tables("out") == reference()));
    }
}

TEST_CASE("three merged shards are the same bytes, and a faulty set is refused") {
    const Site site;
    for (const char* shard : {"1", "2", "3"}) {
        site.run(shard, {fmt::format("--shard={}/3", shard)});
    }
    site.run("other", {"--shard=3/3", "--set=horizon=50"});
    const auto merge = [&](std::vector<std::string> folders) {
        folders.insert(folders.begin(), {"merge", "--out=all", "--no-report"});
        return run_cordon(folders, site.dir.path());
    };
    CHECK_THAT(merge({"1", "3"}).err, contains("shard 2/3 is missing"));
    CHECK_THAT(merge({"1", "2", "2", "3"}).err, contains("shard 2/3 is repeated"));
    CHECK_THAT(merge({"1", "2", "other"}).err, contains("differ in the scenario"));
    CHECK(merge({"3", "1", "2"}).status == 1);
    CHECK((site.tables("all") == reference()));

    fs::resize_file(site.dir / "2/pieces.bin", 5000);
    CHECK_THAT(merge({"1", "2", "3"}).err, contains("cut short or damaged"));
    CHECK((site.tables("all") == reference()));
}

TEST_CASE("three MPI ranks give the same bytes, and one error for bad input", "[threads]") {
    if (!fs::exists(build_dir() / "lib/cordon/cordon_mpi.so")) {
        WARN("Skipped: this build has no MPI.");
        return;
    }
    const Site site;
    const auto mpirun = [&](const std::vector<std::string>& more) {
        std::vector<std::string> words = Site::command("out", more);
        // Open MPI leaks from libraries that it has unloaded, which no suppression can name.
        words.insert(words.begin(), {"env", "LSAN_OPTIONS=detect_leaks=0", "mpirun",
                                     "--oversubscribe", "-n", "3"});
        if (geteuid() == 0) {
            words.insert(words.begin() + 3, "--allow-run-as-root");
        }
        return Process(words, site.dir.path()).wait();
    };
    CHECK(mpirun({}).status == 1);
    CHECK((site.tables("out") == reference()));
    const std::string one_row = "--set=sweep=null";
    const std::string draws =
        "--set=uncertainty={samples: 4096, draw: {model.r0: {uniform: [2, 3]}}}";
    const std::vector<std::string> drawn{one_row, draws, "--set=policy.levels=[0.5]",
                                         "--set=solver=null"};
    REQUIRE(site.run("alone", drawn).status == 0);
    CHECK(mpirun(drawn).status == 0);
    CHECK(site.tables("out") == site.tables("alone"));
    const Exit refused = mpirun({"--set=horizon=soon"});
    CHECK(refused.status == 2);
    CHECK(refused.err.find("must be a day") == refused.err.rfind("must be a day"));
}

TEST_CASE("a run that is stopped at any point resumes to the same bytes") {
    const Site site;
    site.run("out", {"--set=horizon=50"});
    const std::string earlier = site.tables("out");
    CHECK(site.stop_at(0, SIGKILL, {"--threads=1"}).status == 128 + SIGKILL);
    CHECK_THAT(site.stop_at(0.2, SIGINT, {"--resume", "--threads=1"}).err, contains("--resume"));
    const Exit ended = site.stop_at(0.3, SIGTERM, {"--resume", "--threads=1"});
    CHECK(ended.status == 128 + SIGTERM);
    CHECK_THAT(ended.err, contains("Stopped."));
    CHECK(site.stop_at(0.4, SIGKILL, {"--resume", "--threads=1"}).status == 128 + SIGKILL);
    CHECK((site.tables("out") == earlier));

    // A record that was being written is dropped.
    const fs::path journal = site.dir / "out/.unfinished/pieces.bin";
    fs::resize_file(journal, fs::file_size(journal) - 11);
    const Exit changed = site.run("out", {"--resume", "--set=model.r0=3"});
    CHECK(changed.status == 2);
    CHECK_THAT(changed.err, contains("changed since: the scenario"));

    CHECK_THAT(site.run("out", {"--resume"}).err, contains("resuming with"));
    CHECK((site.tables("out") == reference()));
    CHECK_FALSE(fs::exists(site.dir / "out/.unfinished"));
}

TEST_CASE("a run that finds the disk full resumes once there is room") {
    const Site site;
    std::vector<std::string> limited = Site::command("out");
    limited.insert(limited.begin(), {"prlimit", "--fsize=500000"});
    CHECK_THAT(Process(limited, site.dir.path()).wait().err, contains("The work so far is kept"));
    CHECK_FALSE(fs::exists(site.dir / "out/results.csv"));
    CHECK_THAT(site.run("out", {"--resume"}).err, contains("resuming with"));
    CHECK((site.tables("out") == reference()));
}

TEST_CASE("resuming is refused once a data file has changed") {
    const TempDir dir;
    dir.write("s.yaml", "model: sird_icu\npolicy: {plugin: schedule, data: levels.csv}\n");
    dir.write("levels.csv", "day,level\n10,0.5\n50,0\n");
    REQUIRE(run_cordon({"run", "s.yaml"}, dir.path()).status == 0);
    dir.write("levels.csv", "day,level\n10,0.4\n50,0\n");
    CHECK_THAT(run_cordon({"run", "s.yaml", "--resume"}, dir.path()).err,
               contains("the data file"));
}

TEST_CASE("a study may keep only its front") {
    const Site site;
    site.run("out", {"--set=output.results=false"});
    CHECK_FALSE(fs::exists(site.dir / "out/results.csv"));
    CHECK(reference().ends_with(read_file(site.dir / "out/front.csv")));
}

TEST_CASE("only files that Cordon wrote are replaced or removed") {
    const TempDir dir;
    dir.write("s.yaml", "model: sird_icu\n");
    dir.write("out/notes.txt", "mine");
    dir.write("theirs/results.csv", "mine");
    CHECK(run_cordon({"run", "s.yaml", "--out=theirs"}, dir.path()).status == 2);
    CHECK(read_file(dir / "theirs/results.csv") == "mine");

    REQUIRE(run_cordon({"run", "s.yaml", "--out=out"}, dir.path()).status == 0);
    std::string manifest = read_file(dir / "out/manifest.json");
    dir.write("out/manifest.json",
              manifest.insert(manifest.find("\"results.csv\""), "\"../s.yaml\", "));
    CHECK(run_cordon({"run", "s.yaml", "--out=out", "--set=output.trajectory=false"}, dir.path())
              .status == 0);
    CHECK_FALSE(fs::exists(dir / "out/trajectory.csv"));
    CHECK(fs::exists(dir / "s.yaml"));
    CHECK(read_file(dir / "out/notes.txt") == "mine");
}

} // namespace cordon::test
