#include "data/layout.hpp"

#include "core/text.hpp"
#include "table/records.hpp"

#include <algorithm>

namespace cordon::data {
namespace {

std::vector<Layout> our_world_in_data() {
    return {
        {.id = "owid",
         .title = "Our World in Data",
         .signature = {"location|country", "date", "total_cases", "total_cases_per_million"},
         .place = {"location|country"},
         .country_code = "iso_code|code",
         .series = {{"cases", "total_cases"},
                    {"deaths", "total_deaths"},
                    {"tests", "total_tests"},
                    {"stringency", "stringency_index"}}},
        {.id = "owid_testing",
         .title = "Our World in Data, testing",
         .signature = {"Entity", "Date", "Cumulative total"},
         .place = {"Entity"},
         .country_code = "ISO code",
         .series = {{"tests", "Cumulative total"}},
         .unused = {"Source URL", "Source label", "Notes"},
         .units = {"tests performed", "samples tested", "units unclear", "people tested"}},
        {.id = "owid_chart",
         .title = "Our World in Data, a chart's data",
         .signature = {"Entity", "Code", "Date|Day"},
         .place = {"Entity"},
         .country_code = "Code",
         .series = {{"stringency", "stringency_index|Stringency index (weighted average)"}}},
    };
}

std::vector<Layout> oxford() {
    const Layout::Pairs totals{{"Jurisdiction", "NAT_TOTAL|STATE_TOTAL|CITY_TOTAL"}};
    return {
        {.id = "oxford",
         .title = "Oxford Government Response Tracker",
         .signature = {"CountryName", "CountryCode", "Date", "ConfirmedCases"},
         .place = {"CountryName", "RegionName", "CityName"},
         .country_code = "CountryCode",
         .part_code = "RegionCode",
         .series = {{"cases", "ConfirmedCases"},
                    {"deaths", "ConfirmedDeaths"},
                    {"stringency",
                     "StringencyIndex|StringencyIndex_Average|StringencyIndex_WeightedAverage"}},
         .unused = {"CityCode"},
         .where = totals},
        {.id = "oxford_wide",
         .title = "Oxford Government Response Tracker",
         .signature = {"country_name|#1", "country_code|#2", "01Jan2020"},
         .place = {"country_name|#1", "region_name", "city_name"},
         .country_code = "country_code|#2",
         .part_code = "region_code",
         .unused = {"city_code"},
         .where = totals},
    };
}

std::vector<Layout> others() {
    return {
        {.id = "jhu",
         .title = "Johns Hopkins",
         .signature = {"Country/Region|Country_Region", "Province/State|Province_State"},
         .place = {"Country/Region|Country_Region", "Province/State|Province_State", "Admin2"},
         .unused = {"Lat", "Long", "UID", "iso2", "iso3", "code3", "FIPS", "Combined_Key"},
         .sums_parts = true},
        {.id = "google",
         .title = "Google Community Mobility Reports",
         .signature = {"country_region_code", "country_region", "sub_region_1", "date"},
         .place = {"country_region", "sub_region_1", "sub_region_2", "metro_area"},
         .country_code = "country_region_code",
         .part_code = "iso_3166_2_code",
         .series = {{"mobility_retail_and_recreation",
                     "retail_and_recreation_percent_change_from_baseline"},
                    {"mobility_grocery_and_pharmacy",
                     "grocery_and_pharmacy_percent_change_from_baseline"},
                    {"mobility_parks", "parks_percent_change_from_baseline"},
                    {"mobility_transit_stations", "transit_stations_percent_change_from_baseline"},
                    {"mobility_workplaces", "workplaces_percent_change_from_baseline"},
                    {"mobility_residential", "residential_percent_change_from_baseline"}},
         .unused = {"census_fips_code", "place_id"}},
        {.id = "covid_tracking",
         .title = "The COVID Tracking Project",
         .signature = {"date", "state", "positive", "positiveIncrease"},
         .place = {"state"},
         .within = "US",
         .series = {{"cases", "positive"},
                    {"deaths", "death"},
                    {"tests", "totalTestResults"},
                    {"new_cases", "positiveIncrease"},
                    {"new_deaths", "deathIncrease"},
                    {"new_tests", "totalTestResultsIncrease"}},
         .unused = {"fips", "hash", "lastUpdateEt", "dateModified", "checkTimeEt", "dateChecked"}},
        {.id = "spf",
         .title = "Santé publique France, hospitals",
         .signature = {"dep", "jour", "hosp|incid_hosp", "rea|incid_rea"},
         .place = {"dep"},
         .within = "FR",
         .series = {{"deaths", "dc"}, {"new_deaths", "incid_dc"}},
         .unused = {"sexe"},
         .where = {{"sexe", "0"}}},
        {.id = "plain",
         .title = "a plain table",
         .place = {"country|country_name|countriesAndTerritories|pays|land",
                   "region|location|entity|state|province|area|area_name|place|région",
                   "county|district|city"},
         .country_code = "iso_code|iso3|iso2|country_code"},
    };
}

} // namespace

std::span<const Layout> layouts() {
    static const std::vector<Layout> all = [] {
        std::vector<Layout> joined;
        for (const auto& group : {our_world_in_data(), oxford(), others()}) {
            joined.insert(joined.end(), group.begin(), group.end());
        }
        return joined;
    }();
    return all;
}

const Layout& recognise_layout(std::span<const std::string> header) {
    return *std::ranges::find_if(layouts(), [&](const Layout& layout) {
        return std::ranges::all_of(layout.signature, [&](std::string_view alternatives) {
            return find_column(alternatives, header).has_value();
        });
    });
}

std::optional<std::size_t> find_column(std::string_view alternatives,
                                       std::span<const std::string> header) {
    for (const std::string_view name : split(alternatives, '|')) {
        if (name.starts_with('#')) {
            const auto position = static_cast<std::size_t>(name[1] - '1');
            if (position < header.size() && header[position].empty()) {
                return position;
            }
        } else if (const auto index = name.empty() ? std::nullopt : find_header(name, header)) {
            return index;
        }
    }
    return std::nullopt;
}

} // namespace cordon::data
