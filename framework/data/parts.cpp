#include "data/parts.hpp"

#include <algorithm>

namespace cordon::data {
namespace {

void add_part(PlaceData& whole, const PlaceData& part) {
    if (whole.days() == 0) {
        whole.first_day = part.first_day;
        whole.has_row = part.has_row;
        whole.series = part.series;
        return;
    }
    for (std::size_t index = 0; index < whole.series.size(); ++index) {
        std::vector<double>& sums = whole.series[index].values;
        for (std::size_t day = 0; day < sums.size(); ++day) {
            const double at = whole.first_day + static_cast<double>(day) - part.first_day;
            const bool is_covered = at >= 0 && at < static_cast<double>(part.days());
            sums[day] +=
                is_covered ? part.series[index].values[static_cast<std::size_t>(at)] : missing;
        }
    }
}

} // namespace

void settle_parts(SourceData& source, const PlaceIndex& met, const Layout& layout) {
    const auto is_empty = [](const PlaceData& place) {
        return place.days() == 0 && place.constants.empty();
    };
    const auto& entries = met.entries();
    std::vector<PlaceData>& places = source.places;
    std::vector<bool> has_rows(places.size());
    std::transform(places.begin(), places.end(), has_rows.begin(),
                   [](const PlaceData& place) { return place.days() > 0; });
    for (std::size_t index = places.size(); index-- > 0;) {
        const auto parent = entries[index].parent;
        if (parent && layout.sums_parts && !has_rows[*parent] && entries[*parent].is_wanted &&
            places[index].days() > 0) {
            add_part(places[*parent], places[index]);
        }
    }
    for (std::size_t index = 0; index < places.size(); ++index) {
        for (auto above = entries[index].parent; above; above = entries[*above].parent) {
            places[index].is_main =
                places[index].is_main && layout.is_plain() && is_empty(places[*above]);
        }
        if (!entries[index].is_wanted) {
            source.unread_places.push_back(places[index].place);
        }
        if (!entries[index].is_wanted || !is_empty(places[index])) {
            source.place_names.push_back(places[index].place.name);
        }
    }
    std::erase_if(places, is_empty);
}

} // namespace cordon::data
