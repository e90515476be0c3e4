#include "core/encoding.hpp"

#include "core/error.hpp"
#include "core/text.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace cordon {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

bool is_ascii(char byte) { return static_cast<unsigned char>(byte) < 0x80; }

/// The encoding that the first bytes show, or nothing for one byte a letter.
std::string wide_encoding(std::string_view head) {
    if (head.starts_with("\xFF\xFE\0\0"sv)) {
        return "UTF-32LE";
    }
    if (head.starts_with("\0\0\xFE\xFF"sv)) {
        return "UTF-32BE";
    }
    // With no mark, Latin letters still give UTF-16 away: every other byte is zero.
    const auto zero_at = [&](std::size_t at) {
        return head.size() >= 4 && head[at] == 0 && head[at + 2] == 0 && head[1 - at] != 0;
    };
    if (head.starts_with("\xFF\xFE") || zero_at(1)) {
        return "UTF-16LE";
    }
    return head.starts_with("\xFE\xFF") || zero_at(0) ? "UTF-16BE" : "";
}

std::size_t skip_ascii(std::string_view bytes, std::size_t at) {
    for (std::uint64_t word = 0; at + sizeof word <= bytes.size(); at += sizeof word) {
        std::memcpy(&word, bytes.data() + at, sizeof word);
        if ((word & 0x8080808080808080U) != 0) {
            break;
        }
    }
    while (at < bytes.size() && is_ascii(bytes[at])) {
        ++at;
    }
    return at;
}

/// The length of the character that `bytes` start with, or 0 if they are not UTF-8 (RFC 3629).
std::size_t utf8_length(std::string_view bytes) {
    const auto lead = static_cast<unsigned char>(bytes[0]);
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || bytes.size() < length) {
        return 0;
    }
    unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (const char next : bytes.substr(1, length - 1)) {
        const auto byte = static_cast<unsigned char>(next);
        if (byte < std::exchange(low, 0x80) || byte > std::exchange(high, 0xBF)) {
            return 0;
        }
    }
    return length;
}

} // namespace

Decoder::Decoder(std::string file, std::string encoding)
    : file_(std::move(file)), encoding_(std::move(encoding)) {}

void Decoder::open(const std::string& encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw InputError(Location::in_file(file_), "unknown encoding " + in_quotes(encoding),
                         "Write a name such as utf-8, windows-1250 or shift_jis.");
    }
    converter_.reset(converter, iconv_close);
}

/// Returns the number of bytes used. It stops at one that has no meaning, or a cut character.
std::size_t Decoder::convert(std::string_view bytes, std::string& text) {
    const std::size_t start = text.size();
    std::size_t room = 4 * bytes.size();
    std::size_t left = bytes.size();
    text.resize(start + room);
    char* from = const_cast<char*>(bytes.data());
    char* to = text.data() + start;
    iconv(converter_.get(), &from, &left, &to, &room);
    text.resize(text.size() - room);
    return bytes.size() - left;
}

/// For Hebrew and Vietnamese, iconv holds each letter back in case an accent follows.
void Decoder::flush(std::string& text) {
    std::array<char, 16> buffer{};
    std::size_t room = buffer.size();
    char* to = buffer.data();
    iconv(converter_.get(), nullptr, nullptr, &to, &room);
    text.append(buffer.data(), to);
}

/// Copies UTF-8, and converts every other byte. Files pasted together may hold both.
std::size_t Decoder::convert_mixed(std::string_view bytes, bool last, std::string& text) {
    std::size_t copied = 0;
    std::size_t at = 0;
    while ((at = skip_ascii(bytes, at)) < bytes.size()) {
        if (const std::size_t length = utf8_length(bytes.substr(at)); length > 0) {
            at += length;
            continue;
        }
        if (!last && bytes.size() - at < 4) {
            break;
        }
        if (!std::exchange(guessed_, true)) {
            open("WINDOWS-1252");
        }
        text += bytes.substr(copied, at - copied);
        if (convert(bytes.substr(at, 1), text) == 0) {
            text += "\uFFFD";
        }
        copied = ++at;
    }
    text += bytes.substr(copied, at - copied);
    return at;
}

void Decoder::decode(std::string_view bytes, bool last, std::string& text) {
    std::string joined = std::exchange(held_, {});
    if (!joined.empty()) {
        bytes = joined.append(bytes);
    }
    if (!started_ && !last && bytes.size() < 4) {
        held_ = bytes;
        return;
    }
    const bool first = !std::exchange(started_, true);
    if (first && encoding_.empty()) {
        encoding_ = wide_encoding(bytes);
    }
    if (first && !encoding_.empty()) {
        open(encoding_);
    }
    const std::size_t start = text.size();
    held_ =
        bytes.substr(encoding_.empty() ? convert_mixed(bytes, last, text) : convert(bytes, text));
    if (last && converter_) {
        flush(text);
    }
    if (held_.size() > (last ? 0 : 3)) {
        throw InputError(Location::in_file(file_), "this is not valid " + encoding_ + " text",
                         "The file may be damaged or cut short. Save it again as UTF-8.");
    }
    if (text.find('\0', start) != std::string::npos) {
        throw InputError(Location::in_file(file_), "this is not a text file: it holds zero bytes",
                         "Save it as text, in UTF-8.");
    }
    while (first && std::string_view(text).substr(start).starts_with(byte_order_mark)) {
        text.erase(start, byte_order_mark.size());
    }
}

bool may_need_composing(std::string_view text) {
    // Composing changes nothing below U+0300, whose first byte is CC. The loop vectorises.
    unsigned char highest = 0;
    for (const char byte : text) {
        highest = std::max(highest, static_cast<unsigned char>(byte));
    }
    return highest >= 0xCC;
}

bool is_utf8(std::string_view text) {
    while (!text.empty()) {
        const std::size_t length = is_ascii(text[0]) ? 1 : utf8_length(text);
        if (length == 0) {
            return false;
        }
        text.remove_prefix(length);
    }
    return true;
}

std::string composed(std::string_view text) {
    std::string valid;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t length = is_ascii(text[at]) ? 1 : utf8_length(text.substr(at));
        if (length == 0) {
            const auto byte = static_cast<unsigned char>(text[at++]);
            valid += static_cast<char>(0xC0U | byte >> 6U);
            valid += static_cast<char>(0x80U | (byte & 0x3FU));
        }
        valid += text.substr(at, length);
        at += length;
    }
    if (!may_need_composing(valid)) {
        return valid;
    }
    utf8proc_uint8_t* result = nullptr;
    const utf8proc_ssize_t size =
        utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(valid.data()), std::ssize(valid),
                     &result, static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
    const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(result, std::free);
    return size < 0 ? valid : std::string(result, result + size);
}

std::string to_utf8(std::string_view bytes, const std::string& file) {
    std::string text;
    Decoder decoder(file);
    decoder.decode(bytes, true, text);
    // Western text has its accents one or two at a time, and other code pages have long runs.
    if (decoder.guessed() && !std::ranges::search_n(bytes, 3, false, {}, is_ascii).empty()) {
        throw InputError(Location::in_file(file),
                         "this file is neither UTF-8 nor Western European text",
                         "Save it as UTF-8.");
    }
    return text;
}

} // namespace cordon
