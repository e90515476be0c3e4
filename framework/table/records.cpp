#include "table/records.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "table/first_row.hpp"
#include "table/number_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>

namespace cordon {
namespace {

constexpr auto is_filled = [](std::string_view cell) { return !cell.empty(); };

std::size_t filled(const auto& cells) {
    return static_cast<std::size_t>(std::ranges::count_if(cells, is_filled));
}

/// The number of cells up to the last that holds something.
std::size_t used_width(const auto& cells) {
    return static_cast<std::size_t>(cells.rend() -
                                    std::find_if(cells.rbegin(), cells.rend(), is_filled));
}

/// Whether most cells differ, as a header's names do and a row of units' seldom do.
bool are_distinct(const std::vector<std::string>& cells) {
    std::set<std::string_view> names(cells.begin(), cells.end());
    names.erase("");
    return 2 * names.size() > filled(cells) + 1 || names.size() == filled(cells);
}

/// A line of words on its own, such as "Source: ministry of health".
bool is_remark(const Row& row) {
    return used_width(row.cells) == 1 && !is_value_text(row.cells[0]) &&
           row.cells[0].find(' ') != std::string_view::npos;
}

} // namespace

std::string fold_header(std::string_view header) {
    std::string folded = lower(header);
    for (std::size_t at = 0; (at = folded.find("\u00A0", at)) != std::string::npos;) {
        folded.replace(at, 2, "  ");
    }
    std::erase_if(folded, [](char letter) {
        return letter == '_' || static_cast<unsigned char>(letter) <= ' ';
    });
    return folded;
}

std::optional<std::size_t> find_header(std::string_view name,
                                       std::span<const std::string> headers) {
    auto found = std::ranges::find(headers, name);
    if (found == headers.end()) {
        found = std::ranges::find(headers, fold_header(name), fold_header);
    }
    return found == headers.end() ? std::nullopt
                                  : std::optional<std::size_t>(found - headers.begin());
}

Records::Records(std::unique_ptr<RowSource> rows, std::string file, ReadOptions options,
                 const HeaderTest& is_header)
    : rows_(std::move(rows)), file_(std::move(file)), options_(std::move(options)) {
    constexpr std::size_t rows_tried = 100; // Far more than any title block has.
    const std::size_t most_columns = limits::columns.value();
    if (rows_->starts_with_header()) {
        options_.header_row = 0;
        options_.has_header = true;
    }
    for (Row row; held_.size() < rows_tried && rows_->next(row);) {
        if (row.cells.size() > most_columns) {
            throw over_limit(limits::columns, Location::in_file(file_, row.line), "this row is",
                             "Put one date on each row.");
        }
        if (row.line >= options_.header_row && filled(row.cells) > 0) {
            held_.push_back(
                {{row.cells.begin(), row.cells.end()}, row.line, row.unfinished, row.numeric});
        }
    }
    if (held_.empty()) {
        return;
    }
    if (!options_.has_header) {
        start_without_header(guess_header());
        return;
    }
    const bool guesses = options_.header_row == 0 && !rows_->starts_with_header();
    const std::size_t index = guesses ? choose_header(is_header) : 0;
    header_ = held_[index].cells;
    header_line_ = held_[index].line;
    next_held_ = index + 1;
    const std::vector<std::vector<std::string>> texts = texts_from(index);
    if (lacks_corner(texts)) {
        header_.insert(header_.begin(), "");
    } else if (guesses) {
        check_header(judge_first_row(texts, is_header && is_header(header_)), index);
    }
}

std::vector<std::vector<std::string>> Records::texts_from(std::size_t index) const {
    std::vector<std::vector<std::string>> texts;
    for (const HeldRow& row : std::span(held_).subspan(index)) {
        texts.push_back(row.cells);
    }
    return texts;
}

std::string_view Records::first_cell(std::size_t column) const {
    for (const HeldRow& row : held_) {
        if (row.line > header_line_ && column < row.cells.size() && !row.cells[column].empty()) {
            return row.cells[column];
        }
    }
    return {};
}

std::size_t Records::choose_header(const HeaderTest& is_header) const {
    // "Date:,1 May 2020" above a table is not its header, whatever the test makes of it.
    const std::size_t guess = guess_header();
    const auto passes = [&](const HeldRow& row) {
        return is_header && 2 * used_width(row.cells) > used_width(held_[guess].cells) &&
               is_header(row.cells);
    };
    for (std::size_t index = 0; index < held_.size() && !passes(held_[guess]); ++index) {
        // A row with a start and an end date may pass for a header with dates across the top.
        const auto is_like_row_above = [&] {
            return index > guess + 1 &&
                   judge_first_row(texts_from(index - 1), false) == FirstRow::data;
        };
        if (passes(held_[index]) && !is_like_row_above() &&
            (index < guess || judge_first_row(texts_from(index), false) != FirstRow::data)) {
            return index;
        }
    }
    return guess;
}

void Records::check_header(FirstRow first_row, std::size_t index) {
    const auto is_more_than_title = [](const HeldRow& row) {
        return filled(row.cells) > 1 && !row.cells[0].starts_with('#');
    };
    const std::size_t line = header_line_;
    if (first_row == FirstRow::data) {
        start_without_header(index);
        assumed_ = fmt::format("{}: this looks like data, so the file was read with no header, and "
                               "its columns are called column1, column2 and so on. If it is the "
                               "header, add \"header_row: {}\".",
                               header_line_, line);
    } else if (first_row == FirstRow::header_of_numbers) {
        assumed_ = fmt::format("{}: these numbers were taken for the names of the columns. If they "
                               "are data, add \"header_row: 0\".",
                               line);
    } else if (std::ranges::any_of(std::span(held_).first(index), is_more_than_title)) {
        assumed_ = fmt::format("{}: this was taken for the header, and the lines above it were "
                               "passed over. \"header_row\" chooses another.",
                               line);
    }
}

void Records::start_without_header(std::size_t guess) {
    // Only comments, and titles that hold no value, may stand above the first row.
    const auto has_values = [](const HeldRow& row) {
        return !row.cells[0].starts_with('#') && std::ranges::any_of(row.cells, is_value_text);
    };
    next_held_ = std::min(
        guess, static_cast<std::size_t>(std::ranges::find_if(held_, has_values) - held_.begin()));
    header_line_ = held_[next_held_].line;
    header_.clear();
    for (const HeldRow& row : std::span(held_).subspan(next_held_)) {
        while (header_.size() < used_width(row.cells)) {
            header_.push_back(fmt::format("column{}", header_.size() + 1));
        }
    }
}

std::size_t Records::guess_header() const {
    std::vector<std::size_t> widths;
    widths.reserve(held_.size());
    for (const HeldRow& row : held_) {
        widths.push_back(used_width(row.cells));
    }
    // The table's width is the median of the rows that are more than a line of words.
    std::vector<std::size_t> wide = widths;
    std::erase(wide, 1);
    std::ranges::sort(wide);
    const bool is_one_column = wide.empty() || (wide.size() == 1 && widths[0] == 1);
    const std::size_t width = is_one_column ? 1 : wide[wide.size() / 2];
    const auto has_values = [&](std::size_t index) {
        return std::ranges::any_of(held_[index].cells, is_value_text);
    };
    for (std::size_t index = 0; index + 1 < held_.size(); ++index) {
        const std::vector<std::string>& cells = held_[index].cells;
        // R leaves out the header of its row names; a wide table's first columns may have none.
        const bool too_narrow = filled(cells) < std::min<std::size_t>(width, 2) ||
                                (widths[index] < width && !has_values(index + 1)) ||
                                2 * widths[index] <= width;
        // Words set apart from a further row of words, or above a fuller one, are a title.
        const bool apart = held_[index + 1].line > held_[index].line + 1 ||
                           cells[0].starts_with('#') || cells[0].ends_with(':') ||
                           filled(cells) < filled(held_[index + 1].cells);
        const bool above_header = apart && index + 2 < held_.size() && !has_values(index + 1) &&
                                  has_values(held_.size() / 2 + 1) &&
                                  are_distinct(held_[index + 1].cells);
        if (!too_narrow && !above_header && !cells[0].starts_with("# ")) {
            return index;
        }
    }
    return 0;
}

bool Records::next(Row& row) {
    if (next_held_ == held_.size()) {
        return rows_->next(row);
    }
    const HeldRow& held = held_[next_held_++];
    row = {{held.cells.begin(), held.cells.end()}, held.line, held.unfinished, held.numeric};
    return true;
}

void Records::check_width(const Row& row) const {
    if (row.cells.size() > header_.size() && used_width(row.cells) > header_.size()) {
        throw InputError(Location::in_file(file_, row.line),
                         fmt::format("this row has {} cells, but the header on line {} has {}",
                                     used_width(row.cells), header_line_, header_.size()),
                         "Put quotes around a cell that holds the delimiter. If the header was "
                         "mistaken, set \"header_row\" or \"delimiter\".");
    }
    if (row.unfinished && row.cells.size() < used_width(header_) && !is_remark(row)) {
        throw InputError(Location::in_file(file_, row.line), "the file ends in the middle of a row",
                         "It may have been cut short. Get it again, or complete the row.");
    }
}

void Records::fill_down(Row& row) {
    while (above_.size() < options_.fill_down.size()) {
        const std::string& name = options_.fill_down[above_.size()];
        const auto column = find_header(name, header_);
        if (!column) {
            throw InputError(locate_header(),
                             "there is no column " + in_quotes(name) + " for \"fill_down\"",
                             suggest(name, header_));
        }
        above_.push_back({*column});
    }
    for (CellAbove& above : above_) {
        std::string_view& cell = row.cells[above.column];
        if (!cell.empty()) {
            above.text = cell;
            above.is_numeric = above.column < row.numeric.size() && row.numeric[above.column];
            continue;
        }
        cell = above.text;
        if (above.is_numeric) {
            row.numeric.resize(row.cells.size());
            row.numeric[above.column] = true;
        }
    }
}

bool Records::next_record(Row& row, Notes& notes) {
    while (next(row)) {
        const bool is_markdown_fence = row.cells.size() == 1 && row.cells[0] == "```";
        if (std::ranges::none_of(row.cells, is_filled) || is_markdown_fence ||
            std::ranges::equal(row.cells, header_) ||
            ((row.cells[0].starts_with("# ") || (row.cells.size() == 1 && row.cells[0] == "#")) &&
             row.cells.size() != header_.size())) {
            continue;
        }
        check_width(row);
        if (used_width(header_) > 1 && row.cells.size() == 1 && is_remark(row)) {
            notes.note(fmt::format("{}:{}: passed over the remark {}", file_, row.line,
                                   in_quotes(row.cells[0])));
            continue;
        }
        row.cells.resize(header_.size());
        fill_down(row);
        return true;
    }
    if (!assumed_.empty()) {
        notes.note(file_ + ':' + assumed_);
    }
    rows_->report(file_, notes);
    return false;
}

TextTable Records::read(std::span<const std::size_t> columns, const Filter& keep, Notes& notes) {
    TextTable table{file_, options_, rows_->prefers_point()};
    table.notes = &notes;
    table.serial_epoch = rows_->serial_epoch();
    table.marks_numbers = rows_->marks_numbers();
    for (const std::size_t column : columns) {
        table.columns.emplace_back(header_[column]);
    }
    const std::size_t limit = in_bytes(limits::table_mb);
    // A column's offsets have 32 bits.
    constexpr std::size_t column_limit = std::numeric_limits<std::uint32_t>::max() / 2;
    const auto is_full = [](const TextColumn& cells) { return cells.bytes() > column_limit; };
    std::size_t bytes = 0;
    for (Row row; next_record(row, notes);) {
        if (keep && !keep(row)) {
            continue;
        }
        for (std::size_t index = 0; index < columns.size(); ++index) {
            const std::size_t column = columns[index];
            const std::string_view cell = row.cells[column];
            table.columns[index].push_back(cell,
                                           column < row.numeric.size() && row.numeric[column]);
            bytes += cell.size() + sizeof(double);
        }
        table.lines.push_back(row.line);
        bytes += sizeof row.line;
        if (bytes > limit ||
            (bytes > column_limit && std::ranges::any_of(table.columns, is_full))) {
            throw over_limit(limits::table_mb, Location::in_file(file_, row.line),
                             "the cells to keep are",
                             R"(Read less, with "regions", "keep" or "where".)");
        }
    }
    return table;
}

} // namespace cordon
