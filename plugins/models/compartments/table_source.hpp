// A table together with the setting that names it.
#pragma once

#include "common/group_labels.hpp"
#include "common/labelled_table.hpp"
#include "models/compartments/dimensions.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

namespace cordon::compartments {

struct TableSource {
    const Setup& setup;
    const Value& setting;
    const LabelledTable& table;

    /// `text` goes on from the table's name, as "has two rows".
    void note(const std::string& text) const { setup.note(subject() + text); }
    void warn(const std::string& text) const { setup.warn(subject() + text); }
    /// Whether it has `duplicates: sum`.
    bool sums_rows() const {
        return names_table(setting) && setting["duplicates"].given() &&
               setting["duplicates"].text() == "sum";
    }

private:
    std::string subject() const { return "the table " + quote(setting.path()) + ' '; }
};

/// Each of `words` stands between blanks.
inline bool has_word(std::string_view name, std::string_view words) {
    return bands::Tokens(name).take(words);
}

/// Whether a column holds dates or years, whose rows count the same people again.
inline bool holds_times(const Column& column) {
    const auto is_year = [](double year) {
        return year >= 1900 && year <= 2100 && year == std::round(year);
    };
    return column.type == ColumnType::date ||
           has_word(column.name,
                    " year yr date time period quarter month jahr année annee año anno ") ||
           (!column.is_text() && std::ranges::all_of(column.numbers, is_year));
}

} // namespace cordon::compartments
