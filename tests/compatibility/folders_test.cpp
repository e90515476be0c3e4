// A finished result, two shards and a checkpoint, all of one study, as each release wrote them.
#include "compatibility/frozen.hpp"
#include "table/reader.hpp"

namespace cordon::test {
namespace {

struct Stored {
    explicit Stored(const Release& release) : finished(release / "folders/finished") {
        std::filesystem::copy(release / "folders", dir.path(),
                              std::filesystem::copy_options::recursive);
    }

    Exit run(const std::vector<std::string>& words) const { return run_cordon(words, dir.path()); }

    /// Every cell of the stored result must be in `folder`. Rows that are computed again may differ
    /// by the solver's tolerance.
    void check_against_stored(const std::string& folder, double tolerance) const {
        const Json manifest = Json::parse(read_file(finished / "manifest.json"));
        REQUIRE(manifest.at("files").size() >= 3);
        for (const std::string name : manifest.at("files")) {
            const Table now = read_table(dir / folder / name);
            for (const Column& then : read_table(finished / name).columns) {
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

    std::filesystem::path finished;
    TempDir dir;
};

} // namespace

TEST_CASE("shards of each release merge whole") {
    const Release release = GENERATE(from_range(releases()));
    CAPTURE(release.name);
    const Stored stored(release);
    const Exit exit =
        stored.run({"merge", "shard1", "shard2", "--out=all", "--scenario=study.yaml"});
    CAPTURE(exit.err);
    REQUIRE(exit.status == 0);
    stored.check_against_stored("all", 0);
}

TEST_CASE("a checkpoint of each release resumes, and says if another build wrote it") {
    const Release release = GENERATE(from_range(releases()));
    CAPTURE(release.name);
    const Stored stored(release);
    Json begun = Json::parse(read_file(stored.dir / "stopped/.unfinished/begun.json"));
    begun["cordon"] = "0.9.9";
    stored.dir.write("stopped/.unfinished/begun.json", begun.dump());
    const Exit exit = stored.run({"run", "study.yaml", "--out=stopped", "--resume"});
    CHECK_THAT(exit.err, contains("resuming with 3 of 6 ") &&
                             contains("another build of Cordon (version 0.9.9)"));
    REQUIRE(exit.status == 0);
    stored.check_against_stored("stopped", 1e-6);
}

TEST_CASE("a result folder of each release is known as finished, and can be written anew") {
    const Release release = GENERATE(from_range(releases()));
    CAPTURE(release.name);
    const Stored stored(release);
    CHECK_THAT(stored.run({"run", "study.yaml", "--out=finished", "--resume"}).err,
               contains("already finished"));
    REQUIRE(stored.run({"run", "study.yaml", "--out=finished"}).status == 0);
    stored.check_against_stored("finished", 1e-6);
}

} // namespace cordon::test
