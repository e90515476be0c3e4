// File systems that fail late, or have no locks.
#include "folder/folder_lock.hpp"
#include "folder/workspace.hpp"

#include <fmt/format.h>
#include <unistd.h>

namespace cordon::test {
namespace {

Workspace::Words faulty(const std::string& call, const std::string& file) {
    return {"LD_PRELOAD=" + (build_dir() / "tests/faulty_disk.so").string(), "FAULTY_CALL=" + call,
            "FAULTY_FILE=" + file};
}

} // namespace

TEST_CASE("a write that fails late is reported, and costs neither the work nor the last result") {
    const auto [call, file] =
        GENERATE(table<std::string, std::string>({{"close", "/results.csv"},
                                                  {"close", "/front.csv"},
                                                  {"close", "/next.json"},
                                                  {"fdatasync", "/results.csv"},
                                                  {"write", "/results.csv"},
                                                  {"fsync", "/.unfinished"}}));
    CAPTURE(call, file);
    const Workspace space;
    REQUIRE(space.run("out", {"--set=horizon=50"}).status == 0);
    const std::string earlier = space.read("out/results.csv");
    const Exit exit = space.run("out", {}, faulty(call, file));
    CHECK(exit.status == 1);
    CHECK_THAT(exit.err, contains("cannot write") && contains("--resume"));
    CHECK(space.read("out/results.csv") == earlier);
    CHECK_THAT(space.run("out", {"--resume"}).err, contains("resuming with 63 of 63"));
    CHECK(space.is_whole("out"));
    CHECK_FALSE(space.has("out/.unfinished"));
}

TEST_CASE("a commit that is cut short leaves no manifest, and is completed by --resume") {
    const Workspace space;
    CHECK(space.run("out", {}, faulty("fsync", "/out")).status == 1);
    CHECK_FALSE(space.has("out/manifest.json"));
    CHECK_THAT(space.run("out", {"--resume"}).err, contains("resuming with 63 of 63"));
    CHECK(space.is_whole("out"));
}

TEST_CASE("a shard, a merge and a new plugin report a failed close too") {
    const Workspace space;
    CHECK(space.run("1", {"--shard=1/1"}, faulty("close", "/pieces.bin")).status == 1);
    CHECK_FALSE(space.has("1/manifest.json"));
    REQUIRE(space.run("1", {"--shard=1/1", "--resume"}).status == 0);
    CHECK(space.cordon({"merge", "1", "--out=all"}, faulty("close", "/results.csv")).status == 1);
    CHECK(std::filesystem::is_empty(space / "all"));
    CHECK(space.cordon({"new", "model", "flu"}, faulty("close", "/flu.cpp")).status == 1);
    CHECK_FALSE(space.has("flu"));
}

TEST_CASE("a second run is refused, with or without the file system's locks") {
    const Workspace space;
    const FolderLock first(space / "out/.unfinished", {});
    for (const Workspace::Words& disk : {Workspace::Words{}, faulty("flock", "/lock")}) {
        const Exit second = space.run("out", {}, disk);
        CHECK(second.status == 2);
        CHECK_THAT(second.err, contains(fmt::format("another run is writing to this folder "
                                                    "(process {} on ",
                                                    getpid())));
        CHECK(first.held());
    }
}

TEST_CASE("without locks, the lease of a run that was killed does not stop the next") {
    const Workspace space;
    space.stop_after(5, "out");
    const std::string lease = Process({"sh", "-c", "echo $(uname -n) $$ 1"}).wait().out;
    space.write("out/.unfinished/lease", lease);
    CHECK_THAT(space.run("out", {}, faulty("flock", "/lock")).err, contains("resuming with 5"));
    CHECK(space.is_whole("out"));
    CHECK_FALSE(space.has("out/.unfinished"));
}

TEST_CASE("another machine's lease is taken over once it is no longer renewed") {
    const Workspace space;
    space.write("drafts/lease", "another-machine 1 1\n7\n");
    CHECK(FolderLock(space / "drafts", {}, std::chrono::milliseconds(100)).held());
    CHECK_FALSE(space.has("drafts"));
}

TEST_CASE("a run that has lost its lease commits nothing, and leaves the drafts alone") {
    const Workspace space;
    JobSettings settings = Workspace::settings();
    settings.progress = [&](std::size_t done, std::size_t /*all*/) {
        if (done == 5) {
            std::filesystem::remove(space / "out/.unfinished/lease");
            space.write("out/.unfinished/lease", "another-machine 1 1\n");
        }
    };
    CHECK_THAT(error_of([&] { space.job(settings).run({space / "out", false}); }),
               contains("taken this folder over"));
    CHECK_FALSE(space.has("out/results.csv"));
    CHECK((space.has("out/.unfinished/lease") && space.has("out/.unfinished/pieces.bin")));
}

} // namespace cordon::test
