// Checking a library against the rules of the ABI, in a child process.
#pragma once

#include "plugin/isolation.hpp"
#include "scenario/scenario.hpp"

#include <cordon/sdk/table.hpp>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace cordon::verify {

struct Request {
    std::filesystem::path library;
    Isolate isolate;
    /// The shipped plugins' folder, and then those of plugins with which it must not share an id.
    std::vector<std::filesystem::path> neighbours{};
    /// In place of the defaults. Paths start inside the plugin's block.
    std::vector<Assignment> settings{};
    /// For a statistical model or an analysis, in place of a made-up epidemic.
    std::optional<Table> input{};
    std::filesystem::path data_dir{};
    double seconds = 30;
};

enum class Verdict : std::uint8_t {
    passed,
    skipped, ///< The plugin declined the settings or the input, as it may.
    failed,
    refused ///< The library cannot be loaded, or the request is at fault.
};

struct Finding {
    std::string rule;
    Verdict verdict;
    std::string detail; ///< For `failed` and `refused`, a whole message with its file.
};

/// One finding for each rule, up to the first that did not pass.
std::vector<Finding> verify_library(const Request& request);

} // namespace cordon::verify
