#include "core/checksum.hpp"
#include "data/fetch.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/packing.hpp"
#include "support/server.hpp"

namespace cordon::test {
namespace {

/// The SHA-256 of "abc", from FIPS 180-2.
constexpr const char* sum_of_abc =
    "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

} // namespace

TEST_CASE("a download follows redirects, and is kept once its checksum is right") {
    const Server server(
        {{"/old", "HTTP/1.1 302 Found\r\nLocation: /new\r\nContent-Length: 0\r\n\r\n"},
         {"/new", Server::ok("abc")}});
    const TempDir folder;
    data::fetch({"set/t.csv", server.url("/old"), 3, sum_of_abc, ""}, folder.path());
    CHECK(read_file(folder / "set/t.csv") == "abc");
    CHECK(std::distance(std::filesystem::directory_iterator(folder / "set"), {}) == 1);
}

TEST_CASE("a download that came packed is checked as it came, then unpacked") {
    const TempDir folder;
    const std::string packed = pack({{"t", "a,b\n1,2\n"}}, "raw", "bzip2");
    const Server server({{"/t.csv.bz2", Server::ok(packed)}});
    data::fetch({"set/t.csv", server.url("/t.csv.bz2"), packed.size(),
                 file_sha256(folder.write("packed", packed)), ""},
                folder.path());
    CHECK(read_file(folder / "set/t.csv") == "a,b\n1,2\n");
}

TEST_CASE("a failed download says why, and leaves the folder as it was") {
    const auto [reply, reason] = GENERATE(table<std::string, std::string>({
        {"HTTP/1.1 404 Not Found\r\nContent-Length: 3\r\n\r\nabc", "404"},
        {"HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nab", "cannot download"},
        {"HTTP/1.1 200 OK\r\n\r\nab", "only 2 of 3 bytes"},
        {"", "cannot download"},
        {Server::ok("abd"), "wrong checksum"},
        {Server::ok("abcd"), "more than the 3 bytes"},
        {"HTTP/1.1 302 Found\r\nLocation: /t\r\nContent-Length: 0\r\n\r\n", "redirects"},
    }));
    const Server server({{"/t", reply}});
    const TempDir folder;
    folder.write("set/t.csv", "mine");
    const data::Download download{"set/t.csv", server.url("/t"), 3, sum_of_abc, ""};
    CHECK_THAT(error_of([&] { data::fetch(download, folder.path()); }), contains(reason));
    CHECK(read_file(folder / "set/t.csv") == "mine");
    CHECK(std::distance(std::filesystem::directory_iterator(folder / "set"), {}) == 1);
}

TEST_CASE("a download replaces neither a file nor a link to a disk that is away") {
    const Server server({{"/t", Server::ok("abc")}});
    const TempDir folder;
    folder.write("file.csv", "mine");
    std::filesystem::create_symlink("away/t.csv", folder / "link.csv");
    for (const char* name : {"file.csv", "link.csv"}) {
        const data::Download download{name, server.url("/t"), 3, sum_of_abc, ""};
        CHECK_THAT(error_of([&] { data::fetch(download, folder.path()); }),
                   contains("left as it is"));
    }
    CHECK(read_file(folder / "file.csv") == "mine");
    CHECK(std::filesystem::is_symlink(folder / "link.csv"));
}

TEST_CASE("a catalogue can neither read a local file nor write outside the data folder") {
    const TempDir folder;
    const data::Download local{"t.csv", "file://" + folder.write("abc", "abc").string(), 3,
                               sum_of_abc, ""};
    CHECK_THAT(error_of([&] { data::fetch(local, folder.path()); }), contains("cannot download"));
    for (const std::string& path : {std::string("a/../../t.csv"), (folder / "t.csv").string()}) {
        const auto file = folder.write("list.csv", "path,url,bytes,sha256\n" + path + ",u,3," +
                                                       sum_of_abc + '\n');
        CHECK_THAT(error_of([&] { data::read_catalogue(file); }),
                   contains("not in the data folder"));
    }
}

TEST_CASE("downloads are chosen by set or by path") {
    const std::vector<data::Download> all = data::published_files();
    using Names = std::vector<std::string>;
    CHECK(data::choose_downloads(all, Names{"jhu_2021-05-10"}).size() == 2);
    CHECK(data::choose_downloads(all, Names{"owid_2020-07-06/owid-covid-data.csv"}).size() == 1);
    CHECK_THAT(error_of([&] { data::choose_downloads(all, Names{"jhu_2021-05-11"}); }),
               contains("Did you mean \"jhu_2021-05-10\""));
}

TEST_CASE("the catalogue holds the recorded addresses and checksums", "[data]") {
    const std::vector<data::Download> all = data::published_files();
    const std::vector<data::Download> recorded = data::read_catalogue(data_dir() / "downloads.csv");
    CHECK(all.size() == recorded.size());
    for (const data::Download& record : recorded) {
        const data::Download own = data::choose_downloads(all, {&record.path, 1}).at(0);
        CHECK(std::tie(own.url, own.bytes, own.sha256) ==
              std::tie(record.url, record.bytes, record.sha256));
    }
}

} // namespace cordon::test
