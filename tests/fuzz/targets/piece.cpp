// The records of a shard or a checkpoint, behind their checksum.
#include "folder/piece_codec.hpp"
#include "table/csv_writer.hpp"
#include "targets.hpp"

namespace cordon::fuzz {

void piece(std::string_view bytes) {
    if (const std::optional<Piece> read = decode(bytes)) {
        const std::string written = encode(*read);
        const std::optional<Piece> again = decode(written);
        require(again && encode(*again) == written, "a piece reads back as it was written");
        csv_body(read->results);
    }
}

} // namespace cordon::fuzz
