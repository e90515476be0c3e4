// A finished result, two shards and a checkpoint, all of one study, as version 1 wrote them.
#include "compatibility/frozen.hpp"
#include "table/reader.hpp"

namespace cordon::test {
namespace {

struct Stored {
    Stored() {
        std::filesystem::copy(frozen("folders"), dir.path(),
                              std::filesystem::copy_options::recursive);
    }

    Exit run(const std::vector<std::string>& words) const { return run_cordon(words, dir.path()); }

    /// Every cell of the stored result must be in `folder`. Rows that are computed again may differ
    /// by the solver's tolerance.
    void check_against_stored(const std::string& folder, double tolerance) const {
        for (const std::string name : {"results.csv", "front.csv", "trajectory.csv"}) {
            const Table now = read_table(dir / folder / name);
            for (const Column& then : read_table(frozen("folders/finished/" + name)).columns) {
                CAPTURE(name, then.name);
                const Column* const column = now.find(then.name);
                REQUIRE((column != nullptr && column->size() == then.size()));
                CHECK(column->texts == then.texts);
                for (std::size_t row = 0; row < then.numbers.size(); ++row) {
                    CHECK((then.is_empty(row)
                               ? column->is_empty(row)
                               : column->numbers[row] == near(then.numbers[row], tolerance)));
                }
            }
        }
    }

    TempDir dir;
};

} // namespace

TEST_CASE("shards of version 1 merge whole") {
    const Stored stored;
    const Exit exit =
        stored.run({"merge", "shard1", "shard2", "--out=all", "--scenario=study.yaml"});
    CAPTURE(exit.err);
    REQUIRE(exit.status == 0);
    stored.check_against_stored("all", 0);
}

TEST_CASE("a checkpoint of version 1 resumes, and says if another build wrote it") {
    const Stored stored;
    std::string begun = read_file(stored.dir / "stopped/.unfinished/begun.json");
    stored.dir.write("stopped/.unfinished/begun.json",
                     begun.replace(begun.find("1.0.0"), 5, "0.9.9"));
    const Exit exit = stored.run({"run", "study.yaml", "--out=stopped", "--resume"});
    CHECK_THAT(exit.err, contains("resuming with 3 of 6") &&
                             contains("another build of Cordon (version 0.9.9)"));
    REQUIRE(exit.status == 0);
    stored.check_against_stored("stopped", 1e-6);
}

TEST_CASE("a result folder of version 1 is known as finished, and can be written anew") {
    const Stored stored;
    CHECK_THAT(stored.run({"run", "study.yaml", "--out=finished", "--resume"}).err,
               contains("already finished"));
    REQUIRE(stored.run({"run", "study.yaml", "--out=finished"}).status == 0);
    stored.check_against_stored("finished", 1e-6);
}

} // namespace cordon::test
