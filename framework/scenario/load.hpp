// Reading a scenario's files into one tree, and setting paths in it.
#pragma once

#include "document/node.hpp"

#include <filesystem>
#include <span>
#include <string>
#include <vector>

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
Node load_document(const std::filesystem::path& file, std::span<const Assignment> changes = {},
                   const Location& wanted_by = {});
/// The same for a scenario that has been parsed already.
Node load_document(Node tree, std::span<const Assignment> changes);
/// Refuses unknown top keys, and those that cannot stand together.
void check_top_keys(const Node& scenario);

} // namespace cordon
