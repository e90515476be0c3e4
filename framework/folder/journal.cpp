#include "folder/journal.hpp"

#include "folder/piece_codec.hpp"

#include <zlib.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <fstream>

namespace cordon {
namespace {

using Head = std::array<std::uint64_t, 2>;

Head head_of(std::string_view bytes) { return {bytes.size(), crc_of(bytes)}; }

std::size_t size_of(const std::filesystem::path& file) {
    std::error_code error;
    const std::size_t size = std::filesystem::file_size(file, error);
    return error ? 0 : size;
}

} // namespace

std::size_t crc_of(std::string_view bytes) {
    return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::string journal_record(const Piece& piece) {
    std::string record = encode(piece);
    const Head head = head_of(record);
    return record.insert(0, reinterpret_cast<const char*>(head.data()), sizeof head);
}

std::optional<Piece> piece_in(std::string_view record) {
    Head head{};
    if (record.size() < sizeof head) {
        return std::nullopt;
    }
    std::memcpy(head.data(), record.data(), sizeof head);
    record.remove_prefix(sizeof head);
    return head == head_of(record) ? decode(record) : std::nullopt;
}

JournalReader::JournalReader(std::filesystem::path file, std::size_t position)
    : file_(std::move(file)), size_(size_of(file_)), position_(position) {}

std::optional<Piece> JournalReader::next() {
    const std::optional<std::string> record = next_record();
    std::optional<Piece> piece = record ? piece_in(*record) : std::nullopt;
    position_ += piece ? record->size() : 0;
    return piece;
}

std::optional<std::string> JournalReader::next_record() const {
    if (position_ == size_) {
        return std::nullopt;
    }
    // Opened for each piece, so that a merge can have more shards than a process has open files.
    std::ifstream in(file_, std::ios::binary);
    Head head{};
    in.seekg(static_cast<std::streamoff>(position_));
    if (!in.read(reinterpret_cast<char*>(head.data()), sizeof head) ||
        head[0] > size_ - position_) {
        return std::nullopt;
    }
    std::string record(sizeof head + head[0], '\0');
    in.seekg(static_cast<std::streamoff>(position_));
    in.read(record.data(), static_cast<std::streamsize>(record.size()));
    return in ? std::optional(std::move(record)) : std::nullopt;
}

} // namespace cordon
