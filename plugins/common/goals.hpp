// The columns that an analysis minimises or maximises.
#pragma once

#include <cordon/sdk/about.hpp>
#include <cordon/sdk/formula.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cordon {

constexpr Setting column_list(const char* name, const char* help, Default fallback = optional) {
    return {.name = name,
            .type = Type::expression,
            .fallback = fallback,
            .help = help,
            .shape = Shape::list};
}

/// The title by which a figure would call the column.
inline const std::string& title_of(const Column& column) {
    return column.title.empty() ? column.name : column.title;
}

/// As "1 row" or "3 rows".
inline std::string count_rows(std::size_t count) {
    return std::to_string(count) + (count == 1 ? " row" : " rows");
}

struct Goal {
    Formula formula;
    bool maximize;

    /// The numbers of this goal's `column`, signed so that less is better. A row of `input` that
    /// has failed gets none: a search's nearest miss has numbers, but breaks its constraints.
    std::vector<double> losses(const Column& column, const Table& input) const {
        const Column* error = input.find("error");
        std::vector<double> losses = column.numbers;
        for (std::size_t row = 0; row < losses.size(); ++row) {
            if (error != nullptr && error->is_text() && !error->is_empty(row)) {
                losses[row] = missing;
            } else if (maximize) {
                losses[row] = -losses[row];
            }
        }
        return losses;
    }
};

/// The lists `minimize` and `maximize`, in that order. There is at least one goal.
inline std::vector<Goal> read_goals(const Setup& setup) {
    std::vector<Goal> goals;
    for (const bool maximize : {false, true}) {
        for (Formula& formula : Formula::list(setup, setup[maximize ? "maximize" : "minimize"])) {
            for (const Goal& earlier : goals) {
                if (earlier.formula.text() == formula.text()) {
                    formula.refuse('"' + formula.text() + "\" is listed twice", "Keep one.");
                }
            }
            goals.push_back({std::move(formula), maximize});
        }
    }
    if (goals.empty()) {
        throw Refusal("", "there is nothing to minimize or maximize",
                      "Name a column, as in: minimize: deaths");
    }
    return goals;
}

} // namespace cordon
