// Rows that go to their files as they are made: partitioned results, and many trajectories.
#include "folder/result_folder.hpp"
#include "folder/workspace.hpp"

#include <fmt/format.h>

namespace cordon::test {
namespace {

const std::string partitioned = "--set=output.partitioned=true";

} // namespace

TEST_CASE("partitioned results are the plain ones cut up, from a run, shards or memory") {
    const Workspace space(large_sweep + "output: {partitioned: true}\n");
    REQUIRE(space.run("plain", {"--set=output.partitioned=false"}).status == 0);
    REQUIRE(space.cordon({"run", "s.yaml", "--out=run", "--threads=2"}).status == 0);
    CHECK_FALSE(space.has("run/results.csv"));
    CHECK((space.joined_parts("run") == space.read("plain/results.csv")));
    CHECK_THAT(space.read("run/manifest.json"), contains("results/part-*.csv"));
    CHECK_THAT(space.read("run/report.html"), contains("results/part-*.csv"));

    space.run("1", {"--shard=1/2"});
    space.run("2", {"--shard=2/2"});
    CHECK(space.cordon({"merge", "1", "2", "--out=merged", "--no-report"}).status == 0);
    CHECK(std::filesystem::equivalent(space / "2/results/part-00002.csv",
                                      space / "merged/results/part-00002.csv"));
    Job job = space.job();
    Result result = job.run();
    job.save(result, {space / "saved", false});
    for (const std::string other : {"merged", "saved"}) {
        CHECK((space.joined_parts(other) == space.read("plain/results.csv")));
        CHECK(space.read(other + "/results/part-00003.csv") ==
              space.read("run/results/part-00003.csv"));
    }
}

TEST_CASE(
    "a large study resumes from its rows' text, and computes again from where that is damaged") {
    const bool in_parts = GENERATE(false, true);
    const Workspace space(large_sweep + fmt::format("output: {{partitioned: {}}}\n", in_parts));
    space.run("plain", {"--set=output.partitioned=false"});
    space.stop_after(5, "out");
    const auto last =
        space / "out/.unfinished" / (in_parts ? "results/part-00005.csv" : "results.csv");
    std::filesystem::resize_file(last, std::filesystem::file_size(last) - 1);

    // A stop while the checkpoint is being read loses none of it.
    {
        const ResultFolder folder(space / "out", {});
        space.write("out/.unfinished/pieces.bin",
                    space.read(folder.shelve_checkpoint() / "pieces.bin").substr(0, 9));
    }
    CHECK_THAT(space.run("out", {"--resume"}).err,
               contains("warning: After 4 pieces") && contains("resuming with 4 of"));
    CHECK(((in_parts ? space.joined_parts("out") : space.read("out/results.csv")) ==
           space.read("plain/results.csv")));
    CHECK_FALSE(space.has("out/.unfinished"));
}

TEST_CASE("parts replace an earlier result's, and never a file of the user's") {
    const Workspace space;
    REQUIRE(space.run("out").status == 0);
    REQUIRE(space.run("out", {partitioned}).status == 0);
    CHECK((space.has("out/results/part-00063.csv") && !space.has("out/results.csv")));
    REQUIRE(space.run("out", {partitioned, "--set=sweep.policy.start=[1]"}).status == 0);
    CHECK((space.has("out/results/part-00007.csv") && !space.has("out/results/part-00008.csv")));

    space.write("out/results/notes.txt", "mine");
    CHECK_THAT(space.run("out", {partitioned}).err, contains("Cordon did not write this file"));
    CHECK(space.run("out").status == 0);
    CHECK((space.has("out/results/notes.txt") && !space.has("out/results/part-00001.csv")));
    CHECK_THAT(space.run("out", {partitioned, "--set=output.results=false"}).err,
               contains("none to partition"));
}

TEST_CASE("many trajectories go to their file piece by piece, as they would from memory") {
    const Workspace space(R"(
model: {plugin: compartments, parameters: {k: 1}, initial: {S: 1, I: 1e-6}, flows: {S -> I: k * S * I}}
horizon: 3
metrics: {infected: final(I)}
sweep: {model.parameters.k: {from: 0.1, to: 1, count: 101}}
output: {trajectory: true}
)");
    Job job = space.job();
    Result whole = job.run();
    job.save(whole, {space / "saved", false});
    CHECK(whole.find("trajectory")->rows() == 101 * 4);

    space.stop_after(9, "resumed");
    const Result resumed = space.job().run({space / "resumed", false}).result;
    CHECK(resumed.streamed.at("trajectory") == 101 * 4);
    CHECK(resumed.notes == whole.notes);
    space.run("1", {"--shard=1/2"});
    space.run("2", {"--shard=2/2"});
    space.cordon({"merge", "1", "2", "--out=merged", "--no-report"});
    space.run("read", {"--set=plots={all: {from: trajectory, x: day, y: I}}"});
    for (const std::string out : {"resumed", "merged", "read"}) {
        CHECK(space.read(out + "/trajectory.csv") == space.read("saved/trajectory.csv"));
    }
    // Keeping a run's trajectory does not change its results.
    space.run("untraced", {"--set=output.trajectory=false"});
    CHECK(space.read("untraced/results.csv") == space.read("saved/results.csv"));
}

} // namespace cordon::test
