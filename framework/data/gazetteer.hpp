// Which place a name or an ISO code stands for.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cordon::data {

/// Whether this is a country's code, such as FRA, and not that of a part, such as US-GA.
inline bool is_country_code(std::string_view code) { return code.size() == 3 && code[0] != '?'; }

struct KnownPlace {
    std::string_view code; ///< ISO 3166: FRA for a country, US-GA for a part of one.
    std::string_view name;
    std::string_view short_code; ///< Of the country that it is, or is in.

    bool is_country() const { return is_country_code(code); }
    /// Has a country's code, though files also list it as a part of another: Guam, Réunion.
    bool is_territory() const;
};

/// What is left of a name when case, accents, spaces and punctuation are ignored.
std::string fold_name(std::string_view name);

/// None, one, or for "Georgia" two.
std::vector<const KnownPlace*> look_up(std::string_view name_or_code);
/// Null if there is none.
const KnownPlace* look_up_country(std::string_view name_or_code);
/// A part of the country with this two-letter code, by its name or its own code. Null if none.
const KnownPlace* look_up_within(std::string_view country, std::string_view name_or_code);

} // namespace cordon::data
