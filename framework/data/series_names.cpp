#include "data/series_names.hpp"

#include "table/records.hpp"

#include <algorithm>

namespace cordon::data {

bool is_running_total(std::string_view name) {
    return std::ranges::count(running_totals, name) > 0;
}

bool is_daily_count(std::string_view name) { return name.starts_with("new_"); }

bool is_standard_series(std::string_view name) {
    return is_running_total(family_of(name)) || name == "stringency" || name == "population" ||
           name.starts_with("mobility_");
}

bool is_key_column(std::string_view name) {
    return name == "region" || name == "date" || name == "day";
}

std::string_view family_of(std::string_view name) {
    return is_daily_count(name) && is_running_total(name.substr(4)) ? name.substr(4) : name;
}

std::string standard_name(std::string_view header) {
    const std::string folded = fold_header(header);
    for (const char* name :
         {"cases", "deaths", "tests", "new_cases", "new_deaths", "new_tests", "stringency",
          "population", "mobility_retail_and_recreation", "mobility_grocery_and_pharmacy",
          "mobility_parks", "mobility_transit_stations", "mobility_workplaces",
          "mobility_residential"}) {
        if (fold_header(name) == folded) {
            return name;
        }
    }
    return std::string(header);
}

std::string series_in_title(std::string_view title) {
    const std::string folded = fold_header(title);
    const auto has = [&](const char* word) { return folded.find(word) != std::string::npos; };
    if (has("legacy") || has("permillion") || (has("death") && has("cases"))) {
        return {};
    }
    if (has("stringency") || has("recovered")) {
        return has("stringency") ? "stringency" : "recovered";
    }
    const std::string daily = has("newcases") || has("newdeaths") ? "new_" : "";
    if (has("death")) {
        return daily + "deaths";
    }
    return has("confirmed") || has("cases") ? daily + "cases" : "";
}

} // namespace cordon::data
