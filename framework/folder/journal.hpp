// A file of pieces in order: the checkpoint of a run, and the body of a shard.
// Each record is a piece's length in 8 bytes, its CRC-32 in 8, and then its bytes.
#pragma once

#include "study/sweep/piece.hpp"

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>

namespace cordon {

std::size_t crc_of(std::string_view bytes);

std::string journal_record(const Piece& piece);
/// Nothing if the record is damaged.
std::optional<Piece> piece_in(std::string_view record);

class JournalReader {
public:
    /// A file that is absent has no pieces.
    explicit JournalReader(std::filesystem::path file, std::size_t position = 0);

    /// Nothing at the end, or at a record that is cut short or damaged.
    std::optional<Piece> next();
    /// Whether a record follows that is as long as it claims, be it damaged or not.
    bool has_whole_record() const { return next_record().has_value(); }
    /// The bytes of the whole records read so far.
    std::size_t position() const { return position_; }

private:
    std::optional<std::string> next_record() const;

    std::filesystem::path file_;
    std::size_t size_;
    std::size_t position_;
};

} // namespace cordon
