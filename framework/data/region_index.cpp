#include "data/region_index.hpp"

#include "data/gazetteer.hpp"

#include <algorithm>

namespace cordon::data {

RegionIndex::RegionIndex(std::span<const Region> regions) {
    for (std::size_t index = 0; index < regions.size(); ++index) {
        const Region& region = regions[index];
        const std::string folded = fold_name(region.name_or_code());
        std::vector<std::string> words = region.keys();
        words.insert(words.end(), {region.label(), region.name_or_code(), folded});
        // "CA" is Canada, but the user is told if the file also has California.
        if (const KnownPlace* state = folded.size() == 2 ? look_up_within("US", folded) : nullptr) {
            words.emplace_back(state->code);
        }
        for (const std::string& word : words) {
            by_word_[word].push_back(index);
        }
    }
}

std::vector<std::size_t> RegionIndex::related_to(const Place& place) const {
    std::vector<std::size_t> related;
    if (by_word_.empty()) {
        return related;
    }
    const auto add = [&](const std::string& word) {
        if (const auto found = by_word_.find(word); found != by_word_.end()) {
            related.insert(related.end(), found->second.begin(), found->second.end());
        }
    };
    add(place.full_name);
    std::ranges::for_each(place.keys, add);
    std::ranges::for_each(place.spellings, add);
    for (const Place::Parent& parent : place.parents) {
        add(fold_name(parent.name));
    }
    std::ranges::sort(related);
    related.erase(std::ranges::unique(related).begin(), related.end());
    return related;
}

} // namespace cordon::data
