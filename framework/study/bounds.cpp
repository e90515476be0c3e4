#include "study/bounds.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

/// `read` turns a bound into a number.
template <class Read>
search::Range read_range(const Node& entry, Read read) {
    if (!entry.is_map()) {
        entry.refuse(in_quotes(entry.key) + " needs the bounds to search between",
                     fmt::format("Write them as in: {}: {{min: 0, max: 1}}", entry.key));
    }
    entry.allow_keys("a varied value", {"min", "max", "scale"});
    const Node& min = entry.at("min", "0");
    const Node& max = entry.at("max", "1");
    const Node* scale = entry.find("scale");
    const search::Range range{read(min), read(max),
                              scale != nullptr && scale->as_choice({"linear", "log"}) == 1};
    if (range.min > range.max) {
        max.refuse(fmt::format("max is below min, which is {}", min.text), "Swap them.");
    }
    if (range.log && range.min <= 0) {
        min.refuse("a log scale cannot reach 0", "Give a min above 0, such as 1e-6.");
    }
    return range;
}

} // namespace

double number_or_day(const Node& value, double start_date) {
    return value.is_scalar() && parse_iso_date(trim(value.text)) ? value.as_day(start_date)
                                                                 : value.as_number();
}

void declare_bounds(const Node& scenario, const Node& vary, Needs& needs) {
    if (!vary.is_map() || vary.items.empty()) {
        vary.refuse("\"vary\" must map paths to their bounds",
                    "Write it as in: vary: {policy.severity: {min: 0, max: 1}}");
    }
    if (vary.items.size() > limits::varied.value()) {
        throw over_limit(limits::varied, vary.key_where, "the search is", "Vary fewer values.");
    }
    const double start_date = start_date_of(scenario);
    for (const Node& entry : vary.items) {
        const search::Range range =
            read_range(entry, [&](const Node& bound) { return number_or_day(bound, start_date); });
        needs.varied.push_back({entry.key,
                                Node::scalar(fmt::format("{}", range.at(0.5)), entry.where),
                                entry.key_where});
    }
}

std::size_t read_evaluations(const Node& block, std::size_t usual) {
    const Node* given = section(block, "evaluations");
    return given != nullptr ? static_cast<std::size_t>(given->as_integer(10, 1'000'000'000))
                            : usual;
}

Bounds::Bounds(const Node& vary, const Simulation& simulation) {
    for (const Node& entry : vary.items) {
        const std::size_t input = simulation.input(entry.key, entry.key_where);
        if (std::ranges::count(inputs, input) > 0) {
            entry.refuse_key(in_quotes(simulation.inputs()[input].name) + " is varied twice",
                             "Remove one of them.");
        }
        inputs.push_back(input);
        ranges.push_back(read_range(
            entry, [&](const Node& bound) { return simulation.read_value(input, bound); }));
    }
}

search::Point Bounds::values_in(std::span<const double> point) const {
    search::Point values(inputs.size());
    std::ranges::transform(inputs, values.begin(), [&](std::size_t input) { return point[input]; });
    return values;
}

std::vector<double> Bounds::points_from(std::span<const double> point,
                                        const search::Points& candidates) const {
    std::vector<double> points;
    points.reserve(candidates.size() * point.size());
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        points.insert(points.end(), point.begin(), point.end());
        for (std::size_t k = 0; k < inputs.size(); ++k) {
            points[i * point.size() + inputs[k]] = candidates[i][k];
        }
    }
    return points;
}

} // namespace cordon
