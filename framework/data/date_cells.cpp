#include "data/date_cells.hpp"

#include "core/text.hpp"
#include "table/date_text.hpp"
#include "table/number_text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {
namespace {

/// More than a day for each of 250 years. Only cells with a time of day are that many.
constexpr std::size_t most_unused_dates = 100'000;
/// From here up, a number in a column of days is a date such as 20200317.
constexpr double least_packed_date = 1e7;

bool has_digit(std::string_view cell) {
    return cell.find_first_of("0123456789") != std::string_view::npos;
}

double number_in(std::string_view cell) { return parse_cell_number(cell, '.').value_or(missing); }

/// Refuses a bare week's number as a date, and warns of it as a day.
void check_bare_periods(const TextTable& cells, bool is_numbered, Notes* notes) {
    const TextColumn& column = cells.columns[0];
    const auto unit = unit_in_header(column.name());
    // A year has at most 53 weeks, and no year is a number so small.
    if (!unit || lower(column.name()).find("day") != std::string::npos || column.size() == 0 ||
        !(is_numbered || number_in(column[0]) <= 53)) {
        return;
    }
    const char* units = *unit == DateUnit::week ? "weeks" : "months";
    const std::string remedy =
        fmt::format("\"columns: {{date: [YEAR, {}]}}\", where YEAR is a column or a year such as "
                    "2021.",
                    Node::scalar(column.name()).to_yaml());
    if (!is_numbered) {
        throw InputError(cells.locate(0),
                         fmt::format("column {} numbers {}, but does not give their year",
                                     in_quotes(column.name()), units),
                         "Write " + remedy);
    }
    if (notes != nullptr) {
        notes->warn(fmt::format("{}: the numbers in column {} were taken for days. If they are {}, "
                                "every rate and interval is off: write {}",
                                cells.file, in_quotes(column.name()), units, remedy));
    }
}

/// Warns of a column "time" or "t" whose numbers all look like years.
void check_years_as_days(const TextTable& cells, std::span<const double> days) {
    const auto is_year = [](double day) { return day >= 1900 && day <= 2100; };
    const std::string& header = cells.columns.back().name();
    if (!days.empty() && std::ranges::all_of(days, is_year) && !lower(header).starts_with("day")) {
        cells.tell(
            Severity::warning,
            fmt::format("{}: the numbers in column {} look like years, but were taken for days. "
                        "If they are days, call the column \"day\".",
                        cells.file, in_quotes(header)));
    }
}

/// Weeks that are counted from an outbreak's start go on past 53. Puts week 1 in the place of each
/// of those, and returns the days to add to every row; none if the weeks do not run on.
std::vector<double> unwind_weeks(TextColumn& weeks) {
    std::vector<double> numbers(weeks.size());
    for (std::size_t row = 0; row < weeks.size(); ++row) {
        numbers[row] = number_in(weeks[row]);
    }
    // A lone 99 is more likely a code for an unknown week.
    if (std::ranges::count(numbers, 53) == 0 || std::ranges::count(numbers, 54) == 0) {
        return {};
    }
    TextColumn unwound(weeks.name());
    for (std::size_t row = 0; row < weeks.size(); ++row) {
        const bool runs_on = numbers[row] > 52 && numbers[row] == std::floor(numbers[row]);
        unwound.push_back(runs_on ? std::string_view("1") : weeks[row]);
        numbers[row] = runs_on ? 7 * (numbers[row] - 1) : 0;
    }
    weeks = std::move(unwound);
    return numbers;
}

} // namespace

DateCells::DateCells(const Records& records, const ColumnPlan& plan, const SourceSpec& spec)
    : plan_(plan), cells_{records.file(), spec.read}, where_(Location::in_file(records.file())) {
    const std::vector<std::string>& header = records.header();
    // The CDC's exports of influenza-like illness do not say that their weeks are its own.
    if (spec.read.weeks == WeekSystem::detect && find_column("ILITOTAL|%WEIGHTED ILI", header)) {
        cells_.options.weeks = WeekSystem::mmwr;
    }
    for (const std::size_t column : plan.time) {
        cells_.columns.emplace_back(header[column]);
    }
    if (plan.shape == Shape::column_a_day) {
        cells_.columns.emplace_back("header");
        for (const std::size_t column : plan.values) {
            cells_.columns[0].push_back(header[column]);
            cells_.lines.push_back(records.locate_header().line);
            is_used_.push_back(true);
        }
    }
}

std::optional<std::size_t> DateCells::add(const Row& row, bool is_used) {
    text_.clear();
    for (const std::size_t column : plan_.time) {
        (text_ += row.cells[column]) += '\n';
    }
    if (const auto found = by_text_.find(text_); found != by_text_.end()) {
        if (is_used && !is_used_[found->second]) {
            is_used_[found->second] = true;
            cells_.lines[found->second] = row.line;
        }
        return found->second;
    }
    const auto is_empty = [&](std::size_t column) { return cells_.is_missing(row.cells[column]); };
    if (!has_digit(text_) || std::ranges::any_of(plan_.time, is_empty) ||
        (!is_used && is_used_.size() >= most_unused_dates)) {
        return std::nullopt;
    }
    budget_.spend(static_cast<double>(2 * text_.size() + sizeof(std::string)), where_);
    for (std::size_t part = 0; part < plan_.time.size(); ++part) {
        const std::size_t column = plan_.time[part];
        cells_.columns[part].push_back(row.cells[column],
                                       column < row.numeric.size() && row.numeric[column]);
    }
    cells_.lines.push_back(row.line);
    is_used_.push_back(is_used);
    return by_text_[text_] = is_used_.size() - 1;
}

std::string DateCells::describe() const {
    std::vector<std::string> names;
    names.reserve(cells_.columns.size());
    for (const TextColumn& column : cells_.columns) {
        names.push_back(in_quotes(column.name()));
    }
    return join(names, " and ");
}

void DateCells::read(const TextTable& text, SourceData& source, Notes& notes) {
    const bool is_mmwr_assumed = cells_.options.weeks != text.options.weeks;
    try {
        read_rows(text, false, source);
    } catch (const InputError&) {
        read_rows(text, true, source); // A slip in another region's rows must not stop this one.
    }
    if (is_mmwr_assumed && source.date_span == DateSpan::week) {
        notes.note(source.name + ": its weeks were read as MMWR weeks, Sunday to Saturday, since "
                                 "it has the columns of the CDC's ILINet.");
    }
}

void DateCells::read_rows(const TextTable& text, bool only_used, SourceData& source) {
    TextTable cells{cells_.file, cells_.options, text.prefers_point};
    cells.notes = text.notes;
    cells.serial_epoch = text.serial_epoch;
    for (const TextColumn& column : cells_.columns) {
        cells.columns.emplace_back(column.name());
    }
    std::vector<std::size_t> indices;
    for (std::size_t index = 0; index < is_used_.size(); ++index) {
        if (is_used_[index] || !only_used) {
            indices.push_back(index);
            cells.lines.push_back(cells_.lines[index]);
            for (std::size_t part = 0; part < cells.columns.size(); ++part) {
                cells.columns[part].push_back(cells_.columns[part][index],
                                              cells_.columns[part].is_numeric(index));
            }
        }
    }
    const bool is_numbered = are_numbered_days(cells, text.notes);
    TextColumn year("year");
    std::vector<const TextColumn*> parts;
    std::vector<double> days_on;
    if (!plan_.year.empty()) {
        if (cells.columns.size() == 1) {
            days_on = unwind_weeks(cells.columns[0]);
        }
        if (days_on.empty()) {
            check_fixed_year(cells);
        }
        std::ranges::for_each(indices, [&](std::size_t) { year.push_back(plan_.year); });
        parts.push_back(&year);
    } else if (cells.columns.size() == 1) {
        check_bare_periods(cells, is_numbered, text.notes);
    }
    for (const TextColumn& column : cells.columns) {
        parts.push_back(&column);
    }
    Typist typist(cells);
    const Dates dates = is_numbered ? Dates{typist.numbers(*parts.back())} : typist.periods(parts);
    if (is_numbered) {
        check_years_as_days(cells, dates.days);
    }
    source.calendar = is_numbered ? Dating::numbered_days : Dating::dates;
    source.date_span = dates.unit == DateUnit::week    ? DateSpan::week
                       : dates.unit == DateUnit::month ? DateSpan::month
                                                       : DateSpan::day;
    days_.assign(is_used_.size(), missing);
    for (std::size_t row = 0; row < indices.size(); ++row) {
        const double day = days_[indices[row]] =
            dates.days[row] + (days_on.empty() ? 0 : days_on[row]);
        if (day != std::floor(day) || std::abs(day) > 1e9) { // Days must fit in 32 bits.
            throw InputError(cells.locate(row),
                             in_quotes((*parts.back())[row]) + " is not a whole day",
                             "Give each row a date or a day's number, or take the row out.");
        }
    }
}

bool DateCells::are_numbered_days(const TextTable& cells, Notes* notes) const {
    const TextColumn& days = cells.columns.back();
    if (!plan_.time_may_be_numbered || days.size() == 0) {
        return plan_.time_may_be_numbered;
    }
    if (cells.columns.size() == 1) {
        return number_in(days[0]) < least_packed_date;
    }
    // Beside a year and a month, "day" is the day of the month, unless it counts on past 31. Within
    // one month both readings give the same series, and "day" keeps its usual meaning.
    bool is_one_month = true;
    for (std::size_t row = 0; row < days.size(); ++row) {
        if (const double day = number_in(days[row]); day < 1 || day > 31) {
            return true;
        }
        is_one_month = is_one_month && cells.columns[0][row] == cells.columns[0][0] &&
                       cells.columns[1][row] == cells.columns[1][0];
    }
    if (is_one_month && notes != nullptr) {
        notes->note(fmt::format("{}: {} was read as numbered days. For dates, write \"columns: "
                                "{{date: [{}, {}, {}]}}\".",
                                cells.file, in_quotes(days.name()), cells.columns[0].name(),
                                cells.columns[1].name(), days.name()));
    }
    return is_one_month;
}

/// A season's weeks run from 40 to 52 and on from 1, and so cannot all be of one year.
void DateCells::check_fixed_year(const TextTable& cells) const {
    const TextColumn& numbers = cells.columns[0];
    const double year_end = unit_in_header(numbers.name()) == DateUnit::month ? 12 : 52;
    for (std::size_t row = 1; row < numbers.size(); ++row) {
        const std::array pair{number_in(numbers[row - 1]), number_in(numbers[row])};
        if (std::ranges::min(pair) == 1 && std::ranges::max(pair) >= year_end) {
            throw InputError(cells.locate(row),
                             "a new year starts here, so not every row is of " + plan_.year,
                             "List the file once for each year, each with its own rows under "
                             "\"where\".");
        }
    }
}

} // namespace cordon::data
