// One number for each of a table's own labels, whatever the table's layout.
#pragma once

#include "models/compartments/table_source.hpp"

#include <span>
#include <string>
#include <vector>

namespace cordon::compartments {

struct LabelValues {
    std::vector<std::string> labels; ///< Each once, and without totals.
    std::vector<double> values;
};

/// The values called `name`, with their labels down a column or across the top. Rows with one label
/// add up with `duplicates: sum`. `labels` is the column of labels, if that is known; if not,
/// `groups` help to find it.
LabelValues read_label_values(const TableSource& source, const std::string& name,
                              std::span<const std::string> groups, const Column* labels);

} // namespace cordon::compartments
