#include "folder/piece_codec.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <type_traits>

namespace cordon {
namespace {

static_assert(std::endian::native == std::endian::little && sizeof(std::size_t) == 8);

struct Writer {
    static constexpr bool reads = false;
    std::string bytes;

    void raw(const void* data, std::size_t size) {
        bytes.append(static_cast<const char*>(data), size);
    }
};

struct Reader {
    static constexpr bool reads = true;
    std::string_view bytes;
    bool sound = true;
    /// A blank column is stored as its length alone. This bound keeps a damaged length from asking
    /// for gigabytes: a sound piece has about as many bytes as blank cells, or more.
    std::size_t blanks_left = bytes.size() + (std::size_t{1} << 20U);

    void raw(void* data, std::size_t size) {
        sound = sound && size <= bytes.size();
        if (sound && size > 0) {
            std::memcpy(data, bytes.data(), size);
            bytes.remove_prefix(size);
        }
    }
};

template <class Value, class Wanted>
concept Is = std::is_same_v<std::remove_const_t<Value>, Wanted>;

/// Writes or reads, so that the two cannot disagree.
template <class Stream, class Value>
void transfer(Stream& stream, Value& value);

template <class Stream, class... Values>
void transfer_all(Stream& stream, Values&... values) {
    (transfer(stream, values), ...);
}

template <class Stream, class List>
void transfer_list(Stream& stream, List& list) {
    std::size_t size = list.size();
    transfer(stream, size);
    if constexpr (Stream::reads) {
        // Every item but a character takes 8 bytes or more, which bounds a sound length.
        constexpr std::size_t least = std::min<std::size_t>(sizeof(typename List::value_type), 8);
        stream.sound = stream.sound && size <= stream.bytes.size() / least;
        list.resize(stream.sound ? size : 0);
    }
    if constexpr (std::is_arithmetic_v<typename List::value_type>) {
        stream.raw(list.data(), list.size() * sizeof(typename List::value_type));
    } else {
        for (auto& item : list) {
            transfer(stream, item);
        }
    }
}

template <class Stream, class Cells>
void transfer_texts(Stream& stream, Cells& texts) {
    // A column of errors is nearly always blank throughout.
    std::size_t blanks = std::ranges::all_of(texts, &std::string::empty) ? texts.size() : 0;
    transfer(stream, blanks);
    if (blanks == 0) {
        transfer(stream, texts);
    } else if constexpr (Stream::reads) {
        stream.sound = stream.sound && blanks <= stream.blanks_left;
        stream.blanks_left -= stream.sound ? blanks : 0;
        texts.resize(stream.sound ? blanks : 0);
    }
}

template <class Stream, class Value>
void transfer(Stream& stream, Value& value) {
    if constexpr (std::is_arithmetic_v<Value> || std::is_enum_v<Value>) {
        stream.raw(&value, sizeof value);
    } else if constexpr (Is<Value, Column>) {
        transfer_all(stream, value.name, value.type, value.title, value.unit, value.role,
                     value.subject, value.reference, value.numbers);
        transfer_texts(stream, value.texts);
        if constexpr (Stream::reads) {
            stream.sound = stream.sound && value.type <= ColumnType::boolean &&
                           (value.is_text() ? value.numbers.empty() : value.texts.empty());
        }
    } else if constexpr (Is<Value, Table>) {
        transfer_all(stream, value.name, value.columns);
        if constexpr (Stream::reads) {
            for (const Column& column : value.columns) {
                stream.sound = stream.sound && column.size() == value.rows();
            }
        }
    } else if constexpr (Is<Value, Note>) {
        transfer_all(stream, value.severity, value.text);
    } else if constexpr (Is<Value, Pick>) {
        transfer_all(stream, value.grid_row, value.objective, value.point, value.row);
    } else if constexpr (Is<Value, Piece>) {
        transfer_all(stream, value.index, value.rows, value.failed_rows, value.first_error,
                     value.results, value.sample, value.tables, value.traced_rows, value.best,
                     value.notes);
    } else {
        transfer_list(stream, value);
    }
}

} // namespace

std::string encode(const Piece& piece) {
    Writer writer;
    writer.bytes.reserve(4096 +
                         piece.results.rows() * piece.results.columns.size() * sizeof(double));
    transfer(writer, piece);
    return std::move(writer.bytes);
}

std::optional<Piece> decode(std::string_view bytes) {
    Reader reader{bytes};
    Piece piece;
    transfer(reader, piece);
    const auto traced = std::ranges::count(piece.tables, "trajectory", &Table::name);
    const bool sound =
        reader.sound && reader.bytes.empty() && traced == std::ssize(piece.traced_rows);
    return sound ? std::optional(std::move(piece)) : std::nullopt;
}

} // namespace cordon
