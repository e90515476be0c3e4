// Joining shards: a run whose pieces are read, and not computed.
#include "folder/recorder.hpp"
#include "job/job.hpp"

namespace cordon {
namespace {

[[noreturn]] void refuse_journal(const StoredShard& shard) {
    throw InputError(Location::in_file((shard.folder / ResultFolder::journal_name).string()),
                     "this file, or a table beside it, is missing, cut short or damaged, or holds "
                     "other rows than this study's",
                     "Copy the whole folder again, or run that shard into a new folder.");
}

} // namespace

Result Job::merge(std::span<const StoredShard> shards, const Destination& to) {
    const LimitScope scope(settings_.limits);
    const Origin& stored = shards.front().manifest.origin;
    const auto merged_manifest = [&](std::size_t rows_per_piece) {
        Manifest merged = manifest(to, rows_per_piece);
        // Merging computes no row, so it may be done on any processor.
        merged.origin.instruction_set = stored.instruction_set;
        return merged;
    };
    Sweep sweep(context_, scenario_);
    const Origin now = merged_manifest(0).origin;
    if (const auto difference = now.difference(stored)) {
        throw InputError(Location::in_file(shards.front().folder.string()),
                         "this has changed since the shards ran: " + *difference,
                         "Restore it, or run the shards again.");
    }
    std::vector<StoredPieces> journals;
    journals.reserve(shards.size());
    for (const StoredShard& shard : shards) {
        if (std::error_code ignored;
            std::filesystem::equivalent(shard.folder, to.folder, ignored)) {
            throw InputError({}, "--out names one of the shards", "Choose another folder.");
        }
        adopt_stored(sweep, now, shard.manifest);
        shard_files_.push_back(shard.folder / ResultFolder::journal_name);
        journals.emplace_back(sweep, std::vector{shard.folder},
                              !now.same_build(shard.manifest.origin));
    }

    ResultFolder folder(to.folder, settings_.stop);
    check_overwrites(folder, to);
    set_aside_unfinished(folder);
    Recorder recorder(sweep, folder, std::nullopt, Recorder::Journal::none);
    const auto read = [&](std::size_t index) {
        std::optional<Packet> packet = journals[index % shards.size()].next(index);
        if (!packet) {
            refuse_journal(shards[index % shards.size()]);
        }
        return std::move(*packet);
    };
    Workers this_thread(1, settings_.stop);
    recorder.record(this_thread, read, settings_.progress);
    for (std::size_t shard = 0; shard < shards.size(); ++shard) {
        if (journals[shard].has_more()) {
            refuse_journal(shards[shard]);
        }
    }
    Result result = recorder.finish(to.baseline());
    publish(result, merged_manifest(sweep.rows_per_piece()), folder, to);
    return result;
}

} // namespace cordon
