// Finds the few regions of a long list that may have to do with a place, without trying each.
#pragma once

#include "data/place.hpp"

#include <cstddef>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace cordon::data {

class RegionIndex {
public:
    explicit RegionIndex(std::span<const Region> regions);

    /// The positions, in order, of the regions that share a name or a code with the place, or are
    /// called as one of its parents is. All that match the place are among them.
    std::vector<std::size_t> related_to(const Place& place) const;

private:
    std::unordered_map<std::string, std::vector<std::size_t>> by_word_;
};

} // namespace cordon::data
