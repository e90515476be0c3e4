// Values as bytes, for checkpoints and for messages between ranks.
//
// Numbers are little-endian, and doubles are IEEE 754. Text and containers start with their length
// in 8 bytes. A plain struct is its fields in order, so one that gains a field needs no change
// here.
#pragma once

#include <cordon/sdk/table.hpp>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace cordon::archive {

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
    /// for gigabytes: sound tables have about as many bytes as blank cells, or more.
    std::size_t blanks_left = bytes.size() + (std::size_t{1} << 20U);

    void raw(void* data, std::size_t size) {
        sound = sound && size <= bytes.size();
        if (sound && size > 0) {
            std::memcpy(data, bytes.data(), size);
            bytes.remove_prefix(size);
        }
    }
};

/// Writes or reads, so that the two cannot disagree.
template <class Stream, class Value>
void transfer(Stream& stream, Value& value);

template <class Stream, class... Values>
void transfer_all(Stream& stream, Values&... values) {
    (transfer(stream, values), ...);
}

struct AnyField {
    template <class Field>
    operator Field() const; // NOLINT(google-explicit-constructor)
};

/// A struct has as many fields as the longest list that initialises it.
template <class Struct, class... Fields>
constexpr std::size_t field_count() {
    if constexpr (requires { Struct{Fields{}..., AnyField{}}; }) {
        return field_count<Struct, Fields..., AnyField>();
    } else {
        return sizeof...(Fields);
    }
}

template <std::size_t count, class Stream, class Struct>
void transfer_fields(Stream& stream, Struct& value) {
    if constexpr (count == 2) {
        auto& [a, b] = value;
        transfer_all(stream, a, b);
    } else if constexpr (count == 3) {
        auto& [a, b, c] = value;
        transfer_all(stream, a, b, c);
    } else if constexpr (count == 4) {
        auto& [a, b, c, d] = value;
        transfer_all(stream, a, b, c, d);
    } else if constexpr (count == 5) {
        auto& [a, b, c, d, e] = value;
        transfer_all(stream, a, b, c, d, e);
    } else if constexpr (count == 6) {
        auto& [a, b, c, d, e, f] = value;
        transfer_all(stream, a, b, c, d, e, f);
    } else if constexpr (count == 7) {
        auto& [a, b, c, d, e, f, g] = value;
        transfer_all(stream, a, b, c, d, e, f, g);
    } else {
        auto& [a, b, c, d, e, f, g, h] = value;
        transfer_all(stream, a, b, c, d, e, f, g, h);
    }
}

template <class Stream, class Container>
std::size_t transfer_length(Stream& stream, Container& container) {
    std::size_t size = container.size();
    transfer(stream, size);
    if constexpr (Stream::reads) {
        // Every item but a character takes 8 bytes or more, which bounds a sound length.
        constexpr auto least = std::min<std::size_t>(sizeof(typename Container::value_type), 8);
        stream.sound = stream.sound && size <= stream.bytes.size() / least;
        return stream.sound ? size : 0;
    } else {
        return size;
    }
}

template <class Stream, class List>
void transfer_list(Stream& stream, List& list) {
    const std::size_t size = transfer_length(stream, list);
    if constexpr (Stream::reads) {
        list.resize(size);
    }
    if constexpr (std::is_arithmetic_v<typename List::value_type>) {
        stream.raw(list.data(), size * sizeof(typename List::value_type));
    } else {
        for (auto& item : list) {
            transfer(stream, item);
        }
    }
}

/// A set or a map.
template <class Stream, class Tree>
void transfer_tree(Stream& stream, Tree& tree) {
    std::size_t left = transfer_length(stream, tree);
    if constexpr (Stream::reads) {
        for (; left > 0; --left) {
            typename Tree::key_type key{};
            transfer(stream, key);
            if constexpr (requires { typename Tree::mapped_type; }) {
                transfer(stream,
                         tree.emplace_hint(tree.end(), std::move(key), typename Tree::mapped_type{})
                             ->second);
            } else {
                tree.insert(tree.end(), std::move(key));
            }
        }
    } else {
        for (const auto& item : tree) {
            transfer(stream, item);
        }
    }
}

template <class Stream, class Cells>
void transfer_column(Stream& stream, Cells& column) {
    transfer_all(stream, column.name, column.type, column.title, column.unit, column.role,
                 column.subject, column.reference, column.numbers);
    // A column of errors is nearly always blank throughout.
    std::size_t blanks =
        std::ranges::all_of(column.texts, &std::string::empty) ? column.texts.size() : 0;
    transfer(stream, blanks);
    if (blanks == 0) {
        transfer(stream, column.texts);
    }
    if constexpr (Stream::reads) {
        stream.sound = stream.sound && blanks <= stream.blanks_left;
        if (stream.sound && blanks > 0) {
            stream.blanks_left -= blanks;
            column.texts.resize(blanks);
        }
        stream.sound = stream.sound && column.type <= ColumnType::boolean &&
                       (column.is_text() ? column.numbers.empty() : column.texts.empty());
    }
}

template <class Stream, class Value>
void transfer(Stream& stream, Value& value) {
    using Plain = std::remove_const_t<Value>;
    if constexpr (std::is_arithmetic_v<Plain> || std::is_enum_v<Plain>) {
        stream.raw(&value, sizeof value);
    } else if constexpr (std::is_same_v<Plain, Column>) {
        transfer_column(stream, value);
    } else if constexpr (std::is_same_v<Plain, Table>) {
        transfer_all(stream, value.name, value.columns);
        if constexpr (Stream::reads) {
            for (const Column& column : value.columns) {
                stream.sound = stream.sound && column.size() == value.rows();
            }
        }
    } else if constexpr (requires { typename Plain::first_type; }) {
        transfer_all(stream, value.first, value.second);
    } else if constexpr (requires { typename Plain::key_type; }) {
        transfer_tree(stream, value);
    } else if constexpr (requires { typename Plain::value_type; }) {
        transfer_list(stream, value);
    } else {
        transfer_fields<field_count<Plain>()>(stream, value);
    }
}

template <class Value>
std::string to_bytes(const Value& value) {
    Writer writer;
    transfer(writer, value);
    return std::move(writer.bytes);
}

/// Nothing if the bytes are not such a value.
template <class Value>
std::optional<Value> from_bytes(std::string_view bytes) {
    Reader reader{bytes};
    Value value{};
    transfer(reader, value);
    return reader.sound && reader.bytes.empty() ? std::optional(std::move(value)) : std::nullopt;
}

} // namespace cordon::archive
