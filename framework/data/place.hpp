// The places in a file, and the regions that a scenario asks for.
#pragma once

#include "core/error.hpp"
#include "data/layout.hpp"

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon::data {

struct Place {
    std::string name{};      ///< "Lombardy". Empty in a file that names no places.
    std::string full_name{}; ///< "Lombardy, Italy".
    /// Its ISO code, or else its folded full name. Several where a plain file leaves a doubt.
    std::vector<std::string> keys{};
    std::vector<std::string> spellings{}; ///< Folded.
    bool is_certain = false;              ///< False for a name in a plain file.

    bool shares_key(std::span<const std::string> others) const;
};

/// The place of a row. `path` holds its place cells that are not empty, from the country down.
Place identify_place(const Layout& layout, std::span<const std::string> path,
                     std::string_view country_code = {}, std::string_view part_code = {});

/// A region that a scenario asks for.
class Region {
public:
    enum class Match : std::uint8_t { none, by_spelling, by_code, by_own_name };

    /// `label` is written in the results, and `name_or_code` is looked for in the data.
    Region(std::string label, std::string name_or_code, Location where = {});

    const std::string& label() const { return label_; }
    const std::string& name_or_code() const { return name_or_code_; }
    const Location& where() const { return where_; }

    /// The later in `Match`, the surer. Colombia is a country before it is a town in Brazil.
    Match match(const Place& place) const;

private:
    std::string label_;
    std::string name_or_code_;
    Location where_;
    std::string folded_;
    std::vector<std::string> keys_;
};

} // namespace cordon::data
