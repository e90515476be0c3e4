#include "data/matching.hpp"

#include "core/text.hpp"

#include <algorithm>
#include <map>

namespace cordon::data {
namespace {

using Match = Region::Match;

const PlaceData* unnamed_place(const SourceData& source) {
    return source.places.size() == 1 && source.places[0].place.name.empty() ? source.places.data()
                                                                            : nullptr;
}

[[noreturn]] void refuse_ambiguous(const Region& region, const std::vector<const Place*>& places) {
    std::vector<std::string> choices;
    std::string example;
    for (const Place* place : places) {
        const bool has_code = place->is_certain && !place->keys[0].starts_with('?');
        example = has_code ? place->keys[0] : in_quotes(place->full_name);
        const std::string choice = has_code ? example + " (" + place->full_name + ')' : example;
        if (std::ranges::count(choices, choice) == 0) {
            choices.push_back(choice);
        }
    }
    throw InputError(
        region.where(), in_quotes(region.name_or_code()) + " is ambiguous: it fits several places",
        "Write one of: " + join(choices) + ".\nTo keep the name in the results, write {" +
            region.label() + ": " + example + "}.");
}

[[noreturn]] void refuse_unknown(const Region& region, std::span<const SourceData* const> sources) {
    std::vector<std::string> names;
    for (const SourceData* source : sources) {
        if (source->calendar != Calendar::none) {
            names.insert(names.end(), source->place_names.begin(), source->place_names.end());
        }
    }
    throw InputError(region.where(), "the data have no region " + in_quotes(region.name_or_code()),
                     suggest(region.name_or_code(), names));
}

/// The places of a source that fit the region best, and no worse than `least` if they are certain.
std::vector<const PlaceData*> best_fits(const Region& region, const SourceData& source,
                                        Match least) {
    std::vector<const PlaceData*> fits;
    Match best = Match::by_spelling;
    for (const PlaceData& place : source.places) {
        const Match match = region.match(place.place);
        if (match < best || (place.place.is_certain && match < least)) {
            continue;
        }
        if (std::exchange(best, match) < match) {
            fits.clear();
        }
        fits.push_back(&place);
    }
    return fits;
}

} // namespace

RegionParts match_region(const Region& region, std::span<const SourceData* const> sources) {
    Match least = Match::by_spelling;
    for (const SourceData* source : sources) {
        for (const PlaceData& place : source->places) {
            least = region.match(place.place) == Match::by_code ? Match::by_code : least;
        }
    }
    RegionParts parts;
    std::vector<const Place*> certain;
    for (const SourceData* source : sources) {
        const std::vector<const PlaceData*> fits = best_fits(region, *source, least);
        for (const PlaceData* fit : fits) {
            if (fit->place.is_certain || fits.size() > 1) {
                certain.push_back(&fit->place);
            }
        }
        if (fits.size() > 1) {
            refuse_ambiguous(region, certain);
        }
        parts.push_back(fits.empty() ? unnamed_place(*source) : fits[0]);
    }
    if (std::ranges::any_of(certain, [&](auto* at) { return !at->shares_key(certain[0]->keys); })) {
        refuse_ambiguous(region, certain);
    }
    // A source that names no places must not hide a misspelt region from one that does.
    bool is_found = false;
    bool has_names = false;
    for (std::size_t index = 0; index < sources.size(); ++index) {
        if (sources[index]->calendar != Calendar::none &&
            unnamed_place(*sources[index]) == nullptr) {
            has_names = true;
            is_found = is_found || parts[index] != nullptr;
        }
    }
    if (has_names && !is_found) {
        refuse_unknown(region, sources);
    }
    return parts;
}

std::vector<FoundRegion> all_regions(std::span<const SourceData* const> sources) {
    std::vector<FoundRegion> regions;
    std::multimap<std::string, std::size_t> by_key;
    std::map<std::string, std::size_t> uses_of_name;
    std::vector<const Place*> firsts;
    // Sources with days make the regions; the others only add to them.
    for (const bool with_days : {true, false}) {
        for (std::size_t index = 0; index < sources.size(); ++index) {
            if ((sources[index]->calendar != Calendar::none) != with_days) {
                continue;
            }
            for (const PlaceData& data : sources[index]->places) {
                bool is_known = data.place.name.empty();
                for (const std::string& key : data.place.keys) {
                    const auto found = by_key.find(key);
                    if (found != by_key.end() && regions[found->second].parts[index] == nullptr) {
                        regions[found->second].parts[index] = &data;
                        is_known = true;
                    }
                }
                if (is_known || !with_days || !data.is_main) {
                    continue;
                }
                for (const std::string& key : data.place.keys) {
                    by_key.emplace(key, regions.size());
                }
                regions.push_back({data.place.name, RegionParts(sources.size())});
                regions.back().parts[index] = &data;
                firsts.push_back(&data.place);
                ++uses_of_name[data.place.name];
            }
        }
    }
    for (std::size_t index = 0; index < regions.size(); ++index) {
        if (uses_of_name[regions[index].label] > 1) {
            regions[index].label = firsts[index]->full_name;
        }
    }
    for (std::size_t index = 0; index < sources.size(); ++index) {
        if (const PlaceData* shared = unnamed_place(*sources[index])) {
            if (regions.empty()) {
                regions.push_back({"all", RegionParts(sources.size())});
            }
            for (FoundRegion& region : regions) {
                region.parts[index] = shared;
            }
        }
    }
    return regions;
}

} // namespace cordon::data
