// Running under mpirun, mpiexec and Slurm. The last two are stood in for by their variables.
#include "folder/workspace.hpp"

#include <unistd.h>

namespace cordon::test {
namespace {

/// Starts two ranks, each with its own arguments after `cordon run s.yaml`.
Exit two_ranks(const Workspace& space, const Workspace::Words& first,
               const Workspace::Words& second) {
    // Open MPI leaks from libraries that it has unloaded.
    Workspace::Words words{"env", "LSAN_OPTIONS=detect_leaks=0", "mpirun", "--oversubscribe"};
    if (geteuid() == 0) {
        words.emplace_back("--allow-run-as-root");
    }
    for (const Workspace::Words* own : {&first, &second}) {
        words.insert(words.end(), {"-n", "1", cordon_program(), "run", "s.yaml", "--no-report"});
        words.insert(words.end(), own->begin(), own->end());
        words.emplace_back(":");
    }
    words.pop_back();
    return Process(words, space.path()).wait();
}

} // namespace

TEST_CASE("ranks with different commands each write their own folder, or are refused") {
    if (!std::filesystem::exists(build_dir() / "lib/cordon/cordon_mpi.so")) {
        WARN("Skipped: this build has no MPI.");
        return;
    }
    const Workspace space;
    CHECK(two_ranks(space, {"--shard=1/2", "--out=a"}, {"--shard=2/2", "--out=b"}).status == 0);
    CHECK(space.cordon({"merge", "a", "b", "--out=all", "--no-report"}).status == 0);
    CHECK(space.is_whole("all"));

    const Exit clash = two_ranks(space, {"--out=c"}, {"--out=c", "--set=horizon=50"});
    CHECK(clash.status == 2);
    CHECK_THAT(clash.err, contains("different commands"));
    CHECK_FALSE(space.has("c"));
}

TEST_CASE("tasks that cannot share a study are refused, in one message with remedies that work") {
    using Words = Workspace::Words;
    const auto [launcher, size, rank] = GENERATE(table<std::string, std::string, std::string>(
        {{"mpiexec", "PMI_SIZE=3", "PMI_RANK="},
         {"srun", "SLURM_STEP_NUM_TASKS=3", "SLURM_PROCID="}}));
    const Words first{size, rank + "0"};
    const Words second{size, rank + "1"};
    const Workspace space;
    const Exit refused = space.run("out", {}, first);
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, contains(launcher + " started 3 tasks") && contains("mpirun"));
    const Exit silent = space.run("out", {}, second);
    CHECK((silent.status == 2 && silent.err.empty()));
    CHECK_FALSE(space.has("out"));

    CHECK(space.run("shard", {"--shard=2/3"}, second).status == 0);
    CHECK(space.run("alone", {"--alone"}, second).status == 0);
    CHECK(space.is_whole("alone"));
}

TEST_CASE("a single task, a batch script and an interactive shell under Slurm run as usual") {
    using Words = Workspace::Words;
    const Workspace space("model: sird_icu");
    for (const Words& slurm :
         {Words{"SLURM_STEP_NUM_TASKS=1", "SLURM_NTASKS=8", "SLURM_STEP_ID=0", "PMI_SIZE=1"},
          Words{"SLURM_NTASKS=8", "SLURM_PROCID=0"},
          Words{"SLURM_STEP_NUM_TASKS=8", "SLURM_PTY_PORT=1"},
          Words{"SLURM_STEP_NUM_TASKS=8", "OMPI_COMM_WORLD_SIZE=1"}}) {
        CHECK(space.run("out", {}, slurm).status == 0);
    }
}

TEST_CASE("some tasks of a Slurm array can be submitted again") {
    const Workspace space;
    const auto task = [&](const std::string& id, const std::string& count,
                          const char* shards = "") {
        return Process({"env", "PATH=" + (build_dir() / "bin").string() + ":/usr/bin:/bin",
                        "SLURM_ARRAY_TASK_ID=" + id, "SLURM_ARRAY_TASK_COUNT=" + count, "bash",
                        source_dir() / "tools/slurm_array.sbatch", "s.yaml", "shards", shards},
                       space.path())
            .wait();
    };
    CHECK_THAT(task("3", "1").err, contains("third argument"));
    CHECK(task("3", "1", "4").status == 0);
    CHECK(task("1", "4").status == 0);
    CHECK(task("4", "1").status == 0);
    CHECK(task("2", "2").status == 0);
    CHECK_THAT(task("1", "2").err, contains("already finished"));
    CHECK(space.cordon({"merge", "shards/1", "shards/2", "shards/3", "shards/4", "--out=all"})
              .status == 0);
    CHECK(space.is_whole("all"));
}

} // namespace cordon::test
