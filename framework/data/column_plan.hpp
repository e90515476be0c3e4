// What each column of a data file is for, given its layout and the scenario's settings.
#pragma once

#include "data/source_spec.hpp"
#include "table/records.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace cordon::data {

enum class Shape : std::uint8_t {
    row_a_day,      ///< A row for each place and day, and a column for each series.
    column_a_day,   ///< Wide: a row for each place, and dates in the header.
    column_a_place, ///< A row for each day, and places in the header.
    row_a_place,    ///< No dates: what is constant for each place.
};

struct ColumnPlan {
    struct Named {
        std::string name;
        std::size_t column;
    };

    const Layout* layout = nullptr;
    Shape shape = Shape::row_a_day;
    std::vector<std::size_t> time{}; ///< A date, or its parts. None if the header has the dates.
    std::string year{};              ///< Of `date: [2021, WEEK]`, where no column has the year.
    bool time_may_be_numbered = false;
    std::vector<std::size_t> place{};
    bool place_is_given = false;          ///< By the source's `columns`.
    std::optional<std::size_t> country{}; ///< The code or name of each row's country.
    std::optional<std::size_t> alias{};   ///< A second code or name of each row's place.
    std::optional<std::size_t> case_id{}; ///< In a line list.
    bool case_id_is_given = false;        ///< By the source's `columns`, which may say "none".
    std::vector<Named> series{};          ///< With a column to itself.
    /// Columns that hold one same series: one a day, one a place, or the "value" of a tidy table.
    std::vector<std::size_t> values{};
    std::string values_name{};
    std::optional<std::size_t> values_name_column{}; ///< Where each row names its own series.
    /// Entries of `columns` that rename a series with no column of its own, as old and new name.
    std::vector<std::pair<std::string, std::string>> renamed_values{};

    /// The series that `values` hold in a row whose `values_name_column` has `cell`.
    std::string name_of_values(std::string_view cell) const;
};

/// `title` is the name of the file or sheet; `default_series` stands in if it tells no series.
ColumnPlan plan_columns(const Records& records, const SourceSpec& spec, const std::string& title,
                        const std::string& default_series, Notes& notes);

/// Whether the source's `keep` lets this series through.
bool is_kept(const SourceSpec& spec, std::string_view series);

} // namespace cordon::data
