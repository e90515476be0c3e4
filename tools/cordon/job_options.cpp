#include "job_options.hpp"

#include "commands.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "environment.hpp"
#include "linux/child.hpp"
#include "linux/process.hpp"
#include "report/report.hpp"
#include "result_text.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon {
namespace {

std::size_t thread_count(const CommandLine& line) {
    const auto text = line.value("threads");
    if (!text) {
        return usable_cores();
    }
    const double count = parse_decimal(*text).value_or(0);
    if (count < 1 || count > Workers::most || count != std::floor(count)) {
        line.refuse("--threads must be a whole number from 1 to 4096, not " + in_quotes(*text));
    }
    return static_cast<std::size_t>(count);
}

} // namespace

void declare_scenario_options(CommandLine& line) {
    line.repeatable("set", "KEY=VALUE", "Replace a value, as in --set policy.start=30");
    declare_plugin_path(line);
    declare_data_dir(line);
}

Invocation invocation_of(const CommandLine& line, const std::string& scenario_file) {
    return {scenario_file, line.values("set"), std::filesystem::current_path(),
            given_data_dir(line), plugin_path(line)};
}

void declare_output_options(CommandLine& line) {
    line.option("threads", "N", "Use N threads (default: every core)");
    line.flag("no-report", "Write no report or figures");
    line.flag("quiet", "Print only warnings and errors");
}

JobSettings settings_of(const CommandLine& line) {
    return {shipped_plugin_dir(), default_data_dir(), Limits::current(),
            probe_through(run_in_child), thread_count(line)};
}

TerminalJob::TerminalJob(const CommandLine& line, Invocation invocation, JobSettings settings)
    : quiet_(line.has("quiet")), bar_(!quiet_),
      job_(std::move(invocation), with_terminal(std::move(settings))) {}

JobSettings TerminalJob::with_terminal(JobSettings settings) {
    settings.stop = stop_.get_token();
    settings.progress = [this](std::size_t done, std::size_t all) { bar_.show(done, all); };
    settings.status = [this](const std::string& status) { bar_.say(status); };
    settings.notify = [this](const Note& note) {
        bar_.clear();
        print_notes({&note, 1}, quiet_);
    };
    return settings;
}

int TerminalJob::conclude(const Result& result, const Destination& to) const {
    if (!quiet_ && !to.shard) {
        print_result(result);
    }
    print_notes(result.notes, quiet_, true);
    if (result.failed_rows > 0) {
        fmt::print(stderr, "{}: {}\n", printable(job_.invocation().scenario_file.string()),
                   printable(describe_failures(result)));
    }
    if (!quiet_) {
        const std::string part = to.shard ? fmt::format("Shard {} of {}, {} rows", to.shard->index,
                                                        to.shard->count, result.rows)
                                          : "Results";
        fmt::print("{}: {}\n", part, printable(to.folder.string()));
        if (to.report && !to.shard) {
            fmt::print("Report: {}\n", printable((to.folder / report::page_name).string()));
        }
    }
    return result.failed_rows > 0 ? exit_failed : exit_done;
}

} // namespace cordon
