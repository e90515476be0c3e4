// Takes a sweep's pieces in order, and writes them to its folder as they come.
#pragma once

#include "folder/result_folder.hpp"
#include "folder/stored_piece.hpp"
#include "study/collection/collector.hpp"
#include "study/sweep/in_order.hpp"

#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>

namespace cordon {

/// A piece with its rows as CSV and its journal record, which any thread or rank can make.
struct Packet {
    Piece piece;
    std::string csv;
    std::string record;

    /// Has no record, since the piece is in a journal already.
    static Packet of_stored(Piece piece, const Sweep& sweep);
};

/// Makes the packet of the piece with this index.
using PacketSource = std::function<Packet(std::size_t index)>;

/// Runs a piece. It carries the notes that no earlier packet of this process has.
class Packer {
public:
    explicit Packer(const Sweep& sweep) : sweep_(sweep) {}

    Packet operator()(std::size_t index);

private:
    const Sweep& sweep_;
    std::mutex mutex_;
    std::map<Note, std::size_t> sent_; ///< With the earliest piece that has it.
};

class Recorder {
public:
    /// Starts from the pieces of `checkpoint`, which reads the folder's own journal, if not null.
    Recorder(const Sweep& sweep, ResultFolder& folder, std::optional<Shard> shard,
             StoredPieces* checkpoint = nullptr);

    /// The pieces that are still to come.
    const PieceRange& remaining() const { return remaining_; }
    /// Whether the checkpoint had more pieces than could be used.
    bool dropped_pieces() const { return dropped_pieces_; }
    /// Takes the remaining pieces from `source`, which is called on the threads of `workers`.
    void record(Workers& workers, const PacketSource& source, const Progress& progress);

    /// Keeps results.csv, and for a shard the journal. A shard's result has only its counts.
    Result finish(Baseline baseline);

private:
    void collect(Packet packet);

    ResultFolder& folder_;
    bool is_shard_;
    bool dropped_pieces_ = false;
    PieceRange remaining_;
    Collector collector_;
    std::unique_ptr<OutputFile> csv_;
    std::unique_ptr<OutputFile> journal_;
};

} // namespace cordon
