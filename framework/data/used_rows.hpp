// Those of a sheet's kept rows that count: in their place's best unit, not superseded by a later
// row, and dated within the source's period.
#pragma once

#include "data/kept_rows.hpp"
#include "data/source_data.hpp"

#include <map>

namespace cordon::data {

class UsedRows {
public:
    /// Also reads the dates of `kept`. `source` must have its places, and learns their units and
    /// its calendar. All the arguments must outlive this. Throws InputError.
    UsedRows(const Records& records, KeptRows& kept, const ColumnPlan& plan, const SourceSpec& spec,
             SourceData& source, Notes& notes);

    /// These are rows of `kept.text`.
    const std::vector<std::size_t>& rows() const { return rows_; }
    const std::vector<std::size_t>& undated_rows() const { return undated_rows_; }
    double day_of(std::size_t row) const { return kept_.dates.day(*kept_.date_of_row[row]); }

    /// Notes what an undated row holds, for `report_undated` to tell what was lost.
    void count_undated(const std::string& series, double value);
    void report_undated() const;

private:
    void choose_units();
    void settle_repeated_cases();
    void read_days();

    const Records& records_;
    KeptRows& kept_;
    const ColumnPlan& plan_;
    const SourceSpec& spec_;
    SourceData& source_;
    Notes& notes_;
    std::vector<std::size_t> rows_;
    std::vector<std::size_t> undated_rows_;
    std::map<std::string, double> undated_sums_; ///< By series.
};

} // namespace cordon::data
