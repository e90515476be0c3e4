#include "core/text.hpp"
#include "report/gallery.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <unistd.h>

#include <cstdlib>
#include <map>

using namespace cordon;
using test::contains;
namespace fs = std::filesystem;

namespace {

bool has_chromium() {
    const char* path = std::getenv("PATH");
    for (const std::string_view folder : split(path != nullptr ? path : "", ':')) {
        if (access((fs::path(folder) / "chromium").c_str(), X_OK) == 0) {
            return true;
        }
    }
    return false;
}

/// What inspect.js and the console say about each page, by its name. One browser opens them all.
std::map<std::string, std::string> inspect(const std::map<std::string, std::string>& pages) {
    const test::TempDir folder;
    std::string frames = "<!DOCTYPE html><meta charset=utf-8><body>";
    for (const auto& [name, html] : pages) {
        folder.write(name + ".html", html);
        frames += "<iframe height=800 name=" + name + " src=" + name + ".html></iframe>";
    }
    frames +=
        "<script>" + test::read_file(test::source_dir() / "tests/browser/inspect.js") + "</script>";
    std::vector<std::string> words{"chromium",
                                   "--headless",
                                   "--disable-gpu",
                                   "--disable-quic",
                                   "--no-first-run",
                                   "--disable-background-networking",
                                   "--disable-component-update",
                                   "--disable-sync",
                                   "--hide-scrollbars",
                                   "--allow-file-access-from-files",
                                   "--enable-logging=stderr",
                                   "--user-data-dir=" + (folder / "profile").string(),
                                   "--dump-dom"};
    if (geteuid() == 0) {
        words.emplace_back("--no-sandbox"); // Chromium refuses to run as root otherwise.
    }
    words.push_back("file://" + folder.write("frames.html", frames).string());
    const test::Exit exit = test::Process(words).wait();
    INFO(exit.err);
    REQUIRE_THAT(exit.out, contains("<xmp>"));

    std::map<std::string, std::string> said;
    for (const auto& [name, html] : pages) {
        for (const std::string_view line : split(exit.out, '\n')) {
            said[name] += line.starts_with(name + ' ') ? std::string(line) + '\n' : "";
        }
        for (const std::string_view line : split(exit.err, '\n')) {
            if (line.find("CONSOLE") != std::string::npos &&
                line.find('/' + name + ".html") != std::string::npos) {
                said[name] += "FAULT in the console: " + std::string(line) + '\n';
            }
        }
    }
    return said;
}

std::string report_of(const std::string& scenario, std::vector<std::string> changes = {}) {
    changes.emplace_back("--report");
    const test::Study study(scenario, changes);
    INFO(study.exit().err);
    REQUIRE(study.exit().status == 0);
    return test::read_file(study.folder() / "report.html");
}

/// A report spoilt in each of the ways that the inspection must notice.
std::string spoilt_report() {
    std::string html = report::to_html({.title = "Spoilt", .figures = {test::lines_figure()}});
    html.insert(html.find("</svg>"),
                R"(<text x="99" y="99">one</text><text x="105" y="99">two</text>)"
                R"(<text x="-9" y="99">three</text>)");
    return html + R"(<img src="absent.png"><b id="injected"></b><script>absent()</script>)";
}

} // namespace

TEST_CASE("in a browser, reports have their figures, sound text, no errors and no requests") {
    if (!has_chromium()) {
        WARN("Skipped: there is no chromium on PATH.");
        return;
    }
    const test::TempDir folder;
    std::string cases = "region,date,new_cases\n";
    for (int day = 0; day < 60; ++day) {
        for (const char* region : {"<b id=injected>", "</script><b id=injected>"}) {
            cases +=
                region + (',' + format_date(18330 + day)) + ',' + std::to_string(50 + day) + '\n';
        }
    }
    const std::string data = "data={file: " + folder.write("cases.csv", cases).string() + '}';
    const std::string lockdown = "scenarios/lockdown.yaml";
    const std::map<std::string, std::string> pages{
        {"gallery", report::to_html(test::gallery())},
        {"lockdown", report_of(lockdown, {"optimize.evaluations=1000"})},
        {"cases",
         report_of(lockdown, {"optimize=null", "title=<b id=injected>", "policy.length=90",
                              "cases=[{name: </svg><b id=injected>, policy.severity: 0.3}, "
                              "{name: strict, policy.severity: 0.7}]"})},
        {"map", report_of(lockdown,
                          {"optimize=null", "sweep={policy.severity: {from: 0, to: 1, count: 30}, "
                                            "policy.length: {from: 0, to: 200, count: 30}}"})},
        {"front",
         report_of(lockdown, {"optimize.evaluations=2000", "objective=null",
                              "objectives={deaths: {plugin: fatalities}, loss: {plugin: formula, "
                              "minimize: production_loss}}"})},
        {"uncertain",
         report_of(lockdown, {"optimize=null", "policy.severity=0.4", "policy.length=90",
                              "uncertainty={samples: 64, sensitivity: true, draw: {model.r0: "
                              "{uniform: [2, 3]}, policy.start: {uniform: [40, 50]}}}"})},
        {"regions", report_of("scenarios/estimate_r.yaml", {data})},
        {"spoilt", spoilt_report()}};

    std::map<std::string, std::string> said = inspect(pages);
    for (const char* fault :
         {R"("two" overlaps "one")", R"("three" is clipped)", "another file", "taken as markup",
          "absent is not defined", "Content Security Policy"}) {
        CHECK_THAT(said["spoilt"], contains(fault));
    }
    said.erase("spoilt");
    for (const auto& [name, text] : said) {
        CHECK_THAT(text, contains("is titled") && !contains("FAULT"));
    }
    CHECK_THAT(said["gallery"], contains(std::string("is titled Gallery ") + test::markup));
    CHECK_THAT(said["gallery"], contains("ascending as −2 | 9 | 10,000 | .") &&
                                    contains("descending as 10,000 | 9 | −2 | ."));
    // At 51% of 300 days, the first wave is 0.12 / cosh(73 / 30).
    CHECK_THAT(said["gallery"], contains("figure-lines shows Day: 153; With measures: 0.020898"));
    CHECK_THAT(said["lockdown"], contains("figure-course") && contains("figure-phase_plane"));
    CHECK_THAT(said["cases"], contains("figure-course shows </svg><b id=injected>;"));
    CHECK_THAT(said["map"], contains("figure-map"));
    CHECK_THAT(said["front"], contains("figure-front"));
    CHECK_THAT(said["uncertain"], contains("% to ") && contains("figure-sensitivity"));
    CHECK_THAT(said["regions"], contains("figure-results_R shows <"));
}
