// Which columns of a data file hold its dates, as their headers tell.
#pragma once

#include "data/free_columns.hpp"
#include "data/source_spec.hpp"
#include "table/records.hpp"

namespace cordon::data {

struct TimeColumns {
    std::vector<std::size_t> columns{}; ///< A date, or its parts. None if the rows have no date.
    bool may_be_numbered = false;
};

/// For a source whose `columns` name none.
TimeColumns take_time_columns(const Records& records, FreeColumns& free);
/// Names the columns that hold dates under other headers, if there are any.
[[noreturn]] void refuse_no_dates(const Records& records);

/// Whether a cell of a header is itself a date or a period, as in a wide file.
bool is_date_heading(const std::string& cell);
/// Whether a row could be the header of a data file.
bool is_data_header(std::span<const std::string> cells, const SourceSpec& spec);
/// Whether a header, with the source's `columns`, gives the dates.
bool has_dates(std::span<const std::string> header, const SourceSpec& spec);

} // namespace cordon::data
