// The table within a file's rows: its header, and the records below it.
#pragma once

#include "core/notes.hpp"
#include "table/first_row.hpp"
#include "table/rows.hpp"
#include "table/text_table.hpp"

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon {

using Cells = std::span<const std::string_view>;

/// What is left of a header when case, spaces and underscores are ignored.
std::string fold_header(std::string_view header);
/// The index of `name` among `headers`: its exact match, or else the first that folds the same.
std::optional<std::size_t> find_header(std::string_view name, std::span<const std::string> headers);

class Records {
public:
    using HeaderTest = std::function<bool(std::span<const std::string>)>;
    using Filter = std::function<bool(const Row&)>;

    /// Finds the header below any titles: the first row that passes `is_header`, or failing that
    /// the first that is as wide as the table. If that row is data, the columns are numbered.
    Records(std::unique_ptr<RowSource> rows, std::string file, ReadOptions options,
            const HeaderTest& is_header = {});

    const std::string& file() const { return file_; }
    /// Empty if the file is. A column with no name has an empty one.
    const std::vector<std::string>& header() const { return header_; }
    double serial_epoch() const { return rows_->serial_epoch(); }
    bool prefers_point() const { return rows_->prefers_point(); }
    Location locate(std::size_t line) const { return rows_->locate(file_, line); }
    Location locate_header() const { return Location::in_file(file_, header_line_); }

    /// A column's first cell that holds something, if one is near the top.
    std::string_view first_cell(std::size_t column) const;

    /// The next row, with a cell for every column; false after the last. Empty rows, comments and
    /// repeats of the header are passed over.
    bool next_record(Row& row, Notes& notes);
    /// Reads the remaining records, keeping only `columns` of those that pass `keep`.
    TextTable read(std::span<const std::size_t> columns, const Filter& keep, Notes& notes);

private:
    struct HeldRow {
        std::vector<std::string> cells;
        std::size_t line;
        bool unfinished;
        std::vector<bool> numeric;
    };

    /// The latest cell that held something, in a column of `fill_down`.
    struct CellAbove {
        std::size_t column;
        std::string text{};
        bool is_numeric = false;
    };

    std::vector<std::vector<std::string>> texts_from(std::size_t index) const;
    std::size_t guess_header() const;
    std::size_t choose_header(const HeaderTest& is_header) const;
    void check_header(FirstRow first_row, std::size_t index);
    void start_without_header(std::size_t guess);
    bool next(Row& row);
    void check_width(const Row& row) const;
    void fill_down(Row& row);

    std::unique_ptr<RowSource> rows_;
    std::string file_;
    ReadOptions options_;
    std::vector<HeldRow> held_; ///< The first rows, read to find the header.
    std::size_t next_held_ = 0;
    std::vector<std::string> header_;
    std::size_t header_line_ = 0;
    std::vector<CellAbove> above_;
    std::string assumed_; ///< A note on the choice of the header, from its line number on.
};

} // namespace cordon
