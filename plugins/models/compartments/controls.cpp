// The controls that a model declares, for policies to drive.
#include "models/compartments/description.hpp"

#include <algorithm>
#include <array>
#include <string_view>

namespace cordon::compartments {
namespace {

/// A way to combine overlapping measures, with the defaults that suit it.
struct Rule {
    std::string_view name;
    Combine combine;
    double neutral;
    Range range;
};

constexpr std::array<Rule, 5> rules{{{"remainder", Combine::remainder, 0, share},
                                     {"sum", Combine::sum, 0, non_negative},
                                     {"product", Combine::product, 1, non_negative},
                                     {"max", Combine::max, 0, non_negative},
                                     {"min", Combine::min, 1, non_negative}}};

constexpr const char* rule_help = "Set \"combine\" to remainder (cuts from 0 to 1), sum (amounts), "
                                  "product (factors), max or min.";

const Rule& read_rule(const Value& setting) {
    const std::string name = setting.given() ? setting.text() : "remainder";
    const auto* const rule = std::ranges::find(rules, name, &Rule::name);
    if (rule == rules.end()) {
        setting.refuse(quote(name) + " is no way to combine measures", rule_help);
    }
    return *rule;
}

} // namespace

ControlArray read_control(const Value& item, const Dimensions& dimensions) {
    const char* const keys =
        "It takes combine, neutral, min, max and by, as in {combine: sum, max: "
        "100}; {} is a cut from 0 to 1.";
    if (item.given() && !item.is_map()) {
        item.refuse("the control " + quote(item.key()) + " must be a map", keys);
    }
    allow_keys(item, {"combine", "neutral", "min", "max", "by"}, "a control", keys);
    const Rule& rule = read_rule(item["combine"]);
    const auto number = [&](const char* key, double fallback) {
        return item[key].given() ? item[key].number() : fallback;
    };
    const double neutral = number("neutral", rule.neutral);
    const Range range{number("min", rule.range.minimum), number("max", rule.range.maximum)};
    if (rule.combine == Combine::remainder && (neutral != 0 || range.maximum > 1)) {
        item.refuse("the control " + quote(item.key()) +
                        " is no cut from 0 to 1, so it must say how overlapping measures combine",
                    rule_help);
    }
    if (range.minimum >= range.maximum || neutral < range.minimum || neutral > range.maximum) {
        item.refuse("the control " + quote(item.key()) + " has the neutral value " +
                        to_text(neutral) + " and the range " + to_text(range.minimum) + " to " +
                        to_text(range.maximum),
                    "Set min below max, with neutral between them.");
    }
    return {control(item.key(), item.key() == "mitigation" ? mitigation().title : "", neutral,
                    range, rule.combine),
            dimensions.axes(item["by"])};
}

} // namespace cordon::compartments
