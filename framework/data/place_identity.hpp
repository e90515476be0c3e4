// Which place the cells of a row stand for. A publisher's layout says so. In a plain file, "SE" may
// be Sweden or Sergipe, and the evidence is the column's header and the other names in the column.
#pragma once

#include "data/gazetteer.hpp"
#include "data/layout.hpp"
#include "data/place.hpp"

#include <map>
#include <span>
#include <string>
#include <vector>

namespace cordon::data {

/// What a row says of its place.
struct PlaceCells {
    std::vector<std::string> path{};    ///< The names that are not empty, from the country down.
    std::vector<std::string> headers{}; ///< Of each name's column; empty if a setting gave it.
    std::string country{};              ///< From a column of countries' codes or names.
    std::string alias{};                ///< Another code or name of the place itself.

    /// Those of the place that holds this one, `depth` names long.
    PlaceCells first(std::size_t depth) const;
};

Place published_place(const Layout& layout, const PlaceCells& cells);

/// The source's `within`: the ISO code of the country that holds its places, "world", or empty.
using Within = std::string;

/// A place of a plain file with every code that it could turn out to have, which is enough to tell
/// whether its rows may be wanted before the rest of the file is seen.
Place possible_place(const PlaceCells& cells, const Within& within);

/// Identifies the places of a plain file once they are all known.
class PlainPlaces {
public:
    explicit PlainPlaces(Within within) : within_(std::move(within)) {}

    /// Takes each place that is not a part of another as evidence of what its column holds.
    void count(const PlaceCells& cells);
    Place identify(const PlaceCells& cells) const;

private:
    /// How many of a column's names are of each kind.
    struct Census {
        std::size_t codes = 0; ///< Of up to three letters.
        std::size_t country_codes = 0;
        std::size_t us_codes = 0;
        std::size_t names = 0;
        std::size_t country_names = 0;
        std::size_t state_names = 0;
        std::size_t known_aliases = 0;
        std::map<std::string, std::size_t> by_country{}; ///< By `PlaceCells::country`.
    };

    void identify_top(Place& place, const PlaceCells& cells) const;
    static bool identify_by_country(Place& place, const PlaceCells& cells, const Census& census);
    static void identify_code(Place& place, const Census& census);
    static void identify_name(Place& place, const Census& census);

    Within within_;
    std::map<std::string, Census> columns_;
};

} // namespace cordon::data
