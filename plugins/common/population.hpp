// The setting `population` of a statistical model.
#pragma once

#include <cordon/sdk/about.hpp>
#include <cordon/sdk/formula.hpp>

#include <algorithm>
#include <vector>

namespace cordon {

inline constexpr Setting population_setting{
    "population", Type::expression,
    "population", "The number of people: a column, an expression of columns or a number",
    any_number,   "people"};

/// The population on the latest day that has one above zero, or NaN if no day has.
inline double read_population(const Setup& setup, const Table& input) {
    const Formula formula(setup, setup["population"]);
    if (formula.text() == "population" && input.find("population") == nullptr) {
        formula.refuse("the model needs a population, and the data have none",
                       R"(Set "population", or add a file that has it to "data".)");
    }
    const std::vector<double> people = formula.numbers(input).numbers;
    const auto found = std::find_if(people.rbegin(), people.rend(), [](double n) { return n > 0; });
    return found != people.rend() ? *found : missing;
}

} // namespace cordon
