#include "compatibility/frozen.hpp"

#include <cctype>
#include <cmath>

namespace cordon::test {
namespace {

const Release first{"v1"};

/// A header's fields, constants and macros, with no comments or spaces.
std::vector<std::string> declarations_in(const std::filesystem::path& header) {
    const std::string text = read_file(header);
    std::vector<std::string> declarations(1);
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool ends_macro = text[at] == '\n' && declarations.back().starts_with('#');
        if (text.compare(at, 2, "/*") == 0) {
            at = text.find("*/", at) + 1;
        } else if (ends_macro ||
                   std::string_view(";,{}").find(text[at]) != std::string_view::npos) {
            declarations.emplace_back();
        } else if (std::isspace(static_cast<unsigned char>(text[at])) == 0) {
            declarations.back() += text[at];
        }
    }
    std::erase(declarations, "");
    return declarations;
}

} // namespace

TEST_CASE("the C headers hold every declaration of each release, in its order") {
    const Release release = GENERATE(from_range(releases()));
    CAPTURE(release.name);
    std::size_t count = 0;
    for (const std::filesystem::path& old :
         std::filesystem::recursive_directory_iterator(release / "include")) {
        if (old.extension() != ".h") {
            continue;
        }
        const auto current =
            declarations_in(build_dir() / "include" / old.lexically_relative(release / "include"));
        auto next = current.begin();
        for (const std::string& declaration : declarations_in(old)) {
            CAPTURE(old, declaration);
            next = std::find(next, current.end(), declaration);
            REQUIRE(next++ != current.end());
            ++count;
        }
    }
    CHECK(count > 200);
}

TEST_CASE(
    "C plugins built against version 1 run, one with a longer struct and unknown extensions") {
    const Study study(first / "plugins/tank.yaml", {first.plugin_path()});
    REQUIRE(study.exit().status == 0);
    // The tank drains on 15 of 20 days. With the inflow it stays at 2.
    const double left = 2 * std::exp(-1.5);
    CHECK(study.number("left", 0) == near(left, 1e-6));
    CHECK(study.number("left", 1) == near(2, 1e-6));
    CHECK(study.number("objective", 0) == near(left * left, 1e-6));
    CHECK_THAT(study.exit().err, contains("the tank is filled"));

    const Study streamed(first / "plugins/tank.yaml",
                         {first.plugin_path(), "output.results=false"});
    CHECK(streamed.table("best").find("least")->numbers.at(0) == near(2 * left, 1e-6));
    CHECK_THAT(
        Study(first / "plugins/tank.yaml", {first.plugin_path(), "model.outflow=y"}).exit().err,
        contains("nothing is named \"y\""));

    const Study series(
        "{model: last_day, data: {file: " + (first / "scenarios/series.csv").string() + "}}",
        {first.plugin_path()});
    CHECK_THAT(read_file(series.folder() / "results.csv"), contains("North,2020-06-28,the last"));
}

TEST_CASE("C++ plugins written for the SDK of version 1 compile and run") {
    const Study study(first / "plugins/leak.yaml", {first.plugin_path()});
    REQUIRE(study.exit().status == 0);
    // It falls to 1 on day 10 ln 2, and from then at half the rate, or not at all.
    const double slowed = std::exp(-0.05 * (10 - 10 * std::log(2.0)));
    CHECK(study.number("left", 0) == near(slowed, 1e-6));
    CHECK(study.number("objective", 1) == near(3, 1e-6));
    CHECK(study.table("between").find("middle")->numbers.at(0) == near((slowed + 1) / 2, 1e-6));
}

} // namespace cordon::test
