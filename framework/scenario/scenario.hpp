// Reading a scenario into one tree, and its few settings that every kind of study shares.
#pragma once

#include "document/node.hpp"

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace cordon {

/// A value for a path, from `--set`, a case or a sweep.
struct Assignment {
    std::string path;
    Node value;
    Location where; ///< Of the path.
};

/// Reads `KEY=VALUE`, the argument of `--set`.
Assignment parse_assignment(const std::string& text);
/// The entries of a map of paths to values.
std::vector<Assignment> read_assignments(const Node& map);
void assign(Node& scenario, const Assignment& assignment);

/// The file over those that it `extends`, with `changes` applied and its top keys checked.
Node load_scenario(const std::filesystem::path& file, std::span<const Assignment> changes = {},
                   const Location& wanted_by = {});
/// Refuses unknown top keys, and those that cannot stand together.
void check_top_keys(const Node& scenario);

/// The value of a top key, or null if it is absent or has no value.
const Node* section(const Node& scenario, std::string_view key);

/// In days from 1970-01-01; NaN if there is none.
double start_date_of(const Node& scenario);
std::uint64_t seed_of(const Node& scenario);

} // namespace cordon
