#include "document/yaml.hpp"
#include "support/catch.hpp"

namespace cordon::test {
namespace {

Node document_of(const std::string& text) { return parse_yaml({"s.yaml", text}); }

} // namespace

TEST_CASE("every escape gives UTF-8, and is written back so that it reads the same") {
    const Node node = document_of(R"({"k\_": "a\_b\N\xE9\u00e0\L à"})");
    CHECK(node.at("k\u00A0", "").text == "a\u00A0b\u0085éà\u2028 à");
    CHECK(node.to_yaml() == "{\"k\\_\": \"a\\_b\\Néà\u2028 à\"}");
    CHECK(document_of(write_yaml(node)).identity() == node.identity());
}

TEST_CASE("text is composed, while a path and a scenario's identity keep what was written") {
    const Node node = document_of("Zu\u0308rich: Gene\u0300ve.csv\nb: \"a\\_b\"");
    CHECK(node.at("Z\u00FCrich", "").text == "Gen\u00E8ve.csv");
    CHECK(node.at("Zu\u0308rich", "").as_path() == "Gene\u0300ve.csv");
    CHECK(node.identity() == "{Zu\u0308rich: Gene\u0300ve.csv, b: \"a\xA0"
                             "b\"}");
    CHECK(document_of(write_yaml(node)).identity() == node.identity());
}

TEST_CASE("tags, and quotes that swallow settings, are refused") {
    const auto [text, message] = GENERATE(table<const char*, const char*>({
        {"a: !!python/object/apply:f x\n", "YAML tag"},
        {"a: !!binary aGk=\n", "YAML tag"},
        {"a: !!set {x}\n", "YAML tag"},
        {"a: ! closed\n", "YAML tag"},
        {"a: &t \"abc\nb: 10\n", "this quote is"},
        {"a: !!str &t # c\n  'abc\nb: 10\n", "this quote is"},
        {"a: 'abc\nb: 10 # the users'\n", "not closed on its line"},
        {"a: \"data\\cases.csv\"\n", "single quotes"},
        {"a: \"data\\01.csv\"\n", "single quotes"},
    }));
    CHECK_THAT(error_of([&, &faulty = text] { document_of(faulty); }), contains(message));
    CHECK(document_of("a: !!str 1\nb: &x \"one\n  two: 2\"\nc: *x\n").to_yaml() ==
          R"({a: "1", b: "one two: 2", c: "one two: 2"})");
}

} // namespace cordon::test
