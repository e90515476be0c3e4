#include "folder/recorder.hpp"

#include "folder/journal.hpp"
#include "table/csv_writer.hpp"

#include <algorithm>

namespace cordon {
namespace {

/// Whether the piece has the shape that the rest of the program takes for granted.
bool fits(const Piece& piece, const Sweep& sweep) {
    const auto has_header = [&](const Table& table) {
        return std::ranges::equal(
            table.columns, sweep.header().columns,
            [](const Column& a, const Column& b) { return a.name == b.name && a.type == b.type; });
    };
    const auto is_rows = [&](const Table& table) {
        return table.columns.empty() || has_header(table);
    };
    const auto is_row = [&](const Table& table) { return has_header(table) && table.rows() == 1; };
    const auto is_further = [](const Table& table) {
        const auto day = std::ranges::find(table.columns, "day", &Column::name);
        const bool is_course =
            day != table.columns.end() &&
            std::none_of(day, table.columns.end(), std::mem_fn(&Column::is_text));
        return table.name != "results" && (table.name != "trajectory" || is_course);
    };
    const Pick& best = piece.best;
    const auto has_point = [&] {
        const auto plan = sweep.plans().batches(best.grid_row, 1).front().plan;
        return best.point.size() == plan->simulation().inputs().size();
    };
    return is_rows(piece.results) && is_rows(piece.sample) &&
           std::ranges::all_of(piece.traced_rows, is_row) &&
           std::ranges::all_of(piece.tables, is_further) &&
           (best.row.rows() == 0 ||
            (is_row(best.row) && best.grid_row < sweep.grid().rows() && has_point()));
}

} // namespace

Packet Packer::pack(std::size_t index) {
    Packet packet{sweep_.run(index), {}, {}};
    for (Note& note : sweep_.context().notes.all()) {
        const std::scoped_lock lock(mutex_);
        // A later piece may finish first; the note must not wait for it, in case of a kill.
        const auto [entry, added] = sent_.try_emplace(note, index);
        if (added || index < entry->second) {
            entry->second = index;
            packet.piece.notes.push_back(std::move(note));
        }
    }
    packet.csv = sweep_.output().results ? csv_body(packet.piece.results) : "";
    packet.record = journal_record(packet.piece);
    return packet;
}

Recorder::Recorder(const Sweep& sweep, ResultFolder& folder, std::optional<Shard> shard,
                   bool resume, Progress progress)
    : sweep_(sweep), folder_(folder), shard_(shard.value_or(Shard{})), partial_(shard.has_value()),
      progress_(std::move(progress)), collector_(sweep, false) {
    if (sweep.output().results) {
        csv_.emplace(folder.draft("results.csv")).write(csv_header(sweep.header()));
    }
    JournalReader reader(folder.draft(ResultFolder::journal_name));
    std::size_t sound = 0;
    while (std::optional<Piece> piece = resume ? reader.next() : std::nullopt) {
        if (!replay(std::move(*piece))) {
            break;
        }
        sound = reader.position();
    }
    journal_.emplace(folder.draft(ResultFolder::journal_name), sound);
}

std::size_t Recorder::piece_count() const {
    return (sweep_.pieces() + shard_.count - shard_.index) / shard_.count;
}

void Recorder::take(Packet packet) {
    journal_->write(packet.record);
    collect(std::move(packet.piece), packet.csv);
}

bool Recorder::replay(Piece piece) {
    if (done_ == piece_count() || piece.index != piece_index(done_) || !fits(piece, sweep_)) {
        return false;
    }
    const std::string csv = csv_ ? csv_body(piece.results) : "";
    collect(std::move(piece), csv);
    return true;
}

void Recorder::collect(Piece piece, const std::string& csv) {
    if (csv_) {
        csv_->write(csv);
    }
    partial_ ? collector_.count(piece) : collector_.add(std::move(piece));
    progress_(++done_, piece_count());
}

Result Recorder::finish() {
    if (csv_) {
        folder_.keep("results.csv");
    }
    if (partial_) {
        folder_.keep(ResultFolder::journal_name);
        return collector_.so_far();
    }
    return collector_.finish();
}

} // namespace cordon
