// Cells that have been read but not yet understood. Whether "1,234" or "03/04/2020" is one thing
// or another depends on the whole column, so cells are kept as text until it has been seen.
#pragma once

#include "core/error.hpp"
#include "core/notes.hpp"
#include "table/date_text.hpp"
#include "table/period_text.hpp"
#include "table/read_options.hpp"

#include <cordon/sdk/table.hpp>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

/// Text cells, stored end to end. A run of equal cells is stored once: most columns of a long table
/// are empty or constant for a region, and touching fresh memory is the larger cost of reading.
class TextColumn {
public:
    explicit TextColumn(std::string name) : name_(std::move(name)) {}

    const std::string& name() const { return name_; }
    std::size_t size() const { return size_; }
    std::size_t bytes() const { return text_.size(); }
    bool holds(char letter) const { return text_.find(letter) != std::string::npos; }

    bool repeats(std::size_t row) const {
        return (blocks_[row / 64].starts >> (row % 64) & 1U) == 0;
    }
    std::string_view operator[](std::size_t row) const {
        const Block& block = blocks_[row / 64];
        return run(block.runs_before +
                   static_cast<std::size_t>(std::popcount(block.starts << (63 - row % 64))));
    }

    /// Whether a workbook stores the cell as a number, whose decimal mark is then a point.
    bool is_numeric(std::size_t row) const {
        return (blocks_[row / 64].numeric >> (row % 64) & 1U) != 0;
    }

    void push_back(std::string_view cell, bool numeric = false) {
        const std::size_t runs = ends_.size() - 1;
        if (size_ % 64 == 0) {
            blocks_.push_back({0, 0, runs});
        }
        blocks_.back().numeric |= std::uint64_t{numeric} << (size_ % 64);
        if (runs == 0 || cell != run(runs) || numeric != is_numeric(size_ - 1)) {
            blocks_.back().starts |= std::uint64_t{1} << (size_ % 64);
            text_ += cell;
            ends_.push_back(static_cast<std::uint32_t>(text_.size()));
        }
        ++size_;
    }

private:
    /// Of 64 rows, with a bit for each that starts a run, and for each that is numeric.
    struct Block {
        std::uint64_t starts;
        std::uint64_t numeric;
        std::size_t runs_before;
    };

    /// Runs count from 1.
    std::string_view run(std::size_t number) const {
        return {text_.data() + ends_[number - 1], ends_[number] - ends_[number - 1]};
    }

    std::string name_;
    std::string text_;
    std::vector<std::uint32_t> ends_{0};
    std::vector<Block> blocks_;
    std::size_t size_ = 0;
};

struct TextTable {
    std::string file;
    ReadOptions options{};
    bool prefers_point = true;
    std::vector<TextColumn> columns{};
    std::vector<std::size_t> lines{}; ///< Where each row is in the file.
    Notes* notes = nullptr;           ///< Takes what had to be assumed about the cells.
    double serial_epoch = excel_epoch;
    bool marks_numbers = false; ///< As in RowSource.

    Location locate(std::size_t row) const { return Location::in_file(file, lines[row]); }
    bool is_missing(std::string_view cell) const;
    void tell(Severity severity, std::string text) const;
};

struct Dates {
    std::vector<double> days; ///< From 1970-01-01; of a week or a month, its last day.
    DateUnit unit = DateUnit::day;
};

/// Gives the columns of a table their types. Every error names a line and the setting that helps.
class Typist {
public:
    explicit Typist(const TextTable& table) : table_(table) {}

    /// Numbers, dates or booleans if every cell is one, and otherwise text.
    Column infer(const TextColumn& cells);

    std::vector<double> numbers(const TextColumn& cells);
    /// Nothing if some cell is not a number.
    std::optional<std::vector<double>> try_numbers(const TextColumn& cells);
    /// Whether more than half of the cells that hold something are numbers.
    bool is_mostly_numbers(const TextColumn& cells) const;

    /// A column of days, weeks or months.
    Dates periods(const TextColumn& cells) const;
    /// The same from its parts: a year and a week or month, or a year, a month and a day.
    Dates periods(std::span<const TextColumn* const> columns) const;
    std::vector<double> dates(const TextColumn& cells) const { return periods(cells).days; }

    static Column texts(const TextColumn& cells);

private:
    std::optional<std::size_t> read_numbers(const TextColumn& cells, char decimal,
                                            std::vector<double>& values) const;
    char settle_decimal(const TextColumn& cells, std::size_t row);
    char decimal_of_file() const;
    std::vector<double> days(const TextColumn& cells) const;
    void check_swapped(const TextColumn& cells, std::span<const double> dates) const;
    DateOrder date_order(const TextColumn& cells) const;

    const TextTable& table_;
    std::optional<char> file_decimal_; ///< Once looked for; 0 if no cell tells.
};

} // namespace cordon
