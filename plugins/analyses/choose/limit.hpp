// A limit on one column, at one level or at several.
#pragma once

#include <cordon/sdk/formula.hpp>

#include <charconv>
#include <string>
#include <vector>

namespace cordon::choose {

struct Level {
    enum class Kind : std::uint8_t { none, absolute, quantile };

    std::string name;
    std::string path;
    Kind kind = Kind::none;
    double value = missing; ///< The bound, or the quantile's probability.
};

struct Limit {
    std::string name;
    Formula of;
    bool at_least = false;
    bool has_levels = false; ///< Whether the result needs a column to tell them apart.
    bool named = false;      ///< Whether the levels have names of their own.
    std::vector<Level> levels{};
};

/// A number, a date, `none`, or a percentile such as `q25`.
inline Level read_level(const Value& value) {
    Level level{value.given() ? value.text() : "none", value.path()};
    const std::string& text = level.name;
    if (value.is_number() || value.is_date()) {
        level.kind = Level::Kind::absolute;
        level.value = value.date();
    } else if (text != "none") {
        const char* end = text.data() + text.size();
        double percent = missing;
        const bool is_percentile = text.starts_with('q') && !text.starts_with("q0.") &&
                                   std::from_chars(text.data() + 1, end, percent).ptr == end;
        if (!is_percentile || !(percent >= 0 && percent <= 100)) {
            value.refuse('"' + text + "\" is not a limit",
                         "Write a number, none, or a percentile from q0 to q100, such as q25.");
        }
        level.kind = Level::Kind::quantile;
        level.value = percent / 100;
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
