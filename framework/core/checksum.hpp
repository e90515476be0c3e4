// Checksums, by which a download is verified and a manifest names its inputs.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace cordon {

/// In lower-case hexadecimal, as sha256sum prints it. Throws InputError if the file cannot be read.
std::string file_sha256(const std::filesystem::path& file);
std::string sha256(std::string_view bytes);

} // namespace cordon
