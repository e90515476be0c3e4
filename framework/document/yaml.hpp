// Reading YAML, strictly. yaml-cpp supplies the syntax and nothing else.
#pragma once

#include "document/node.hpp"

#include <filesystem>

namespace cordon {

/// Refuses repeated keys, second documents, unclosed quotes, tags, and trees that are too deep or
/// that aliases make too large. A `null` that is written out keeps that word as its text.
Node parse_yaml(Source source);

/// Reads a file in any usual encoding. An error about the file itself points at `wanted_by`.
Node read_yaml(const std::filesystem::path& file, const Location& wanted_by = {});

/// In block style, with short lists and maps on one line.
std::string write_yaml(const Node& document);

} // namespace cordon
