#include "terminal.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "curve_text.hpp"
#include "report/choice/choice.hpp"
#include "report/decision/advice.hpp"
#include "table/rows.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <set>

namespace cordon {
namespace {

constexpr std::size_t most_rows = 40;
constexpr std::size_t rows_when_cut = 10;
constexpr std::size_t widest_cell = 40;

std::string shown(const Column& column, std::size_t row) {
    if (column.type == ColumnType::number) {
        return format_number(column.numbers[row], 5);
    }
    const std::string text = printable(cell_text(column, row));
    return text.size() > widest_cell
               ? text.substr(0, character_start(text, widest_cell - 3)) + "..."
               : text;
}

/// The heading and then the cells, all of one width.
std::vector<std::string> padded(const Column& column, std::size_t rows) {
    std::vector<std::string> cells{printable(column.name)};
    for (std::size_t row = 0; row < rows; ++row) {
        cells.push_back(shown(column, row));
    }
    const std::size_t width = display_width(std::ranges::max(cells, {}, display_width));
    for (std::string& cell : cells) {
        cell.insert(column.is_text() ? cell.size() : 0, width - display_width(cell), ' ');
    }
    return cells;
}

bool is_blank(const Column& column) {
    for (std::size_t row = 0; row < column.size(); ++row) {
        if (!column.is_empty(row)) {
            return false;
        }
    }
    return true;
}

void print_line(std::string line) {
    line.erase(line.find_last_not_of(' ') + 1);
    fmt::print("{}\n", line);
}

/// One row reads best as a list, with its units, and beside what happens with no policy.
void print_row(const Table& row, const Table& unmitigated) {
    Table list{"",
               {{"", ColumnType::text},
                {" ", ColumnType::text},
                {"no policy", ColumnType::text},
                {"", ColumnType::text}}};
    for (const Column& column : row.columns) {
        if (!column.is_empty(0) && column.name != "error") {
            const Column* const other = unmitigated.find(column.name);
            const std::array cells{column.name, shown(column, 0),
                                   other != nullptr ? shown(*other, 0) : "", column.unit};
            for (std::size_t index = 0; index < cells.size(); ++index) {
                list.columns[index].texts.push_back(cells[index]);
            }
        }
    }
    const bool compared = !is_blank(list.columns[2]);
    list.columns[1].name = compared ? "this policy" : "";
    std::vector<std::string> lines(list.rows() + 1);
    for (const Column& column : list.columns) {
        const std::vector<std::string> cells = padded(column, list.rows());
        for (std::size_t line = 0; line < lines.size() && !is_blank(column); ++line) {
            lines[line] += "  " + cells[line];
        }
    }
    std::for_each(lines.begin() + (compared ? 0 : 1), lines.end(), print_line);
}

/// Without the items of long lists.
Table without_lists(const Result& result, const Table& table) {
    std::set<const Column*> listed;
    for (const report::ValueList& list : report::value_lists(result, table)) {
        listed.insert(list.items.begin(), list.items.end());
    }
    Table rest{table.name};
    std::ranges::copy_if(table.columns, std::back_inserter(rest.columns),
                         [&](const Column& column) { return !listed.contains(&column); });
    return rest;
}

void print_indented(const std::string& text) { print_line("    " + wrap(printable(text), 4)); }

/// The long lists of one row: a chart of each curve, and each list in words.
void print_lists(const Result& result, const Table& row) {
    constexpr std::size_t most_charts = 3;
    const std::size_t width = std::min<std::size_t>(terminal_width(), 112) - 4;
    const std::vector<report::ValueList> lists = report::value_lists(result, row);
    for (const report::ValueList& list :
         std::span(lists).first(std::min(lists.size(), most_rows))) {
        const report::ListValues own(result, row, list, 0);
        if (own.values.empty()) {
            continue;
        }
        fmt::print("  {}\n", printable(list.pattern));
        if (own.is_curve() && lists.size() <= most_charts) {
            std::ranges::for_each(curve_chart(own, width),
                                  [](const std::string& line) { print_line("    " + line); });
        }
        print_indented(own.in_words());
        print_line("");
    }
    if (lists.size() > most_rows) {
        fmt::print("  ... and {} more lists, in results.csv\n\n", lists.size() - most_rows);
    }
}

/// The long lists of several rows: a line for each, with the curves on one scale.
void print_lists_by_row(const Result& result, const Table& table) {
    constexpr std::size_t width = 50;
    const report::Columns labels = report::row_labels(result, table);
    const std::vector<report::ValueList> lists = report::value_lists(result, table);
    const std::size_t rows = table.rows() > most_rows ? rows_when_cut : table.rows();
    for (const report::ValueList& list : std::span(lists).first(
             std::min(lists.size(), most_rows / std::max(rows, rows_when_cut)))) {
        std::vector<report::ListValues> all;
        double low = 0;
        double high = -infinity;
        for (std::size_t row = 0; row < rows; ++row) {
            for (const double value : all.emplace_back(result, table, list, row).values) {
                low = std::min(low, value);
                high = std::max(high, value);
            }
        }
        fmt::print("\n  {}\n", printable(list.pattern));
        for (std::size_t row = 0; row < rows; ++row) {
            const std::string label = report::label_of(labels, row);
            if (all[row].is_curve()) {
                print_indented(sparkline(all[row].values, low, high, width));
            }
            if (!all[row].values.empty()) {
                print_indented((label.empty() ? "" : label + ": ") + all[row].in_words());
            }
        }
    }
}

void print_one_answer(const Result& result, const Table& row) {
    print_lists(result, row);
    print_row(without_lists(result, row), result.unmitigated.row);
    const std::vector<std::string> prices = report::price_sentences(result);
    for (const std::string& price : prices) {
        fmt::print("{}  {}\n", &price == prices.data() ? "\n" : "", wrap(printable(price), 2));
    }
}

} // namespace

std::size_t terminal_width() {
    winsize size{};
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col >= 40 ? size.ws_col : 120;
}

std::string wrap(const std::string& text, std::size_t indent) {
    const std::size_t width = std::min<std::size_t>(terminal_width(), 100);
    std::string wrapped;
    std::size_t used = 0;
    for (const std::string_view word : split(text, ' ')) {
        if (used > indent && used + display_width(word) >= width) {
            wrapped.back() = '\n';
            wrapped.append(indent, ' ');
            used = indent;
        }
        wrapped.append(word).push_back(' ');
        used += display_width(word) + 1;
    }
    wrapped.pop_back();
    return wrapped;
}

void print_table(const Table& table) {
    if (table.rows() == 1) {
        print_row(table, {});
        return;
    }
    const std::size_t rows = table.rows() > most_rows ? rows_when_cut : table.rows();
    // Columns that do not fit go on below, beside the first one again.
    std::vector<std::string> first;
    std::vector<std::string> lines;
    for (const Column& column : table.columns) {
        if (is_blank(column) && rows > 0) {
            continue;
        }
        const std::vector<std::string> cells = padded(column, rows);
        if (lines.empty()) {
            lines.resize(cells.size());
        } else if (display_width(lines[0] + cells[0]) + 2 > terminal_width()) {
            std::ranges::for_each(lines, print_line);
            print_line("");
            lines = first;
        }
        for (std::size_t line = 0; line < lines.size(); ++line) {
            lines[line] += "  " + cells[line];
        }
        first = first.empty() ? lines : first;
    }
    std::ranges::for_each(lines, print_line);
    if (rows < table.rows()) {
        print_line("  ...");
    }
}

void print_result(const Result& result) {
    fmt::print("{}\n\n", printable(result.scenario.title));
    const Table& results = result.tables.front();
    const bool has_best = !result.roles.objectives.empty() && result.best.row.rows() > 0;
    if (result.rows == 1) {
        print_one_answer(result, results);
    } else if (result.rows > most_rows && has_best && result.roles.objectives.size() == 1) {
        fmt::print("The best of {} rows:\n", result.rows);
        print_one_answer(result, result.best.row);
    } else {
        print_table(without_lists(result, results));
        if (result.rows > most_rows) {
            fmt::print("  {} rows in all\n", result.rows);
        }
        print_lists_by_row(result, results);
    }
    for (const Table& table : result.tables) {
        if (std::ranges::count(result.scenario.analyses, table.name, &AnalysisRequest::name) > 0) {
            fmt::print("\n{} ({} row{}):\n", printable(table.name), table.rows(),
                       table.rows() == 1 ? "" : "s");
            print_table(table);
        }
    }
    if (const std::string advice = report::advice(result); !advice.empty()) {
        fmt::print("\n{}\n", wrap(printable(advice), 0));
    }
    fmt::print("\n");
}

void print_notes(std::span<const Note> notes, bool quiet, bool in_manifest) {
    const std::size_t most_notes = in_manifest ? 12 : notes.size();
    std::fflush(stdout);
    std::size_t count = 0;
    for (const Note& note : notes) {
        const bool warning = note.severity == Severity::warning;
        if ((warning || !quiet) && ++count <= most_notes) {
            const std::string line = (warning ? "warning: " : "note: ") + printable(note.text);
            fmt::print(stderr, "{}\n", isatty(STDERR_FILENO) != 0 ? wrap(line, 2) : line);
        }
    }
    if (count > most_notes) {
        fmt::print(stderr, "... and {} more, in manifest.json\n", count - most_notes);
    }
}

ProgressBar::ProgressBar(bool wanted) : enabled_(wanted && isatty(STDERR_FILENO) != 0) {}

void ProgressBar::show(std::size_t done, std::size_t all) {
    constexpr std::size_t width = 30;
    const std::scoped_lock lock(mutex_);
    const Clock::time_point now = Clock::now();
    if (!enabled_ || now < next_ || done == 0) {
        return;
    }
    next_ = now + std::chrono::milliseconds(100);
    const double part = static_cast<double>(done) / static_cast<double>(all);
    const double left = std::chrono::duration<double>(now - started_).count() * (1 - part) / part;
    const std::size_t filled = width * done / all;
    fmt::print(stderr, "\r[{}{}] {:3.0f}%  {} left\x1b[K", std::string(filled, '#'),
               std::string(width - filled, '.'), 100 * part,
               left < 120 ? fmt::format("{:.0f} s", left) : fmt::format("{:.0f} min", left / 60));
    drawn_ = true;
}

void ProgressBar::say(const std::string& status) {
    if (status.empty()) {
        return clear();
    }
    const std::scoped_lock lock(mutex_);
    const Clock::time_point now = Clock::now();
    if (enabled_ && now >= next_) {
        next_ = now + std::chrono::milliseconds(100);
        fmt::print(stderr, "\r{} ({:.0f} s)\x1b[K", status,
                   std::chrono::duration<double>(now - started_).count());
        drawn_ = true;
    }
}

void ProgressBar::clear() {
    const std::scoped_lock lock(mutex_);
    if (std::exchange(drawn_, false)) {
        std::fputs("\r\x1b[K", stderr);
    }
}

} // namespace cordon
