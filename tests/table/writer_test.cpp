#include "support/catch.hpp"
#include "table/csv_writer.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <random>

namespace cordon::test {

TEST_CASE("numbers are written as fmt's own shortest decimals") {
    Table table;
    std::vector<double>& numbers = table.add({.name = "x"}).numbers;
    std::mt19937_64 random(1);
    for (int turn = 0; turn < 10'000; ++turn) {
        numbers.push_back(std::bit_cast<double>(random()));
        // These have few binary digits, and so often lie halfway between two decimals.
        numbers.push_back(
            std::ldexp(static_cast<double>(random() >> (11 + turn % 50)), -turn % 31));
        numbers.push_back(-static_cast<double>(random() % 1'000'000) / std::pow(10, turn % 22));
    }
    for (int exponent = -324; exponent <= 308; ++exponent) {
        const double power = std::pow(10, exponent);
        numbers.insert(numbers.end(),
                       {std::nextafter(power, 0), power, std::nextafter(power, infinity)});
    }
    numbers.insert(numbers.end(), {0.0, -0.0, infinity, missing});
    std::string by_fmt;
    for (const double number : numbers) {
        by_fmt += std::isnan(number) ? "\n" : fmt::format("{}\n", number + 0.0);
    }
    CHECK((csv_body(table) == by_fmt));
}

} // namespace cordon::test
