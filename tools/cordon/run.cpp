#include "cluster/ranks.hpp"
#include "commands.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "folder/recorder.hpp"
#include "heap.hpp"
#include "places.hpp"
#include "publish.hpp"
#include "report/report.hpp"
#include "study/in_order.hpp"
#include "study/study.hpp"
#include "terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <csignal>

namespace cordon {
namespace {

std::optional<Shard> shard_of(const CommandLine& line) {
    const auto text = line.value("shard");
    if (!text) {
        return std::nullopt;
    }
    const std::vector<std::string_view> parts = split(*text, '/');
    const double index = parse_decimal(parts.front()).value_or(0);
    const double count = parse_decimal(parts.back()).value_or(0);
    if (parts.size() != 2 || index < 1 || index > count || count > 1e6 ||
        index != std::floor(index) || count != std::floor(count)) {
        line.refuse("--shard must be I/N with I from 1 to N, not " + in_quotes(*text),
                    "For example: --shard 2/8");
    }
    return Shard{static_cast<std::size_t>(index), static_cast<std::size_t>(count)};
}

std::filesystem::path folder_of(const CommandLine& line, std::optional<Shard> shard) {
    std::string name = std::filesystem::path(line.operands().front()).stem().string();
    // The stem of "...yaml" is "..", which would lead out of results/.
    name = name.find_first_not_of('.') == std::string::npos ? "scenario" : name;
    return line.value("out").value_or(
        "results/" + (shard ? fmt::format("{}-{}-of-{}", name, shard->index, shard->count) : name));
}

/// What keeps `earlier` from being continued as `now`, if anything.
std::optional<std::string> obstacle(const Manifest& now, const Manifest& earlier) {
    return now.shard != earlier.shard ? "the shard" : now.origin.difference(earlier.origin);
}

enum class Start : std::uint8_t { afresh, resumed, done };

Start decide_start(const CommandLine& line, ResultFolder& folder, const Manifest& now,
                   Notes& notes) {
    const std::optional<Manifest> unfinished = folder.unfinished();
    const std::optional<Manifest>& earlier = unfinished ? unfinished : folder.finished();
    const auto changed = earlier ? obstacle(now, *earlier) : std::nullopt;
    if (line.has("resume") && changed) {
        throw InputError(Location::in_file(folder.path().string()),
                         "cannot resume, because this has changed since: " + *changed,
                         "Restore it, or leave out --resume to start again.");
    }
    // Forgetting the flag must not cost a night's work.
    if (unfinished && !changed) {
        warn_of_other_build(now.origin, unfinished->origin, notes);
        return Start::resumed;
    }
    if (line.has("resume") && earlier) {
        return Start::done;
    }
    folder.begin(now);
    return Start::afresh;
}

extern "C" void on_interrupt(int signal) {
    constexpr std::string_view advice =
        "\nStopped. To go on from here, run the same command with --resume.\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, advice.data(), advice.size());
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

/// An analysis that fails at the very end must not hide that every row has been computed.
Result finish(Recorder& recorder, const ResultFolder& folder) {
    try {
        return recorder.finish();
    } catch (const InputError& error) {
        const std::filesystem::path rows = folder.draft("results.csv");
        if (!std::filesystem::exists(rows)) {
            throw;
        }
        throw InputError(error.where(), error.cause(),
                         fmt::format("{}\nEvery row is in {}; copy it before you run again.",
                                     error.remedy(), rows.string()));
    }
}

int run_sweep(const CommandLine& line, Job& job, std::optional<Shard> shard, Ranks& ranks) {
    const Sweep sweep(job.context, job.scenario);
    if (!line.has("no-report")) {
        report::check_plots(sweep);
    }
    job.rows_per_piece = sweep.rows_per_piece();
    Manifest manifest = job.manifest();
    manifest.shard = shard;
    ResultFolder folder(folder_of(line, shard));
    const Start start = decide_start(line, folder, manifest, job.context.notes);
    const bool quiet = line.has("quiet");
    if (start == Start::done) {
        fmt::print(stderr, "note: {} is already finished.\n", printable(folder.path().string()));
        return folder.finished()->failed_rows > 0 ? exit_failed : exit_done;
    }
    if (std::signal(SIGINT, on_interrupt) == SIG_IGN) {
        std::signal(SIGINT, SIG_IGN);
    }
    try {
        ProgressBar bar(!quiet);
        Recorder recorder(sweep, folder, shard, start == Start::resumed,
                          [&](std::size_t done, std::size_t all) { bar.show(done, all); });
        const std::size_t first = recorder.done();
        if (first > 0 && !quiet) {
            bar.clear();
            fmt::print(stderr, "note: resuming with {} of {} pieces done.\n", first,
                       recorder.piece_count());
        }
        if (ranks.shared()) {
            ranks.lead(sweep, manifest, recorder);
        } else {
            Packer packer(sweep);
            in_order(
                job.context.workers, recorder.piece_count() - first,
                [&](std::size_t turn) { return packer.pack(recorder.piece_index(first + turn)); },
                [&](Packet packet) { recorder.take(std::move(packet)); });
        }
        bar.clear();
        return publish(line, job, folder, finish(recorder, folder), shard);
    } catch (const WriteError& error) {
        throw WriteError(
            std::string(error.what()) +
            "\n  The work so far is kept. Make room, and run the same command with --resume.");
    }
}

int run_study(const CommandLine& line, Job& job, std::optional<Shard> shard, Ranks& ranks) {
    if (is_simulation(job.scenario, job.registry)) {
        return run_sweep(line, job, shard, ranks);
    }
    if (shard) {
        line.refuse("only a study of a dynamic model can be split into shards",
                    "Leave out --shard.");
    }
    if (!line.has("no-report")) {
        report::check_plots(job.context, job.scenario);
    }
    prefer_huge_pages();
    Result result = run_in_memory(job.context, job.scenario);
    ResultFolder folder(folder_of(line, shard));
    return publish(line, job, folder, std::move(result));
}

} // namespace

int run_command(CommandLine& line) {
    line.option("out", "DIR", "Write the results to DIR (default: results/NAME)");
    declare_scenario_options(line);
    declare_output_options(line);
    line.option("shard", "I/N", "Run only the Ith of N equal parts, for cordon merge");
    line.flag("resume", "Go on from where a run in DIR was stopped");
    line.parse(1, 1);
    const std::optional<Shard> shard = shard_of(line);

    Ranks ranks(installation_prefix() / "lib/cordon/cordon_mpi.so");
    int status = exit_done;
    if (ranks.leads() || ranks.await_start()) {
        Job job(invocation_of(line, line.operands().front()),
                line.has("threads") ? thread_count(line) : ranks.threads());
        if (ranks.leads()) {
            status = run_study(line, job, shard, ranks);
        } else {
            const Sweep sweep(job.context, job.scenario);
            ranks.serve(sweep, job.manifest());
        }
    }
    ranks.close();
    return status;
}

} // namespace cordon
