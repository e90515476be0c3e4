#include "folder/stored_piece.hpp"

#include "folder/result_folder.hpp"

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

/// Gives stored rows the columns that a later release has added, as empty cells. False if they have
/// a column that the sweep has not, or lack their labels.
bool conform(Table& rows, const Sweep& sweep) {
    std::vector<Column> columns;
    auto stored = rows.columns.begin();
    const std::size_t count = rows.rows();
    std::vector<std::string> added;
    for (const Column& wanted : sweep.header().columns) {
        if (stored != rows.columns.end() && stored->name == wanted.name &&
            stored->type == wanted.type) {
            columns.push_back(std::move(*stored++));
        } else if (wanted.name == "error" ||
                   std::ranges::count(sweep.roles().labels, wanted.name) > 0) {
            return false;
        } else {
            columns.emplace_back(wanted).resize(count);
            added.push_back(wanted.name);
        }
    }
    if (stored != rows.columns.end()) {
        return false;
    }
    for (const std::string& name : added) {
        warn_of_new_column(sweep, name);
    }
    rows.columns = std::move(columns);
    return true;
}

/// Whether the piece's tables have the shape that the rest of the program takes for granted.
bool conform_tables(Piece& piece, const Sweep& sweep) {
    const auto is_rows = [&](Table& rows) { return rows.columns.empty() || conform(rows, sweep); };
    const auto is_row = [&](Table& rows) { return rows.rows() == 1 && conform(rows, sweep); };
    const auto is_further = [&](const Table& table) {
        const auto day = std::ranges::find(table.columns, sweep.scenario().calendar().unit_name(),
                                           &Column::name);
        const bool is_course =
            day != table.columns.end() &&
            std::none_of(day, table.columns.end(), std::mem_fn(&Column::is_text));
        return table.name != "results" && (table.name != "trajectory" || is_course);
    };
    return is_rows(piece.results) && is_rows(piece.sample) &&
           std::ranges::all_of(piece.traced_rows, is_row) &&
           std::ranges::all_of(piece.tables, is_further) &&
           (piece.best.row.rows() == 0 || is_row(piece.best.row));
}

bool has_swept_values(const Table& results, const Table& labels, const Sweep& sweep) {
    // Another build may space a range differently in its last digits.
    const auto same = [](double a, double b) { return !(std::abs(a - b) > 1e-9 * std::abs(a)); };
    return std::ranges::all_of(sweep.roles().swept, [&](const std::string& path) {
        if (std::ranges::count(sweep.roles().labels, path) == 0) {
            return true;
        }
        const Column* const stored = results.find(path);
        const Column* const wanted = labels.find(path);
        return stored != nullptr && stored->texts == wanted->texts &&
               std::ranges::equal(stored->numbers, wanted->numbers, same);
    });
}

bool has_its_rows(const Piece& piece, const Sweep& sweep) {
    const std::size_t first = piece.index * sweep.rows_per_piece();
    const std::size_t count = std::min(sweep.rows_per_piece(), sweep.grid().rows() - first);
    // Each row of the grid gives one row of the results, or several if it finds a front.
    if (piece.rows < count || (piece.rows > count && !sweep.finds_fronts()) ||
        piece.failed_rows > piece.rows ||
        (piece.best.row.rows() > 0 && piece.best.grid_row - first >= count)) {
        return false;
    }
    if (piece.best.row.rows() > 0 &&
        !has_swept_values(piece.best.row, sweep.labels(piece.best.grid_row, 1), sweep)) {
        return false;
    }
    if (!sweep.output().results) {
        return true;
    }
    if (!piece.texts.empty() && piece.texts.front().rows != piece.rows) {
        return false;
    }
    // A summary has only the rows that the analyses need.
    return (sweep.sampled() && !piece.texts.empty() && piece.results.rows() < piece.rows) ||
           (piece.results.rows() == piece.rows &&
            (piece.rows > count ||
             has_swept_values(piece.results, sweep.labels(first, count), sweep)));
}

/// A point lists its values by position, which shifts when a plugin gains a setting. So this takes
/// the row's point from today's grid, and what was fitted or optimised from its columns, by name.
void rebuild_point(Pick& best, const Sweep& sweep, bool other_build) {
    Plans::Batch row = sweep.plans().batches(best.grid_row, 1).front();
    if (!other_build && best.point.size() == row.points.size()) {
        return;
    }
    best.point = std::move(row.points);
    for (const auto* paths : {&sweep.roles().calibrated, &sweep.roles().optimized}) {
        for (const std::string& path : *paths) {
            const auto input = row.plan->simulation().find_input(path);
            if (const Column* const found = best.row.find(path); input && !found->is_empty(0)) {
                best.point[*input] = found->numbers.front();
            }
        }
    }
}

} // namespace

StoredPieces::StoredPieces(const Sweep& sweep, std::vector<std::filesystem::path> folders,
                           bool other_build)
    : sweep_(sweep), journal_(folders.front() / ResultFolder::journal_name), reader_(journal_),
      texts_(sweep, std::move(folders)), other_build_(other_build) {}

std::optional<Packet> StoredPieces::next(std::size_t index) {
    std::optional<Piece> piece = index < sweep_.pieces() ? reader_.next() : std::nullopt;
    if (!piece || piece->index != index || !conform_tables(*piece, sweep_) ||
        !has_its_rows(*piece, sweep_)) {
        return std::nullopt;
    }
    if (piece->best.row.rows() > 0) {
        rebuild_point(piece->best, sweep_, other_build_);
    }
    sweep_.count_growing(*piece);
    std::optional<Packet> packet = texts_.packet_of(std::move(*piece));
    sound_bytes_ = packet ? reader_.position() : sound_bytes_;
    return packet;
}

} // namespace cordon
