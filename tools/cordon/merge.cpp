#include "commands.hpp"
#include "core/text.hpp"
#include "folder/journal.hpp"
#include "folder/recorder.hpp"
#include "places.hpp"
#include "publish.hpp"
#include "terminal.hpp"

#include <fmt/format.h>

#include <map>

namespace cordon {
namespace fs = std::filesystem;
namespace {

struct ShardFolder {
    fs::path path;
    Manifest manifest;
};

[[noreturn]] void refuse(const fs::path& folder, const std::string& cause,
                         const std::string& remedy) {
    throw InputError(Location::in_file(folder.string()), cause, remedy);
}

ShardFolder open_shard(const fs::path& folder) {
    std::optional<Manifest> manifest = Manifest::read(folder / ResultFolder::manifest_name);
    if (!manifest && fs::exists(folder / ResultFolder::workshop_name)) {
        refuse(folder, "this shard is unfinished", "Run it again with --resume.");
    }
    if (!manifest || !manifest->shard || manifest->shard->index - 1 >= manifest->shard->count) {
        refuse(folder, "this is not a shard",
               "Name the folders that cordon run --shard I/N wrote.");
    }
    return {fs::absolute(folder).lexically_normal(), std::move(*manifest)};
}

/// All shards of one study, in order.
std::vector<ShardFolder> open_shards(const CommandLine& line) {
    std::map<std::size_t, ShardFolder> by_index;
    for (const std::string& folder : line.operands()) {
        const ShardFolder shard = open_shard(folder);
        const ShardFolder& other = by_index.empty() ? shard : by_index.begin()->second;
        const auto [index, count] = *shard.manifest.shard;
        const auto difference = count != other.manifest.shard->count
                                    ? "the number of shards"
                                    : shard.manifest.origin.difference(other.manifest.origin);
        if (difference) {
            refuse(folder,
                   fmt::format("this shard does not match {}: they differ in {}",
                               other.path.string(), *difference),
                   "Run all shards from the same scenario, data and plugins.");
        }
        if (const auto [entry, added] = by_index.try_emplace(index, shard); !added) {
            refuse(folder,
                   fmt::format("shard {}/{} is repeated: it is also {}", index, count,
                               entry->second.path.string()),
                   "Name each shard once.");
        }
    }
    const std::size_t count = by_index.begin()->second.manifest.shard->count;
    std::vector<ShardFolder> shards;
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

/// The shards' own invocation. Plugins come from this command alone: a folder of results is data,
/// and must not say what code to load.
Invocation invocation_for(const CommandLine& line, Invocation invocation) {
    const auto anchored = [&](const fs::path& path) {
        return path.empty() ? path : invocation.working_dir / path;
    };
    invocation.scenario_file = line.value("scenario").value_or(anchored(invocation.scenario_file));
    invocation.data_dir = data_dir(line).empty() ? anchored(invocation.data_dir) : data_dir(line);
    invocation.plugin_path = plugin_path(line);
    invocation.working_dir = fs::current_path();
    if (std::error_code ignored; !fs::is_regular_file(invocation.scenario_file, ignored)) {
        refuse(invocation.scenario_file, "the shards' scenario is no longer here",
               "Say where it is with --scenario FILE.");
    }
    return invocation;
}

} // namespace

int merge_command(CommandLine& line) {
    line.option("out", "DIR", "Write the whole result to DIR");
    line.option("scenario", "FILE", "The shards' scenario, if it has moved since they ran");
    declare_plugin_path(line);
    declare_data_dir(line);
    declare_output_options(line);
    line.parse(1, SIZE_MAX);
    if (!line.has("out")) {
        line.refuse("--out is missing", "Say where the whole result goes, with --out DIR.");
    }
    const std::vector<ShardFolder> shards = open_shards(line);
    for (const ShardFolder& shard : shards) {
        if (std::error_code ignored; fs::equivalent(shard.path, *line.value("out"), ignored)) {
            line.refuse("--out names one of the shards", "Choose another folder.");
        }
    }

    Job job(invocation_for(line, shards.front().manifest.invocation), thread_count(line));
    const Sweep sweep(job.context, job.scenario);
    job.rows_per_piece = sweep.rows_per_piece();
    // Merging computes no row, so it may be done on any processor.
    job.rows_instruction_set = shards.front().manifest.origin.instruction_set;
    const Manifest manifest = job.manifest();
    if (const auto difference = manifest.origin.difference(shards.front().manifest.origin)) {
        refuse(shards.front().path, "this has changed since the shards ran: " + *difference,
               "Restore it, or run the shards again.");
    }

    for (const ShardFolder& shard : shards) {
        warn_of_other_build(manifest.origin, shard.manifest.origin, job.context.notes);
    }

    ResultFolder folder(*line.value("out"));
    folder.begin(manifest);
    ProgressBar bar(!line.has("quiet"));
    Recorder recorder(sweep, folder, std::nullopt, false,
                      [&](std::size_t done, std::size_t all) { bar.show(done, all); });
    std::vector<JournalReader> readers;
    readers.reserve(shards.size());
    for (const ShardFolder& shard : shards) {
        readers.emplace_back(shard.path / ResultFolder::journal_name);
    }
    for (std::size_t index = 0; index < sweep.pieces(); ++index) {
        std::optional<Piece> piece = readers[index % shards.size()].next();
        if (!piece || !recorder.replay(std::move(*piece))) {
            refuse(shards[index % shards.size()].path / ResultFolder::journal_name,
                   "this file is missing, cut short or damaged",
                   "Copy it again, or run that shard again.");
        }
    }
    bar.clear();
    return publish(line, job, folder, recorder.finish());
}

} // namespace cordon
