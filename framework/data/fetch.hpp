// Downloads, which happen only when the user asks: `cordon data fetch`.
#pragma once

#include "data/catalogue.hpp"

#include <filesystem>
#include <stdexcept>

namespace cordon::data {

class FetchFailure : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Downloads over HTTP or HTTPS, checks the size and checksum, and unpacks a file that came packed.
/// The file appears under `folder` whole or not at all. Throws FetchFailure.
void fetch(const Download& download, const std::filesystem::path& folder);

} // namespace cordon::data
