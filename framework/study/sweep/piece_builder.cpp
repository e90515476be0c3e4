#include "study/sweep/piece_builder.hpp"

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

Column repeated(const Column& column, std::size_t row, std::size_t times) {
    Column copies = column.select({});
    column.is_text() ? copies.texts.assign(times, column.texts[row])
                     : copies.numbers.assign(times, column.numbers[row]);
    return copies;
}

} // namespace

void PieceBuilder::add(Plans::Batch batch, Findings found) {
    for (std::size_t row = 0; row < found.rows(); ++row) {
        origins_.push_back({batch.rows[found.origins[row]], sources_.size(), row});
    }
    sources_.push_back({std::move(batch), std::move(found)});
}

Piece PieceBuilder::build() {
    if (sources_.size() > 1) {
        std::ranges::stable_sort(origins_, {}, &RowOrigin::grid_row);
    }
    Piece piece;
    piece.rows = origins_.size();
    piece.results = sweep_.header();
    for (Column& column : piece.results.columns) {
        column.resize(piece.rows);
    }
    fill_labels(piece.results);
    fill_values(piece.results);
    fill_unsearched(piece.results, sweep_.roles().calibrated);
    fill_unsearched(piece.results, sweep_.roles().optimized);
    fill_dates(piece.results);
    fill_errors(piece);
    take_tables(piece);
    piece.best = pick_best(piece.results);
    return piece;
}

void PieceBuilder::fill_labels(Table& results) const {
    Table labels = sweep_.labels(first_row_, count_);
    if (origins_.size() != count_) {
        std::vector<std::size_t> rows;
        rows.reserve(origins_.size());
        for (const RowOrigin& origin : origins_) {
            rows.push_back(origin.grid_row - first_row_);
        }
        labels = labels.select(rows);
    }
    for (Column& column : std::span(results.columns).first(sweep_.roles().labels.size())) {
        Column& label = *std::ranges::find(labels.columns, column.name, &Column::name);
        column.numbers = std::move(label.numbers);
        column.texts = std::move(label.texts);
        // Where neither a case nor the scenario gives a value, the plugin's default stands.
        for (std::size_t row = 0; column.type == ColumnType::number && row < origins_.size();
             ++row) {
            if (std::isnan(column.numbers[row])) {
                const Simulation& simulation =
                    sources_[origins_[row].source].batch.plan->simulation();
                const auto input = simulation.find_input(column.name);
                column.numbers[row] = input ? simulation.point()[*input] : missing;
            }
        }
    }
}

void PieceBuilder::fill_values(Table& results) const {
    // For each source, where each of its headings goes.
    std::vector<std::vector<std::pair<std::size_t, double*>>> routes;
    for (const Source& source : sources_) {
        auto& route = routes.emplace_back();
        const std::vector<Heading>& headings = source.batch.plan->stage().headings();
        for (std::size_t index = 0; index < headings.size(); ++index) {
            if (headings[index].part != Heading::Part::hidden) {
                route.emplace_back(
                    index,
                    std::ranges::find(results.columns, headings[index].column.name, &Column::name)
                        ->numbers.data());
            }
        }
    }
    std::vector<std::size_t> widths;
    widths.reserve(sources_.size());
    for (const Source& source : sources_) {
        widths.push_back(source.batch.plan->stage().headings().size());
    }
    for (std::size_t row = 0; row < origins_.size(); ++row) {
        const RowOrigin& origin = origins_[row];
        const double* const values =
            sources_[origin.source].found.values.data() + origin.row * widths[origin.source];
        for (const auto& [heading, cells] : routes[origin.source]) {
            cells[row] = values[heading];
        }
    }
}

/// A case that does not search for a path still shows the value that it ran with.
void PieceBuilder::fill_unsearched(Table& results, std::span<const std::string> paths) const {
    for (const std::string& path : paths) {
        Column& column = *std::ranges::find(results.columns, path, &Column::name);
        for (std::size_t row = 0; row < origins_.size(); ++row) {
            const Source& source = sources_[origins_[row].source];
            const Simulation& simulation = source.batch.plan->simulation();
            const auto input = simulation.find_input(path);
            if (input && column.is_empty(row) && !source.found.errors.contains(origins_[row].row)) {
                column.numbers[row] =
                    source.found.points[origins_[row].row * simulation.inputs().size() + *input];
            }
        }
    }
}

void PieceBuilder::fill_dates(Table& results) const {
    for (const std::string& path : sweep_.dated()) {
        const auto days = std::ranges::find(results.columns, path, &Column::name);
        for (std::size_t row = 0; row < origins_.size(); ++row) {
            std::next(days)->numbers[row] =
                sources_[origins_[row].source].batch.plan->simulation().calendar().whole_date_of(
                    days->numbers[row]);
        }
    }
}

void PieceBuilder::fill_errors(Piece& piece) const {
    for (std::size_t row = 0; row < origins_.size(); ++row) {
        const auto& errors = sources_[origins_[row].source].found.errors;
        if (const auto error = errors.find(origins_[row].row); error != errors.end()) {
            piece.results.columns.back().texts[row] = error->second;
            if (piece.failed_rows++ == 0) {
                piece.first_error = error->second;
            }
        }
    }
}

void PieceBuilder::take_tables(Piece& piece) {
    const Roles& roles = sweep_.roles();
    std::vector<std::string> labels = roles.labels;
    // The rows of a front differ only in what was optimised.
    if (sweep_.finds_fronts()) {
        labels.insert(labels.end(), roles.optimized.begin(), roles.optimized.end());
    }
    for (std::size_t row = 0; row < origins_.size(); ++row) {
        Source& source = sources_[origins_[row].source];
        const auto [first, last] = source.found.tables.equal_range(origins_[row].row);
        for (auto entry = first; entry != last; ++entry) {
            Table& table = entry->second;
            if (sweep_.gives_way(table.name)) {
                continue;
            }
            if (is_traced(table.name) || is_detail(table.name)) {
                add_dates(table, source.batch.plan->simulation().calendar());
            }
            if (kind_of(table.name) == TableKind::trajectory) {
                piece.traced_rows.push_back(piece.results.select(std::span(&row, 1)));
            }
            // A search's nearest miss has draws too, and no analysis may take them for a choice.
            if (const Column& errors = piece.results.columns.back();
                table.name == "draws" && !errors.is_empty(row)) {
                table.add(repeated(errors, row, table.rows()));
            }
            auto at = table.columns.begin();
            for (const std::string& label : labels) {
                if (table.find(label) == nullptr) {
                    at = table.columns.insert(
                             at, repeated(*piece.results.find(label), row, table.rows())) +
                         1;
                }
            }
            piece.tables.push_back(std::move(table));
        }
    }
}

Pick PieceBuilder::pick_best(const Table& results) const {
    const std::vector<std::string>& objectives = sweep_.roles().objectives;
    const Column* const objective = objectives.empty() ? nullptr : results.find(objectives.front());
    std::optional<std::size_t> best;
    for (std::size_t row = 0; row < origins_.size(); ++row) {
        const bool sound = results.columns.back().is_empty(row) &&
                           (objective == nullptr || !objective->is_empty(row));
        if (sound && (!best || (objective != nullptr &&
                                objective->numbers[row] < objective->numbers[*best]))) {
            best = row;
        }
    }
    if (!best) {
        return {};
    }
    const RowOrigin& origin = origins_[*best];
    const Source& source = sources_[origin.source];
    const std::size_t width = source.batch.plan->simulation().inputs().size();
    const auto point = std::span(source.found.points).subspan(origin.row * width, width);
    return {origin.grid_row,
            objective != nullptr ? objective->numbers[*best] : missing,
            {point.begin(), point.end()},
            results.select(std::span(&*best, 1))};
}

void add_dates(Table& trajectory, const Calendar& calendar) {
    if (trajectory.columns.empty()) {
        return;
    }
    trajectory.columns.front().name = calendar.unit_name();
    trajectory.columns.front().title = calendar.unit_title();
    if (!calendar.is_dated()) {
        return;
    }
    Column dates{.name = "date", .type = ColumnType::date, .title = "Date"};
    for (const double day : trajectory.columns.front().numbers) {
        dates.numbers.push_back(calendar.whole_date_of(day));
    }
    trajectory.columns.insert(trajectory.columns.begin() + 1, std::move(dates));
}

} // namespace cordon
