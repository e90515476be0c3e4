// Reading a sweep's pieces from a checkpoint or a shard, which any release may have written.
#pragma once

#include "folder/journal.hpp"
#include "study/sweep/sweep.hpp"

#include <filesystem>
#include <optional>

namespace cordon {

class StoredPieces {
public:
    /// `other_build` says that another build of Cordon wrote the journal.
    StoredPieces(const Sweep& sweep, std::filesystem::path journal, bool other_build);

    /// The next piece, with the columns that the sweep has today. Nothing unless it is piece
    /// `index`, and holds exactly the rows that the sweep gives that piece.
    std::optional<Piece> next(std::size_t index);

    /// The bytes of the pieces that `next` has returned.
    std::size_t sound_bytes() const { return sound_bytes_; }
    /// Whether the file holds more than those. A last record that a kill cut short does not count.
    bool has_more() const { return JournalReader(journal_, sound_bytes_).has_whole_record(); }

private:
    const Sweep& sweep_;
    std::filesystem::path journal_;
    JournalReader reader_;
    bool other_build_;
    std::size_t sound_bytes_ = 0;
};

} // namespace cordon
