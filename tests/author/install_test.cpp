#include "author/fixtures.hpp"
#include "table/reader.hpp"

#include <cmath>

namespace cordon::test {
namespace {

namespace fs = std::filesystem;

double first_cell(const fs::path& results, const std::string& column) {
    const Table table = read_table(results / "results.csv");
    REQUIRE(table.find(column) != nullptr);
    return table.find(column)->numbers.at(0);
}

/// Starts, builds, verifies and runs a model as its author would. Returns its machine code.
/// `recoveries`, if given, is another way to write the template's flow of that name.
std::string write_a_model(const std::string& cordon, const std::string& language,
                          const std::string& compiler, const std::string& recoveries = {}) {
    const TempDir home;
    const fs::path project = home / "sir";
    succeed({cordon, "new", "model", "sir", "--lang", language}, home.path());
    if (!recoveries.empty()) {
        const std::string flow = "p.gamma * y[I]";
        std::string source = read_file(project / "sir.cpp");
        home.write("sir/sir.cpp", source.replace(source.find(flow), flow.size(), recoveries));
    }
    succeed({"env", compiler, "CFLAGS=-Wall -Wextra -Werror", "CXXFLAGS=-Wall -Wextra -Werror",
             "cmake", "-S", ".", "-B", "build"},
            project);
    succeed({"cmake", "--build", "build"}, project);
    CHECK_THAT(succeed({cordon, "verify", "build/sir.so"}, project), contains("sir.so: ok"));
    succeed({cordon, "run", "scenario.yaml", "--plugin-path", "build", "--out", "out"}, project);
    CHECK(first_cell(project / "out", "peak") ==
          near(1 - (1 + std::log(2.5 * 0.9999)) / 2.5, 1e-6));

    const std::string exported =
        succeed({"nm", "--dynamic", "--defined-only", "--format=posix", "build/sir.so"}, project);
    CHECK(exported.starts_with("cordon_entry "));
    CHECK(exported.find('\n') == exported.size() - 1);
    return succeed({"objdump", "--disassemble", "build/sir.so"}, project);
}

void check_vectorised([[maybe_unused]] const std::string& code) {
#ifdef __x86_64__
    // A product of four doubles at once, which only the loop over lanes has.
    bool wide = false;
    for (auto at = code.find("vmulpd"); at != std::string::npos; at = code.find("vmulpd", at + 1)) {
        wide = wide || code.find("%ymm", at) < code.find('\n', at);
    }
    CHECK(wide);
#endif
}

/// The main job, from a folder that has nothing to do with Cordon.
void check_main_job(const fs::path& prefix) {
    const TempDir elsewhere;
    succeed({prefix / "bin/cordon", "run", prefix / "share/cordon/scenarios/lockdown.yaml", "--out",
             "out"},
            elsewhere.path());
    CHECK(first_cell(elsewhere / "out", "objective") ==
          Study("scenarios/lockdown.yaml").number("objective"));
    CHECK(fs::exists(elsewhere / "out/report.html"));
    // The tutorial needs its file and a template.
    succeed({prefix / "bin/cordon", "new", "scenario", "flu", "--population=500000", "--from",
             prefix / "share/cordon/scenarios/tutorial/weekly.csv"},
            elsewhere.path());
    succeed({prefix / "bin/cordon", "check", "flu.yaml"}, elsewhere.path());
}

TEST_CASE("the build folder serves an author with g++, who gets vector code") {
    check_vectorised(write_a_model(cordon_program(), "cpp", "CXX=g++"));
}

TEST_CASE("an installation that has been moved serves authors with clang and with plain C") {
    const TempDir root;
    const fs::path prefix = root / "moved here";
    succeed({"cmake", "--install", build_dir(), "--prefix", root / "first"});
    fs::rename(root / "first", prefix);
    for (const auto& file : fs::recursive_directory_iterator(prefix)) {
        // The linker's name for the library is the one link, and stays in its folder.
        if (file.path().filename() == "libcordon.so") {
            CHECK(fs::read_symlink(file) == "libcordon.so.1");
        } else if (file.is_symlink()) {
            FAIL(file.path() << " is a link, perhaps into the checkout");
        }
    }
    CHECK(!fs::is_empty(prefix / "share/cordon/schemas"));
    check_main_job(prefix);
    // Too long for clang to inline unasked.
    const std::string flow = "cordon::exp(cordon::log(p.gamma) + cordon::log(y[I]))";
    check_vectorised(write_a_model(prefix / "bin/cordon", "cpp", "CXX=clang++", flow));
    write_a_model(prefix / "bin/cordon", "c", "CC=cc");
#ifndef CORDON_SANITIZED
    succeed({"cmake", "-S", prefix / "share/cordon/examples/c", "-B", root / "example",
             "-DCMAKE_PREFIX_PATH=" + prefix.string()});
    succeed({"cmake", "--build", root / "example"});
    CHECK_THAT(succeed({root / "example/run", prefix / "share/cordon/scenarios/lockdown.yaml"}),
               contains("policy.severity = 0.4"));
#endif
}

// Packing a program with sanitizers is slow, and shows nothing more.
#ifndef CORDON_SANITIZED
TEST_CASE("the .deb and the .tar.gz each run the main job once unpacked") {
    const TempDir root;
    succeed({"cpack", "--config", build_dir() / "CPackConfig.cmake", "-B", root / "packages"},
            root.path());
    std::size_t archives = 0;
    for (const auto& file : fs::directory_iterator(root / "packages")) {
        if (file.path().filename().string().starts_with("cordon_")) {
            CHECK_THAT(succeed({"dpkg-deb", "--field", file.path(), "Depends"}),
                       contains("libarchive13") && contains("libcurl4") &&
                           contains("libyaml-cpp") && contains("libnlopt") && !contains("mpi"));
            succeed({"dpkg-deb", "--extract", file.path(), root / "deb"});
            check_main_job(root / "deb/usr");
            CHECK(fs::exists(root / "deb/usr/share/doc/cordon/licences/libeigen3-dev.txt"));
        } else if (file.path().extension() == ".gz") {
            succeed({"tar", "-xzf", file.path()}, root.path());
            check_main_job(root.path() / file.path().stem().stem());
            ++archives;
        }
    }
    CHECK(archives == 1);
    CHECK(fs::exists(root / "deb") == fs::exists("/usr/bin/dpkg-shlibdeps"));
}
#endif

} // namespace
} // namespace cordon::test
