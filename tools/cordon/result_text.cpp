#include "result_text.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "curve_text.hpp"
#include "report/answer.hpp"
#include "report/choice/choice.hpp"
#include "report/words/phrases.hpp"
#include "table/rows.hpp"
#include "terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <functional>
#include <set>
#include <utility>

namespace cordon {
namespace {

constexpr std::size_t most_rows = 40;
constexpr std::size_t rows_when_cut = 10;
constexpr std::size_t widest_cell = 40;

std::string shortened(const std::string& cell) {
    const std::string text = printable(cell);
    return text.size() > widest_cell
               ? text.substr(0, character_start(text, widest_cell - 3)) + "..."
               : text;
}

/// The heading and then the cells, all of one width.
std::vector<std::string> padded(const Result& result, const Column& column, std::size_t rows) {
    const bool is_number = column.type == ColumnType::number;
    const double dust = is_number ? report::dust_level(result, column) : 0;
    std::vector<std::string> cells{printable(column.name)};
    for (std::size_t row = 0; row < rows; ++row) {
        if (is_number) {
            const double value = column.numbers[row];
            cells.push_back(report::is_dust(value, dust) ? report::about_zero
                                                         : format_number(value, 5));
        } else {
            cells.push_back(shortened(cell_text(column, row)));
        }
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

/// For a pipe or a file it stays on one line, so that a search finds its sentences.
void print_paragraph(const std::string& text) {
    if (!text.empty()) {
        const std::string line = printable(trim(text));
        fmt::print("{}\n\n", isatty(STDOUT_FILENO) != 0 ? wrap(line, 0) : line);
    }
}

/// One row reads best as a list: each value with its error and its band, beside what happens with
/// no policy.
void print_row(const Result& result, const Table& row, const Table& unmitigated) {
    constexpr int digits = 4;
    using Line = std::array<std::string, 6>;
    Line headings{"", "", "std. error", "", "no policy", ""};
    std::vector<std::pair<const Column*, Line>> lines;
    std::set<const Column*> folded{row.find("error")};
    const auto cell = [&](const Column* column, int kept) {
        return column == nullptr || column->is_empty(0)
                   ? ""
                   : shortened(report::bare(result, *column, 0, kept));
    };
    for (const Column& column : row.columns) {
        if (column.is_empty(0) || folded.contains(&column)) {
            continue;
        }
        const Column* error = row.find(column.name + "_se");
        if (error != nullptr && std::ranges::count(result.roles.metrics, error->name) > 0 &&
            error->subject != column.name) {
            error = nullptr; // A metric of the user's own has that name.
        }
        folded.insert(error);
        std::string band;
        const report::Columns lower = report::companions(row, column, Role::lower);
        const report::Columns upper = report::companions(row, column, Role::upper);
        if (lower.size() == 1 && upper.size() == 1 && !lower[0]->is_empty(0)) {
            const double low = lower[0]->numbers[0];
            const double high = upper[0]->numbers[0];
            // The band of a constant or of a probability says nothing.
            if (low != high && !(low == 0 && high == 1)) {
                band = cell(lower[0], digits) + " to " + cell(upper[0], digits);
            }
            const std::string levels = report::band_levels(*lower[0], *upper[0]);
            headings[3] = levels.empty() ? "interval" : levels;
            folded.insert({lower[0], upper[0], row.find(column.name + "_q50")});
        }
        lines.emplace_back(
            &column, Line{printable(column.name), cell(&column, digits), cell(error, 2), band,
                          cell(unmitigated.find(column.name), digits),
                          printable(is_unit_of_moments(column.unit) ? column.unit
                                                                    : report::unit_of(column))});
    }
    std::erase_if(lines, [&](const auto& line) { return folded.contains(line.first); });
    std::array<std::size_t, std::tuple_size_v<Line>> widths{};
    for (const auto& [column, line] : lines) {
        std::ranges::transform(line, widths, widths.begin(), [](const auto& text, auto width) {
            return std::max(width, display_width(text));
        });
    }
    headings[1] = widths[4] > 0 ? "this policy" : "";
    const auto print = [&](const Line& line) {
        std::string text;
        for (std::size_t index = 0; index < line.size(); ++index) {
            if (widths[index] > 0) {
                text += fmt::format("  {:<{}}", line[index],
                                    std::max(widths[index], headings[index].size()));
            }
        }
        if (!trim(text).empty()) {
            print_line(text);
        }
    };
    print(headings);
    for (const auto& [column, line] : lines) {
        print(line);
    }
}

/// Aligned, rounded, and cut to a screenful.
void print_table(const Result& result, const Table& whole) {
    if (whole.rows() == 1) {
        print_row(result, whole, {});
        return;
    }
    // Both ends are kept, since a series over time ends with the rows that matter most.
    constexpr std::size_t at_each_end = rows_when_cut / 2;
    const bool is_cut = whole.rows() > most_rows;
    report::Rows kept(is_cut ? rows_when_cut : whole.rows());
    for (std::size_t row = 0; row < kept.size(); ++row) {
        kept[row] = row < at_each_end ? row : whole.rows() - kept.size() + row;
    }
    const Table table = whole.select(kept);
    const std::size_t rows = table.rows();
    // Columns that do not fit go on below, beside the first one again, and the labels that
    // follow it as far as they leave half the width.
    std::vector<std::string> first;
    std::vector<std::string> lines;
    bool is_label = true;
    for (const Column& column : table.columns) {
        if (is_blank(column) && rows > 0) {
            continue;
        }
        std::vector<std::string> cells = padded(result, column, rows);
        if (is_cut) {
            cells.insert(
                cells.begin() + 1 + at_each_end,
                fmt::format("{:<{}}", lines.empty() ? "..." : "", display_width(cells[0])));
        }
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
        is_label = is_label && std::ranges::count(result.roles.labels, column.name) > 0 &&
                   2 * display_width(lines[0]) <= terminal_width();
        first = first.empty() || is_label ? lines : first;
    }
    std::ranges::for_each(lines, print_line);
}

/// The columns on trust in an optimum that find fault with no row.
std::set<const Column*> silent_trust_columns(const Result& result, const Table& table) {
    struct Verdict {
        const char* name;
        double fault;
    };
    constexpr std::array verdicts{Verdict{"fragile", 1}, Verdict{"on_bound", 1},
                                  Verdict{"pinned_down", 0}, Verdict{"converged", 0}};
    std::set<const Column*> silent;
    if (result.roles.optimized.empty() || table.find("worst_nearby") == nullptr) {
        return silent;
    }
    for (const auto& [name, fault] : verdicts) {
        const Column* const column = table.find(name);
        if (column != nullptr && std::ranges::count(column->numbers, fault) == 0) {
            silent.insert(column);
        }
    }
    if (silent.contains(table.find("fragile"))) {
        silent.insert(table.find("worst_nearby"));
    }
    return silent;
}

/// Without those; without the items of long lists, which are printed apart; and without the whole
/// blocks that cases set, for which their names stand.
Table main_part(const Result& result, const Table& table) {
    std::set<const Column*> left_out = silent_trust_columns(result, table);
    for (const report::ValueList& list : report::value_lists(result, table)) {
        left_out.insert(list.items.begin(), list.items.end());
    }
    const auto is_block = [](const std::string& cell) { return cell.starts_with('{'); };
    for (const Column* label : report::columns_named(table, result.roles.labels)) {
        if (table.find("case") != nullptr && label->name != "case" &&
            std::ranges::count(result.roles.swept, label->name) == 0 &&
            std::ranges::any_of(label->texts, is_block)) {
            left_out.insert(label);
        }
    }
    Table rest{table.name};
    std::ranges::copy_if(table.columns, std::back_inserter(rest.columns),
                         [&](const Column& column) { return !left_out.contains(&column); });
    return rest;
}

/// Takes out of `table` the columns of a fit that all its rows share, and gives them as one row.
Table take_shared_fit(const Result& result, Table& table) {
    std::set<std::string> names{"log_likelihood",  "log_likelihood_se", "aic",
                                "r_squared",       "particles",         "log_evidence",
                                "log_evidence_se", "fit_converged"};
    for (const std::string& name : result.roles.calibrated) {
        names.insert({name, name + "_se"});
    }
    const auto is_own = [&](const Column& column) { return !names.contains(column.name); };
    const auto is_shared = [&](const Column& column) {
        return is_own(column) || is_blank(column) ||
               std::cmp_equal(std::ranges::count(column.numbers, column.numbers.empty()
                                                                     ? missing
                                                                     : column.numbers[0]),
                              column.size());
    };
    Table shared{table.name};
    if (result.roles.calibrated.empty() || table.rows() < 2 ||
        !std::ranges::all_of(table.columns, is_shared)) {
        return shared;
    }
    shared = table.select(report::Rows{0});
    std::erase_if(shared.columns, is_own);
    std::erase_if(table.columns, std::not_fn(is_own));
    return shared;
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
    print_row(result, main_part(result, row), result.unmitigated.row);
}

} // namespace

void print_result(const Result& result) {
    print_paragraph(result.scenario.title);
    print_paragraph(result.scenario.description);
    if (result.failed_rows < result.rows) {
        print_paragraph(report::answer(result));
    }
    const Table& results = result.tables.front();
    const bool has_best = !result.roles.objectives.empty() && result.best.row.rows() > 0;
    if (result.rows == 1) {
        print_one_answer(result, results);
    } else if (result.rows > most_rows && has_best && result.roles.objectives.size() == 1) {
        fmt::print("The best of {} rows:\n", result.rows);
        print_one_answer(result, result.best.row);
    } else {
        Table rows = main_part(result, results);
        // A sample of the rows cannot show that all of them agree.
        if (const Table fit =
                results.rows() == result.rows ? take_shared_fit(result, rows) : Table{};
            !fit.columns.empty()) {
            fmt::print("In every row:\n");
            print_row(result, fit, {});
            fmt::print("\n");
        }
        print_table(result, rows);
        if (result.rows > most_rows) {
            fmt::print("  {} rows in all\n", result.rows);
        }
        print_lists_by_row(result, results);
    }
    for (const Table& table : result.tables) {
        if (std::ranges::count(result.scenario.analyses, table.name, &AnalysisRequest::name) > 0) {
            fmt::print("\n{} ({}):\n", printable(table.name),
                       report::count_of(table.rows(), "row"));
            print_table(result, table);
        }
    }
    fmt::print("\n");
}

} // namespace cordon
