// The places in a file, and the regions that a scenario asks for.
#pragma once

#include "core/error.hpp"

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon::data {

/// A country, state, county or town that a file has rows for.
struct Place {
    /// How far down the file puts it. A column called "region" does not say.
    enum class Level : std::uint8_t { unknown, country, state, county };

    /// A place that holds this one, and the header of the column that names it.
    struct Parent {
        std::string name;
        std::string header;
    };

    std::string name{};      ///< "Lombardy". Empty in a file that names no places.
    std::string full_name{}; ///< "Lombardy, Italy".
    /// Its ISO code, or else "?" and its folded full name. Two codes for a bare "Georgia".
    std::vector<std::string> keys{};
    std::vector<std::string> spellings{}; ///< Folded.
    std::vector<Parent> parents{};        ///< From the country down.
    Level level = Level::unknown;
    std::string country{};       ///< The ISO code of the country that it is a part of, if known.
    std::string state{};         ///< The same for the state that holds a county.
    bool is_published = false;   ///< Read by a publisher's layout, not from a plain file.
    bool is_guess = false;       ///< Its ISO code was inferred from an ambiguous name.
    std::size_t parts_added = 0; ///< If it has no rows, and is the sum of so many parts.

    bool has_code() const { return !keys.empty() && !keys[0].starts_with('?'); }
    bool shares_key(std::span<const std::string> others) const;
    /// Whether the files show that the two are different places, even if they have one name.
    bool differs_from(const Place& other) const;
};

/// A region that a scenario asks for.
class Region {
public:
    /// From the weakest to the strongest: Colombia is a country before it is a town in Brazil.
    enum class Match : std::uint8_t { none, by_spelling, by_full_name, by_code, by_own_name };

    /// `label` is written in the results, and `name_or_code` is looked for in the data.
    Region(std::string label, std::string name_or_code, Location where = {});

    const std::string& label() const { return label_; }
    const std::string& name_or_code() const { return name_or_code_; }
    const Location& where() const { return where_; }
    /// The keys of the places that its name is known to stand for.
    const std::vector<std::string>& keys() const { return keys_; }

    Match match(const Place& place) const;
    /// Whether the place is written as it was asked for, and not only known by the same code.
    bool is_spelt_like(const Place& place) const;
    /// Whether a plain file has the place under the label of `{LABEL: CODE}`.
    bool is_label_of(const Place& place) const;

private:
    std::string label_;
    std::string name_or_code_;
    Location where_;
    std::string folded_;
    std::vector<std::string> keys_;
};

} // namespace cordon::data
