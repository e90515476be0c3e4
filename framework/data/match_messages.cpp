#include "data/match_messages.hpp"

#include "core/text.hpp"
#include "data/gazetteer.hpp"
#include "document/node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace cordon::data {
namespace {

constexpr std::string_view how_to_settle_guess =
    "Beside the first file named, write \"within: world\" if its regions are countries, or else "
    "name their "
    "country, as in \"within: US\".";

/// The places that have rows, whether they were read or not.
std::vector<const Place*> places_in(const SourceData& source) {
    std::vector<const Place*> places;
    places.reserve(source.places.size() + source.unread_places.size());
    for (const PlaceData& data : source.places) {
        places.push_back(&data.place);
    }
    for (const Place& place : source.unread_places) {
        places.push_back(&place);
    }
    return places;
}

/// The parent that is called as the region is, of some place among `places`; or null.
const Place::Parent* parent_called(const Region& region, std::span<const Place* const> places,
                                   const Place* apart_from = nullptr) {
    const std::string name = fold_name(region.name_or_code());
    for (const Place* place : places) {
        for (const Place::Parent& parent : place->parents) {
            if (place != apart_from && fold_name(parent.name) == name) {
                return &parent;
            }
        }
    }
    return nullptr;
}

std::string how_to_add_up(const Place::Parent& parent) {
    const std::string name = Node::scalar(parent.name).to_yaml();
    return fmt::format("To add up its parts, write beside the file: where: {{{}: {}}}, total: {}",
                       Node::scalar(parent.header).to_yaml(), name, name);
}

/// As "Georgia, the country" or "Luxembourg, Belgium".
std::string describe_place(const Place& place) {
    if (!place.has_code()) {
        const KnownPlace* country =
            place.parents.empty() ? look_up_country(place.country) : nullptr;
        if (country != nullptr) {
            return place.name + ", " + std::string(country->name);
        }
        return place.full_name + (place.parents.empty() && place.level >= Place::Level::state
                                      ? ", a part of a country"
                                      : "");
    }
    const KnownPlace& known = *look_up(place.keys[0]).front();
    return fmt::format("{} ({})", known.name, known.code);
}

/// Refuses a region whose code is in the source, where it was not known to be that code.
void refuse_if_code_is_there(const Region& region, std::span<const Place* const> places,
                             const std::string& cause) {
    for (const KnownPlace* known : look_up(region.name_or_code())) {
        const std::string_view code =
            known->is_country() ? known->short_code : known->code.substr(3);
        for (const Place* place : places) {
            if (!place->is_published && place->parents.empty() && place->name == code) {
                throw InputError(
                    region.where(), cause,
                    fmt::format("If {} stands for it, write \"within: {}\" beside the file.",
                                in_quotes(code),
                                known->is_country() ? "world" : known->short_code));
            }
        }
    }
}

} // namespace

void refuse_ambiguous(const Region& region, std::span<const SourcePlace> places) {
    std::vector<std::string> choices;
    std::string example;
    for (const SourcePlace& found : places) {
        const Place& place = *found.place;
        const auto has_same_code = [&](const SourcePlace& other) {
            return other.source == found.source && other.place->shares_key(place.keys);
        };
        const bool by_code = place.has_code() && place.keys.size() == 1 &&
                             std::ranges::count_if(places, has_same_code) == 1;
        example = by_code ? place.keys[0] : in_quotes(place.full_name);
        const std::string choice = by_code ? example + " (" + place.full_name + ')' : example;
        if (std::ranges::count(choices, choice) == 0) {
            choices.push_back(choice);
        }
    }
    throw InputError(
        region.where(), in_quotes(region.name_or_code()) + " is ambiguous: it fits several places",
        "Write one of: " + join(choices) + ".\nTo keep the name in the results, write {" +
            Node::scalar(region.label()).to_yaml() + ": " + example + "}.");
}

void refuse_unknown(const Region& region, std::span<const SourceData* const> sources) {
    const std::string cause = "the data have no region " + in_quotes(region.name_or_code());
    std::vector<std::string> names;
    for (const SourceData* source : sources) {
        if (source->calendar == Dating::none) {
            continue;
        }
        const std::vector<const Place*> places = places_in(*source);
        if (const Place::Parent* parent = parent_called(region, places)) {
            throw InputError(region.where(), cause + ", only parts of it", how_to_add_up(*parent));
        }
        refuse_if_code_is_there(region, places, cause);
        std::map<std::string, std::size_t> uses;
        for (const Place* place : places) {
            ++uses[fold_name(place->name)];
        }
        for (const Place* place : places) {
            if (!place->name.empty()) {
                names.push_back(uses[fold_name(place->name)] > 1 ? place->full_name : place->name);
            }
        }
    }
    const std::string hint = suggest(region.name_or_code(), names);
    const bool may_be_their_country =
        !hint.starts_with("Did") && look_up_country(region.name_or_code()) != nullptr &&
        std::ranges::none_of(sources, [](const SourceData* source) {
            return std::ranges::any_of(places_in(*source), [](const Place* place) {
                return place->level == Place::Level::country;
            });
        });
    throw InputError(region.where(), cause,
                     hint + (may_be_their_country
                                 ? "\nIf these are its parts, add them up with \"total: " +
                                       Node::scalar(region.name_or_code()).to_yaml() +
                                       "\" beside the file."
                                 : ""));
}

void warn_of_guessed_join(const SourcePlace& one, const SourcePlace& other, Notes& notes) {
    const bool is_same_guess = one.place->is_guess && other.place->is_guess &&
                               fold_name(one.place->name) == fold_name(other.place->name);
    if (is_same_guess || !one.place->shares_key(other.place->keys)) {
        return;
    }
    const auto [guessed, sure] =
        one.place->is_guess ? std::pair{one, other} : std::pair{other, one};
    if (guessed.place->is_guess) {
        notes.warn(fmt::format("{}: {} was taken for {}, which joins it to {}. {}",
                               guessed.source->name, in_quotes(guessed.place->name),
                               describe_place(*sure.place), sure.source->name,
                               how_to_settle_guess));
    }
}

void warn_of_namesake(const SourcePlace& taken, const SourcePlace& left, Notes& notes) {
    std::string remedy;
    for (const SourcePlace& side : {taken, left}) {
        const Place& place = *side.place;
        if (!place.is_published && !place.has_code() && place.parents.empty() &&
            place.country.empty()) {
            remedy += fmt::format(" If the regions of {} are countries, write \"within: world\" "
                                  "beside it; if not, name their country there.",
                                  side.source->name);
        }
    }
    if (left.place->has_code() && taken.place->name != left.place->keys[0]) {
        remedy += " For the second, ask for the region " + left.place->keys[0] + '.';
    }
    // Once the file says that SE is in Brazil, nobody expects Sweden's data.
    const bool is_settled = !taken.place->country.empty() &&
                            fold_name(taken.place->name) != fold_name(left.place->name) &&
                            !taken.place->is_published;
    notes.add(
        {is_settled ? Severity::note : Severity::warning,
         fmt::format("{} in {} is {}, and was not joined to {} in {}.{}",
                     in_quotes(taken.place->name), taken.source->name, describe_place(*taken.place),
                     describe_place(*left.place), left.source->name, remedy)});
}

void report_other_meanings(const Region& region, const SourcePlace& taken,
                           std::span<const Place* const> places, Notes& notes) {
    const Place& place = *taken.place;
    const std::string name = fold_name(region.name_or_code());
    const std::string subject =
        fmt::format("{}: {} was taken for ", taken.source->name, in_quotes(region.name_or_code()));
    if (place.parts_added > 1) {
        notes.note(fmt::format("{}: {} has no row, and is the sum of its {} parts.",
                               taken.source->name, place.name, place.parts_added));
    }
    if (place.is_guess && !region.is_spelt_like(place) && place.name.size() == 2) {
        notes.warn(fmt::format("{}: {} was taken for {}. {}", taken.source->name,
                               in_quotes(place.name), describe_place(place), how_to_settle_guess));
    }
    // A county may have the name of a state that has no rows of its own.
    if (region.match(place) == Region::Match::by_spelling && !place.parents.empty()) {
        const Place::Parent* parent = parent_called(region, places, &place);
        if (parent != nullptr && std::ranges::any_of(place.parents, [&](const auto& own) {
                return own.header == parent->header;
            })) {
            notes.warn(fmt::format("{0}{1}; if that is meant, write it so. The {2} {3} has no rows "
                                   "of its own. {4}",
                                   subject, in_quotes(place.full_name), parent->header,
                                   parent->name, how_to_add_up(*parent)));
        }
    }
    const KnownPlace* state = name.size() == 2 ? look_up_within("US", name) : nullptr;
    for (const Place* other : places) {
        const bool is_namesake =
            (!other->is_published && other->parents.size() != place.parents.size() &&
             region.is_spelt_like(*other)) ||
            (state != nullptr && other->has_code() && other->keys[0] == state->code);
        if (is_namesake && !other->shares_key(place.keys) && name != fold_name(other->full_name) &&
            (name == fold_name(place.name) || name.size() <= 3)) {
            notes.add({region.is_spelt_like(place) ? Severity::note : Severity::warning,
                       fmt::format("{}{}, not for {}.", subject, describe_place(place),
                                   in_quotes(other->full_name))});
            return;
        }
    }
}

} // namespace cordon::data
