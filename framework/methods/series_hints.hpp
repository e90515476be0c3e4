// What a series' name and course suggest that it is. Whoever acts on a hint must say so in the run.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon::hints {

/// In a plugin's table, the titles of columns that were reported for several days at a time, and
/// whose kind the scenario leaves open. Only the plugin knows whether the guess suits their use.
inline constexpr std::string_view divided_title = "Taken for counts, and divided among days";
inline constexpr std::string_view repeated_title = "Taken for readings, and repeated on each day";

/// The words of a header in lower case: "ICU beds", "icu_beds" and "icuBeds" give the same two.
inline std::vector<std::string> words_of(std::string_view header) {
    const auto is_lower = [](char letter) { return letter >= 'a' && letter <= 'z'; };
    std::vector<std::string> words{""};
    char before = ' ';
    for (const char letter : header) {
        const bool is_upper = letter >= 'A' && letter <= 'Z';
        const bool is_letter =
            is_upper || is_lower(letter) || static_cast<unsigned char>(letter) >= 0x80;
        if (!words.back().empty() && (!is_letter || (is_upper && is_lower(before)))) {
            words.emplace_back();
        }
        if (is_letter) {
            words.back() += is_upper ? static_cast<char>(letter - 'A' + 'a') : letter;
        } else if (letter == '%') {
            words.insert(words.end() - 1, "percent");
        }
        before = letter;
    }
    return words;
}

inline bool has_word(std::string_view header, std::initializer_list<std::string_view> wanted) {
    return std::ranges::any_of(words_of(header), [&](const std::string& word) {
        return std::ranges::find(wanted, word) != wanted.end();
    });
}

/// As `new_cases`, `doses` or `icu_admissions`.
inline bool is_named_as_count(std::string_view header) {
    return has_word(header, {"new", "dose", "doses", "vaccinations", "admissions", "admitted",
                             "discharges", "arrivals", "imports", "imported", "births", "deaths"});
}

/// As `positivity_rate`, `% ILI` or `in_icu`: a ratio, or a level at one moment.
inline bool is_named_as_reading(std::string_view header) {
    // "Cases per week" are a week's count, where "cases per day" are the same on each of its days.
    if (header.starts_with("new_") ||
        (has_word(header, {"per"}) && has_word(header, {"week", "month"}))) {
        return false;
    }
    return has_word(header, {"rate",           "rates",    "ratio",        "percent",
                             "percentage",     "pct",      "per",          "share",
                             "proportion",     "fraction", "positivity",   "prevalence",
                             "seroprevalence", "coverage", "index",        "mean",
                             "average",        "avg",      "median",       "level",
                             "temperature",    "humidity", "concentration"}) ||
           has_word(header, {"reduction", "mitigation", "efficacy", "effectiveness", "compliance",
                             "adherence", "probability", "multiplier", "tier"}) ||
           (!is_named_as_count(header) &&
            has_word(header, {"bed", "beds", "icu", "occupancy", "occupied", "capacity", "active",
                              "current", "currently", "population", "stringency", "mobility"})) ||
           header == "in_hospital" || header.find("100000") != std::string_view::npos ||
           header.find("100k") != std::string_view::npos;
}

/// As `Cumulative_cases`, `cumDeaths`, `Kum_antal_fall` or `casos_acumulados`.
inline bool is_named_as_cumulative(std::string_view header) {
    return has_word(header, {"cum", "kum", "acum"}) ||
           std::ranges::any_of(words_of(header), [](const std::string& word) {
               return word.find("cumul") != std::string::npos || word.starts_with("kumul");
           });
}

/// "Total" may also mean the sum of several groups' counts.
inline bool is_named_as_total(std::string_view header) {
    return is_named_as_cumulative(header) || has_word(header, {"total", "totals"});
}

/// Whether `values`, one a day with NaN for none, rise as a running total does: all but without
/// falls, and for longer than counts do. A header such as "total" needs less evidence.
inline bool looks_like_running_total(std::string_view header, std::span<const double> values) {
    std::size_t rises = 0;
    std::size_t falls = 0;
    double risen = 0;
    double fallen = 0;
    std::size_t first = values.size();
    std::size_t last = 0;
    for (std::size_t day = 0; day < values.size(); ++day) {
        if (std::isnan(values[day])) {
            continue;
        }
        const double change = first < day ? values[day] - values[last] : 0;
        rises += change > 0 ? 1 : 0;
        falls += change < 0 ? 1 : 0;
        (change > 0 ? risen : fallen) += std::abs(change);
        first = std::min(first, day);
        last = day;
    }
    // Revisions are rare and small. Counts that merely grow fall more often, by chance alone.
    const bool is_named = is_named_as_total(header) ||
                          has_word(header, {"confirmed", "recovered", "vaccinated", "boosted"});
    const bool rarely_falls = (is_named ? 4 : 10) * falls <= rises && fallen <= 0.25 * risen;
    // Counts fall at least once in three weeks, or in ten reports, outside an epidemic's take-off.
    const bool is_long = rises >= 10 || (rises >= 5 && last - first >= 21);
    return !header.starts_with("new_") && rarely_falls && (is_named ? rises >= 2 : is_long);
}

} // namespace cordon::hints
