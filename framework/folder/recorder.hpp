// Takes a sweep's pieces in order, and writes them to its folder as they come.
#pragma once

#include "folder/result_folder.hpp"
#include "study/collector.hpp"

#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>

namespace cordon {

/// A piece with its text and its journal record, which any thread or rank can make.
struct Packet {
    Piece piece;
    std::string csv;
    std::string record;
};

/// Runs a piece. It carries the notes that no earlier packet of this process has.
class Packer {
public:
    explicit Packer(const Sweep& sweep) : sweep_(sweep) {}

    Packet pack(std::size_t index);

private:
    const Sweep& sweep_;
    std::mutex mutex_;
    std::map<Note, std::size_t> sent_; ///< With the earliest piece that has it.
};

class Recorder {
public:
    /// Calls `progress(done, all)` with counts of pieces.
    using Progress = std::function<void(std::size_t done, std::size_t all)>;

    /// With `resume`, starts from the pieces in the folder's journal.
    Recorder(const Sweep& sweep, ResultFolder& folder, std::optional<Shard> shard, bool resume,
             Progress progress);

    /// A shard takes every Nth piece, so that all get the same mix of cheap and costly rows.
    std::size_t piece_count() const;
    std::size_t piece_index(std::size_t turn) const {
        return shard_.index - 1 + turn * shard_.count;
    }
    /// How many pieces have been taken.
    std::size_t done() const { return done_; }

    void take(Packet packet);
    /// A piece from a journal, which may be anyone's. False if it is not the sweep's next one.
    [[nodiscard]] bool replay(Piece piece);

    /// Keeps results.csv, and for a shard the journal. A shard's result has only its counts.
    Result finish();

private:
    void collect(Piece piece, const std::string& csv);

    const Sweep& sweep_;
    ResultFolder& folder_;
    Shard shard_;
    bool partial_;
    Progress progress_;
    Collector collector_;
    std::optional<OutputFile> csv_;
    std::optional<OutputFile> journal_;
    std::size_t done_ = 0;
};

} // namespace cordon
