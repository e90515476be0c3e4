// The rows of a file or a sheet, as text, one at a time.
#pragma once

#include "core/error.hpp"
#include "core/notes.hpp"
#include "table/bytes.hpp"
#include "table/date_text.hpp"
#include "table/read_options.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

struct Row {
    std::vector<std::string_view> cells; ///< Trimmed, and valid until the next row is read.
    std::size_t line = 0;
    bool unfinished = false; ///< The file ends here, with no line break.
    /// Which cells a workbook stores as numbers, with no locale. It may be shorter than `cells`.
    std::vector<bool> numeric{};
};

class RowSource {
public:
    virtual ~RowSource() = default;

    /// False after the last row.
    virtual bool next(Row& row) = 0;
    /// Whether the first row is known to be the header.
    virtual bool starts_with_header() const { return false; }
    /// Whether "1,234" and "1.234" can be taken to follow English usage.
    virtual bool prefers_point() const { return true; }
    /// Whether true numbers are marked in `Row::numeric`, so that any other cell was typed as text.
    virtual bool marks_numbers() const { return false; }
    /// The date that the number 0 stands for.
    virtual double serial_epoch() const { return excel_epoch; }
    /// Where a row's line is: in `file`, unless the rows come from several files.
    virtual Location locate(const std::string& file, std::size_t line) const {
        return Location::in_file(file, line);
    }
    /// After the last row, tells what had to be assumed about `file`.
    virtual void report(const std::string& /*file*/, Notes& /*notes*/) const {}
};

/// Delimited text (RFC 4180, and looser). `file` is for errors.
std::unique_ptr<RowSource> csv_rows(ByteStream bytes, const std::string& file,
                                    const ReadOptions& options);

/// A table as if it had been written and read again, its header on line 0. It must outlive the
/// rows.
std::unique_ptr<RowSource> table_rows(const Table& table);

/// The most bytes that a row may have. The hundred rows that are held while the header is looked
/// for must fit in the limit on a table.
std::size_t longest_row();
[[noreturn]] void refuse_long_row(const Location& where);

/// A cell as a CSV file holds it, but with no quotes: ISO dates, and numbers in full.
std::string cell_text(const Column& column, std::size_t row);

/// Without the blanks around it, the no-break space among them, and without the apostrophe that
/// keeps a spreadsheet from running it as a formula.
std::string_view clean_cell(std::string_view cell);

} // namespace cordon
