#include "data/place_identity.hpp"

#include "core/text.hpp"

#include <algorithm>

namespace cordon::data {
namespace {

using Level = Place::Level;

/// About half of the codes of states in Spain, Brazil or Germany are also codes of countries, so
/// ten in a row are that by chance once in a thousand files.
constexpr std::size_t codes_that_convince = 10;

/// A place with its names, parents and spellings, but no key yet.
Place spell_place(const PlaceCells& cells) {
    Place place{.name = cells.path.back(), .full_name = cells.path.back()};
    for (std::size_t level = cells.path.size() - 1; level-- > 0;) {
        place.spellings.push_back(fold_name(place.full_name));
        place.full_name += ", " + cells.path[level];
        place.parents.insert(place.parents.begin(), {cells.path[level], cells.headers[level]});
    }
    place.spellings.push_back(fold_name(place.full_name));
    if (!cells.alias.empty()) {
        place.spellings.push_back(fold_name(cells.alias));
    }
    return place;
}

void give_code(Place& place, const KnownPlace& known) {
    place.keys = {std::string(known.code)};
    place.country = known.is_country() ? "" : look_up_country(known.short_code)->code;
}

/// The key of a place that has no code, such as "?ITA/lombardy".
std::string key_below(const Place& parent, const std::string& name) {
    std::string above = parent.keys[0];
    if (parent.keys.size() > 1) {
        above = fold_name(parent.name);
    } else if (parent.has_code() && !is_country_code(above)) {
        above = parent.country + '/' + fold_name(look_up(above).front()->name);
    }
    return (above.starts_with('?') ? "" : "?") + above + '/' + fold_name(name);
}

Place country_place(const KnownPlace& country) {
    return {.name = std::string(country.name),
            .keys = {std::string(country.code)},
            .level = Level::country};
}

bool is_short_code(std::string_view name) { return fold_name(name).size() <= 3; }

/// Identifies `place`, called `name`, as a part of `parent`.
void put_within(Place& place, const Place& parent, const std::string& name) {
    const bool is_in_country = parent.keys.size() == 1 && is_country_code(parent.keys[0]);
    const bool is_in_state = parent.keys.size() == 1 && parent.keys[0].starts_with("US-");
    place.level = std::max(place.level, is_in_state ? Level::county : Level::state);
    place.country = parent.is_guess ? "" : is_in_country ? parent.keys[0] : parent.country;
    place.state = is_in_state && !parent.is_guess ? parent.keys[0] : parent.state;
    place.keys = {key_below(parent, name)};
    if (!is_in_country) {
        return;
    }
    const KnownPlace* known = look_up_within(look_up_country(parent.keys[0])->short_code, name);
    // Washington in a column of counties is not the state. A département is a county's equal.
    if (known != nullptr && known->short_code == "US" && place.level == Level::county) {
        return;
    }
    if (const KnownPlace* named = look_up_country(name);
        known == nullptr && named != nullptr && named->is_territory() && !is_short_code(name)) {
        known = named;
    }
    if (known != nullptr) {
        give_code(place, *known);
        place.level = known->is_country() ? Level::country : place.level;
    }
}

/// The level that a header speaks of, in the languages of the commonest files.
Level level_in_header(const std::string& header) {
    const std::string folded = fold_name(header);
    const auto has = [&](std::string_view words) {
        return std::ranges::any_of(split(words, '|'), [&](std::string_view word) {
            return folded.find(word) != std::string::npos;
        });
    };
    const bool is_country = has("country|countries|pays|iso3|memberstate") || folded == "pais";
    const bool is_state = folded == "uf" || has("state|provin|canton|kanton|bundesland|ccaa|estado|"
                                                "departement|prefecture|oblast|subregion");
    if (is_country) {
        return is_state && !has("memberstate") ? Level::unknown : Level::country;
    }
    if (has("county|district|city|municip|kommun|kreis|town|borough")) {
        return Level::county;
    }
    return is_state ? Level::state : Level::unknown;
}

const KnownPlace* us_state_coded(std::string_view code) {
    return code.size() == 2 ? look_up_within("US", code) : nullptr;
}

/// Four in five, which leaves room for a column's totals and unknowns.
bool is_most(std::size_t some, std::size_t all) { return 5 * some >= 4 * all; }

} // namespace

PlaceCells PlaceCells::first(std::size_t depth) const {
    const auto end = static_cast<std::ptrdiff_t>(depth);
    return {{path.begin(), path.begin() + end}, {headers.begin(), headers.begin() + end}, country};
}

Place published_place(const Layout& layout, const PlaceCells& cells) {
    if (cells.path.empty()) {
        return {};
    }
    Place place = spell_place(cells);
    place.is_published = true;
    if (cells.path.size() > 1) {
        place.level = cells.path.size() > 2 ? Level::county : Level::state;
        put_within(place, published_place(layout, cells.first(cells.path.size() - 1)), place.name);
    } else if (!layout.within.empty()) {
        const KnownPlace& country = *look_up_country(layout.within);
        put_within(place, country_place(country), place.name);
        if (place.has_code()) {
            place.name = look_up(place.keys[0]).front()->name;
            place.full_name = place.name + ", " + std::string(country.name);
            place.spellings.push_back(fold_name(place.full_name));
        }
    } else {
        const KnownPlace* coded = look_up_country(cells.country);
        const KnownPlace* known = coded != nullptr ? coded : look_up_country(place.name);
        place.keys = {known != nullptr ? std::string(known->code) : '?' + fold_name(place.name)};
        place.level = known != nullptr ? Level::country : Level::unknown;
        if (!cells.country.empty()) {
            place.spellings.push_back(fold_name(cells.country));
        }
    }
    return place;
}

Place possible_place(const PlaceCells& cells, const Within& within) {
    if (cells.path.empty()) {
        return {};
    }
    Place place = spell_place(cells);
    for (const std::string& name : {place.name, cells.alias, "US-" + place.name}) {
        for (const KnownPlace* known : look_up(name)) {
            place.keys.emplace_back(known->code);
        }
    }
    for (const std::string& name : {within, cells.country, cells.path[0]}) {
        if (const KnownPlace* country = look_up_country(name)) {
            Place part;
            put_within(part, country_place(*country), place.name);
            place.keys.push_back(part.keys[0]);
            place.spellings.push_back(fold_name(place.full_name + std::string(country->name)));
        }
    }
    if (const KnownPlace* own = cells.path.size() == 1 ? look_up_country(cells.country) : nullptr) {
        place.keys.emplace_back(own->code);
    }
    if (cells.path.size() == 1 && !cells.country.empty()) {
        place.spellings.push_back(fold_name(cells.country));
    }
    return place;
}

void PlainPlaces::count(const PlaceCells& cells) {
    Census& census = columns_[cells.headers[0]];
    const std::string& name = cells.path[0];
    const std::vector<const KnownPlace*> known = look_up(name);
    const bool is_country = look_up_country(name) != nullptr;
    if (is_short_code(name)) {
        ++census.codes;
        census.country_codes += is_country ? 1 : 0;
        census.us_codes += us_state_coded(name) != nullptr ? 1 : 0;
    } else {
        ++census.names;
        if (known.size() == 1 && !known[0]->is_territory()) {
            ++(is_country ? census.country_names : census.state_names);
        }
    }
    census.known_aliases += look_up(cells.alias).empty() ? 0 : 1;
    ++census.by_country[cells.country];
}

Place PlainPlaces::identify(const PlaceCells& cells) const {
    if (cells.path.empty()) {
        return {};
    }
    Place place = spell_place(cells);
    place.level = level_in_header(cells.headers.back());
    if (cells.path.size() > 1) {
        // Countries may be listed under their continents.
        if (const KnownPlace* known = look_up_country(place.name);
            known != nullptr && place.level == Level::country) {
            give_code(place, *known);
        } else {
            put_within(place, identify(cells.first(cells.path.size() - 1)), place.name);
        }
        return place;
    }
    identify_top(place, cells);
    if (place.keys.empty()) {
        place.keys = {'?' + fold_name(place.name)};
        place.level = place.level == Level::country ? Level::unknown : place.level;
    }
    if (const KnownPlace* country = look_up_country(place.country)) {
        place.spellings.push_back(fold_name(place.name + std::string(country->name)));
    }
    return place;
}

void PlainPlaces::identify_top(Place& place, const PlaceCells& cells) const {
    const Census& census = columns_.at(cells.headers[0]);
    const KnownPlace* country = look_up_country(within_);
    // A country's own rows may stand among those of its parts.
    if (country != nullptr &&
        (is_short_code(place.name) || look_up_country(place.name) != country)) {
        put_within(place, country_place(*country), place.name);
        return;
    }
    if (!within_.empty()) {
        place.level = Level::country;
    }
    if (within_.empty() && identify_by_country(place, cells, census)) {
        return;
    }
    // Names in another language say nothing about the codes beside them.
    const bool goes_by_alias = 2 * census.known_aliases >= census.codes + census.names &&
                               (is_short_code(place.name) || look_up(place.name).empty());
    const std::vector<const KnownPlace*> known = look_up(goes_by_alias ? cells.alias : place.name);
    if (place.level == Level::country) {
        if (!known.empty()) {
            give_code(place, *known[0]);
            place.level = known[0]->is_country() ? Level::country : Level::state;
        }
    } else if (goes_by_alias || cells.headers[0].empty()) {
        // The name beside a code decides, as does a name that the scenario itself gives.
        for (const KnownPlace* one : known) {
            if (place.level == Level::unknown || !one->is_country() || one->is_territory()) {
                place.keys.emplace_back(one->code);
            }
        }
        place.is_guess = place.keys.size() > 1;
    } else if (is_short_code(place.name)) {
        identify_code(place, census);
    } else {
        identify_name(place, census);
    }
}

/// Uses the row's column of countries, which names either the place itself or the country that
/// holds it. Returns false if that column settles nothing.
bool PlainPlaces::identify_by_country(Place& place, const PlaceCells& cells, const Census& census) {
    const KnownPlace* country = look_up_country(cells.country);
    const bool is_shared = census.by_country.at(cells.country) > 1;
    if (!cells.country.empty() && !is_shared) {
        place.spellings.push_back(fold_name(cells.country));
    }
    const KnownPlace* named = look_up_country(place.name);
    if (country == nullptr || (place.level == Level::country && named != nullptr)) {
        return false;
    }
    const bool is_itself = named == country && !(is_shared && is_short_code(place.name));
    if (!is_itself && place.level != Level::country &&
        (place.level != Level::unknown || is_shared || named != nullptr ||
         look_up_within(country->short_code, place.name) != nullptr)) {
        put_within(place, country_place(*country), place.name);
        return true;
    }
    give_code(place, *country);
    // "Italia" beside IT is Italy, but a lone "Lombardia" beside IT looks just the same.
    place.is_guess = !is_itself && place.level != Level::country && census.by_country.size() < 3;
    return true;
}

void PlainPlaces::identify_code(Place& place, const Census& census) {
    const bool are_us_states =
        place.level != Level::county && is_most(census.us_codes, census.codes) &&
        census.us_codes + (place.level == Level::state ? 1 : 0) > census.country_codes;
    if (const KnownPlace* state = are_us_states ? us_state_coded(place.name) : nullptr) {
        give_code(place, *state);
        // Seven of Brazil's states have the code of a US state.
        place.is_guess = census.us_codes < codes_that_convince;
        place.country = place.is_guess ? "" : place.country;
        return;
    }
    const bool are_countries = is_most(census.country_codes, census.codes);
    // Three letters seldom spell a country's code by chance.
    const bool is_sure = are_countries && (fold_name(place.name).size() == 3 ||
                                           census.country_codes >= codes_that_convince);
    // A list of countries may hold a few other codes, such as EU, EL and NYC, but not five.
    const bool are_parts = !are_countries && census.codes - census.country_codes >= 5;
    if (!is_sure && (are_parts || place.level != Level::unknown)) {
        place.level = std::max(place.level, Level::state);
    } else if (const KnownPlace* country = look_up_country(place.name)) {
        give_code(place, *country);
        place.level = Level::unknown;
        place.is_guess = !is_sure && !(census.codes == 1 && census.country_names > 1);
    }
}

void PlainPlaces::identify_name(Place& place, const Census& census) {
    const bool are_countries = census.country_names > 1 && 2 * census.country_names > census.names;
    place.level = are_countries ? Level::unknown : place.level;
    std::vector<const KnownPlace*> known = look_up(place.name);
    std::erase_if(known, [&](const KnownPlace* one) {
        return one->is_country() ? place.level != Level::unknown && !one->is_territory()
                                 : place.level == Level::county && one->short_code == "US";
    });
    // Georgia goes with its neighbours in the column, if two or more are of one kind alone.
    if (known.size() > 1 && std::min(census.country_names, census.state_names) == 0 &&
        census.country_names + census.state_names > 1) {
        known = {census.country_names > 0 ? known.front() : known.back()};
    }
    for (const KnownPlace* one : known) {
        place.keys.emplace_back(one->code);
    }
    // One or two known names among many unknown ones may be namesakes: Luxembourg in Belgium.
    const std::size_t familiar = census.country_names + census.state_names;
    const bool is_odd_one = familiar <= 2 && 2 * familiar < census.names;
    place.is_guess = known.size() > 1 || (known.size() == 1 && place.level == Level::unknown &&
                                          is_odd_one && !known[0]->is_territory());
    if (known.size() == 1 && !place.is_guess) {
        give_code(place, *known[0]);
    }
}

} // namespace cordon::data
