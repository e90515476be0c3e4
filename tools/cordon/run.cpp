#include "cluster/ranks.hpp"
#include "commands.hpp"
#include "core/checksum.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "job_options.hpp"
#include "launcher.hpp"
#include "linux/heap.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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

/// What the ranks of one study have in common. Each machine may keep the scenario in another place.
std::string task_of(const Invocation& invocation, const Destination& to) {
    std::error_code ignored;
    std::string task = std::filesystem::is_regular_file(invocation.scenario_file, ignored)
                           ? file_sha256(invocation.scenario_file)
                           : "";
    for (const std::string& change : invocation.changes) {
        task += '\n' + change;
    }
    return task + (to.shard ? fmt::format("\n{}/{}", to.shard->index, to.shard->count) : "");
}

int run_job(TerminalJob& terminal, const Destination& to, Ranks& ranks) {
    Job& job = terminal.job();
    if (!job.is_sweep()) {
        prefer_huge_pages();
    }
    const Job::Outcome outcome = terminal.watch(
        job.is_sweep() ? "Stopped. To go on from here, run the same command with --resume."
                       : "Stopped.",
        [&] { return job.run(to, &ranks); });
    if (outcome.was_finished) {
        fmt::print(stderr, "note: {} is already finished.\n", printable(to.folder.string()));
        return outcome.result.failed_rows > 0 ? exit_failed : exit_done;
    }
    return terminal.conclude(outcome.result, to);
}

} // namespace

int run_command(CommandLine& line) {
    line.option("out", "DIR", "Write the results to DIR (default: results/NAME)");
    declare_scenario_options(line);
    declare_output_options(line);
    line.option("shard", "I/N", "Run only the Ith of N equal parts, for cordon merge");
    line.flag("resume", "Go on from where a run in DIR was stopped");
    line.flag("alone", "Under mpirun or srun, share nothing with the other tasks");
    line.parse(1, 1);
    const std::optional<Shard> shard = shard_of(line);
    const Destination to{folder_of(line, shard), !line.has("no-report"), shard, line.has("resume")};
    const Invocation invocation = invocation_of(line, line.operands().front());
    JobSettings settings = settings_of(line);

    Ranks ranks;
    const std::optional<Launch> launch = detect_launch();
    if (launch && !line.has("threads")) {
        settings.threads = std::clamp<std::size_t>(
            std::thread::hardware_concurrency() / launch->tasks_on_machine, 1, settings.threads);
    }
    // Shards need no MPI. Under Open MPI's mpirun, several ranks may still share one of them.
    if (launch && !line.has("alone") && (!shard || launch->is_open_mpi())) {
        try {
            ranks = Ranks(join(*launch), to.folder, task_of(invocation, to));
        } catch (const InputError&) {
            if (launch->task == 0 || launch->is_open_mpi()) {
                throw;
            }
            return exit_refused; // The first task gives the reason, once for all.
        }
    }
    int status = exit_done;
    if (ranks.leads()) {
        TerminalJob terminal(line, invocation, settings);
        status = run_job(terminal, to, ranks);
    } else {
        ranks.follow([&] { Job(invocation, settings).serve(ranks); });
    }
    ranks.close();
    return status;
}

} // namespace cordon
