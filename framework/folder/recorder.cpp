#include "folder/recorder.hpp"

#include "table/csv_writer.hpp"

namespace cordon {

Packet Packet::of_stored(Piece piece, const Sweep& sweep) {
    std::string csv = sweep.output().results ? csv_body(piece.results) : "";
    return {std::move(piece), std::move(csv), {}};
}

Packet Packer::operator()(std::size_t index) {
    Packet packet{sweep_.run(index), {}, {}};
    // A plugin may have turned the stop into a failed row, which must not reach the checkpoint.
    throw_if_cancelled(sweep_.context().workers.stop());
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
                   StoredPieces* checkpoint)
    : folder_(folder), is_shard_(shard.has_value()),
      remaining_(shard.value_or(Shard{}).pieces_of(sweep.pieces())), collector_(sweep, false) {
    if (sweep.output().results) {
        csv_ = std::make_unique<OutputFile>(folder.draft(ResultFolder::results_name));
        csv_->write(csv_header(sweep.header()));
    }
    while (std::optional<Piece> piece = checkpoint != nullptr
                                            ? checkpoint->next(remaining_.index(remaining_.done))
                                            : std::nullopt) {
        throw_if_cancelled(sweep.context().workers.stop());
        collect(Packet::of_stored(std::move(*piece), sweep));
        ++remaining_.done;
    }
    dropped_pieces_ = checkpoint != nullptr && checkpoint->has_more();
    journal_ = std::make_unique<OutputFile>(folder.draft(ResultFolder::journal_name),
                                            checkpoint != nullptr ? checkpoint->sound_bytes() : 0);
}

void Recorder::record(Workers& workers, const PacketSource& source, const Progress& progress) {
    const auto take = [&](Packet packet) {
        folder_.check_lock();
        journal_->write(packet.record);
        collect(std::move(packet));
    };
    in_order(workers, remaining_, source, take, progress);
    remaining_.done = remaining_.count;
}

void Recorder::collect(Packet packet) {
    if (csv_) {
        csv_->write(packet.csv);
    }
    is_shard_ ? collector_.count(packet.piece) : collector_.add(std::move(packet.piece));
}

Result Recorder::finish(Baseline baseline) {
    if (csv_) {
        folder_.keep(ResultFolder::results_name, std::move(csv_));
    }
    if (!is_shard_) {
        // NFS could not remove the drafts' folder while one of its files is open.
        journal_.reset();
        return collector_.finish(baseline);
    }
    folder_.keep(ResultFolder::journal_name, std::move(journal_));
    return collector_.so_far();
}

} // namespace cordon
