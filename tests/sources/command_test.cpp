#include "core/checksum.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"
#include "support/server.hpp"

namespace cordon::test {

TEST_CASE("cordon data show gives the layout, regions, dates, series, gaps and negative days") {
    const TempDir folder;
    folder.write("t.csv", "region;date;Deaths\nOslo;01/03/2020;0\nOslo;02/03/2020;5\n"
                          "Oslo;03/03/2020;3\nOslo;06/03/2020;9\n");
    const Exit doubtful = run_cordon({"data", "show", "t.csv"}, folder.path());
    CHECK(doubtful.status == 2);
    CHECK_THAT(doubtful.err, contains("date_order"));

    const Exit shown =
        run_cordon({"data", "show", "t.csv", "--set", "date_order=dmy"}, folder.path());
    CHECK(shown.status == 0);
    for (const char* fact : {"a plain table", "1: Oslo", "2020-03-01 to 2020-03-06", "new_deaths",
                             "Oslo 2020-03-04 to 2020-03-05", "Oslo 2020-03-03 (new_deaths -2)"}) {
        CHECK_THAT(shown.out, contains(fact));
    }
    CHECK_THAT(
        run_cordon({"data", "show", "t.csv", "--set", "date_order=dmy", "--csv"}, folder.path())
            .out,
        contains("region,date,deaths,new_deaths\nOslo,2020-03-01,0,0\n"));
}

TEST_CASE("cordon data show says that a file is weekly") {
    const TempDir folder;
    const Exit shown =
        run_cordon({"data", "show", folder.write("t.csv", "day,new_cases\n7,1\n14,2\n21,3\n")});
    CHECK(shown.status == 0);
    CHECK_THAT(shown.err, contains("weekly rows"));
}

TEST_CASE("cordon data fetch shows the terms, gets only what is named, and replaces nothing") {
    const TempDir folder;
    const Server server({{"/a", Server::ok("abc")}});
    const std::string rest = ",3," + file_sha256(folder.write("abc", "abc")) + ",Free for all\n";
    folder.write("list.csv", "path,url,bytes,sha256,terms\none/a.csv," + server.url("/a") + rest +
                                 "two/b.csv," + server.url("/a") + rest);
    const auto data = [&](std::vector<std::string> words) {
        words.insert(words.begin(), {"data", "--catalogue", "list.csv", "--data-dir", "store"});
        return run_cordon(words, folder.path());
    };
    CHECK_THAT(data({"list"}).out, contains("Free for all") && !contains("present"));
    CHECK(data({"fetch"}).status == 2);
    CHECK_FALSE(std::filesystem::exists(folder / "store"));

    CHECK_THAT(data({"fetch", "one"}).out, contains("Free for all") && contains("verified"));
    CHECK(read_file(folder / "store/one/a.csv") == "abc");
    CHECK_FALSE(std::filesystem::exists(folder / "store/two"));
    CHECK_THAT(data({"list"}).out, contains("present"));

    folder.write("store/one/a.csv", "mine");
    CHECK(data({"fetch", "--all"}).status == 0);
    CHECK(read_file(folder / "store/one/a.csv") == "mine");
    CHECK(read_file(folder / "store/two/b.csv") == "abc");
}

TEST_CASE(
    "a scenario whose files are missing prints the command that gets them, and still checks") {
    const TempDir folder;
    folder.write(
        "s.yaml",
        "cordon: 1\nmodel: {plugin: seir_r}\n"
        "data: [owid_2020-07-06/owid-covid-data.csv, covidtracking_2020-06-26/daily.csv]\n");
    const auto cordon = [&](const char* command, const char* change) {
        return run_cordon({command, "s.yaml", "--data-dir", "my data", "--set", change},
                          folder.path());
    };
    const std::string command = "cordon data fetch owid_2020-07-06/owid-covid-data.csv "
                                "covidtracking_2020-06-26/daily.csv --data-dir 'my data'";
    const Exit run = cordon("run", "title=T");
    CHECK(run.status == 2);
    CHECK_THAT(run.err, contains("s.yaml:3:8") && contains(command));

    const Exit check = cordon("check", "title=T");
    CHECK(check.status == 0);
    CHECK_THAT(check.out, contains(command));
    for (const char* fault : {"model.seires=cases", "period.to=June", "data.1={file: x.csv}",
                              "analyses.a={plugin: paretto}"}) {
        CAPTURE(fault);
        CHECK(cordon("check", fault).status == 2);
    }
}

TEST_CASE("cordon data show lets no cell steer the terminal, and ignores no flag") {
    const TempDir folder;
    const std::string file = folder.write("t.csv", "region,day,\x1B[1mn\n\x1B[2JOslo,1,5\n");
    CHECK_THAT(run_cordon({"data", "show", file}).out, contains("Oslo") && !contains("\x1B"));
    CHECK_THAT(run_cordon({"data", "show", file, "--csv"}).out,
               contains("Oslo") && !contains("\x1B"));
    CHECK_THAT(run_cordon({"data", "list", "--csv"}).err, contains("takes no --csv"));
}

} // namespace cordon::test
