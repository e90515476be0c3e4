#include "document/path.hpp"
#include "document/yaml.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

#include <fmt/format.h>

namespace cordon::test {
namespace {

Node yaml(const std::string& text) { return parse_yaml({"s.yaml", text}); }

} // namespace

TEST_CASE("what yaml-cpp would let through is refused at its place") {
    const auto [text, message] = GENERATE(table<const char*, const char*>({
        {"a: 1\nb: 2\na: 3\n", "s.yaml:3:1: \"a\" is given twice"},
        {"a: 1\n---\nb: 2\n", "s.yaml:2:1: a second YAML document"},
        {"a: \"open\nb: 2\n", "s.yaml:1:4: this quote is"},
        {"a: 'open\nb: 'two'\n", "s.yaml:1:4: this quote is"},
        {"a: &a [*a]\n", "stands inside what it names"},
        {"a: {b: 0,3}\n", "s.yaml:1:10: a comma splits this number"},
        {"a: {b: at(I, 30)}\n", "a comma splits this expression"},
        {"a: {b:1}\n", "a colon and a space"},
        {"a:\n\tb: 1\n", "s.yaml:2:1: this line is indented with a tab"},
        {"a: !secret b\n", "YAML tag"},
        {"a:\u00A01\n", "s.yaml:1:3: this is a no-break space"},
        {"a:\n\u00A0\u00A0b: 1\n", "s.yaml:2:1: this is a no-break space"},
    }));
    CHECK_THAT(error_of([&, &faulty = text] { yaml(faulty); }), contains(message));
}

TEST_CASE("a scenario in Windows-1252 is read, and one in another script is refused") {
    const TempDir dir;
    CHECK(read_yaml(dir.write("s.yaml", "title: R\xE9sum\xE9")).find("title")->text == "Résumé");
    CHECK_THAT(error_of([&] { read_yaml(dir.write("s.yaml", "title: \xCA\xE8\xE5\xE2")); }),
               contains("Save it as UTF-8"));
}

TEST_CASE("aliases and nesting have a budget") {
    std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n";
    for (int level = 1; level < 9; ++level) {
        bomb += fmt::format("a{0}: &a{0} [{1}, {1}, {1}, {1}, {1}, {1}, {1}, {1}, {1}, {1}]\n",
                            level, fmt::format("*a{}", level - 1));
    }
    CHECK_THAT(error_of([&] { yaml(bomb); }), contains("limit of 1,000,000 values"));
    CHECK_THAT(error_of([] { yaml(std::string(600, '[') + std::string(600, ']')); }),
               contains("limit of 100 levels"));
    CHECK_THAT(error_of([] { yaml(std::string(5'000'000, '[')); }),
               contains("s.yaml: the file is over the limit"));
}

TEST_CASE("a scalar is text until its reader gives it a type") {
    const Node node = yaml("a: 010\nb: 'NO'\nc:\nd: 0,3\ne: NO\nf: 17/03\n");
    CHECK(node.find("a")->as_number() == 10);
    CHECK(node.find("b")->as_text() == "NO");
    CHECK(node.find("e")->as_text() == "NO");
    CHECK_THAT(error_of([&] { node.find("c")->as_text(); }),
               contains("s.yaml:3:1: \"c\" has no value"));
    CHECK_THAT(error_of([&] { node.find("d")->as_number(); }), contains("decimals with a point"));
    CHECK_THAT(error_of([&] { node.find("f")->as_day({0}); }), contains("a day or a date"));
}

TEST_CASE("a merge key fills in what the map does not say itself") {
    CHECK(yaml("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}\n").find("b")->to_yaml() == "{y: 3, x: 1}");
}

TEST_CASE("maps merge, while lists and changed plugins are replaced") {
    Node base = yaml("{m: {plugin: a, x: 1, l: [1, 2]}, p: {plugin: b, y: 2}, gone: 1}");
    merge(base, yaml("{m: {l: [3], z: 4}, p: {plugin: c}, gone: null}"));
    CHECK(base.to_yaml() == "{m: {plugin: a, x: 1, l: [3], z: 4}, p: {plugin: c}}");
}

TEST_CASE("a path reaches list items and keys that hold dots") {
    Node root = yaml("{p: {levels: [1, 2]}, sweep: {p.start: [1]}}");
    set_path(root, "P.levels.0", Node::scalar("5"), {});
    set_path(root, "p.levels.2", Node::scalar("6"), {});
    set_path(root, "sweep.p.start.0", Node::scalar("7"), {});
    CHECK(root.to_yaml() == "{p: {levels: [5, 2, 6]}, sweep: {p.start: [7]}}");
    CHECK_THAT(error_of([&] { set_path(root, "p.levels.9", {}, {}); }),
               contains("list of 3 items"));
}

} // namespace cordon::test
