// A piece as bytes, for checkpoints, shards and messages between ranks.
//
// The fields follow one another as piece_codec.cpp lists them, each as core/archive.hpp writes it.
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
