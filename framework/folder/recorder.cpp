#include "folder/recorder.hpp"

#include "table/csv_writer.hpp"

#include <stdexcept>

namespace cordon {

Recorder::Recorder(const Sweep& sweep, ResultFolder& folder, std::optional<Shard> shard,
                   Journal journal)
    : folder_(folder), stop_(sweep.context().workers.stop()), is_shard_(shard.has_value()),
      remaining_(shard.value_or(Shard{}).pieces_of(sweep.pieces())), collector_(sweep, false) {
    if (sweep.output().partitioned) {
        folder.begin_parts();
        parts_.emplace(folder.drafts(), sweep.pieces());
    } else if (sweep.output().results) {
        append(sweep.header().name, csv_header(sweep.header()), "");
    }
    if (journal == Journal::kept) {
        journal_ = std::make_unique<OutputFile>(folder.draft(ResultFolder::journal_name));
    }
}

void Recorder::resume(StoredPieces& checkpoint) {
    while (std::optional<Packet> packet = checkpoint.next(remaining_.index(remaining_.done))) {
        throw_if_cancelled(stop_);
        take(std::move(*packet));
        ++remaining_.done;
    }
    for (const auto& [name, table] : tables_) {
        table.file->sync();
    }
    if (parts_) {
        parts_->flush();
    }
    journal_->sync();
}

void Recorder::record(Workers& workers, const PacketSource& source, const Progress& progress) {
    in_order(
        workers, remaining_, source, [this](Packet packet) { take(std::move(packet)); }, progress);
    remaining_.done = remaining_.count;
}

/// The rows go first, so that a record never names rows that a kill has cut off.
void Recorder::take(Packet packet) {
    folder_.check_lock();
    for (std::size_t at = 0; at < packet.texts.size(); ++at) {
        const TextMark& mark = packet.piece.texts[at];
        const std::string_view text = packet.texts[at];
        if (!parts_ || kind_of(mark.table) != TableKind::results) {
            append(mark.table, text.substr(0, mark.header_size), text.substr(mark.header_size));
        } else if (!packet.part.empty()) {
            parts_->adopt(packet.piece.index, text, packet.part, !journal_);
        } else if (!text.empty()) {
            parts_->write(packet.piece.index, text);
        }
    }
    if (journal_) {
        journal_->write(packet.record.empty() ? journal_record(packet.piece)
                                              : std::move(packet.record));
    }
    is_shard_ ? collector_.count(packet.piece) : collector_.add(std::move(packet.piece));
}

void Recorder::append(const std::string& table, std::string_view header, std::string_view rows) {
    TableFile& own = tables_[table];
    if (!own.file) {
        own = {std::string(header), std::make_unique<OutputFile>(folder_.draft(table + ".csv"))};
        own.file->write(header);
    }
    if (header != own.header) {
        throw std::logic_error("the pieces of " + table + ".csv differ in their columns");
    }
    own.file->write(rows);
}

Result Recorder::finish(Baseline baseline, const Rerunner& rerunner) {
    if (parts_) {
        folder_.keep_parts();
    }
    for (auto& [name, table] : tables_) {
        folder_.keep(name + ".csv", std::move(table.file));
    }
    if (is_shard_) {
        folder_.keep(ResultFolder::journal_name, std::move(journal_));
    }
    // NFS could not remove the drafts' folder while one of its files is open.
    journal_.reset();
    Result result = is_shard_ ? collector_.so_far() : collector_.finish(baseline, rerunner);
    if (parts_) {
        parts_->flush();
    }
    return result;
}

} // namespace cordon
