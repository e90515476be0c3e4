// The bytes of a file, unpacked as they are read.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// Fills the start of a buffer and returns how much, which is 0 only at the end.
using ByteStream = std::function<std::size_t(std::span<char>)>;

/// Files are told apart by their first bytes, never by their names.
bool is_zip(const std::filesystem::path& file);

/// A plain file, or one packed with gzip, bzip2, xz or zstd.
ByteStream open_bytes(const std::filesystem::path& file);

/// The paths of the files in a zip archive.
std::vector<std::string> zip_members(const std::filesystem::path& file);
ByteStream open_zip_member(const std::filesystem::path& file, const std::string& member);

} // namespace cordon
