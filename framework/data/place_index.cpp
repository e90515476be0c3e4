#include "data/place_index.hpp"

#include "core/text.hpp"

#include <algorithm>

namespace cordon::data {

PlaceIndex::PlaceIndex(const ColumnPlan& plan, const Scope& scope, std::string region,
                       const std::string& file)
    : plan_(plan), scope_(scope), region_(std::move(region)), where_(Location::in_file(file)) {}

std::size_t PlaceIndex::of_row(Cells cells) {
    const auto cell = [&](std::size_t column) { return cells[column]; };
    if (last_ && std::ranges::equal(plan_.place, last_cells_, {}, cell)) {
        return *last_;
    }
    last_cells_.clear();
    for (const std::size_t column : plan_.place) {
        last_cells_.emplace_back(cells[column]);
    }
    std::vector<std::string> path = plan_.place.empty() ? std::vector{region_} : last_cells_;
    std::erase(path, "");
    if (!plan_.layout->units.empty() && !path.empty()) {
        const std::size_t dash = path[0].find(" - ");
        unit_ = dash != std::string::npos ? path[0].substr(dash + 3) : "";
        path[0].resize(std::min(dash, path[0].size()));
    }
    last_ = find(path, plan_.country_code ? cells[*plan_.country_code] : "",
                 plan_.part_code && path.size() == 2 ? cells[*plan_.part_code] : "");
    return *last_;
}

std::size_t PlaceIndex::of_name(const std::string& name) { return find({&name, 1}, "", ""); }

std::size_t PlaceIndex::find(std::span<const std::string> path, std::string_view country_code,
                             std::string_view part_code) {
    const std::string key = lower(join(path, "\n"));
    if (const auto found = by_path_.find(key); found != by_path_.end()) {
        return found->second;
    }
    if (entries_.size() >= most_places_) {
        throw over_limit(limits::regions, where_, "this file is",
                         "Check which column holds its regions, or choose rows with \"where\".");
    }
    const Layout& layout = *plan_.layout;
    Entry entry{identify_place(layout, path, country_code, part_code)};
    if (path.size() > 1) {
        entry.parent = find(path.first(path.size() - 1), country_code, "");
    }
    // In a plain file, only the end shows whether a place is a part of one that has rows.
    entry.is_wanted = path.empty() ||
                      (scope_.main_places && (!entry.parent || layout.is_plain())) ||
                      (layout.sums_parts && entry.parent && entries_[*entry.parent].is_wanted) ||
                      std::ranges::any_of(scope_.regions, [&](const Region& region) {
                          return region.match(entry.place) != Region::Match::none;
                      });
    budget_.spend(footprint(entry.place), where_);
    entries_.push_back(std::move(entry));
    return by_path_[key] = entries_.size() - 1;
}

} // namespace cordon::data
