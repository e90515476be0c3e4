// Finding a simulation's inputs by their paths, and reading and describing their values.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "study/stages/simulation.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace cordon {

std::vector<std::string> Simulation::paths() const {
    std::vector<std::string> paths;
    for (const Input& input : inputs_) {
        if (!input.is_borrowed) {
            paths.push_back(input.name);
        }
    }
    return paths;
}

std::optional<std::size_t> Simulation::find_any_input(std::string_view path) const {
    const auto exact = std::ranges::find(inputs_, path, &Input::name);
    if (exact != inputs_.end()) {
        return static_cast<std::size_t>(exact - inputs_.begin());
    }
    std::vector<std::string> names(inputs_.size());
    std::ranges::transform(inputs_, names.begin(), &Input::name);
    return match_name(path, names);
}

std::optional<std::size_t> Simulation::find_input(std::string_view path) const {
    const auto index = find_any_input(path);
    return index && inputs_[*index].is_free() ? index : std::nullopt;
}

std::size_t Simulation::input(std::string_view path, const Location& where) const {
    const auto index = find_any_input(path);
    if (index && !inputs_[*index].pinned_by.empty()) {
        const std::string& reader = inputs_[*index].pinned_by;
        throw InputError(where,
                         fmt::format("{} cannot vary freely, because {} reads it and is the same "
                                     "for all the runs of a row",
                                     in_quotes(path), reader),
                         fmt::format("Sweep it, or give {} a number.", reader));
    }
    if (!index || !inputs_[*index].is_free()) {
        throw InputError(where, in_quotes(path) + " is not a number that can vary freely",
                         suggest(path, paths()) +
                             "\nOther settings can be swept, or set in cases.");
    }
    return *index;
}

double Simulation::read_value(std::size_t input, const Node& value) const {
    return read_input(inputs_[input], value, calendar());
}

bool Simulation::is_dated(std::size_t input) const {
    return inputs_[input].is_day() && !std::isnan(start_date());
}

std::string Simulation::describe(std::size_t input, double value, int digits) const {
    const std::string number = format_number(value, digits);
    return is_dated(input) ? fmt::format("{} {} ({})", calendar().unit_name(), number,
                                         format_date(calendar().whole_date_of(value)))
                           : number;
}

std::vector<double> Simulation::point_like(const Simulation& other,
                                           std::span<const double> others_point) const {
    std::vector<double> point = point_;
    std::unordered_map<std::string_view, double> others;
    for (std::size_t index = 0; index < other.inputs_.size(); ++index) {
        others.emplace(other.inputs_[index].name, others_point[index]);
    }
    for (std::size_t index = 0; index < inputs_.size(); ++index) {
        if (const auto same = others.find(inputs_[index].name); same != others.end()) {
            point[index] = same->second;
        }
    }
    return point;
}

} // namespace cordon
