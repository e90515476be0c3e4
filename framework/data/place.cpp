#include "data/place.hpp"

#include "data/gazetteer.hpp"

#include <algorithm>

namespace cordon::data {
namespace {

bool has_sure_code(const Place& place) { return place.has_code() && !place.is_guess; }

/// Whether `upper` is a country or a US state, and `lower` is surely a smaller kind of place.
bool outranks(const Place& upper, const Place& lower) {
    if (!has_sure_code(upper)) {
        return false;
    }
    return is_country_code(upper.keys[0])
               ? lower.level >= Place::Level::state
               : upper.keys[0].starts_with("US-") && lower.level == Place::Level::county;
}

} // namespace

bool Place::shares_key(std::span<const std::string> others) const {
    return std::ranges::find_first_of(keys, others) != keys.end();
}

bool Place::differs_from(const Place& other) const {
    const auto clash = [](const std::string& one, const std::string& another) {
        return !one.empty() && !another.empty() && one != another;
    };
    return !shares_key(other.keys) &&
           ((has_sure_code(*this) && has_sure_code(other)) || outranks(*this, other) ||
            outranks(other, *this) || clash(country, other.country) || clash(state, other.state));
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
    // A plain file is matched on its exact words first, so that "A" and "A-" stay apart.
    if ((!place.is_published && place.full_name == name_or_code_) || is_label_of(place)) {
        return Match::by_own_name;
    }
    if (place.shares_key(keys_)) {
        return Match::by_code;
    }
    if (!is_spelt_like(place)) {
        return Match::none;
    }
    return fold_name(place.full_name) == folded_ ? Match::by_full_name : Match::by_spelling;
}

bool Region::is_spelt_like(const Place& place) const {
    return std::ranges::count(place.spellings, folded_) > 0;
}

bool Region::is_label_of(const Place& place) const {
    if (place.is_published || place.full_name != label_ || label_ == name_or_code_) {
        return false;
    }
    // {Georgia: US-GA} does not mean the Georgia in a column of countries, nor the reverse.
    return keys_.size() != 1 || place.level == Place::Level::unknown || place.shares_key(keys_) ||
           (place.level == Place::Level::country) == is_country_code(keys_[0]);
}

} // namespace cordon::data
