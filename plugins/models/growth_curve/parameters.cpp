#include "parameters.hpp"

#include <string>

namespace cordon::curves {
namespace {

Constraint& constraint_named(Constraints& all, const Value& item, std::size_t waves) {
    const std::string key = item.key();
    if (key == "delta") {
        return all.delta;
    }
    for (std::size_t i = 0; i < waves; ++i) {
        const std::string n = std::to_string(i + 1);
        if (key == "K" + n || key == "r" + n || key == "tau" + n) {
            all.waves.resize(std::max(all.waves.size(), i + 1));
            WaveConstraints& wave = all.waves[i];
            if (key == "K" + n) {
                return wave.level;
            }
            return key == "r" + n ? wave.rate : wave.tau;
        }
    }
    item.refuse("the curve has no parameter \"" + key + '"',
                "It has delta, and K1, r1, tau1, K2, ... as far as wave " + std::to_string(waves) +
                    '.');
}

double value_of(const Value& value, const std::string& name, const Timeline& timeline) {
    if (name.starts_with("tau")) {
        return value.is_date() ? timeline.offset_of(value) : value.number();
    }
    if (value.number() < 0) {
        value.refuse(name + " cannot be negative");
    }
    return value.number();
}

void read_bounds(Constraint& constraint, const Value& item, const Timeline& timeline) {
    const char* example = "Write, for example: bounds: {r1: {min: 0.01, max: 0.2}}";
    if (!item.is_map()) {
        item.refuse("bounds are a min, a max or both", example);
    }
    for (const Value& bound : item.items()) {
        if (bound.key() != "min" && bound.key() != "max") {
            bound.refuse("bounds have no key \"" + bound.key() + '"', example);
        }
        (bound.key() == "min" ? constraint.min : constraint.max) =
            value_of(bound, item.key(), timeline);
    }
    if (constraint.min > constraint.max) {
        item.refuse("the min of " + item.key() + " is above its max", example);
    }
}

} // namespace

Constraints read_constraints(const Setup& setup, const Timeline& timeline) {
    const std::size_t waves =
        setup["waves"].given() ? static_cast<std::size_t>(setup["waves"].number()) : most_waves;
    for (const char* name : {"fix", "bounds", "initial"}) {
        if (setup[name].given() && !setup[name].is_map()) {
            setup[name].refuse('"' + std::string(name) + "\" must map parameters to their values",
                               "Write, for example: fix: {r1: 0.06}");
        }
    }
    Constraints all;
    for (const Value& item : setup["bounds"].items()) {
        read_bounds(constraint_named(all, item, waves), item, timeline);
    }
    for (const Value& item : setup["initial"].items()) {
        constraint_named(all, item, waves).initial = value_of(item, item.key(), timeline);
    }
    for (const Value& item : setup["fix"].items()) {
        Constraint& constraint = constraint_named(all, item, waves);
        if (constraint.bounded()) {
            item.refuse(item.key() + " is both fixed and bounded", "Keep one of the two.");
        }
        constraint.min = constraint.max = value_of(item, item.key(), timeline);
    }
    return all;
}

} // namespace cordon::curves
