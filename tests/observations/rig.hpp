// Fits of small invented files, as a user runs them.
#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>
#include <functional>

namespace cordon::test {

/// A file's text: `header`, and then for each day its number and `cells(day)`.
inline std::string by_day(const std::string& header, int first, int last,
                          const std::function<std::string(int)>& cells, int step = 1) {
    std::string text = header + '\n';
    for (int day = first; day <= last; day += step) {
        text += std::to_string(day) + ',' + cells(day) + '\n';
    }
    return text;
}

/// Runs `keys`, the inside of a scenario in flow style, on one file with these `settings`.
inline Study fit_to(const std::string& file, const std::string& keys,
                    const std::vector<std::string>& changes = {},
                    const std::string& settings = "") {
    const TempDir dir;
    return Study("{horizon: 10, data: [{file: " + dir.write("d.csv", file).string() + settings +
                     "}], " + keys + '}',
                 changes);
}

/// Events come at the rate a exp(r t), and C counts them. `x` is a level that stays at a.
inline std::string growth(const std::string& fit, const std::string& vary = "",
                          const std::string& more = "") {
    return "model: {plugin: compartments, parameters: {a: 1, r: 0, w: 2}, initial: {C: 0}, "
           "outputs: {x: a + 0 * C}, flows: {-> C: a * exp(r * t)}}, "
           "calibrate: {fit: {" +
           fit + "}, vary: {model.parameters.a: {min: 0.001, max: 1000, scale: log}" + vary + '}' +
           more + '}';
}

inline std::vector<double> cells(const Study& study, const std::string& table,
                                 const std::string& column) {
    const Table found = study.table(table);
    REQUIRE(found.find(column) != nullptr);
    return found.find(column)->numbers;
}

inline void check_refusal(const Study& study, const std::string& words) {
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(words));
}

} // namespace cordon::test
