// libcordon, as a C program uses it.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cordon/cordon.h>

#include <memory>
#include <sstream>
#include <thread>

namespace cordon::test {
namespace {

using Handle = std::unique_ptr<cordon_job, decltype(&cordon_job_close)>;

const char* const decay = "model: {plugin: compartments, parameters: {k: 1}, initial: {A: 1}, "
                          "flows: {A ->: k * A}}\nhorizon: 1\nmetrics: {left: final(A)}\n";

Handle open_job(cordon_request request) {
    request.size = request.size != 0 ? request.size : sizeof request;
    return {cordon_job_open(&request), cordon_job_close};
}

cordon_job_state wait_for(const Handle& job) { return cordon_job_poll(job.get(), 1e99, nullptr); }

Table first_table(const Handle& job) {
    REQUIRE(wait_for(job) == CORDON_JOB_DONE);
    return detail::copy_table(*cordon_job_table(job.get(), 0));
}

std::string cause_of(const Handle& job) {
    REQUIRE(wait_for(job) == CORDON_JOB_REFUSED);
    return cordon_job_error(job.get())->cause;
}

} // namespace

TEST_CASE("a scenario's text runs on a table in memory, and is saved with its digest",
          "[threads]") {
    const Table cases{"mine.csv", {{.name = "model.parameters.k", .numbers = {1, 2}}}};
    const detail::TableView view(cases);
    const std::array<const cordon_table*, 2> tables{view.get(), nullptr};
    const Handle job = open_job({.scenario_format = CORDON_SCENARIO_YAML,
                                 .scenario = decay,
                                 .changes = R"({"cases": {"file": "mine.csv"}})",
                                 .tables = tables.data()});
    cordon_job_start_run(job.get());
    CHECK(first_table(job).find("left")->numbers[1] == near(std::exp(-2), 1e-7));

    const TempDir dir;
    cordon_job_start_save(job.get(), (dir / "out").c_str(), 0);
    CHECK(first_table(job).rows() == 2);
    CHECK_THAT(read_file(dir / "out/manifest.json"), contains("<mine.csv>"));
    cordon_job_start_report(job.get());
    REQUIRE(wait_for(job) == CORDON_JOB_DONE);
    CHECK(cordon_job_text(job.get()) == read_file(dir / "out/report.html"));
}

TEST_CASE("an error has its place: a line of text, or the path of a key") {
    const char* const wrong = "{\"model\":\n  {\"plugin\": \"sird_icu\", \"ro\": 2}}";
    const Handle text = open_job({.scenario_format = CORDON_SCENARIO_YAML, .scenario = wrong});
    const Handle tree = open_job({.scenario_format = CORDON_SCENARIO_JSON, .scenario = wrong});
    cordon_job_start_check(text.get());
    cordon_job_start_check(tree.get());
    CHECK(cause_of(text) == cause_of(tree));
    CHECK(cordon_job_error(text.get())->line == 2);
    CHECK(cordon_job_error(text.get())->column == 26);
    CHECK(std::string(cordon_job_error(tree.get())->place) == "model.ro");
}

TEST_CASE("misuse is refused, and leaves the job sound", "[threads]") {
    const Handle none(cordon_job_open(nullptr), cordon_job_close);
    CHECK(wait_for(none) == CORDON_JOB_DONE);
    cordon_job_start_run(none.get());
    CHECK_THAT(cause_of(none), contains("cannot read"));

    for (const char* json : {"", "{", "[1e999]", "\"\xff\"", R"({"model": "\u0000"})"}) {
        const Handle job = open_job({.scenario_format = CORDON_SCENARIO_JSON, .scenario = json});
        cordon_job_start_run(job.get());
        CHECK(wait_for(job) == CORDON_JOB_REFUSED);
    }

    const Handle job = open_job({.scenario_format = CORDON_SCENARIO_YAML, .scenario = decay});
    const Table points{"", {{.name = "k", .numbers = {3}}}};
    cordon_job_start_report(job.get());
    CHECK_THAT(cause_of(job), contains("no result"));
    cordon_job_start_points(job.get(), detail::TableView(points).get(), 0);
    CHECK_THAT(cause_of(job), contains("no simulator"));
    cordon_job_start_simulator(job.get(), nullptr);
    CHECK_THAT(cause_of(job), contains("no path"));
    cordon_job_start_simulator(job.get(), std::array<const char*, 2>{"model.parameters.k"}.data());
    REQUIRE(wait_for(job) == CORDON_JOB_DONE);
    cordon_job_start_points(job.get(), nullptr, 0);
    CHECK_THAT(cause_of(job), contains("no columns"));
    const Table far{"", {{"k", ColumnType::date, {1e300}}}};
    cordon_job_start_points(job.get(), detail::TableView(far).get(), 0);
    CHECK_THAT(cause_of(job), contains("not a date"));
    cordon_job_start_points(job.get(), detail::TableView(points).get(), 0);
    CHECK(first_table(job).columns[0].numbers[0] == near(std::exp(-3), 1e-7));
}

TEST_CASE("no field past a request's size is read") {
    const Handle job = open_job({.size = offsetof(cordon_request, changes),
                                 .scenario_format = CORDON_SCENARIO_YAML,
                                 .scenario = decay,
                                 .changes = "not JSON"});
    cordon_job_start_run(job.get());
    CHECK(first_table(job).rows() == 1);
}

TEST_CASE("another thread cancels a task, and the job then takes the next", "[threads]") {
    Handle job = open_job({.scenario_format = CORDON_SCENARIO_YAML,
                           .scenario = decay,
                           .changes = R"({"solver": {"max_step": 1e-3, "max_steps": 1e9}})",
                           .threads = 3});
    cordon_job_start_simulator(job.get(), std::array<const char*, 2>{"horizon"}.data());
    REQUIRE(wait_for(job) == CORDON_JOB_DONE);
    const Table endless{"", {{.name = "horizon", .numbers = std::vector(999, 9e5)}}};
    cordon_job_start_points(job.get(), detail::TableView(endless).get(), 0);
    CHECK(cordon_job_poll(job.get(), 0.05, nullptr) == CORDON_JOB_BUSY);
    CHECK(cordon_job_notes(job.get()) == nullptr);
    std::thread(cordon_job_cancel, job.get()).join();
    CHECK(wait_for(job) == CORDON_JOB_CANCELLED);

    const Table brief{"", {{.name = "horizon", .numbers = std::vector(200, 0.5)}}};
    cordon_job_start_points(job.get(), detail::TableView(brief).get(), 0);
    CHECK(first_table(job).columns[0].numbers.back() == near(std::exp(-0.5), 1e-7));
    double progress = 0;
    cordon_job_poll(job.get(), 0, &progress);
    CHECK(progress == 1);
    cordon_job_start_points(job.get(), detail::TableView(endless).get(), 0);
    job.reset();
}

TEST_CASE("jobs that run at once keep their own tables and limits", "[threads]") {
    const std::array<const char*, 2> low{"CORDON_MAX_CASES=1"};
    std::vector<Handle> jobs;
    for (const double rate : {1, 2, 3, 4}) {
        const Table cases{"mine.csv", {{.name = "model.parameters.k", .numbers = {0, rate}}}};
        const detail::TableView view(cases);
        const std::array<const cordon_table*, 2> tables{view.get(), nullptr};
        jobs.push_back(open_job({.scenario_format = CORDON_SCENARIO_YAML,
                                 .scenario = decay,
                                 .changes = R"({"cases": {"file": "mine.csv"}})",
                                 .tables = tables.data(),
                                 .environment = rate == 4 ? low.data() : nullptr,
                                 .threads = 2}));
        cordon_job_start_run(jobs.back().get());
    }
    CHECK_THAT(cause_of(jobs[3]), contains("the limit of 1 cases"));
    for (const int rate : {1, 2, 3}) {
        CHECK(first_table(jobs[rate - 1]).find("left")->numbers[1] == near(std::exp(-rate), 1e-6));
    }
}

TEST_CASE("the library exports what its header declares, and nothing else") {
    const std::string header = read_file(build_dir() / "include/cordon/cordon.h");
    std::istringstream symbols(
        Process({"nm", "-Dj", "--defined-only", build_dir() / "lib/libcordon.so.1"}).wait().out);
    std::size_t count = 0;
    for (std::string name; symbols >> name; ++count) {
        CHECK_THAT(header, contains(' ' + name + '('));
    }
    CHECK(count == 19);
}

TEST_CASE("the example in C gives the numbers of the shell") {
    const Exit exit = Process({build_dir() / "tests/library_example",
                               source_dir() / "scenarios/lockdown.yaml", R"({"model.r0": 3})"})
                          .wait();
    const std::string label = "policy.severity = ";
    REQUIRE(exit.out.starts_with(label));
    CHECK(std::stod(exit.out.substr(label.size())) ==
          Study("scenarios/lockdown.yaml", {"model.r0=3"}).number("policy.severity"));
}

} // namespace cordon::test
