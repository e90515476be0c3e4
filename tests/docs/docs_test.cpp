// Every scenario and command in the manual works, and every link leads somewhere.
#include "core/text.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <algorithm>
#include <cctype>
#include <set>

namespace cordon::test {
namespace fs = std::filesystem;
namespace {

std::set<fs::path> files_in(const char* folder, const char* extension) {
    std::set<fs::path> files;
    for (const auto& entry : fs::recursive_directory_iterator(source_dir() / folder)) {
        if (entry.path().extension() == extension) {
            files.insert(entry.path());
        }
    }
    return files;
}

std::set<fs::path> pages() {
    std::set<fs::path> all = files_in("docs", ".md");
    all.insert(source_dir() / "README.md");
    return all;
}

/// Each stretch of `text` between `opening` and the next `closing`.
std::vector<std::string> between(const std::string& text, const std::string& opening,
                                 const char* closing) {
    std::vector<std::string> parts;
    for (std::size_t at = text.find(opening); at != std::string::npos;
         at = text.find(opening, at)) {
        at += opening.size();
        parts.push_back(text.substr(at, text.find(closing, at) - at));
    }
    return parts;
}

/// Runs a page in a scratch copy of the checkout's top folder; the tutorial, in an empty one.
/// Scenarios that need the publishers' files are run only `with_data`, and otherwise just checked.
void try_page(const fs::path& page, bool with_data) {
    const std::string text = read_file(page);
    const std::string name = page.stem().string();
    const bool is_for_beginners = name == "README" || name == "tutorial" || name == "how-to";
    const TempDir dir;
    if (name != "tutorial") {
        fs::create_directory_symlink(source_dir() / "scenarios", dir / "scenarios");
    }
    const std::vector<std::string> saved_as = between(text, "Save this as `", "`");
    std::size_t count = 0;
    for (const std::string& scenario : between(text, "```yaml\n", "```")) {
        const std::string file =
            count < saved_as.size() ? saved_as[count] : std::to_string(count) + ".yaml";
        ++count;
        dir.write(file, scenario);
        const bool reads_data = scenario.find("file:") != std::string::npos;
        if (reads_data || !with_data) {
            const Exit exit =
                run_cordon({reads_data && !with_data ? "check" : "run", file}, dir.path());
            CAPTURE(page, scenario, exit.err);
            CHECK(exit.status == 0);
        }
    }
    for (const std::string& commands :
         with_data ? std::vector<std::string>() : between(text, "```sh\n", "```")) {
        const Exit exit =
            Process({"bash", "-ec", "PATH=$0:$PATH\n" + commands, build_dir() / "bin"}, dir.path())
                .wait();
        CAPTURE(page, commands, exit.err);
        CHECK(exit.status == 0);
        CHECK_FALSE((is_for_beginners && exit.err.find("warning:") != std::string::npos));
    }
}

/// Whether a heading of the page has this anchor, as GitHub makes them.
bool has_anchor(const fs::path& page, std::string_view wanted) {
    return std::ranges::any_of(between(read_file(page), "# ", "\n"),
                               [&](const std::string& heading) {
                                   std::string anchor = lower(heading);
                                   std::ranges::replace(anchor, ' ', '-');
                                   std::erase_if(anchor, [](unsigned char c) {
                                       return std::isalnum(c) == 0 && c != '-' && c != '_';
                                   });
                                   return anchor == wanted;
                               });
}

} // namespace

TEST_CASE("the manual's scenarios and commands work", "[long]") {
    for (const fs::path& page : pages()) {
        try_page(page, false);
    }
}

TEST_CASE("the manual's scenarios work on the publishers' files", "[data]") {
    for (const fs::path& page : pages()) {
        try_page(page, true);
    }
}

TEST_CASE("the manual's links, and the scenarios that it names, exist") {
    for (const fs::path& page : pages()) {
        const std::string text = read_file(page);
        for (const std::string& link : between(text, "](", ")")) {
            CAPTURE(page, link);
            if (link.starts_with("http") || link.find(' ') != std::string::npos) {
                continue;
            }
            const std::vector<std::string_view> parts = split(link, '#');
            const fs::path target = parts[0].empty() ? page : page.parent_path() / parts[0];
            CHECK((fs::exists(target) && (parts.size() == 1 || has_anchor(target, parts[1]))));
        }
        for (const std::string& path : between(text, "`scenarios/", "`")) {
            CAPTURE(page, path);
            CHECK((path.find_first_of("* ") != std::string::npos ||
                   fs::exists(source_dir() / "scenarios" / path)));
        }
    }
}

TEST_CASE("every shipped scenario passes the check and the schema") {
    std::vector<std::string> check{"check"};
    std::vector<std::string> validate{"/usr/bin/python3",
                                      source_dir() / "tests/docs/schema_check.py",
                                      source_dir() / "schemas/scenario.schema.json"};
    for (const fs::path& file : files_in("scenarios", ".yaml")) {
        check.push_back(file);
        validate.push_back(file);
    }
    const Exit checked = run_cordon(check);
    CAPTURE(checked.err);
    CHECK(checked.status == 0);

    const TempDir dir;
    validate.push_back(dir.write("typo.yaml", "policy: {plugin: lockdown, severty: 0.4}\n"));
    const Exit validated = Process(validate).wait();
    CAPTURE(validated.out, validated.err);
    CHECK(validated.out.starts_with(validate.back()));
}

TEST_CASE("includes run one way, down the architecture's list of folders") {
    const std::string page = read_file(source_dir() / "docs/architecture.md");
    const std::vector<std::string> folders =
        between(between(page, "## Layers", "\n## ").at(0), "\n| `", "`");
    // The place in the list of the longest entry with which a path starts.
    const auto rank = [&](const std::string& path) {
        std::optional<std::size_t> found;
        for (std::size_t index = 0; index < folders.size(); ++index) {
            if ((path == folders[index] || path.starts_with(folders[index] + '/')) &&
                (!found || folders[index].size() > folders[*found].size())) {
                found = index;
            }
        }
        return found;
    };
    for (const char* extension : {".hpp", ".cpp"}) {
        for (const fs::path& file : files_in("framework", extension)) {
            const std::string path = file.lexically_relative(source_dir() / "framework").string();
            CAPTURE(path);
            REQUIRE(rank(path));
            for (const std::string& included : between(read_file(file), "#include \"", "\"")) {
                CAPTURE(included);
                CHECK(rank(included).value_or(0) <= *rank(path));
            }
        }
    }
}

} // namespace cordon::test
