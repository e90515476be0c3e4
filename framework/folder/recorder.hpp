// Takes a sweep's packets in order, and writes them to its folder as they come.
#pragma once

#include "folder/packet.hpp"
#include "folder/result_folder.hpp"
#include "folder/stored_piece.hpp"
#include "study/collection/collector.hpp"
#include "study/sweep/in_order.hpp"

#include <functional>
#include <map>
#include <optional>
#include <string>

namespace cordon {

/// Makes the packet of the piece with this index.
using PacketSource = std::function<Packet(std::size_t index)>;

class Recorder {
public:
    /// A merge keeps no journal, since its shards are one.
    enum class Journal : std::uint8_t { kept, none };

    Recorder(const Sweep& sweep, ResultFolder& folder, std::optional<Shard> shard,
             Journal journal = Journal::kept);

    /// Takes the sound pieces at the start of a checkpoint, and syncs its own copy of them.
    void resume(StoredPieces& checkpoint);
    /// The pieces that are still to come.
    const PieceRange& remaining() const { return remaining_; }
    const ResultFolder& folder() const { return folder_; }
    /// Null unless the results are partitioned.
    PartWriter* parts() { return parts_ ? &*parts_ : nullptr; }
    /// Takes the remaining pieces from `source`, which is called on the threads of `workers`.
    void record(Workers& workers, const PacketSource& source, const Progress& progress);

    /// Keeps the streamed tables, and for a shard the journal. A shard's result has only its
    /// counts.
    Result finish(Baseline baseline, const Rerunner& rerunner = {});

private:
    struct TableFile {
        std::string header;
        std::unique_ptr<OutputFile> file;
    };

    void take(Packet packet);
    void append(const std::string& table, std::string_view header, std::string_view rows);

    ResultFolder& folder_;
    const std::stop_token& stop_;
    bool is_shard_;
    PieceRange remaining_;
    Collector collector_;
    std::map<std::string, TableFile> tables_;
    std::optional<PartWriter> parts_;
    std::unique_ptr<OutputFile> journal_;
};

} // namespace cordon
