#include "data/sheet_reader.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/day_grid.hpp"
#include "data/duplicates.hpp"
#include "data/kept_rows.hpp"
#include "data/line_list.hpp"
#include "data/parts.hpp"
#include "data/series_names.hpp"
#include "data/used_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace cordon::data {
namespace {

class SheetReader {
public:
    SheetReader(Records& records, const std::function<Records()>& reopen, const ColumnPlan& plan,
                const SourceSpec& spec, const Scope& scope, Notes& notes)
        : records_(records), reopen_(reopen), plan_(plan), spec_(spec), notes_(notes),
          kept_(records, plan, spec, scope, notes), source_(identify_places()),
          used_(records, kept_, plan, spec, source_, notes) {}

    Sheet read() {
        if (plan_.time.empty()) {
            read_constants();
        }
        if (spec_.duplicates == DuplicateRule::count) {
            count_rows();
        } else if (plan_.shape != Shape::row_a_place) {
            fill_grid();
        }
        used_.report_undated();
        std::vector<std::string> daily = kept_.total_or_daily.settle(source_, kept_.dates, notes_);
        settle_parts(source_, kept_.places, *plan_.layout, spec_, notes_);
        return {std::move(source_), std::move(daily)};
    }

private:
    /// A source that has its places, and nothing else yet.
    SourceData identify_places() {
        if (plan_.shape == Shape::column_a_place) {
            for (const std::size_t column : plan_.values) {
                value_places_.push_back(kept_.places.of_header(records_.header()[column]));
            }
        }
        SourceData source{records_.file(), std::string(plan_.layout->title)};
        for (Place& place : kept_.places.identify()) {
            source.places.push_back({std::move(place)});
        }
        return source;
    }

    /// Calls `visit(position, row)` for each used cell of `plan_.values[index]`. For the columns of
    /// `plan_.series`, whose cells all have their row's place and day, pass 0.
    void for_each_cell(std::size_t index, const auto& visit) const {
        for (const std::size_t row : rows_) {
            const PlaceDay position{
                value_places_.empty() ? kept_.place_of_row[row] : value_places_[index],
                plan_.time.empty() ? kept_.dates.day(index) : used_.day_of(row), text_.lines[row]};
            if (spec_.period.holds(position.day)) {
                visit(position, row);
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

    /// Reads one column at a time, so that only one is held as numbers.
    void read_series(DayGrid& grid) {
        for (std::size_t index = 0; index < plan_.series.size() && !grid.conflict(); ++index) {
            const std::string& name = plan_.series[index].name;
            const TextColumn& cells = text_.columns[index];
            auto values = typist_.try_numbers(cells);
            // A column of numbers with a stray word is refused at that word, not read as text.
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
            for_each_cell(0, [&](const PlaceDay& position, std::size_t row) {
                grid.put(position, series, (*values)[row]);
            });
            for (const std::size_t row : used_.undated_rows()) {
                used_.count_undated(name, (*values)[row]);
            }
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

    std::string name_of_values(std::size_t row) const {
        return plan_.name_of_values(plan_.values_name_column ? text_.columns.back()[row] : "");
    }

    /// Reads the columns whose series the header does not name.
    void read_values(DayGrid& grid) {
        std::map<std::string, std::size_t> by_name;
        for (const std::size_t row : rows_) {
            const auto [found, is_new] = by_name.try_emplace(name_of_values(row));
            if (is_new) {
                check_series_name(found->first, row);
                found->second = grid.add_series(found->first);
            }
            series_of_row_[row] = found->second;
        }
        for (std::size_t index = 0; index < plan_.values.size(); ++index) {
            const std::vector<double> values =
                typist_.numbers(text_.columns[plan_.series.size() + index]);
            for_each_cell(index, [&](const PlaceDay& position, std::size_t row) {
                grid.put(position, series_of_row_[row], values[row]);
            });
            for (const std::size_t row : used_.undated_rows()) {
                used_.count_undated(name_of_values(row), values[row]);
            }
        }
    }

    void fill_grid() {
        DayGrid grid(source_, spec_.duplicates, budget_);
        const std::size_t cells_a_row = std::max<std::size_t>(plan_.values.size(), 1);
        budget_.require(static_cast<double>(rows_.size() * cells_a_row * sizeof(PlaceDay)), where_);
        for (std::size_t index = 0; index < cells_a_row; ++index) {
            for_each_cell(index,
                          [&](const PlaceDay& position, std::size_t) { grid.cover(position); });
        }
        series_of_row_.resize(kept_.place_of_row.size());
        if (!plan_.time.empty()) {
            read_series(grid);
        }
        if (!plan_.values.empty() && !grid.conflict()) {
            read_values(grid);
        }
        if (!grid.has_series() && !rows_.empty() && spec_.list("keep").empty()) {
            throw InputError(records_.locate_header(), "no column here holds numbers",
                             "Data need a series of counts or readings beside their dates. If each "
                             "row is one case, count the rows with: duplicates: count");
        }
        if (grid.has_repeats()) {
            settle_duplicates(grid.conflict());
        }
    }

    void settle_duplicates(const std::optional<ValueConflict>& conflict) const {
        std::vector<RowKey> keys;
        keys.reserve(rows_.size());
        for (const std::size_t row : rows_) {
            keys.push_back({kept_.place_of_row[row], plan_.time.empty() ? 0 : used_.day_of(row),
                            series_of_row_[row], text_.lines[row]});
        }
        if (!conflict) {
            Duplicates(std::move(keys), reopen_(), plan_, spec_, notes_).report();
            return;
        }
        const PlaceDay& position = conflict->position;
        const RowKey second = *std::ranges::find(keys, position.line, &RowKey::line);
        const RowKey first =
            *std::ranges::find_if(keys, [&](const RowKey& key) { return key.duplicates(second); });
        const Location earlier = records_.locate(first.line);
        const bool is_same_file =
            earlier.source->name == records_.locate(position.line).source->name;
        const std::string& name = source_.places[position.place].place.full_name;
        throw InputError(
            Location::in_file(source_.name, position.line),
            fmt::format(
                "a duplicate of {}{}, first met {}: {} is {} here, but was {}",
                source_.describe_day(position.day), name.empty() ? "" : " for " + in_quotes(name),
                is_same_file ? fmt::format("on line {}", earlier.line) : "at " + earlier.describe(),
                conflict->series, format_number(conflict->second_value),
                format_number(conflict->first_value)),
            Duplicates(std::move(keys), reopen_(), plan_, spec_, notes_).remedy() +
                (is_same_file ? "" : "\nIf each file is a region, write: columns: {region: file}"));
    }

    /// A line list has a row a case. Its days run over the whole file, whichever regions are read.
    void count_rows() {
        std::set<double> dates;
        std::ranges::copy_if(kept_.dates.days(), std::inserter(dates, dates.end()),
                             [&](double day) { return spec_.period.holds(day); });
        if (rows_.empty()) {
            return;
        }
        const std::vector<double> days = days_of_line_list(dates, source_.date_span, where_);
        std::set<std::size_t> places;
        for_each_cell(
            0, [&](const PlaceDay& position, std::size_t) { places.insert(position.place); });
        budget_.require(static_cast<double>(places.size() * days.size() * sizeof(PlaceDay)),
                        where_);
        const auto for_each_day = [&](const auto& visit) {
            for (const std::size_t place : places) {
                std::ranges::for_each(days, [&](double day) { visit(PlaceDay{place, day, 0}); });
            }
        };
        DayGrid grid(source_, DuplicateRule::sum, budget_);
        for_each_day([&](const PlaceDay& position) { grid.cover(position); });
        const std::size_t series = grid.add_series(plan_.values_name);
        for_each_day([&](const PlaceDay& position) { grid.put(position, series, 0); });
        for_each_cell(
            0, [&](const PlaceDay& position, std::size_t) { grid.put(position, series, 1); });
        notes_.note(
            fmt::format("{}: {} row(s) were counted by {}, as {}. A date with no row has 0.",
                        source_.name, rows_.size(), kept_.dates.describe(), plan_.values_name));
    }

    /// Makes the column a constant of each place. If it varies within a place, it is dropped.
    void add_constants(const Column& column) {
        std::map<std::size_t, std::size_t> first_row;
        for (const std::size_t row : rows_) {
            const std::size_t first =
                first_row.try_emplace(kept_.place_of_row[row], row).first->second;
            if (column.is_text() ? column.texts[row] == column.texts[first]
                                 : cell_text(column, row) == cell_text(column, first)) {
                continue;
            }
            if (plan_.shape != Shape::row_a_place) {
                return;
            }
            throw InputError(
                text_.locate(row),
                fmt::format("there is no column of dates, yet {} has another row on "
                            "line {}",
                            in_quotes(source_.places[kept_.place_of_row[row]].place.name),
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
    const std::function<Records()>& reopen_;
    const ColumnPlan& plan_;
    const SourceSpec& spec_;
    Notes& notes_;
    KeptRows kept_;
    std::vector<std::size_t> value_places_; ///< Where the header holds the places.
    SourceData source_;
    UsedRows used_;
    Location where_ = Location::in_file(source_.name);
    Budget budget_{"its series, day by day,",
                   R"(Read less of it, with "regions", "keep", "where" or its own "period".)"};
    const TextTable& text_ = kept_.text;
    Typist typist_{text_};
    const std::vector<std::size_t>& rows_ = used_.rows();
    std::vector<std::size_t> series_of_row_;
};

} // namespace

Sheet read_sheet(Records& records, const std::function<Records()>& reopen, const ColumnPlan& plan,
                 const SourceSpec& spec, const Scope& scope, Notes& notes) {
    return SheetReader(records, reopen, plan, spec, scope, notes).read();
}

} // namespace cordon::data
