// Distributions, as `draw`, `prior` and `delay` write them.
#include "core/encoding.hpp"
#include "document/yaml.hpp"
#include "scenario/distribution.hpp"
#include "targets.hpp"

#include <cmath>

namespace cordon::fuzz {
namespace {

void check_draws(Distribution drawn, const Range& range) {
    Input target;
    target.name = "x";
    target.range = range;
    Notes notes;
    drawn.confine(target, {18'000}, notes);
    for (const double level : {1e-12, 0.05, 0.5, 0.95, 1 - 1e-12}) {
        double value = missing;
        if (drawn.following()) {
            const std::vector<double> numbers(drawn.following()->numbers().size(), level);
            const Distribution::Drawn made = drawn.at(level, numbers);
            if (!made.fault.empty()) {
                continue;
            }
            value = made.value;
        } else {
            value = drawn.at(level);
            drawn.law().log_density(value);
            drawn.law().log_density_slopes(value);
        }
        require(std::isfinite(value) && value >= range.minimum && value <= range.maximum,
                "a draw is a number within its range");
    }
}

} // namespace

void law(std::string_view bytes) {
    const Node root = parse_yaml({"s.yaml", "x: " + to_utf8(bytes, "s.yaml")});
    const Distribution drawn(root.as_map().front(), {18'000});
    accepted([&] { check_draws(drawn, any_number); });
    check_draws(drawn, {0, 1});
}

} // namespace cordon::fuzz
