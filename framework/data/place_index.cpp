#include "data/place_index.hpp"

#include "core/text.hpp"
#include "data/total_rows.hpp"

#include <algorithm>
#include <map>

namespace cordon::data {

PlaceIndex::PlaceIndex(const ColumnPlan& plan, const Scope& scope, const SourceSpec& spec,
                       const Records& records)
    : plan_(plan), scope_(scope), spec_(spec), header_(records.header()),
      where_(Location::in_file(records.file())),
      has_plain_names_(plan.layout->within.empty() &&
                       (plan.layout->is_plain() || plan.place_is_given || !spec.within.empty())) {}

std::size_t PlaceIndex::of_row(Cells cells) {
    const auto cell = [&](std::size_t column) { return cells[column]; };
    if (last_ && std::ranges::equal(plan_.place, last_cells_, {}, cell)) {
        return *last_;
    }
    last_cells_.clear();
    PlaceCells place;
    const auto add = [&](std::string_view name, const std::string& header) {
        if (!name.empty()) {
            place.path.emplace_back(name);
            place.headers.push_back(header);
        }
    };
    for (const std::size_t column : plan_.place) {
        add(last_cells_.emplace_back(cells[column]), header_[column]);
    }
    if (plan_.place.empty()) {
        add(spec_.region, "");
    } else if (place.path.empty() && !spec_.total.empty()) {
        add("(no region)", ""); // Its rows still count towards the total.
    }
    if (!plan_.layout->units.empty() && !place.path.empty()) {
        const std::size_t dash = place.path[0].find(" - ");
        unit_ = dash != std::string::npos ? place.path[0].substr(dash + 3) : "";
        place.path[0].resize(std::min(dash, place.path[0].size()));
    }
    place.country = plan_.country ? cells[*plan_.country] : "";
    if (plan_.alias && place.path.size() == (has_plain_names_ ? plan_.place.size() : 2)) {
        place.alias = cells[*plan_.alias];
    }
    last_ = find(std::move(place));
    entries_[*last_].has_rows = true;
    return *last_;
}

std::size_t PlaceIndex::of_header(const std::string& name) {
    const std::size_t index = find({{name}, {"region"}});
    entries_[index].has_rows = true;
    return index;
}

std::size_t PlaceIndex::find(PlaceCells cells) {
    const std::string key = lower(join(cells.path, "\n"));
    if (const auto found = by_path_.find(key); found != by_path_.end()) {
        return found->second;
    }
    if (entries_.size() >= most_places_) {
        throw over_limit(limits::regions, where_, "this file is",
                         "Check which column holds its regions, or choose rows with \"where\".");
    }
    const Place place = has_plain_names_ ? possible_place(cells, spec_.within)
                                         : published_place(*plan_.layout, cells);
    budget_.spend(footprint(place), where_);
    Entry entry{std::move(cells)};
    if (const std::size_t depth = entry.cells.path.size(); depth > 1) {
        entry.parent = find(entry.cells.first(depth - 1));
    }
    entry.is_asked_for = std::ranges::any_of(asked_for_.related_to(place), [&](std::size_t region) {
        return scope_.regions[region].match(place) != Region::Match::none;
    });
    if (entry.parent && is_total_word(place.name) && entries_[*entry.parent].is_asked_for) {
        entry.is_asked_for = true;
    }
    entry.is_wanted = is_wanted(entry);
    entries_.push_back(std::move(entry));
    return by_path_[key] = entries_.size() - 1;
}

bool PlaceIndex::is_wanted(const Entry& entry) const {
    if (entry.cells.path.empty() || entry.is_asked_for) {
        return true;
    }
    // In a plain file, a part is a main place if its parent has no rows, which shows only at the
    // end.
    const bool may_be_main = !entry.parent || plan_.layout->is_plain();
    return (may_be_main && (scope_.main_places || !spec_.total.empty())) ||
           (plan_.layout->sums_parts && entry.parent && entries_[*entry.parent].is_wanted);
}

std::size_t PlaceIndex::stands_for(std::size_t entry) const {
    for (auto parent = entries_[entry].parent;
         has_plain_names_ && parent && !entries_[*parent].has_rows &&
         is_total_word(entries_[entry].cells.path.back());
         parent = entries_[entry].parent) {
        entry = *parent;
    }
    return entry;
}

std::vector<Place> PlaceIndex::identify() const {
    PlainPlaces plain(spec_.within);
    std::map<std::string_view, std::size_t> uses_of_name;
    for (const Entry& entry : entries_) {
        if (has_plain_names_ && entry.cells.path.size() == 1) {
            plain.count(entry.cells);
        }
        if (entry.has_rows && entry.parent) {
            ++uses_of_name[entry.cells.path.back()];
        }
    }
    std::vector<Place> places;
    places.reserve(entries_.size());
    for (std::size_t index = 0; index < entries_.size(); ++index) {
        const PlaceCells& cells = entries_[index].cells;
        Place place =
            has_plain_names_ ? plain.identify(cells) : published_place(*plan_.layout, cells);
        place.is_published = !plan_.layout->is_plain() && !cells.path.empty();
        if (const std::size_t whole = stands_for(index); whole != index) {
            const Place total = std::exchange(place, places[whole]);
            if (uses_of_name[total.name] == 1) {
                place.name = total.name;
                place.spellings.push_back(total.spellings.front());
            }
            place.spellings.insert(place.spellings.end(), total.spellings.begin() + 1,
                                   total.spellings.end());
        }
        places.push_back(std::move(place));
    }
    return places;
}

} // namespace cordon::data
