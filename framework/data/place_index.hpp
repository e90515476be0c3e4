// The places met while a file is read, and whether each is wanted.
#pragma once

#include "data/budget.hpp"
#include "data/column_plan.hpp"
#include "data/place.hpp"

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace cordon::data {

/// The places to read. Rows of the others are passed over, and take no memory.
struct Scope {
    std::vector<Region> regions{};
    /// Also every place that is not a part of another: the countries, in most files.
    bool main_places = true;
};

class PlaceIndex {
public:
    struct Entry {
        Place place;
        std::optional<std::size_t> parent{};
        bool is_wanted = false;
    };

    /// `region` names the place of a file that has no column for it. `file` is for errors.
    PlaceIndex(const ColumnPlan& plan, const Scope& scope, std::string region,
               const std::string& file);

    /// The entry of a row's place. Rows come in runs, so this is mostly one comparison.
    std::size_t of_row(Cells cells);
    std::size_t of_name(const std::string& name);

    /// Of the last row, in a layout with units.
    const std::string& unit() const { return unit_; }
    /// A place comes after the one that it is part of.
    const std::vector<Entry>& entries() const { return entries_; }

private:
    std::size_t find(std::span<const std::string> path, std::string_view country_code,
                     std::string_view part_code);

    const ColumnPlan& plan_;
    const Scope& scope_;
    std::string region_;
    Location where_;
    std::size_t most_places_ = limits::regions.value();
    /// Of the names, since those of places that are not wanted are kept too.
    Budget budget_{"the names of its regions", "Check which column holds them."};
    std::vector<Entry> entries_;
    std::unordered_map<std::string, std::size_t> by_path_;
    std::vector<std::string> last_cells_;
    std::optional<std::size_t> last_;
    std::string unit_;
};

} // namespace cordon::data
