// No run costs its user a file.
#include "folder/workspace.hpp"

namespace cordon::test {
namespace {

std::string cases_from(const std::string& file) {
    return "model: sird_icu\npolicy: {plugin: lockdown, length: 100}\ncases: {file: " + file +
           "}\n";
}

/// Ways to name out/front.csv, which the small sweep has written.
std::string name_front(const Workspace& space, int way) {
    if (way == 1) {
        std::filesystem::create_symlink("out/front.csv", space / "link.csv");
    } else if (way == 2) {
        std::filesystem::create_directory_symlink("out", space / "linked");
    }
    return std::array{"out/front.csv", "link.csv", "linked/../out/front.csv"}.at(way);
}

} // namespace

TEST_CASE("a file of the earlier result stays if the run reads it, under any name") {
    const Workspace space;
    REQUIRE(space.run("out").status == 0);
    const std::string front = space.read("out/front.csv");
    space.write("b.yaml", cases_from(name_front(space, GENERATE(0, 1, 2))));
    space.write("c.yaml", "model: sird_icu");
    for (const std::string scenario : {"b.yaml", "b.yaml", "c.yaml"}) {
        const Exit exit = space.cordon({"run", scenario, "--out=out", "--no-report"});
        CAPTURE(exit.err);
        CHECK(exit.status == 0);
        CHECK((exit.err.find("is kept") != std::string::npos) == (scenario == "b.yaml"));
        CHECK(space.read("out/front.csv") == front);
    }
    // The scenario that wrote it may still write it anew.
    CHECK(space.run("out").status == 0);
}

TEST_CASE("a run whose results would replace its input is refused before it starts") {
    const Workspace space;
    REQUIRE(space.run("out").status == 0);
    const std::string before = space.read("out/front.csv") + space.read("out/results.csv");
    const std::string analysis = "analyses: {front: {plugin: pareto, minimize: [deaths]}}\n";
    space.write("same_analysis.yaml", cases_from(name_front(space, 1)) + analysis);
    space.write("own_results.yaml", cases_from("out/results.csv"));
    space.write("fed.yaml", "model: sird_icu\npolicy: {plugin: lockdown, length: 100}\n"
                            "cases: {scenario: own_results.yaml}\n");
    for (const std::string name : {"same_analysis", "own_results", "fed"}) {
        const Exit exit = space.cordon({"run", name + ".yaml", "--out=out", "--no-report"});
        CAPTURE(name);
        CHECK(exit.status == 2);
        CHECK_THAT(exit.err, contains("this run reads this file") && contains("--out"));
        CHECK(space.read("out/front.csv") + space.read("out/results.csv") == before);
        CHECK_FALSE(space.has("out/.unfinished"));
        CHECK(space.cordon({"run", name + ".yaml", "--out=other", "--no-report"}).status == 0);
    }
}

TEST_CASE("an input that is a hard link to an earlier result keeps its contents") {
    const Workspace space;
    REQUIRE(space.run("out").status == 0);
    const std::string before = space.read("out/results.csv");
    std::filesystem::create_hard_link(space / "out/results.csv", space / "mine.csv");
    space.write("s.yaml", cases_from("mine.csv") + "horizon: 50\n");
    CHECK(space.run("out").status == 0);
    CHECK(space.read("mine.csv") == before);
}

TEST_CASE("the scenario, its base and a plugin stay even if a manifest lists them") {
    const Workspace space("extends: base.yaml\nhorizon: 50\n");
    space.write("base.yaml", "model: sird_icu\npolicy: lockdown\n");
    std::filesystem::copy_file(release_dir("first") / "lockdown_first.so", space / "mine.so");
    REQUIRE(space.run(".", {"--plugin-path=."}).status == 0);
    space.replace("manifest.json", "\"results.csv\"",
                  R"("results.csv", "s.yaml", "base.yaml", "mine.so")");
    CHECK(space.run(".", {"--plugin-path=."}).status == 0);
    CHECK((space.has("s.yaml") && space.has("base.yaml") && space.has("mine.so")));
}

TEST_CASE("unfinished work of another study is moved to where it can be resumed") {
    const Workspace space;
    space.write("other.yaml", "model: sird_icu");
    space.write("growth.yaml", "model: exponential_growth\ndata: [{file: counts.csv}]");
    std::string counts = "date,new_cases\n";
    for (int day = 10; day < 30; ++day) {
        counts += "2020-03-" + std::to_string(day) + ',' + std::to_string(day * day) + '\n';
    }
    space.write("counts.csv", counts);
    REQUIRE(space.run("shard", {"--shard=1/1"}).status == 0);
    space.stop_after(5, "out");

    const Exit exit = space.cordon(
        GENERATE(Workspace::Words{"run", "other.yaml", "--out=out", "--quiet", "--no-report"},
                 Workspace::Words{"run", "growth.yaml", "--out=out", "--quiet", "--no-report"},
                 Workspace::Words{"merge", "shard", "--out=out", "--quiet", "--no-report"}));
    CHECK(exit.status == 0);
    CHECK_THAT(exit.err, contains("--out out/unfinished-1 --resume"));
    CHECK_THAT(space.run("out/unfinished-1", {"--resume"}).err, contains("resuming with 5 of 63"));
    CHECK(space.is_whole("out/unfinished-1"));
}

TEST_CASE("a user's files among the drafts are neither removed nor replaced") {
    const Workspace space;
    space.write("theirs/.unfinished/results.csv", "mine");
    CHECK(space.run("theirs").status == 2);
    CHECK(space.read("theirs/.unfinished/results.csv") == "mine");

    space.stop_after(5, "out");
    space.write("b.yaml", cases_from("out/.unfinished/results.csv"));
    CHECK_THAT(space.cordon({"run", "b.yaml", "--out=out"}).err, contains("among its own drafts"));
    space.write("out/.unfinished/copy.csv", "mine");
    CHECK_THAT(space.run("out").err, contains("resuming with 5"));
    CHECK(space.run("out").status == 0);
    CHECK(space.read("out/.unfinished/copy.csv") == "mine");
}

} // namespace cordon::test
