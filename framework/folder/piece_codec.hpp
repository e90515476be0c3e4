// A piece as bytes, for checkpoints, shards and messages between ranks.
//
// Whole numbers take 8 bytes and doubles are IEEE 754, both little-endian. Text and lists start
// with their length. The fields follow one another as `transfer` in piece_codec.cpp lists them.
#pragma once

#include "study/sweep/piece.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace cordon {

std::string encode(const Piece& piece);
/// Nothing if the bytes are not a piece.
std::optional<Piece> decode(std::string_view bytes);

} // namespace cordon
