#include "core/error.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "support/catch.hpp"

#include <cordon/sdk/date.hpp>

namespace cordon::test {

TEST_CASE("numbers may be decimals, fractions or percentages") {
    CHECK(parse_number("1e-3") == 0.001);
    CHECK(parse_number("1/15") == 1.0 / 15);
    CHECK(parse_number("45%") == 0.45);
    CHECK(parse_number("0.9 %") == 0.009);
    CHECK(parse_number("010") == 10);
    CHECK(parse_number("+2") == 2);
}

TEST_CASE("text that only looks like a number is not one") {
    for (const char* text : {"0,3", "1,000", "", "0x10", "nan", "inf", "1e999", "1/0", "1/2/3",
                             "1 2", "+-1", "%", "1_000"}) {
        CAPTURE(text);
        CHECK_FALSE(parse_number(text));
    }
}

TEST_CASE("dates count days from 1970 and must exist") {
    CHECK(parse_iso_date("1970-01-02") == 1);
    CHECK(parse_iso_date("2020-02-29") == 18321);
    CHECK_FALSE(parse_iso_date("2021-02-29"));
    CHECK(format_date(18321) == "2020-02-29");
    CHECK(format_date(1e300).empty());
}

TEST_CASE("a name matches exactly, or else alone when case is ignored") {
    const std::vector<std::string> names{"R", "r", "gamma"};
    CHECK(match_name("r", names) == 1U);
    CHECK(match_name("Gamma", names) == 2U);
    CHECK_FALSE(match_name("aB", std::vector<std::string>{"ab", "AB"}));
    CHECK(suggest("gamam", names) == "Did you mean \"gamma\"?");
    CHECK(suggest("x", names) == "Choose from: R, r, gamma.");
}

TEST_CASE("an error quotes its line and marks the place") {
    const auto source = std::make_shared<const Source>(Source{"flu.yaml", "a: 1\né: {sev: 2}\n"});
    const InputError error({source, 2, 6, 3}, "no such key", "Remove it.");
    CHECK(std::string(error.what()) ==
          "flu.yaml:2:6: no such key\n  é: {sev: 2}\n      ^~~\n  Remove it.");
}

} // namespace cordon::test
