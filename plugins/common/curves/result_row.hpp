// A statistical model's one row of results for a region, with its note.
#pragma once

#include "common/curves/timeline.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <string>
#include <utility>

namespace cordon::curves {

/// As "1 day" or "3 days".
inline std::string days_text(std::size_t days) {
    return std::to_string(days) + (days == 1 ? " day" : " days");
}

class ResultRow {
public:
    Column& number(std::string name, double value, std::string title, std::string unit = {}) {
        return table_.add({.name = std::move(name),
                           .numbers = {value},
                           .title = std::move(title),
                           .unit = std::move(unit)});
    }

    void date(std::string name, const Timeline& timeline, Day day, std::string title) {
        number(std::move(name), timeline.time_of(day), std::move(title)).type =
            timeline.dated ? ColumnType::date : ColumnType::number;
    }

    void text(std::string name, std::string value, std::string title) {
        table_.add({.name = std::move(name),
                    .type = ColumnType::text,
                    .texts = {std::move(value)},
                    .title = std::move(title)});
    }

    /// Says why cells are empty, or what to beware of.
    void remark(const std::string& remark) { note_ += (note_.empty() ? "" : "; ") + remark; }

    Table finish() && {
        text("note", std::move(note_), "Note");
        return std::move(table_);
    }

private:
    Table table_;
    std::string note_;
};

} // namespace cordon::curves
