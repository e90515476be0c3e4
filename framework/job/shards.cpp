#include "job/shards.hpp"

#include "folder/result_folder.hpp"

#include <fmt/format.h>

#include <map>

namespace cordon {
namespace fs = std::filesystem;
namespace {

[[noreturn]] void refuse_shard(const fs::path& place, const std::string& cause,
                               const std::string& remedy) {
    throw InputError(Location::in_file(place.string()), cause, remedy);
}

StoredShard open_shard(const fs::path& folder) {
    std::optional<Manifest> manifest = Manifest::read(folder / ResultFolder::manifest_name);
    if (!manifest && fs::exists(folder / ResultFolder::drafts_name)) {
        refuse_shard(folder, "this shard is unfinished", "Run it again with --resume.");
    }
    if (!manifest || !manifest->shard || manifest->shard->index - 1 >= manifest->shard->count) {
        refuse_shard(folder, "this is not a shard",
                     "Name the folders that cordon run --shard I/N wrote.");
    }
    return {fs::absolute(folder).lexically_normal(), std::move(*manifest)};
}

void check_match(const fs::path& folder, const Manifest& manifest, const StoredShard& other) {
    const auto refuse = [&](const std::string& difference, const std::string& remedy) {
        refuse_shard(folder,
                     fmt::format("this shard does not match {}: they differ in {}",
                                 other.folder.string(), difference),
                     remedy);
    };
    const auto difference = manifest.shard->count != other.manifest.shard->count
                                ? "the number of shards"
                                : manifest.origin.difference(other.manifest.origin);
    if (difference) {
        refuse(*difference, "Run all shards from the same scenario, data and plugins.");
    }
    if (manifest.rows_per_piece != other.manifest.rows_per_piece) {
        refuse(fmt::format("how they divide the rows ({} and {} to a piece)",
                           manifest.rows_per_piece, other.manifest.rows_per_piece),
               "Run all shards with one release of Cordon, into new folders.");
    }
}

} // namespace

std::vector<StoredShard> open_shards(std::span<const fs::path> folders) {
    std::map<std::size_t, StoredShard> by_index;
    std::size_t count = 1;
    for (const fs::path& folder : folders) {
        const StoredShard shard = open_shard(folder);
        check_match(folder, shard.manifest, by_index.empty() ? shard : by_index.begin()->second);
        count = shard.manifest.shard->count;
        if (const auto [entry, added] = by_index.try_emplace(shard.manifest.shard->index, shard);
            !added) {
            refuse_shard(folder,
                         fmt::format("shard {}/{} is repeated: it is also {}", entry->first, count,
                                     entry->second.folder.string()),
                         "Name each shard once.");
        }
    }
    std::vector<StoredShard> shards;
    for (std::size_t index = 1; index <= count; ++index) {
        if (!by_index.contains(index)) {
            throw InputError(
                {},
                fmt::format("shard {}/{} is missing ({} in all are)", index, count,
                            count - by_index.size()),
                fmt::format("Run it with --shard {}/{}, and name its folder too.", index, count));
        }
        shards.push_back(std::move(by_index.at(index)));
    }
    return shards;
}

Invocation invocation_for_merge(const StoredShard& shard, Invocation asked) {
    const Invocation& stored = shard.manifest.invocation;
    for (const auto member : {&Invocation::scenario_file, &Invocation::data_dir}) {
        if ((asked.*member).empty() && !(stored.*member).empty()) {
            asked.*member = stored.working_dir / stored.*member;
        }
    }
    asked.changes = stored.changes;
    if (std::error_code ignored; !fs::is_regular_file(asked.scenario_file, ignored)) {
        refuse_shard(asked.scenario_file, "the shards' scenario is no longer here",
                     "Say where it is with --scenario FILE.");
    }
    return asked;
}

} // namespace cordon
