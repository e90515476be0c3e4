#include "folder/packet.hpp"

#include "folder/journal.hpp"
#include "table/csv_writer.hpp"

#include <algorithm>

namespace cordon {

Packet format_piece(Piece piece, const Sweep& sweep) {
    std::vector<const Table*> tables{&piece.results};
    for (const Table& table : piece.tables) {
        tables.push_back(&table);
    }
    std::erase_if(tables, [&](const Table* table) { return !sweep.streams(table->name); });
    std::vector<std::string> texts;
    piece.texts.clear();
    for (const Table* const table : tables) {
        const auto at = static_cast<std::size_t>(
            std::ranges::find(piece.texts, table->name, &TextMark::table) - piece.texts.begin());
        if (at == texts.size()) {
            texts.push_back(csv_header(*table));
            piece.texts.push_back({table->name, 0, texts[at].size()});
            std::size_t room = texts[at].size();
            for (const Table* const same : tables) {
                room += same->name == table->name ? csv_room(*same) : 0;
            }
            texts[at].reserve(room);
        }
        append_csv(texts[at], *table, 0, table->rows());
        piece.texts[at].rows += table->rows();
    }
    for (std::size_t at = 0; at < texts.size(); ++at) {
        piece.texts[at].size = texts[at].size();
        piece.texts[at].checksum = crc_of(texts[at]);
    }
    sweep.summarize(piece);
    return {std::move(piece), std::move(texts)};
}

Packet Packer::pack(Piece piece) {
    // A plugin may have turned the stop into a failed row, which must not reach the checkpoint.
    throw_if_cancelled(sweep_.context().workers.stop());
    const std::size_t index = piece.index;
    Packet packet = format_piece(std::move(piece), sweep_);
    for (Note& note : sweep_.context().notes.all()) {
        const std::scoped_lock lock(mutex_);
        // A later piece may finish first; the note must not wait for it, in case of a kill.
        const auto [entry, added] = sent_.try_emplace(note, index);
        if (added || index < entry->second) {
            entry->second = index;
            packet.piece.notes.push_back(std::move(note));
        }
    }
    if (parts_ != nullptr) {
        parts_->write(index, std::exchange(packet.texts.front(), {}));
    }
    packet.record = journal_record(packet.piece);
    return packet;
}

} // namespace cordon
