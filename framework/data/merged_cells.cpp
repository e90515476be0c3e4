#include "data/merged_cells.hpp"

#include "core/text.hpp"
#include "document/node.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {

MergedCells::MergedCells(const std::vector<std::size_t>& columns) {
    watched_.reserve(columns.size());
    for (const std::size_t column : columns) {
        watched_.push_back({column});
    }
}

void MergedCells::add(Cells cells) {
    for (Watched& one : watched_) {
        const std::string_view cell = cells[one.column];
        if (one.is_ruled_out) {
            continue;
        }
        // A merged column starts with a label, and never has the same one twice running.
        one.is_ruled_out = cell.empty() ? one.labels == 0 : one.follows_label && cell == one.label;
        if (cell.empty()) {
            ++one.empty_cells;
            one.blocks += one.follows_label ? 1 : 0;
        } else {
            one.changes = one.changes || (one.labels > 0 && cell != one.label);
            one.label = cell;
            ++one.labels;
        }
        one.follows_label = !cell.empty();
    }
}

void MergedCells::report(const Records& records, Notes& notes) const {
    for (const Watched& one : watched_) {
        if (one.is_ruled_out || one.empty_cells < 2 || 2 * one.blocks <= one.labels ||
            (one.labels > 1 && !one.changes)) {
            continue;
        }
        const std::string& header = records.header()[one.column];
        notes.warn(fmt::format("{}: column {} is empty on {} rows, which were not taken for rows "
                               "of the label above them. {}",
                               records.file(), in_quotes(header), one.empty_cells,
                               fill_down_remedy(header)));
    }
}

std::string fill_down_remedy(const std::string& header) {
    return fmt::format("If it is written only on the first row of each block, as merged cells "
                       "are, write \"fill_down: [{}]\" beside the file.",
                       Node::scalar(header).to_yaml());
}

} // namespace cordon::data
