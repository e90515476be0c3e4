// A job as a library's caller sees it.
#include "folder/fixtures/run_hook.hpp"
#include "folder/workspace.hpp"

#include <atomic>
#include <future>
#include <latch>

namespace cordon::test {
namespace {

/// Runs the scenario with the fixture's policy, and asks it to stop as run `stop_at` begins.
/// Returns how many runs began in all.
std::size_t count_runs(const Workspace& space, std::size_t stop_at) {
    const Plugin plugin = load_plugin(release_dir("first") / "lockdown_first.so");
    auto& hook = *static_cast<RunHook*>(const_cast<void*>(plugin.extension(run_hook_id)));
    std::stop_source source;
    std::atomic<std::size_t> runs = 0;
    hook = [&] {
        if (++runs == stop_at) {
            source.request_stop();
        }
    };
    JobSettings settings = Workspace::settings();
    settings.stop = source.get_token();
    Job job({space / "s.yaml", {}, space.path(), {}, {release_dir("first")}}, settings);
    CHECK_THROWS_AS(job.run({space / "out", false}), Cancelled);
    hook = nullptr;
    CHECK_FALSE(space.has("out/manifest.json"));
    return runs;
}

} // namespace

TEST_CASE("a cancelled sweep takes no further piece, and resumes to the same bytes", "[threads]") {
    const Workspace space;
    space.stop_after(7, "out");
    std::vector<std::size_t> reported;
    std::string notices;
    JobSettings settings = Workspace::settings();
    settings.threads = 3;
    settings.progress = [&](std::size_t done, std::size_t /*all*/) { reported.push_back(done); };
    settings.notify = [&](const Note& note) { notices += note.text; };
    space.job(settings).run({space / "out", false});
    CHECK(notices == "resuming with 7 of 63 pieces done.");
    CHECK((reported.size() == 63 - 7 && reported.front() == 8 && std::ranges::is_sorted(reported)));
    CHECK(space.is_whole("out"));

    space.stop_after(7, "threaded", settings);
    CHECK(space.run("threaded", {"--resume"}).status == 0);
    CHECK(space.is_whole("threaded"));
}

TEST_CASE("a cancelled search or fit stops after the runs that it has in hand") {
    const std::string start = "model: sird_icu\npolicy: lockdown\nhorizon: 60\n";
    const std::string vary = "  evaluations: 1000000\n  vary: {policy.severity: {min: 0, max: 1}, "
                             "policy.start: {min: 1, max: 40}}\n";
    const Workspace search(start + "objective: {plugin: formula, minimize: deaths}\noptimize:\n" +
                           vary);
    const Workspace fit(start + "start_date: 2020-03-01\ndata: [{file: d.csv}]\n" +
                        "calibrate:\n  fit: {I: share}\n" + vary);
    fit.write("d.csv", "date,share\n2020-03-10,0.001\n2020-03-11,0.002\n2020-03-12,0.002\n"
                       "2020-03-13,0.003\n2020-03-14,0.005\n");
    // 4,096 runs are the most that the engine is given at once.
    CHECK(count_runs(search, 100) <= 100 + 4096);
    CHECK(count_runs(fit, 100) <= 100 + 4096);
}

TEST_CASE("a job can be cancelled while a plugin waits for another scenario's table") {
    const Workspace space(
        "model: sird_icu\npolicy: {plugin: schedule, data: {scenario: other.yaml}}");
    space.write("other.yaml",
                "model: sird_icu\npolicy: lockdown\nsweep: {policy.start: [1, 2, 3]}");
    // Only the first row runs: once for its metrics, and once for its trajectory.
    CHECK(count_runs(space, 1) <= 2);
}

TEST_CASE("a refusal comes after the warnings that were gathered on the way to it") {
    const Workspace space;
    for (const char* command : {"run", "check"}) {
        const Exit exit =
            space.cordon({command, "s.yaml", "--set=policy.start=1", "--set=metrics=[x]"});
        CHECK(exit.status == 2);
        CHECK(exit.err.starts_with("warning: --set policy.start does not fix"));
    }
}

TEST_CASE("a result that is kept in memory and saved later has the files of a run") {
    const Workspace space;
    Job job = space.job();
    Result result = job.run();
    CHECK(result.tables.front().rows() == 63);
    CHECK(std::distance(std::filesystem::directory_iterator(space.path()), {}) == 1);
    job.save(result, {space / "saved"});
    CHECK(space.is_whole("saved"));
    CHECK(space.read("saved/front.csv") == space.read("plain/front.csv"));
    CHECK(space.has("saved/report.html"));
}

TEST_CASE("two jobs at once keep their own limits, on every thread and in plugins", "[threads]") {
    const Workspace space(R"(
model: {plugin: compartments, groups: [a, b, c], initial: {S: 1, I: 0.1}, flows: {S -> I: S * I}}
horizon: 10
metrics: {infected: final(I)}
)");
    std::latch both_loaded(2);
    const auto run_with = [&](const char* groups) {
        JobSettings settings = Workspace::settings();
        settings.limits = Limits(Limits::Settings{{"CORDON_MAX_GROUPS", groups}});
        Job job = space.job(settings);
        both_loaded.arrive_and_wait();
        return error_of([&] { job.run(); });
    };
    auto strict = std::async(std::launch::async, run_with, "2");
    CHECK(run_with("3") == "nothing was thrown");
    CHECK_THAT(strict.get(), contains("the limit of 2 groups"));

    const LimitScope scope(Limits(Limits::Settings{{"CORDON_MAX_GROUPS", "7"}}));
    std::latch all_started(3);
    std::atomic<std::size_t> sum = 0;
    Workers(3).for_each(3, [&](std::size_t /*turn*/) {
        all_started.arrive_and_wait();
        sum += limits::groups.value();
    });
    CHECK(sum == 3 * 7);
}

} // namespace cordon::test
