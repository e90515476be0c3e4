// Studies whose outcomes are plain expressions of the scenario's parameters.
#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>
#include <numbers>

namespace cordon::test {

/// The model is only there to be run.
inline std::string arithmetic(const std::string& rest) {
    return "model: {plugin: compartments, daily: true, initial: {X: 1}, flows: {X ->: 0 * X}}\n"
           "horizon: 1\noutput: {trajectory: false}\n" +
           rest;
}

/// The number in `column` of the `nth` row whose `key` is `name`.
inline double looked_up(const Table& table, const std::string& key, const std::string& name,
                        const std::string& column, std::size_t nth = 0) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (table.find(key)->texts.at(row) == name && nth-- == 0) {
            return table.find(column)->numbers.at(row);
        }
    }
    throw std::runtime_error("no row has " + name);
}

inline double normal_below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }
inline double normal_density(double z) {
    return std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
}

/// What it is worth to learn a normal advantage: E[max(x, 0)] - max(E[x], 0).
inline double normal_worth(double mean, double sd) {
    const double z = std::abs(mean) / sd;
    return sd * (normal_density(z) - z * normal_below(-z));
}

/// What the program printed, on one line.
inline std::string printed(const Study& study) {
    std::string text = study.exit().out;
    std::ranges::replace(text, '\n', ' ');
    return text;
}

} // namespace cordon::test
