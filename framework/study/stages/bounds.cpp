#include "study/stages/bounds.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

namespace cordon {

void declare_bounds(std::span<const VariedPath> vary, Needs& needs) {
    for (const VariedPath& varied : vary) {
        needs.varied.push_back({varied.path,
                                Node::scalar(fmt::format("{}", varied.range.at(0.5)), varied.where),
                                varied.where});
    }
}

Bounds::Bounds(std::span<const VariedPath> vary, const Simulation& simulation) {
    for (const VariedPath& varied : vary) {
        const std::size_t input = simulation.input(varied.path, varied.where);
        if (std::ranges::count(inputs, input) > 0) {
            throw InputError(varied.where,
                             in_quotes(simulation.inputs()[input].name) + " is varied twice",
                             "Remove one of them.");
        }
        inputs.push_back(input);
        ranges.push_back({simulation.read_value(input, varied.min),
                          simulation.read_value(input, varied.max), varied.range.log});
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
