#include "folder/piece_codec.hpp"

#include "core/archive.hpp"

#include <algorithm>

namespace cordon {
namespace {

template <class Stream, class Stored>
void transfer_piece(Stream& stream, Stored& piece) {
    archive::transfer_all(stream, piece.index, piece.rows, piece.failed_rows, piece.first_error,
                          piece.results, piece.sample, piece.tables, piece.traced_rows,
                          piece.best.grid_row, piece.best.objective, piece.best.point,
                          piece.best.row, piece.notes);
    // The first release's pieces end here.
    if (!Stream::reads || !stream.bytes.empty()) {
        archive::transfer_all(stream, piece.growing, piece.texts);
    }
}

} // namespace

std::string encode(const Piece& piece) {
    archive::Writer writer;
    writer.bytes.reserve(1024 +
                         piece.results.rows() * piece.results.columns.size() * sizeof(double));
    transfer_piece(writer, piece);
    return std::move(writer.bytes);
}

std::optional<Piece> decode(std::string_view bytes) {
    archive::Reader reader{bytes};
    Piece piece;
    transfer_piece(reader, piece);
    const auto traced = std::ranges::count(piece.tables, "trajectory", &Table::name);
    const bool sound = reader.sound && reader.bytes.empty() &&
                       (piece.traced_rows.empty() || traced == std::ssize(piece.traced_rows));
    return sound ? std::optional(std::move(piece)) : std::nullopt;
}

} // namespace cordon
