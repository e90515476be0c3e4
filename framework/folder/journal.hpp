// A file of pieces in order: the checkpoint of a run, and the body of a shard.
// Each record is a piece's length in 8 bytes, its CRC-32 in 8, and then its bytes.
#pragma once

#include "study/piece.hpp"

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>

namespace cordon {

std::string journal_record(const Piece& piece);
/// Nothing if the record is damaged.
std::optional<Piece> piece_in(std::string_view record);

class JournalReader {
public:
    /// A file that is absent has no pieces.
    explicit JournalReader(std::filesystem::path file);

    /// Nothing at the end, or at a record that is cut short or damaged.
    std::optional<Piece> next();
    /// The bytes of the whole records read so far.
    std::size_t position() const { return position_; }

private:
    std::filesystem::path file_;
    std::size_t size_;
    std::size_t position_ = 0;
};

} // namespace cordon
