#include "data/matching.hpp"

#include "data/gazetteer.hpp"
#include "data/match_messages.hpp"
#include "data/region_index.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

namespace cordon::data {
namespace {

using Match = Region::Match;
using Sources = std::span<const SourceData* const>;

const PlaceData* unnamed_place(const SourceData& source) {
    return source.places.size() == 1 && source.places[0].place.name.empty() ? source.places.data()
                                                                            : nullptr;
}

/// The places of one source that are related to one region.
struct Related {
    std::vector<const PlaceData*> read;
    std::vector<const Place*> all;
};
using RelatedBySource = std::map<std::size_t, Related>;

std::vector<RelatedBySource> relate(std::span<const Region> regions, Sources sources) {
    const RegionIndex index(regions);
    std::vector<RelatedBySource> related(regions.size());
    for (std::size_t source = 0; source < sources.size(); ++source) {
        for (const PlaceData& data : sources[source]->places) {
            for (const std::size_t region : index.related_to(data.place)) {
                related[region][source].read.push_back(&data);
                related[region][source].all.push_back(&data.place);
            }
        }
        for (const Place& place : sources[source]->unread_places) {
            for (const std::size_t region : index.related_to(place)) {
                related[region][source].all.push_back(&place);
            }
        }
    }
    return related;
}

/// The places of a source that fit the region best.
std::vector<const PlaceData*> best_fits(const Region& region, const Related& related) {
    std::vector<const PlaceData*> fits;
    Match best = Match::by_spelling;
    for (const PlaceData* place : related.read) {
        const Match match = region.match(place->place);
        if (match < best) {
            continue;
        }
        if (std::exchange(best, match) < match) {
            fits.clear();
        }
        fits.push_back(place);
    }
    return fits;
}

/// Each source's place for the region, or null. Refuses a name that fits two in one source, or
/// different places in publishers' files.
PlaceBySource fit_each_source(const Region& region, Sources sources, const RelatedBySource& related,
                              Notes& notes) {
    std::vector<std::vector<const PlaceData*>> fits(sources.size());
    std::optional<SourcePlace> coded;
    for (const auto& [source, places] : related) {
        fits[source] = best_fits(region, places);
        const auto& best = fits[source];
        if (!coded && !best.empty() && region.match(best[0]->place) == Match::by_code) {
            coded = {sources[source], &best[0]->place};
        }
    }
    PlaceBySource parts;
    std::vector<SourcePlace> choices;
    for (std::size_t index = 0; index < sources.size(); ++index) {
        // Beside the country Colombia, a publisher's town of that name is not meant.
        std::erase_if(fits[index], [&](const PlaceData* fit) {
            const bool is_outdone = coded && fit->place.is_published &&
                                    region.match(fit->place) < Match::by_code &&
                                    !fit->place.shares_key(coded->place->keys);
            if (is_outdone && fit->is_main && coded->place->is_published) {
                warn_of_namesake(*coded, {sources[index], &fit->place}, notes);
            }
            return is_outdone && (coded->place->is_published || !fit->is_main);
        });
        for (const PlaceData* fit : fits[index]) {
            if (fit->place.is_published || fits[index].size() > 1) {
                choices.push_back({sources[index], &fit->place});
            }
        }
        if (fits[index].size() > 1) {
            refuse_ambiguous(region, choices);
        }
        parts.push_back(fits[index].empty() ? nullptr : fits[index][0]);
    }
    if (std::ranges::any_of(choices, [&](const SourcePlace& choice) {
            return !choice.place->shares_key(choices[0].place->keys);
        })) {
        refuse_ambiguous(region, choices);
    }
    return parts;
}

/// Leaves in `parts` only the places that are one and the same. Where they differ, a source with
/// days wins, and among those the one that writes the name as the scenario does.
void keep_one_place(const Region& region, Sources sources, const RelatedBySource& related,
                    PlaceBySource& parts, Notes& notes) {
    std::vector<std::size_t> order;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        if (parts[index] != nullptr && !region.is_label_of(parts[index]->place)) {
            order.push_back(index);
        }
    }
    std::ranges::stable_sort(order, {}, [&](std::size_t index) {
        const Place& place = parts[index]->place;
        return std::tuple{sources[index]->calendar == Dating::none, !region.is_spelt_like(place),
                          place.is_published};
    });
    std::vector<SourcePlace> joined;
    for (const std::size_t index : order) {
        const SourcePlace next{sources[index], &parts[index]->place};
        const auto differs = [&](const SourcePlace& one) {
            return one.place->differs_from(*next.place);
        };
        const auto agrees = [&](const SourcePlace& one) {
            return one.place->shares_key(next.place->keys) ||
                   (region.is_spelt_like(*one.place) && region.is_spelt_like(*next.place));
        };
        const auto rival = std::ranges::find_if(joined, differs);
        if (rival != joined.end() || (!joined.empty() && std::ranges::none_of(joined, agrees))) {
            warn_of_namesake(rival != joined.end() ? *rival : joined[0], next, notes);
            parts[index] = nullptr;
            continue;
        }
        for (const SourcePlace& earlier : joined) {
            warn_of_guessed_join(earlier, next, notes);
        }
        report_other_meanings(region, next, related.at(index).all, notes);
        joined.push_back(next);
    }
}

/// Gathers the places of source after source into regions, when the scenario lists none.
class RegionList {
public:
    RegionList(Sources sources, Notes& notes) : sources_(sources), notes_(notes) {}

    void add(std::size_t index) {
        const SourceData& source = *sources_[index];
        std::vector<const PlaceData*> left;
        std::map<std::string, std::size_t> uses_of_name;
        for (const PlaceData& data : source.places) {
            if (!data.place.name.empty()) {
                left.push_back(&data);
                ++uses_of_name[fold_name(data.place.name)];
            }
        }
        // Exact names go first, so that "A-" does not take the region of "A", whose key it has.
        for (const bool exactly : {true, false}) {
            std::erase_if(left, [&](auto* data) { return join_by_key(index, *data, exactly); });
        }
        std::erase_if(left, [&](const PlaceData* data) {
            return uses_of_name[fold_name(data->place.name)] == 1 && join_by_name(index, *data);
        });
        for (const PlaceData* data : left) {
            if (source.calendar != Dating::none && data->is_main) {
                start_region(index, *data);
            }
        }
    }

    std::vector<FoundRegion> finish() {
        std::map<std::string, std::size_t> uses_of_label;
        for (const FoundRegion& region : regions_) {
            ++uses_of_label[region.label];
        }
        for (std::size_t index = 0; index < regions_.size(); ++index) {
            if (uses_of_label[regions_[index].label] > 1) {
                const SourcePlace& first = firsts_[index];
                regions_[index].label = first.place->full_name;
            }
        }
        // A province and a country of one name, in two files, have the same full name too.
        uses_of_label.clear();
        for (std::size_t index = 0; index < regions_.size(); ++index) {
            if (uses_of_label[regions_[index].label]++ > 0) {
                regions_[index].label += " (" + firsts_[index].source->name + ')';
            }
        }
        return std::move(regions_);
    }

private:
    bool join_by_key(std::size_t index, const PlaceData& data, bool exactly) {
        for (const std::string& key : data.place.keys) {
            for (auto [found, end] = by_key_.equal_range(key); found != end; ++found) {
                const SourcePlace& first = firsts_[found->second];
                const PlaceData*& part = regions_[found->second].parts[index];
                if (part == nullptr && (!exactly || first.place->name == data.place.name)) {
                    part = &data;
                    warn_of_guessed_join(first, {sources_[index], &data.place}, notes_);
                    return true;
                }
            }
        }
        return false;
    }

    /// Joins "SE, Brazil" to the "SE" of another plain file, if no other place has that name.
    bool join_by_name(std::size_t index, const PlaceData& data) {
        const std::string name = fold_name(data.place.name);
        if (by_name_.count(name) != 1) {
            return false;
        }
        const std::size_t region = by_name_.find(name)->second;
        const Place& first = *firsts_[region].place;
        if (regions_[region].parts[index] != nullptr ||
            (first.is_published && data.place.is_published)) {
            return false;
        }
        if (first.differs_from(data.place)) {
            if (data.is_main) {
                warn_of_namesake(firsts_[region], {sources_[index], &data.place}, notes_);
            }
            return false;
        }
        // Two parts of one name, under parents that are not the same, are different places.
        if (!data.is_main || (!first.parents.empty() && !data.place.parents.empty())) {
            return false;
        }
        regions_[region].parts[index] = &data;
        return true;
    }

    void start_region(std::size_t index, const PlaceData& data) {
        for (const std::string& key : data.place.keys) {
            by_key_.emplace(key, regions_.size());
        }
        by_name_.emplace(fold_name(data.place.name), regions_.size());
        regions_.push_back({data.place.name, PlaceBySource(sources_.size())});
        regions_.back().parts[index] = &data;
        firsts_.push_back({sources_[index], &data.place});
    }

    Sources sources_;
    Notes& notes_;
    std::vector<FoundRegion> regions_;
    std::vector<SourcePlace> firsts_; ///< The place that started each region.
    std::multimap<std::string, std::size_t> by_key_;
    std::multimap<std::string, std::size_t> by_name_;
};

PlaceBySource match_among(const Region& region, Sources sources, const RelatedBySource& related,
                          Notes& notes) {
    PlaceBySource parts = fit_each_source(region, sources, related, notes);
    keep_one_place(region, sources, related, parts, notes);
    // A source that names no places must not hide a misspelt region from one that does.
    bool is_found = false;
    bool has_names = false;
    for (std::size_t index = 0; index < sources.size(); ++index) {
        if (const PlaceData* shared = unnamed_place(*sources[index])) {
            parts[index] = shared;
        } else if (sources[index]->calendar != Dating::none) {
            has_names = true;
            is_found = is_found || parts[index] != nullptr;
        }
    }
    if (has_names && !is_found) {
        refuse_unknown(region, sources);
    }
    return parts;
}

} // namespace

PlaceBySource match_region(const Region& region, Sources sources, Notes& notes) {
    return match_among(region, sources, relate({&region, 1}, sources)[0], notes);
}

std::vector<FoundRegion> match_regions(std::span<const Region> regions, Sources sources,
                                       Notes& notes) {
    const std::vector<RelatedBySource> related = relate(regions, sources);
    std::vector<FoundRegion> found;
    found.reserve(regions.size());
    for (std::size_t index = 0; index < regions.size(); ++index) {
        found.push_back(
            {regions[index].label(), match_among(regions[index], sources, related[index], notes)});
    }
    return found;
}

std::vector<FoundRegion> all_regions(Sources sources, Notes& notes) {
    RegionList list(sources, notes);
    // Sources with days make the regions; the others only add to them.
    for (const bool with_days : {true, false}) {
        for (std::size_t index = 0; index < sources.size(); ++index) {
            if ((sources[index]->calendar != Dating::none) == with_days) {
                list.add(index);
            }
        }
    }
    std::vector<FoundRegion> regions = list.finish();
    for (std::size_t index = 0; index < sources.size(); ++index) {
        if (const PlaceData* shared = unnamed_place(*sources[index])) {
            if (regions.empty()) {
                regions.push_back({"all", PlaceBySource(sources.size())});
            }
            for (FoundRegion& region : regions) {
                region.parts[index] = shared;
            }
        }
    }
    return regions;
}

} // namespace cordon::data
