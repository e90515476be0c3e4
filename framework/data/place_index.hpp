// The places met while a file is read, and whether each is wanted.
#pragma once

#include "data/budget.hpp"
#include "data/column_plan.hpp"
#include "data/place_identity.hpp"
#include "data/region_index.hpp"

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace cordon::data {

/// The places to read. Rows of the others are passed over.
struct Scope {
    std::vector<Region> regions{};
    /// Also every place that is not a part of another: the countries, in most files.
    bool main_places = true;
};

class PlaceIndex {
public:
    struct Entry {
        PlaceCells cells;
        std::optional<std::size_t> parent{};
        bool is_asked_for = false; ///< One of the scope's regions may mean it.
        bool is_wanted = false;
        bool has_rows = false;
    };

    PlaceIndex(const ColumnPlan& plan, const Scope& scope, const SourceSpec& spec,
               const Records& records);

    /// The entry of a row's place.
    std::size_t of_row(Cells cells);
    /// The entry of a place that heads a column.
    std::size_t of_header(const std::string& name);

    /// Of the last row, in a layout with units.
    const std::string& unit() const { return unit_; }
    /// A place comes after the one that it is part of.
    const std::vector<Entry>& entries() const { return entries_; }

    /// The place of each entry. To be called when every row has been seen.
    std::vector<Place> identify() const;
    /// The entry whose total this one's rows hold: São Paulo for "São Paulo, TOTAL". Mostly itself.
    std::size_t stands_for(std::size_t entry) const;

private:
    std::size_t find(PlaceCells cells);
    bool is_wanted(const Entry& entry) const;

    const ColumnPlan& plan_;
    const Scope& scope_;
    RegionIndex asked_for_{scope_.regions};
    const SourceSpec& spec_;
    const std::vector<std::string>& header_;
    Location where_;
    bool has_plain_names_; ///< No publisher's layout says what the places are.
    std::size_t most_places_ = limits::regions.value();
    /// Of the names, since those of places that are not wanted are kept too.
    Budget budget_{"the names of its regions", "Check which column holds them."};
    std::vector<Entry> entries_;
    std::unordered_map<std::string, std::size_t> by_path_;
    /// Rows come in runs of one place, so most need only a comparison with the row before.
    std::vector<std::string> last_cells_;
    std::optional<std::size_t> last_;
    std::string unit_;
};

} // namespace cordon::data
