// Running a job into a folder, from the start or from a checkpoint.
#include "cluster/ranks.hpp"
#include "folder/recorder.hpp"
#include "job/job.hpp"
#include "report/report.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// What keeps `earlier` from being continued as `now`, if anything.
std::optional<std::string> obstacle(const Manifest& now, const Manifest& earlier) {
    if (now.shard == earlier.shard) {
        return now.origin.difference(earlier.origin);
    }
    return earlier.shard ? fmt::format("the shard, which was --shard {}/{}", earlier.shard->index,
                                       earlier.shard->count)
                         : "the shard, since the study ran without --shard";
}

void refuse_other_work(const ResultFolder& folder, const Manifest& now) {
    const std::optional<Manifest> unfinished = folder.unfinished();
    const std::optional<Manifest>& earlier = unfinished ? unfinished : folder.finished();
    if (const auto changed = earlier ? obstacle(now, *earlier) : std::nullopt) {
        throw InputError(Location::in_file(folder.path().string()),
                         "cannot resume, because this has changed since: " + *changed,
                         "Restore it, or leave out --resume to start again.");
    }
}

/// An analysis that fails at the very end must not hide that every row has been computed.
Result finish(Recorder& recorder, const Sweep& sweep, Baseline baseline, Ranks* ranks) {
    try {
        if (ranks == nullptr) {
            return recorder.finish(baseline);
        }
        Result result = recorder.finish(baseline, [&](const RerunRequest& request) {
            return ranks->share_reruns(sweep, request);
        });
        ranks->await_others();
        return result;
    } catch (const InputError& error) {
        const std::filesystem::path rows = recorder.folder().draft(
            sweep.output().partitioned ? parts_name : ResultFolder::results_name);
        if (!std::filesystem::exists(rows)) {
            throw;
        }
        throw InputError(error.where(), error.cause(),
                         fmt::format("{}\nEvery row is in {}.", error.remedy(), rows.string()));
    }
}

} // namespace

Job::Outcome Job::run(const Destination& to, Ranks* ranks) {
    const LimitScope scope(settings_.limits);
    if (is_sweep_) {
        return run_sweep(to, ranks != nullptr && ranks->shared() ? ranks : nullptr);
    }
    if (to.shard) {
        throw InputError({}, "only a study of a dynamic model can be split into shards",
                         "Leave out --shard.");
    }
    if (to.report) {
        report::check_plots(context_, scenario_);
    }
    Result result = run();
    if (to.resume) {
        refuse_other_work(ResultFolder(to.folder, settings_.stop), manifest(to));
    }
    save(result, to);
    return {std::move(result)};
}

Job::Outcome Job::run_sweep(const Destination& to, Ranks* ranks) {
    Sweep sweep(context_, scenario_);
    if (to.report) {
        report::check_plots(sweep);
    }
    const Manifest now = manifest(to, sweep.rows_per_piece());
    ResultFolder folder(to.folder, settings_.stop);

    const std::optional<Manifest> unfinished = folder.unfinished();
    const std::optional<Manifest>& earlier = unfinished ? unfinished : folder.finished();
    if (to.resume) {
        refuse_other_work(folder, now);
    }
    if (to.resume && earlier && !unfinished) {
        Outcome outcome{{}, true};
        outcome.result.rows = earlier->rows;
        outcome.result.failed_rows = earlier->failed_rows;
        return outcome;
    }
    check_overwrites(folder, to);
    std::optional<StoredPieces> checkpoint;
    // Matching work is resumed even without `resume`: forgetting it must not cost a night's work.
    if (unfinished && !obstacle(now, *unfinished)) {
        adopt_stored(sweep, now.origin, *unfinished);
        if (!now.origin.same_build(unfinished->origin)) {
            folder.remove_fits();
        }
        // A commit that was cut short may have put the tables in their place already.
        checkpoint.emplace(sweep, std::vector{folder.shelve_checkpoint(), folder.path()},
                           !now.origin.same_build(unfinished->origin));
    } else {
        set_aside_unfinished(folder);
        folder.begin(now);
    }

    context_.fit_watch.folder = folder.draft(ResultFolder::fits_name);

    try {
        Recorder recorder(sweep, folder, to.shard);
        bool is_damaged = false;
        if (checkpoint) {
            recorder.resume(*checkpoint);
            is_damaged = checkpoint->has_more();
            folder.drop_shelved();
        }
        const PieceRange pieces = recorder.remaining();
        if (is_damaged) {
            notify(Severity::warning,
                   fmt::format("After {} pieces the checkpoint is damaged, or holds other rows "
                               "than this study's. The rest is dropped, and computed again.",
                               pieces.done));
        }
        if (pieces.done > 0) {
            notify(Severity::note,
                   fmt::format("resuming with {} of {} pieces done.", pieces.done, pieces.count));
        }
        if (ranks != nullptr) {
            ranks->lead(sweep, now.origin, recorder, settings_.progress);
        } else {
            Packer packer(sweep, recorder.parts());
            recorder.record(context_.workers, std::ref(packer), settings_.progress);
        }
        Result result = finish(recorder, sweep, to.baseline(), ranks);
        publish(result, manifest(to, sweep.rows_per_piece()), folder, to);
        return {std::move(result)};
    } catch (const WriteError& error) {
        throw WriteError(
            std::string(error.what()) +
            "\n  The work so far is kept. Make room, and run the same command with --resume.");
    }
}

void Job::serve(Ranks& ranks) {
    const LimitScope scope(settings_.limits);
    if (is_sweep_) {
        Sweep sweep(context_, scenario_);
        ranks.serve(sweep, Origin::of(context_, scenario_));
    }
}

/// Readies a sweep for stored pieces, which keep the size that they were given.
void Job::adopt_stored(Sweep& sweep, const Origin& now, const Manifest& stored) {
    if (stored.rows_per_piece > 0) {
        sweep.set_rows_per_piece(std::min(stored.rows_per_piece, sweep.grid().rows()));
    }
    if (!now.same_build(stored.origin)) {
        context_.notes.warn(fmt::format(
            "Stored rows from another build of Cordon (version {}) are used as they are. "
            "To compute them with this one, run the study into a new folder.",
            stored.origin.cordon));
    }
}

} // namespace cordon
