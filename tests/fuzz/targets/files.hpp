// The fuzzer's bytes as several files. A form feed starts each, and its first line is its name.
#pragma once

#include "support/packing.hpp"

#include <filesystem>
#include <string_view>

namespace cordon::fuzz {

struct Parts {
    std::string_view head; ///< What stands before the first file.
    test::Members files;
};

Parts parts_of(std::string_view bytes);

/// A folder that holds `files` until the next call, less those whose names are not plain.
const std::filesystem::path& folder_with(const test::Members& files);

/// The path of a file in memory that holds `bytes` until the next call.
std::string as_file(std::string_view bytes);

} // namespace cordon::fuzz
