// Matches the labels of a table's rows or columns to a model's groups.
#pragma once

#include "common/labelled_table.hpp"
#include "methods/age_bands.hpp"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// The group of each label: the one of its name, or else the one of the same ages. Nothing unless
/// every label has one.
inline std::optional<std::vector<std::size_t>> match_groups(std::span<const std::string> labels,
                                                            std::span<const std::string> groups) {
    const LabelIndex index(groups);
    std::vector<std::size_t> found;
    for (const std::string& label : labels) {
        const auto group = index.find(label);
        if (!group) {
            break;
        }
        found.push_back(*group);
    }
    if (found.size() == labels.size()) {
        return found;
    }
    found.clear();
    const std::vector<AgeBand> group_ages = age_bands(groups);
    for (const AgeBand& band : age_bands(labels)) {
        if (const auto same = std::ranges::find(group_ages, band); same != group_ages.end()) {
            found.push_back(static_cast<std::size_t>(same - group_ages.begin()));
        }
    }
    return found.size() == labels.size() ? std::optional(found) : std::nullopt;
}

/// Whether labels say nothing about the groups, so that only their order can count. A, B, C do
/// say something if one of them is a group's name.
inline bool are_meaningless(std::span<const std::string> labels,
                            std::span<const std::string> groups) {
    return are_serial_labels(labels) && std::ranges::none_of(labels, [&](const std::string& label) {
               return label.find_first_not_of("0123456789") != std::string::npos &&
                      find_label(label, groups);
           });
}

/// Whether a row or column holds a total, and is no group that happens to be called so.
inline bool is_margin(const std::string& label, std::span<const std::string> groups) {
    return is_total_label(label) && !find_label(label, groups);
}

} // namespace cordon
