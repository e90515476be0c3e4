// What the first rows of a file suggest, where its headers do not say how to read it.
#pragma once

#include "data/file_stack.hpp"
#include "table/read_options.hpp"

#include <string>
#include <vector>

namespace cordon {

struct RowSample {
    std::vector<std::string> headers{};
    /// The likeliest column of dates. Empty if there is none, or if one is called `date`.
    std::string date_header{};
    /// Whether the rows are cases: they have dates, and no column of counts.
    bool is_line_list = false;
};

/// Suggests nothing for a file that cannot be read as one table; the reader of data then says why.
RowSample sample_rows(const data::SourceFiles& files, const ReadOptions& options);

/// As `Confirmed` or `num_casos`.
bool is_named_as_cases(std::string_view header);
/// As `cases`, `n` or `admissions`.
bool is_named_as_events(std::string_view header);
/// As `id`, `year` or `age`: numbers that tell rows apart, and count nothing.
bool is_named_as_label(std::string_view header);

} // namespace cordon
