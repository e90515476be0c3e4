// Reading a sweep's pieces from a checkpoint or a shard, which any release may have written.
#pragma once

#include "folder/journal.hpp"
#include "folder/stored_text.hpp"

#include <filesystem>
#include <optional>
#include <vector>

namespace cordon {

class StoredPieces {
public:
    /// The journal lies in the first of `folders`, and the tables' files in any. `other_build` says
    /// that another build of Cordon wrote them.
    StoredPieces(const Sweep& sweep, std::vector<std::filesystem::path> folders, bool other_build);

    /// The next piece, with the columns that the sweep has today. Nothing unless it is piece
    /// `index`, and holds exactly the rows that the sweep gives that piece.
    std::optional<Packet> next(std::size_t index);

    /// Whether the journal holds more than the pieces that `next` has returned. A last record that
    /// a kill cut short does not count.
    bool has_more() const { return JournalReader(journal_, sound_bytes_).has_whole_record(); }

private:
    const Sweep& sweep_;
    std::filesystem::path journal_;
    JournalReader reader_;
    StoredTexts texts_;
    bool other_build_;
    std::size_t sound_bytes_ = 0;
};

} // namespace cordon
