// Checkpoints and shards that another release wrote, or that are not what they claim to be.
#include "folder/journal.hpp"
#include "folder/workspace.hpp"
#include "scenario/scenario.hpp"
#include "study/study.hpp"
#include "study/sweep/sweep.hpp"

#include <fmt/format.h>

namespace cordon::test {
namespace {

/// Stores the first pieces of a shard as the first release would if it put `rows` rows in a piece.
void store_recut(const Workspace& space, const std::string& out, std::size_t rows,
                 std::optional<Shard> shard, std::size_t pieces) {
    space.run(out, shard
                       ? Workspace::Words{fmt::format("--shard={}/{}", shard->index, shard->count)}
                       : Workspace::Words{});
    Manifest manifest = Manifest::read(space / out / "manifest.json").value();
    manifest.rows_per_piece = rows;
    std::filesystem::remove_all(space / out);
    space.write(out + "/.unfinished/begun.json", manifest.to_json());

    const Registry registry(std::array{Workspace::settings().shipped_plugins});
    Context context = make_context(registry, 1, {});
    Sweep sweep(context, load_scenario(space / "s.yaml"));
    sweep.set_rows_per_piece(rows);
    std::string journal;
    for (std::size_t turn = 0; turn < pieces; ++turn) {
        journal += journal_record(sweep.run(shard.value_or(Shard{}).pieces_of(0).index(turn)));
    }
    space.write(out + "/.unfinished/pieces.bin", journal);
}

void rewrite_pieces(const Workspace& space, const std::string& journal,
                    const std::function<void(Piece&)>& change) {
    std::string bytes;
    JournalReader reader(space / journal);
    while (std::optional<Piece> piece = reader.next()) {
        change(*piece);
        bytes += journal_record(*piece);
    }
    space.write(journal, bytes);
}

/// Settings under which the fixture's release stands among the shipped plugins.
JobSettings shipping(const Workspace& space, const std::string& release) {
    std::filesystem::create_directory(space / release);
    for (const char* plugin : {"sird_icu.so", "formula.so"}) {
        std::filesystem::create_symlink(Workspace::settings().shipped_plugins / plugin,
                                        space / release / plugin);
    }
    std::filesystem::copy(release_dir(release), space / release);
    return {space / release};
}

} // namespace

TEST_CASE("a checkpoint and shards keep the size of piece that they were begun with") {
    const Workspace space;
    store_recut(space, "out", 8, std::nullopt, 3);
    CHECK_THAT(space.run("out", {"--resume"}).err, contains("resuming with 3 of 8"));
    CHECK(space.is_whole("out"));

    for (const std::size_t shard : {1, 2}) {
        store_recut(space, std::to_string(shard), 8, Shard{shard, 2}, 1);
        space.run(std::to_string(shard), {fmt::format("--shard={}/2", shard), "--resume"});
    }
    CHECK(space.cordon({"merge", "1", "2", "--out=all", "--no-report"}).status == 0);
    CHECK(space.is_whole("all"));

    space.run("today", {"--shard=2/2"});
    CHECK_THAT(space.cordon({"merge", "1", "today", "--out=all"}).err,
               contains("how they divide the rows"));
}

TEST_CASE("stored pieces that hold other rows are computed again, or refused by a merge") {
    using Change = std::function<void(Piece&)>;
    const Change change =
        GENERATE(Change([](Piece& piece) { piece.results = piece.results.select({}); }),
                 Change([](Piece& piece) { ++piece.rows; }),
                 Change([](Piece& piece) { piece.results.columns[0].numbers[0] += 1; }),
                 Change([](Piece& piece) { piece.results.columns[2].name = "other"; }),
                 Change([](Piece& piece) { ++piece.best.grid_row; }));
    const auto spoil_third = [&](Piece& piece) {
        if (piece.index == 2) {
            change(piece);
        }
    };
    const Workspace space;
    space.stop_after(5, "out");
    rewrite_pieces(space, "out/.unfinished/pieces.bin", spoil_third);
    CHECK_THAT(space.run("out", {"--resume"}).err,
               contains("warning: After 2 pieces") && contains("resuming with 2 of 63"));
    CHECK(space.is_whole("out"));

    space.run("1", {"--shard=1/1"});
    rewrite_pieces(space, "1/pieces.bin", spoil_third);
    CHECK_THAT(space.cordon({"merge", "1", "--out=all"}).err, contains("holds other rows"));
}

TEST_CASE("a manifest that misstates the size of its pieces loses no row") {
    const Workspace space;
    space.stop_after(5, "out");
    space.run("1", {"--shard=1/1"});
    for (const char* manifest : {"out/.unfinished/begun.json", "1/manifest.json"}) {
        space.replace(manifest, "\"rows_per_piece\": 1", "\"rows_per_piece\": 2");
    }
    CHECK(space.run("out", {"--resume"}).status == 0);
    CHECK(space.is_whole("out"));
    CHECK(space.cordon({"merge", "1", "--out=all"}).status == 2);
}

TEST_CASE("a column that stored rows lack is left empty, with a warning") {
    const Workspace space(small_sweep.substr(0, small_sweep.find("analyses")));
    space.run("1", {"--shard=1/1"});
    rewrite_pieces(space, "1/pieces.bin", [](Piece& piece) {
        for (Table* rows : {&piece.results, &piece.best.row, &piece.traced_rows.at(0)}) {
            std::erase_if(rows->columns, [](const Column& one) { return one.name == "deaths"; });
        }
        piece.texts.clear();
    });
    const Exit exit = space.cordon({"merge", "1", "--out=all"});
    CHECK(exit.status == 0);
    CHECK_THAT(exit.err, contains("no column \"deaths\""));
    CHECK_THAT(space.read("all/results.csv"), contains("deaths,production_loss,error\n0,0,,"));
}

TEST_CASE("a merge copies a large study's rows as text, and adds the columns that they lack") {
    const Workspace space(large_sweep);
    REQUIRE(space.run("1", {"--shard=1/1"}).status == 0);
    // Cordon would write the 0.5 without its last zero.
    const std::string header = "model.parameters.k,kept,error\n";
    std::string file = header;
    std::string expected = "model.parameters.k,kept,lost,error\n";
    rewrite_pieces(space, "1/pieces.bin", [&](Piece& piece) {
        CHECK(piece.results.rows() == 0);
        std::string text = header;
        for (std::size_t row = 0; row < piece.rows; ++row) {
            text += "1,0.50,\"a,\nb\"\n";
            expected += "1,0.50,,\"a,\nb\"\n";
        }
        piece.texts = {{"results", piece.rows, header.size(), text.size(), crc_of(text)}};
        file += text.substr(header.size());
    });
    space.write("1/results.csv", file);
    CHECK_THAT(space.cordon({"merge", "1", "--out=all", "--no-report"}).err,
               contains("no column \"lost\""));
    CHECK((space.read("all/results.csv") == expected));

    space.replace("1/results.csv", "0.50", "0.51");
    CHECK_THAT(space.cordon({"merge", "1", "--out=all"}).err, contains("damaged"));
}

TEST_CASE("a shipped plugin's new setting does not make stored work another study") {
    const Workspace space(R"(
model: sird_icu
policy: lockdown
objective: {plugin: formula, minimize: deaths + production_loss / 100}
optimize: {vary: {policy.severity: {min: 0, max: 1}}, evaluations: 100}
sweep: {policy.start: [10, 20, 30]}
output: {trajectory: false}
)");
    const JobSettings first = shipping(space, "first");
    const JobSettings later = shipping(space, "later");
    space.job(first).run({space / "1", false, Shard{1, 1}});
    space.stop_after(2, "out", first);

    const Result fresh = space.job(later).run({space / "fresh", false}).result;
    const Result merged =
        space.job(later).merge(open_shards(std::array{space / "1"}), {space / "all", false});
    const Result resumed = space.job(later).run({space / "out", false, {}, true}).result;
    REQUIRE(fresh.best.trajectory.rows() > 0);
    for (const Result* result : {&merged, &resumed}) {
        CHECK_THAT(result->notes.at(0).text + result->notes.back().text, contains("another build"));
        // The best row is run again for the report, from its stored values.
        CHECK(result->best.trajectory.find("I")->numbers ==
              fresh.best.trajectory.find("I")->numbers);
    }
    CHECK(space.read("all/results.csv") == space.read("fresh/results.csv"));
    CHECK(space.read("out/results.csv") == space.read("fresh/results.csv"));
}

TEST_CASE("a user's plugin wins over a shipped one, with a note") {
    const Workspace space("model: sird_icu\npolicy: lockdown\n");
    const std::string mine = "--plugin-path=" + release_dir("first").string();
    const std::string note = "is used in place of the plugin of that id that ships";
    // The shipped one has no defaults, so this runs only with the user's.
    const Exit exit = space.run("out", {mine});
    CHECK(exit.status == 0);
    CHECK_THAT(exit.err, contains(note));
    CHECK_THAT(space.read("out/manifest.json"), contains(note));
    CHECK_THAT(space.cordon({"check", "s.yaml", mine}).err, contains(note));
    CHECK_THAT(space.cordon({"plugins", mine}).err, contains(note));
    CHECK_THAT(space.run("other", {mine, "--set=policy=null"}).err, !contains(note));
}

TEST_CASE("resuming is refused once two data files have changed places") {
    const Workspace space("model: sird_icu\npolicies:\n  a: {plugin: schedule, data: a.csv}\n"
                          "  b: {plugin: schedule, data: b.csv}\n");
    const std::array levels{"day,level\n10,0.5\n50,0\n", "day,level\n60,0.4\n90,0\n"};
    space.write("a.csv", levels[0]);
    space.write("b.csv", levels[1]);
    REQUIRE(space.run("out").status == 0);
    space.write("a.csv", levels[1]);
    space.write("b.csv", levels[0]);
    CHECK_THAT(space.run("out", {"--resume"}).err, contains("the data file"));
}

TEST_CASE("rows from a user's plugin are not continued with the shipped one of its id") {
    const Origin mine{"1.0.0", "portable", 1, "scenario", {{"lockdown", "1", "aa", false}}, {}};
    Origin shipped = mine;
    shipped.plugins = {{"lockdown", "1", "bb", true}};
    CHECK(shipped.difference(mine) == "the plugin lockdown");
    CHECK(mine.difference(shipped) == "the plugin lockdown");
}

} // namespace cordon::test
