#include "folder/recorder.hpp"

#include "folder/journal.hpp"
#include "table/csv_writer.hpp"

namespace cordon {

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
        if (piece->index != piece_index(done_)) {
            break;
        }
        sound = reader.position();
        replay(std::move(*piece));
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

void Recorder::replay(Piece piece) {
    const std::string csv = csv_ ? csv_body(piece.results) : "";
    collect(std::move(piece), csv);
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
