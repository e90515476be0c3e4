// The folders that `--shard` wrote, as a merge finds them.
#pragma once

#include "folder/manifest.hpp"

#include <filesystem>
#include <span>
#include <vector>

namespace cordon {

struct StoredShard {
    std::filesystem::path folder;
    Manifest manifest;
};

/// All shards of one study, in order. Throws InputError if one is missing, repeated, unfinished or
/// of another study.
std::vector<StoredShard> open_shards(std::span<const std::filesystem::path> folders);

/// `asked`, with the shard's `--set` values, and its scenario and data folder where `asked` names
/// none. Plugins come from `asked` alone: a result folder is data, and must not say what to load.
Invocation invocation_for_merge(const StoredShard& shard, Invocation asked);

} // namespace cordon
