// A statistical model's one row of results for a region, with its note.
#pragma once

#include "common/curves/timeline.hpp"
#include "common/note.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <string>
#include <utility>

namespace cordon::curves {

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

    void remark(const std::string& remark) { add_remark(note_, remark); }

    Table finish() && {
        table_.add(note_column({std::move(note_)}));
        return std::move(table_);
    }

private:
    Table table_;
    std::string note_;
};

} // namespace cordon::curves
