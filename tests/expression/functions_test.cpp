#include "expression/functions.hpp"
#include "expression/routine.hpp"
#include "support/catch.hpp"

#include <sleef.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace cordon::test {
namespace {

long double by_libm(Operation operation, long double x, long double y) {
    switch (operation) {
    case Operation::sin: return std::sin(x);
    case Operation::cos: return std::cos(x);
    case Operation::exp: return std::exp(x);
    case Operation::log: return std::log(x);
    case Operation::log10: return std::log10(x);
    case Operation::tanh: return std::tanh(x);
    case Operation::round: return std::round(x);
    default: return std::pow(x, y);
    }
}

bool is_within_ulps(double value, long double truth, double ulps) {
    const auto rounded = static_cast<double>(truth);
    if (!std::isfinite(rounded)) {
        return std::isnan(rounded) ? std::isnan(value) : value == rounded;
    }
    const double size = std::abs(rounded);
    return std::abs(value - truth) <= ulps * (size - std::nextafter(size, -1.0));
}

/// Pairs of special values, and then of random ones of every size.
std::vector<double> argument_pairs() {
    constexpr std::array special{0.0,  -0.0,     1.0,   -1.0,     0.5,       -0.5,   2.0,
                                 -3.0, 1e7,      1.1e7, -1e15,    1e22,      1e300,  5e-324,
                                 M_PI, M_PI / 2, 710.0, infinity, -infinity, missing};
    std::vector<double> pairs;
    for (const double x : special) {
        for (const double y : special) {
            pairs.insert(pairs.end(), {x, y});
        }
    }
    std::mt19937 random(1);
    const auto draw = [&](int least, unsigned span) {
        const double fraction = static_cast<double>(random()) / 0x7FFF'FFFF - 1;
        return std::ldexp(fraction, least + static_cast<int>(random() % span));
    };
    for (int pair = 0; pair < 4000; ++pair) {
        pairs.insert(pairs.end(), {draw(-12, pair < 3000 ? 35 : 70), draw(-3, 8)});
    }
    return pairs;
}

} // namespace

TEST_CASE("functions agree with long-double libm, at special and huge arguments too") {
    using enum Operation;
    const Operation operation = GENERATE(sin, cos, exp, log, log10, tanh, round, power);
    Graph graph;
    const std::array terms{graph.apply(operation, graph.input(0, 0), graph.input(0, 1))};
    const std::vector<double> pairs = argument_pairs();
    for (std::uint32_t set = 0; set <= best_instruction_set(); ++set) {
        Routine routine(graph, terms, set);
        routine.make_native(usual_lanes);
        const std::vector<double> values =
            routine.run_on_records(pairs.data(), 2, pairs.size() / 2);
        for (std::size_t index = 0; index < values.size(); ++index) {
            const double x = pairs[2 * index];
            const double y = pairs[2 * index + 1];
            if (!is_within_ulps(values[index], by_libm(operation, x, y), 4)) {
                CAPTURE(operation, set, x, y, values[index]);
                FAIL_CHECK("not within four units in the last place");
            }
        }
    }
}

TEST_CASE("portable functions have the bits of SLEEF's plain C, which any processor runs") {
    const std::vector<double> pairs = argument_pairs();
    const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
    std::size_t differences = 0;
    for (std::size_t index = 0; index < pairs.size(); index += 2) {
        const double x = pairs[index];
        const double y = pairs[index + 1];
        const bool agree = same(fold(Operation::power, x, y), Sleef_cinz_powd1_u10purec(x, y)) &&
                           same(fold(Operation::tanh, x), Sleef_cinz_tanhd1_u35purec(x)) &&
                           same(fold(Operation::log10, x), Sleef_cinz_log10d1_u10purec(x));
        differences += agree ? 0 : 1;
    }
    CHECK(differences == 0);
}

TEST_CASE("powers of ten, their logarithms and the ends of a wave are exact") {
    const auto apply = [](std::uint32_t set, Operation operation, double a, double b = 0) {
        double result = 0;
        apply_function({operation, 1, &a, &b, &result}, set);
        return result;
    };
    for (std::uint32_t set = 0; set <= best_instruction_set(); ++set) {
        double power = 1;
        for (int exponent = 0; exponent <= 22; ++exponent, power *= 10) {
            CAPTURE(set, exponent);
            CHECK(apply(set, Operation::power, 10, exponent) == power);
            CHECK(apply(set, Operation::power, -2, exponent) ==
                  std::ldexp(exponent % 2 == 0 ? 1 : -1, exponent));
            CHECK(apply(set, Operation::log10, power) == exponent);
        }
        CHECK(apply(set, Operation::cos, 0) == 1);
        CHECK(apply(set, Operation::cos, M_PI) == -1);
        CHECK(apply(set, Operation::sin, M_PI / 2) == 1);
    }
}

TEST_CASE("a small whole power is made of products") {
    const int exponent = GENERATE(-8, -3, -1, 2, 3, 4, 5, 6, 7, 8);
    Graph graph;
    const std::array terms{
        graph.apply(Operation::power, graph.input(0, 0), graph.constant(exponent))};
    CHECK(graph[terms[0]].operation != Operation::power);
    const std::array bases{-1.7, 0.3, 12345.678, 0.0, -0.0, infinity, -infinity, missing};
    const std::vector<double> values =
        Routine(graph, terms).run_on_records(bases.data(), 1, bases.size());
    for (std::size_t index = 0; index < bases.size(); ++index) {
        CAPTURE(exponent, bases[index]);
        CHECK(is_within_ulps(values[index], by_libm(Operation::power, bases[index], exponent), 8));
    }
}

TEST_CASE("a division by a constant has the digits of a division") {
    const double divisor =
        GENERATE(3.0, -7.0, 49.0, 2.0, -0.25, 365.25, 1e6, 4294967295.0, 5.2, 0.0);
    Graph graph;
    const std::array terms{
        graph.apply(Operation::divide, graph.input(0, 0), graph.constant(divisor))};
    std::vector<double> values = argument_pairs();
    std::erase(values, 5e-324);
    values.insert(values.end(), {divisor, 12345 * divisor});
    const std::vector<double> quotients = Routine(graph, terms, best_instruction_set())
                                              .run_on_records(values.data(), 1, values.size());
    CAPTURE(divisor);
    CHECK(std::ranges::equal(values, quotients, [&](double x, double quotient) {
        return std::isnan(x / divisor)
                   ? std::isnan(quotient)
                   : quotient == x / divisor && std::signbit(quotient) == std::signbit(x / divisor);
    }));
}

TEST_CASE("the SDK's sin and cos agree with libm, and are undefined beyond their range") {
    for (int step = -1000; step <= 1000; ++step) {
        const double x = step * std::abs(step) * 0.37;
        CHECK(is_within_ulps(cordon::sin(x), by_libm(Operation::sin, x, 0), 3));
        CHECK(is_within_ulps(cordon::cos(x), by_libm(Operation::cos, x, 0), 3));
    }
    CHECK(std::isnan(cordon::cos(1.1e7)));
    CHECK(std::isnan(cordon::sin(-infinity)));
}

} // namespace cordon::test
