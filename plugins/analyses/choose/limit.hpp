// A limit on one column, at one level or at several.
#pragma once

#include <cordon/sdk/formula.hpp>

#include <charconv>
#include <cmath>
#include <string>
#include <vector>

namespace cordon::choose {

struct Level {
    enum class Kind : std::uint8_t { none, absolute, quantile };

    std::string name;
    std::string path;
    Kind kind = Kind::none;
    double value = missing; ///< The bound, or the quantile's probability.
    bool is_date = false;
};

struct Limit {
    std::string name;
    Formula of;
    bool at_least = false;
    bool has_levels = false; ///< Whether the result needs a column to tell them apart.
    bool named = false;      ///< Whether the levels have names of their own.
    std::vector<Level> levels{};
};

/// The probability in a name such as `q05`, `q25` or `q975`, which has its digits after the point
/// as the columns of quantiles do. NaN for any other text: q5 might mean 5% or 50%, and q100 is not
/// meant as 10%.
inline double quantile_named(const std::string& name) {
    if (name.size() < 3 || name.front() != 'q' || (name.size() > 3 && name.back() == '0') ||
        name.find_first_not_of("0123456789", 1) != std::string::npos) {
        return missing;
    }
    const std::string decimal = "0." + name.substr(1);
    double probability = missing;
    std::from_chars(decimal.data(), decimal.data() + decimal.size(), probability);
    return probability;
}

/// A number, a date, `none`, or a quantile.
inline Level read_level(const Value& value) {
    Level level{value.given() ? value.text() : "none", value.path()};
    if (value.is_number() || value.is_date()) {
        level.kind = Level::Kind::absolute;
        level.value = value.date();
        level.is_date = value.is_date();
    } else if (level.name != "none") {
        level.kind = Level::Kind::quantile;
        level.value = quantile_named(level.name);
        if (std::isnan(level.value)) {
            value.refuse('"' + level.name + "\" is not a limit",
                         "Write a number, none, or a quantile, such as q25 for 25%, q05 for 5% or "
                         "q975 for 97.5%.");
        }
    }
    return level;
}

inline void read_levels(const Value& bounds, Limit& limit) {
    limit.named = bounds.is_map();
    limit.has_levels = bounds.is_map() || bounds.is_list();
    for (const Value& bound : limit.has_levels ? bounds.items() : std::vector{bounds}) {
        limit.levels.push_back(read_level(bound));
        if (limit.named) {
            limit.levels.back().name = bound.key();
        }
    }
    if (limit.levels.empty()) {
        bounds.refuse("limit \"" + limit.name + "\" has no level",
                      "Give one, or remove the limit.");
    }
}

/// `COLUMN: BOUNDS`, or `NAME: {of: COLUMN, at_most: BOUNDS}`, or the same with `at_least`.
inline Limit read_limit(const Setup& setup, const Value& value) {
    Limit limit{value.key(), Formula(setup, value.key(), value.path())};
    if (!value.is_map()) {
        read_levels(value, limit);
        return limit;
    }
    const char* example = "Write, for example: {of: deaths, at_most: {low: q25, high: none}}";
    for (const Value& item : value.items()) {
        if (item.key() == "of") {
            limit.of = Formula(setup, item);
        } else if (item.key() != "at_most" && item.key() != "at_least") {
            item.refuse("a limit has no key \"" + item.key() + '"', example);
        } else if (!limit.levels.empty()) {
            item.refuse("a limit takes at_most or at_least, not both", "Write two limits.");
        } else {
            limit.at_least = item.key() == "at_least";
            read_levels(item, limit);
        }
    }
    if (limit.levels.empty()) {
        value.refuse("limit \"" + limit.name + "\" needs at_most or at_least", example);
    }
    return limit;
}

} // namespace cordon::choose
