// The column `note` of a statistical model: why a row's cells are empty, or what to beware of.
#pragma once

#include <cordon/sdk/table.hpp>

#include <string>
#include <utility>
#include <vector>

namespace cordon {

inline void add_remark(std::string& note, const std::string& remark) {
    note += (note.empty() ? "" : "; ") + remark;
}

inline Column note_column(std::vector<std::string> notes = {}) {
    return {.name = "note", .type = ColumnType::text, .texts = std::move(notes), .title = "Note"};
}

} // namespace cordon
