// Explains rows that share a place and a day: which columns tell them apart, and whether one of
// them is the total of the others.
#pragma once

#include "data/column_plan.hpp"
#include "data/day_grid.hpp"

#include <optional>
#include <string>
#include <vector>

namespace cordon::data {

/// A row that was read. Rows with the same place, day and series are duplicates.
struct RowKey {
    std::size_t place;
    double day;
    std::size_t series; ///< Where each row names its own; otherwise 0.
    std::size_t line;

    auto operator<=>(const RowKey&) const = default;
    bool duplicates(const RowKey& other) const {
        return place == other.place && day == other.day && series == other.series;
    }
};

class Duplicates {
public:
    /// `records` is a second reading of the file, for the columns that the first did not keep.
    Duplicates(std::vector<RowKey> rows, Records records, const ColumnPlan& plan,
               const SourceSpec& spec, Notes& notes);

    /// What to do about rows whose values differ.
    std::string remedy() const;
    /// Says what the source's `duplicates` did, and warns where that is likely to be wrong.
    void report() const;

private:
    /// A column that tells duplicates apart, such as an age group.
    struct Stratum {
        std::size_t column;
        std::vector<std::string> labels{};
        std::vector<std::size_t> label_of_row{};
        bool is_text = false;
    };
    /// For each row, an index that it shares with the rows that nothing so far tells it from.
    using Groups = std::vector<std::size_t>;

    void read_sample(std::vector<RowKey> rows, Records& records);
    Stratum stratum_of(std::size_t column) const;
    void find_strata();
    Groups groups_by_strata(const Stratum* left_out) const;
    /// The columns of numbers, in sets that each hold one series.
    std::vector<std::vector<std::size_t>> series_columns() const;
    std::optional<std::size_t> total_label(const Stratum& stratum, const Groups& groups) const;
    /// If some rows are the total of the others, the `where` that picks them; empty if none can.
    std::optional<std::string> find_total() const;
    /// Bands of ages that overlap on one day, and the `where` that holds everybody once.
    struct Overlap {
        std::string bands;
        std::string condition;
    };
    std::optional<Overlap> find_overlap() const;
    bool strata_leave_repeats() const;
    /// Whether some rows are alike in every cell.
    bool has_copies() const;
    /// Whether every value of a series is 1, as where each row is one case.
    bool counts_ones() const;
    bool are_versions_in_order() const;

    /// A cell of the sample as a number, or NaN.
    double figure(std::size_t column, std::size_t row) const;
    std::string header_as_yaml(std::size_t column) const;
    /// As "age: 60+", for a `where`.
    std::string condition(const Stratum& stratum, std::size_t label) const;
    /// The conditions on every stratum that a row of the sample meets.
    std::string conditions_of(std::size_t row) const;
    std::string describe_strata() const;

    void report_double_counts() const;
    void report_summed_rates() const;
    void report_short_sums() const;

    const ColumnPlan& plan_;
    const SourceSpec& spec_;
    Notes& notes_;
    std::size_t repeats_ = 0; ///< In the whole file, the rows that duplicate an earlier one.
    TextTable sample_;        ///< Every column of some of the rows.
    std::vector<std::size_t> places_; ///< Of each row of the sample.
    Groups groups_;                   ///< By place, day and series.
    std::vector<Stratum> strata_;
    std::optional<std::size_t>
        other_difference_;                  ///< A column of text that differs, as a name does.
    std::optional<std::size_t> identifier_; ///< A column that numbers the rows.
};

} // namespace cordon::data
