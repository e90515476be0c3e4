// The public files that Cordon can fetch, and where it keeps them.
#pragma once

#include "core/error.hpp"

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace cordon::data {

struct Download {
    std::string path; ///< In the data folder: "SET/FILE".
    std::string url;
    std::uint64_t bytes; ///< As downloaded, like `sha256`: before any unpacking.
    std::string sha256;
    std::string terms;

    std::string set() const { return path.substr(0, path.find('/')); }
};

std::vector<Download> published_files();

/// From a table with the columns path, url, bytes, sha256 and, if wanted, terms.
std::vector<Download> read_catalogue(const std::filesystem::path& file);

/// The files that `names` stand for, each being a set or a path. Refuses an unknown name.
std::vector<Download> choose_downloads(std::span<const Download> catalogue,
                                       std::span<const std::string> names);

/// An input that is not at hand, through no fault of the scenario: a publisher's file that has not
/// been fetched, or another scenario's table when nothing may be run.
class Unavailable : public InputError {
    using InputError::InputError;
};

} // namespace cordon::data
