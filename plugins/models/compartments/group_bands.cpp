#include "models/compartments/group_bands.hpp"

#include "methods/age_bands.hpp"
#include "models/compartments/dimensions.hpp"

#include <numeric>

namespace cordon::compartments {

std::vector<std::vector<std::size_t>> bands_of_groups(const LabelledTable& table,
                                                      std::span<const std::string> labels,
                                                      std::span<const std::string> groups) {
    const std::vector<AgeBand> ages = age_bands(labels);
    const std::vector<AgeBand> group_ages = age_bands(groups);
    std::vector<std::size_t> order(ages.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::sort(order, {}, [&](std::size_t label) { return ages[label].from; });
    std::vector<std::vector<std::size_t>> members(groups.size());
    for (std::size_t group = 0; group < groups.size(); ++group) {
        const AgeBand& whole = group_ages[group];
        double reached = whole.from;
        const auto refuse_gap = [&] {
            table.refuse("has no band with the age " + to_text(reached) + ", for the group " +
                             quote(groups[group]),
                         "Its bands are: " + list_labels(labels) + '.');
        };
        for (const std::size_t label : order) {
            const AgeBand& band = ages[label];
            if (band.to <= whole.from || band.from >= whole.to) {
                continue;
            }
            if (band.from < whole.from || band.to > whole.to) {
                table.refuse("has the band " + quote(labels[label]) +
                                 ", of which only a part is in the group " + quote(groups[group]),
                             "A band is never split. Let each group start and end where a band "
                             "does, or use a table with finer bands.");
            }
            if (band.from < reached) {
                table.refuse("has the bands " + quote(labels[members[group].back()]) + " and " +
                                 quote(labels[label]) + ", which overlap",
                             R"(Leave one out, with "where" or "keep".)");
            }
            if (band.from > reached) {
                refuse_gap();
            }
            members[group].push_back(label);
            reached = band.to;
        }
        if (members[group].empty() || (reached < whole.to && whole.to < infinity)) {
            refuse_gap();
        }
    }
    return members;
}

} // namespace cordon::compartments
