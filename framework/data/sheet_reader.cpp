#include "data/sheet_reader.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/grid.hpp"
#include "data/parts.hpp"
#include "data/row_filter.hpp"
#include "data/series_names.hpp"
#include "table/date_text.hpp"
#include "table/number_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace cordon::data {
namespace {

class SheetReader {
public:
    SheetReader(Records& records, const ColumnPlan& plan, const SourceSpec& spec,
                const Scope& scope, Notes& notes)
        : records_(records), plan_(plan), spec_(spec), notes_(notes),
          filter_(spec.map("where"), records), index_(plan, scope, spec.region, records.file()),
          source_{records.file(), std::string(plan.layout->title)} {
        for (const auto& [header, values] : plan.layout->where) {
            if (const auto column = find_column(header, records.header())) {
                filter_.add_default(*column, split(values, '|'));
            }
        }
    }

    SourceData read() {
        read_text();
        for (const std::size_t column : plan_.values) {
            if (plan_.shape == Shape::column_a_place) {
                value_places_.push_back(index_.of_name(records_.header()[column]));
            }
        }
        for (const PlaceIndex::Entry& entry : index_.entries()) {
            source_.places.push_back({entry.place});
        }
        choose_units();
        read_days();
        if (!plan_.time) {
            read_constants();
        }
        if (plan_.shape != Shape::row_a_place) {
            fill_grid();
        }
        settle_parts(source_, index_, *plan_.layout);
        return std::move(source_);
    }

private:
    // The kept text holds the series, then the values, the time and the column that names values.
    const TextColumn& value_cells(std::size_t index) const {
        return text_.columns[plan_.series.size() + index];
    }

    void read_text() {
        std::vector<std::size_t> columns;
        columns.reserve(plan_.series.size());
        for (const ColumnPlan::Named& named : plan_.series) {
            columns.push_back(named.column);
        }
        columns.insert(columns.end(), plan_.values.begin(), plan_.values.end());
        for (const auto& column : {plan_.time, plan_.values_name_column}) {
            if (column) {
                columns.push_back(*column);
            }
        }
        text_ = records_.read(columns, [&](const Row& row) { return keeps(row); }, notes_);
    }

    /// A row of totals or units, or a footnote, which has words where a date belongs.
    bool is_aside(const Row& row) const {
        if (!plan_.time) {
            return !plan_.values.empty() &&
                   std::ranges::count_if(row.cells, is_missing_text) + 1 >= std::ssize(row.cells) &&
                   std::ranges::all_of(plan_.values, is_missing_text,
                                       [&](std::size_t column) { return row.cells[column]; });
        }
        const std::string_view time = row.cells[*plan_.time];
        if (!time.empty() && time[0] >= '0' && time[0] <= '9') {
            return false;
        }
        const auto is_total = [](std::string_view cell) {
            return lower(cell).starts_with("total") || lower(cell) == "sum";
        };
        const auto is_figure = [](std::string_view cell) {
            return parse_cell_number(cell, '.') || parse_cell_number(cell, ',') || scan_date(cell);
        };
        if (is_figure(time) || (std::ranges::any_of(row.cells, is_figure) && !is_total(time) &&
                                !is_total(row.cells[0]))) {
            return false;
        }
        notes_.note(
            fmt::format("{}:{}: passed over this row, which has no date.", source_.name, row.line));
        return true;
    }

    bool keeps(const Row& row) {
        if (!filter_.passes(row.cells) || is_aside(row)) {
            return false;
        }
        const std::size_t place = index_.of_row(row.cells);
        const PlaceIndex::Entry& entry = index_.entries()[place];
        if (entry.place.name.empty() && !plan_.place.empty()) {
            throw InputError(Location::in_file(source_.name, row.line), "this row has no region",
                             "Fill in " + in_quotes(records_.header()[plan_.place[0]]) +
                                 " on every row.");
        }
        if (!entry.is_wanted && plan_.shape != Shape::column_a_place) {
            return false;
        }
        row_places_.push_back(place);
        if (!plan_.layout->units.empty()) {
            row_units_.push_back(index_.unit());
        }
        return true;
    }

    /// Keeps, of each place, only the rows in its best unit.
    void choose_units() {
        const auto rank = [&](const std::string& unit) {
            return std::ranges::find_if(
                plan_.layout->units, [&](std::string_view best) { return unit.starts_with(best); });
        };
        std::map<std::size_t, std::string> best;
        for (std::size_t row = 0; row < row_units_.size(); ++row) {
            std::string& unit = best.try_emplace(row_places_[row], row_units_[row]).first->second;
            unit = rank(row_units_[row]) < rank(unit) ? row_units_[row] : unit;
        }
        for (std::size_t row = 0; row < row_places_.size(); ++row) {
            if (row_units_.empty() || row_units_[row] == best[row_places_[row]]) {
                rows_.push_back(row);
            }
        }
        for (const auto& [place, unit] : best) {
            source_.places[place].constants.push_back(
                {"tests_units", ColumnType::text, {}, {unit}});
        }
    }

    /// The day of each row; or in a wide file, of each column of values.
    void read_days() {
        if (plan_.shape == Shape::row_a_place) {
            return;
        }
        source_.calendar = Calendar::dates;
        if (plan_.time) {
            read_time_column();
        } else {
            TextTable header{source_.name, spec_.read, true, {TextColumn("header")}};
            for (const std::size_t column : plan_.values) {
                header.columns[0].push_back(records_.header()[column]);
                header.lines.push_back(records_.locate_header().line);
            }
            days_ = Typist(header).dates(header.columns[0]);
        }
        spec_.period.check_against(source_.calendar == Calendar::dates);
    }

    void read_time_column() {
        const TextColumn& cells = value_cells(plan_.values.size());
        const auto number = cells.size() > 0 ? parse_cell_number(cells[0], '.') : 0.0;
        if (plan_.time_may_be_numbered && number && *number < 1e7) {
            source_.calendar = Calendar::numbered_days;
        }
        days_ = source_.calendar == Calendar::dates ? typist_.dates(cells) : typist_.numbers(cells);
        for (const std::size_t row : rows_) {
            if (days_[row] != std::floor(days_[row]) || std::abs(days_[row]) > 1e9) {
                throw InputError(text_.locate(row),
                                 std::isnan(days_[row])
                                     ? "this row has nothing in column " + in_quotes(cells.name())
                                     : in_quotes(cells[row]) + " is not a whole day",
                                 "Give each row a date or a day's number, or take the row out.");
            }
        }
        std::erase_if(rows_, [&](std::size_t row) { return !spec_.period.holds(days_[row]); });
    }

    /// Calls `visit(spot, row)` for each cell of the column of values `index`; or with 0, of any.
    void for_each_cell(std::size_t index, const auto& visit) const {
        for (const std::size_t row : rows_) {
            const Spot spot{value_places_.empty() ? row_places_[row] : value_places_[index],
                            days_[plan_.time ? row : index], text_.lines[row]};
            if (spec_.period.holds(spot.day)) {
                visit(spot, row);
            }
        }
    }

    void read_constants() {
        for (std::size_t index = 0; index < plan_.series.size(); ++index) {
            const std::string& name = plan_.series[index].name;
            const TextColumn& cells = text_.columns[index];
            Column column = is_standard_series(name)
                                ? Column{name, ColumnType::number, typist_.numbers(cells)}
                                : typist_.infer(cells);
            column.name = name;
            add_constants(column);
        }
    }

    /// Column after column, so that only one is held as numbers at a time.
    void read_series(Grid& grid) {
        for (std::size_t index = 0; index < plan_.series.size(); ++index) {
            const std::string& name = plan_.series[index].name;
            const TextColumn& cells = text_.columns[index];
            auto values = typist_.try_numbers(cells);
            // One stray word must not turn a series into text, unseen.
            if (!values && (is_standard_series(name) ||
                            (plan_.layout->is_plain() && typist_.is_mostly_numbers(cells)))) {
                values = typist_.numbers(cells);
            }
            if (!values) {
                Column column = Typist::texts(cells);
                column.name = name;
                add_constants(column);
                continue;
            }
            const std::size_t series = grid.add_series(name);
            for_each_cell(0, [&](const Spot& spot, std::size_t row) {
                grid.put(spot, series, (*values)[row]);
            });
        }
    }

    /// A series under the name of another column would be lost behind it.
    void check_series_name(const std::string& name, std::size_t row) const {
        if (name.empty() || is_key_column(name) ||
            std::ranges::count(plan_.series, name, &ColumnPlan::Named::name) > 0) {
            throw InputError(
                text_.locate(row),
                name.empty() ? "this row does not name its series"
                             : "a series and a column are both called " + in_quotes(name),
                "Give the series a name of its own, or leave its rows out with \"where\".");
        }
    }

    /// Reads the columns whose series the header does not name.
    void read_values(Grid& grid) {
        std::map<std::string, std::size_t> by_name;
        std::vector<std::size_t> series_of_row(row_places_.size());
        for (const std::size_t row : rows_) {
            const std::string name = plan_.values_name_column
                                         ? standard_name(text_.columns.back()[row])
                                         : plan_.values_name;
            const auto [found, is_new] = by_name.try_emplace(name);
            if (is_new) {
                check_series_name(name, row);
                found->second = grid.add_series(name);
            }
            series_of_row[row] = found->second;
        }
        for (std::size_t index = 0; index < plan_.values.size(); ++index) {
            const std::vector<double> values = typist_.numbers(value_cells(index));
            for_each_cell(index, [&](const Spot& spot, std::size_t row) {
                grid.put(spot, series_of_row[row], values[row]);
            });
        }
    }

    void fill_grid() {
        Grid grid(source_, spec_.duplicates, budget_);
        const std::size_t spots_a_row = std::max<std::size_t>(plan_.values.size(), 1);
        budget_.require(static_cast<double>(rows_.size() * spots_a_row * sizeof(Spot)), where_);
        for (std::size_t index = 0; index < spots_a_row; ++index) {
            for_each_cell(index, [&](const Spot& spot, std::size_t) { grid.cover(spot); });
        }
        if (plan_.time) {
            read_series(grid);
        }
        if (!plan_.values.empty()) {
            read_values(grid);
        }
        if (!grid.has_series() && !rows_.empty() && spec_.list("keep").empty()) {
            throw InputError(
                records_.locate_header(), "no column here holds numbers",
                "Data need a series of counts or readings beside their dates. To use a "
                "list of cases, count them by day first.");
        }
        grid.report(notes_);
    }

    /// Gives each place the cell that all of its rows share. Text that varies is no series.
    void add_constants(const Column& column) {
        std::map<std::size_t, std::size_t> first_row;
        for (const std::size_t row : rows_) {
            const std::size_t first = first_row.try_emplace(row_places_[row], row).first->second;
            if (column.is_text() ? column.texts[row] == column.texts[first]
                                 : cell_text(column, row) == cell_text(column, first)) {
                continue;
            }
            if (plan_.shape != Shape::row_a_place) {
                return;
            }
            throw InputError(text_.locate(row),
                             fmt::format("there is no column of dates, yet {} has another row on "
                                         "line {}",
                                         in_quotes(source_.places[row_places_[row]].place.name),
                                         text_.lines[first]),
                             "Name that column with \"columns: {date: HEADER}\", or choose one row "
                             "a region with \"where\".");
        }
        for (const auto& [place, row] : first_row) {
            const Column& constant =
                source_.places[place].constants.emplace_back(column.select({&row, 1}));
            budget_.spend(footprint(constant), where_);
        }
    }

    Records& records_;
    const ColumnPlan& plan_;
    const SourceSpec& spec_;
    Notes& notes_;
    RowFilter filter_;
    PlaceIndex index_;
    SourceData source_;
    Location where_ = Location::in_file(source_.name);
    Budget budget_{"its series, day by day,",
                   R"(Read less of it, with "regions", "keep", "where" or its own "period".)"};
    TextTable text_;
    Typist typist_{text_};
    std::vector<std::size_t> row_places_;
    std::vector<std::string> row_units_;
    std::vector<std::size_t> value_places_; ///< Where the header holds the places.
    std::vector<std::size_t> rows_;         ///< Those of the text that are used.
    std::vector<double> days_;
};

} // namespace

SourceData read_sheet(Records& records, const ColumnPlan& plan, const SourceSpec& spec,
                      const Scope& scope, Notes& notes) {
    return SheetReader(records, plan, spec, scope, notes).read();
}

} // namespace cordon::data
