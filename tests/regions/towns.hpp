// Towns that do not meet, so that each is an epidemic of its own.
#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

#include <fmt/format.h>

#include <string>

namespace cordon::test {

inline double town_r0(int town) { return 1.6 + 0.05 * town; }

inline constexpr const char* town_equations = R"(
  initial: {S: 1000 - I, I: 1, R: 0}
  flows: {S -> I: r0 / 5 * (1 - closure) * S * I / 1000, I -> R: I / 5}
horizon: 200
)";

/// Towns t0, t1 and so on. From 40 on, a run takes a batch to itself.
inline std::string towns(int count, const std::string& model_keys = "") {
    std::string labels;
    std::string r0;
    for (int town = 0; town < count; ++town) {
        labels += fmt::format("{}t{}", town > 0 ? ", " : "", town);
        r0 += fmt::format("{}t{}: {}", town > 0 ? ", " : "", town, town_r0(town));
    }
    return fmt::format(
        "cordon: 1\nmodel:\n  plugin: compartments\n  dimensions: {{town: [{}]}}\n"
        "  parameters: {{r0: {{town: {{{}}}}}}}\n  controls: {{closure: {{by: town}}}}{}{}",
        labels, r0, model_keys, town_equations);
}

inline std::string one_town(int town, const std::string& model_keys = "") {
    return fmt::format("cordon: 1\nmodel:\n  plugin: compartments\n  parameters: {{r0: {}}}\n"
                       "  controls: {{closure: {{}}}}{}{}",
                       town_r0(town), model_keys, town_equations);
}

inline double cell(const Table& table, const std::string& column, std::size_t row) {
    const Column* const found = table.find(column);
    REQUIRE(found != nullptr);
    return found->numbers.at(row);
}

} // namespace cordon::test
