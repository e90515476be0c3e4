#include "core/limits.hpp"
#include "expression/routine.hpp"
#include "expression/translate.hpp"
#include "support/catch.hpp"

#include <cmath>

namespace cordon::test {
namespace {

/// With x and y as inputs, so that nothing is folded away, in every instruction set here.
std::vector<double> values_of(const std::string& text, double x, double y) {
    Graph graph;
    Vocabulary vocabulary;
    vocabulary.name = [&](const Expression&, const Syntax& name) {
        return name.name == "x" || name.name == "y"
                   ? std::optional(graph.input(0, name.name == "x" ? 0 : 1))
                   : std::nullopt;
    };
    const std::array terms{translate(graph, Expression(text, {}), vocabulary)};
    const std::array record{x, y};
    std::vector<double> values;
    for (std::uint32_t set = 0; set <= best_instruction_set(); ++set) {
        values.push_back(Routine(graph, terms, set).run_on_records(record.data(), 2, 1).front());
    }
    return values;
}

} // namespace

TEST_CASE("expressions follow the rules of arithmetic") {
    const auto [text, expected] = GENERATE(table<const char*, double>({
        {"x + y * 2", 8},
        {"x - y - 1", -2},
        {"12 / x / y", 2},
        {"-x^2", -4},
        {"x^y^2", 512},
        {"x^-1", 0.5},
        {"x * y - 1", 5},
        {"1 - x * y", -5},
        {"x * y * x * y + x * y", 42},
        {"(x + 1) * (x + 1)", 9},
        {"50% * x", 1},
        {"1e-1 * x", 0.2},
        {"1 < x < y", 1},
        {"y > x > 2", 0},
        {"x >= 2 and not y <= 2", 1},
        {"x == 3 or y != 3", 0},
        {"if(x > y, 1, -1)", -1},
        {"max(x, y, 1) - min(x, y)", 1},
        {"clamp(7, x, y)", 3},
        {"mod(-1, y)", 2},
        {"ceil(y / x) + floor(y / x)", 3},
        {"abs(x - y)", 1},
        {"exp(log(y))", 3},
        {"sqrt(8 * x)", 4},
        {"cos(x * pi)", 1},
        {"2020-03-01 - 2020-02-01", 29},
    }));
    CAPTURE(text);
    for (const double value : values_of(text, 2, 3)) {
        CHECK(value == near(expected, 1e-15));
    }
}

TEST_CASE("an undefined value stays undefined through min and max") {
    for (const char* text :
         {"max(x, y)", "max(y, x)", "min(x, y)", "min(y, x)", "exp(x)", "log(-y)"}) {
        for (const double value : values_of(text, missing, 3)) {
            CHECK(std::isnan(value));
        }
    }
}

TEST_CASE("the vectorised exp and log agree with the C library's") {
    for (int step = -7400; step <= 7090; step += 7) {
        const double x = step / 10.0;
        const double power = std::exp(x);
        CHECK(cordon::exp(x) == near(power, 5e-16, 1e-323));
        CHECK(cordon::log(power) == near(std::log(power), 5e-16));
    }
    CHECK(cordon::log(1 + 1e-12) == near(std::log(1 + 1e-12), 5e-16));
    CHECK(cordon::exp(0) == 1);
    CHECK(cordon::exp(-infinity) == 0);
    CHECK(cordon::exp(1000) == infinity);
    CHECK(cordon::log(0) == -infinity);
    CHECK(cordon::log(infinity) == infinity);
}

TEST_CASE("a faulty expression is refused with what to write instead") {
    const auto [text, advice] = GENERATE(table<std::string, const char*>({
        {"2x", "2 * I"},
        {"x y", "product with *"},
        {"0,3", "decimals with a point"},
        {"x = 1", "=="},
        {"x && y", "\"and\""},
        {"(x", "never closed"},
        {"x +", "ends too soon"},
        {"sqtr(x)", "\"sqrt\""},
        {"sqr(x)", "The functions are"}, // Elsewhere it is the square.
        {"exp(x, y)", "takes 1 value"},
        {"z", "nothing is named \"z\""},
        {"2021-02-30", "no such date"},
    }));
    CHECK_THAT(error_of([&, &faulty = text] { values_of(faulty, 0, 0); }), contains(advice));
}

TEST_CASE("an expression cannot exhaust the stack") {
    std::string sum = "x";
    for (int term = 0; term < 5000; ++term) {
        sum += "+x";
    }
    CHECK_THAT(error_of([&] { values_of(sum, 0, 0); }), contains("limit of 2,000 operations"));
    CHECK_THAT(error_of([] { values_of(std::string(100'000, '('), 0, 0); }),
               contains("limit of 100 levels"));
    CHECK_THAT(error_of([] { values_of(std::string(100'000, '-'), 0, 0); }),
               contains("limit of 100 levels"));
}

TEST_CASE("double comparisons may be many, but cannot double the work at every level") {
    std::string windows = "0";
    std::string nested = "x";
    for (int day = 0; day < 40; ++day) {
        windows += " + (" + std::to_string(day) + " < x < 100)";
        nested = "(0 < " + nested + " < 1)";
    }
    CHECK(values_of(windows, 30.5, 0).front() == 31);
    const LimitScope scope(Limits(Limits::Settings{{"CORDON_MAX_TERMS", "10000"}}));
    CHECK_THAT(error_of([&] { values_of(nested, 0, 0); }), contains("CORDON_MAX_TERMS"));
}

TEST_CASE("composed functions agree with the C library, also where digits could cancel") {
    const auto check = [](const char* text, double x, long double exact) {
        const auto expected = static_cast<double>(exact);
        for (const double value : values_of(text, x, 0)) {
            CAPTURE(text, x, value, expected);
            CHECK((value == expected || (std::isnan(value) && std::isnan(expected)) ||
                   std::abs(value / expected - 1) < 2.3e-15));
        }
    };
    for (const double size : {0.0, 1e-300, 1e-17, 3e-9, 0.2, 0.25, 0.5, 0.5 + 1e-12, 1 - 1e-13, 1.0,
                              1.5707963, 30.0, 700.0, infinity, missing}) {
        for (const double x : {size, -size}) {
            const long double wide = x;
            check("tan(x)", x, std::tan(wide));
            check("sinh(x)", x, std::sinh(wide));
            check("cosh(x)", x, std::cosh(wide));
            check("atanh(x)", x, std::atanh(wide));
            check("log1p(x)", x, std::log1p(wide));
            check("expm1(x)", x, std::expm1(wide));
            check("expit(x)", x, 1 / (1 + std::exp(-wide)));
            check("logit(x)", x,
                  x < 0.4 ? std::log(wide / (1 - wide)) : 2 * std::atanh(2 * wide - 1));
        }
    }
}

TEST_CASE("a missing function is not answered with a different one") {
    const auto said = [](const std::string& name) {
        return error_of([&] { values_of(name + "(x)", 0, 0); });
    };
    for (const char* name : {"acos", "asinh", "atan", "sinc", "exp2", "cbrt", "mode"}) {
        CHECK_THAT(said(name), !contains("Did you mean") && contains("cosh, exp"));
    }
    CHECK_THAT(said("Sqtr"), contains("Did you mean \"sqrt\""));
    CHECK_THAT(said("plogis"), contains("expit(x)"));
    CHECK_THAT(said("sign"), contains("(x > 0) - (x < 0)"));
    CHECK(values_of("(x > 0) - (x < 0)", -3, 0).front() == -1);
}

TEST_CASE("a sign pasted from a paper is named, with what to type") {
    CHECK_THAT(error_of([] { values_of("x \u2212 1", 0, 0); }), contains("Type - in"));
    CHECK_THAT(error_of([] { values_of("2\u00D7x", 0, 0); }), contains("Type * in"));
    CHECK_THAT(error_of([] { values_of("x\u2264y", 0, 0); }), contains("Type <= in"));
}

} // namespace cordon::test
