#include "data/place.hpp"

#include "data/gazetteer.hpp"

#include <algorithm>

namespace cordon::data {
namespace {

/// What a publisher's file means for sure, if the gazetteer knows it.
const KnownPlace* known_place(const Layout& layout, std::span<const std::string> path,
                              const KnownPlace* country) {
    if (!layout.within.empty()) {
        return look_up_within(layout.within, path[0]);
    }
    if (path.size() != 2 || country == nullptr) {
        return path.size() == 1 ? country : nullptr;
    }
    const KnownPlace* part = look_up_within(country->short_code, path[1]);
    return part == nullptr && layout.sums_parts ? look_up_country(path[1]) : part;
}

} // namespace

bool Place::shares_key(std::span<const std::string> others) const {
    return std::ranges::find_first_of(keys, others) != keys.end();
}

Place identify_place(const Layout& layout, std::span<const std::string> path,
                     std::string_view country_code, std::string_view part_code) {
    if (path.empty()) {
        return {};
    }
    const KnownPlace* coded = look_up_country(country_code);
    const KnownPlace* country = coded != nullptr ? coded : look_up_country(path[0]);
    Place place{.name = path.back(), .full_name = path.back(), .is_certain = !layout.is_plain()};
    for (std::size_t level = path.size() - 1; level-- > 0;) {
        place.spellings.push_back(fold_name(place.full_name));
        place.full_name += ", " + path[level];
    }
    place.spellings.push_back(fold_name(place.full_name));
    if (const std::string_view code = path.size() == 1 ? country_code : part_code; !code.empty()) {
        place.spellings.push_back(fold_name(code));
    }

    if (layout.is_plain() && path.size() == 1) {
        for (const KnownPlace* known : look_up(place.name)) {
            place.keys.emplace_back(known->code);
        }
        if (coded != nullptr && (place.keys.empty() || place.keys[0] == coded->code)) {
            place.keys = {std::string(coded->code)};
        }
    } else if (const KnownPlace* known = known_place(layout, path, country)) {
        place.keys.emplace_back(known->code);
        if (!layout.within.empty()) {
            place.name = known->name;
            place.full_name = place.name + ", " + std::string(look_up_country(layout.within)->name);
            place.spellings.push_back(fold_name(place.full_name));
        }
    }
    if (place.keys.empty()) {
        std::string key = country != nullptr ? std::string(country->code) : fold_name(path[0]);
        for (const std::string& part : path.subspan(1)) {
            key += '/' + fold_name(part);
        }
        place.keys.push_back('?' + key);
    }
    return place;
}

Region::Region(std::string label, std::string name_or_code, Location where)
    : label_(std::move(label)), name_or_code_(std::move(name_or_code)), where_(std::move(where)),
      folded_(fold_name(name_or_code_)) {
    for (const KnownPlace* known : look_up(name_or_code_)) {
        keys_.emplace_back(known->code);
    }
    // "Georgia, United States" and "Texas, USA".
    const std::size_t comma = name_or_code_.rfind(',');
    if (keys_.empty() && comma != std::string::npos) {
        const std::string part = name_or_code_.substr(0, comma);
        if (const KnownPlace* country = look_up_country(name_or_code_.substr(comma + 1))) {
            const KnownPlace* known = look_up_within(country->short_code, part);
            keys_.push_back(known != nullptr
                                ? std::string(known->code)
                                : '?' + std::string(country->code) + '/' + fold_name(part));
        }
    }
}

Region::Match Region::match(const Place& place) const {
    // Users' own files go by their own words, so "A" and "A-" stay apart.
    if (!place.is_certain && (place.full_name == name_or_code_ || place.full_name == label_)) {
        return Match::by_own_name;
    }
    if (place.shares_key(keys_)) {
        return Match::by_code;
    }
    return std::ranges::count(place.spellings, folded_) > 0 ? Match::by_spelling : Match::none;
}

} // namespace cordon::data
