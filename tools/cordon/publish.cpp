#include "publish.hpp"

#include "commands.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "scenario/blueprint.hpp"
#include "table/csv_writer.hpp"
#include "terminal.hpp"

#include <fmt/core.h>

#include <cmath>

namespace cordon {

void declare_output_options(CommandLine& line) {
    line.option("threads", "N", "Use N threads (default: every core)");
    line.flag("no-report", "Write no report or figures");
    line.flag("quiet", "Print only warnings and errors");
}

std::size_t thread_count(const CommandLine& line) {
    constexpr double most = 4096;
    const auto text = line.value("threads");
    const double count = text ? parse_decimal(*text).value_or(0) : 0;
    if (text && (count < 1 || count > most || count != std::floor(count))) {
        line.refuse("--threads must be a whole number from 1 to 4096, not " + in_quotes(*text));
    }
    return static_cast<std::size_t>(count);
}

int publish(const CommandLine& line, Job& job, ResultFolder& folder, Result result,
            std::optional<Shard> shard) {
    // A sweep has written its results already, as they came.
    const bool streamed = is_simulation(job.scenario, job.registry);
    for (const Table& table : std::span(result.tables).subspan(streamed ? 1 : 0)) {
        folder.write(table.name + ".csv", csv_header(table) + csv_body(table));
    }
    Manifest manifest = job.manifest();
    manifest.shard = shard;
    manifest.title = result.title;
    manifest.scenario = result.scenario;
    manifest.rows = result.rows;
    manifest.failed_rows = result.failed_rows;
    manifest.notes = result.notes = job.context.notes.all();
    folder.commit(manifest);

    const bool quiet = line.has("quiet");
    if (!quiet && !shard) {
        print_result(result);
    }
    print_notes(result.notes, quiet);
    if (result.failed_rows > 0) {
        fmt::print(stderr, "{}: {}{}\n", printable(job.invocation.scenario_file.string()),
                   result.rows == 1
                       ? "the run failed: "
                       : fmt::format("{} of {} rows failed; see the column \"error\". The first: ",
                                     result.failed_rows, result.rows),
                   printable(result.first_error));
    }
    if (!quiet) {
        const std::string part =
            shard ? fmt::format("Shard {} of {}, {} rows", shard->index, shard->count, result.rows)
                  : "Results";
        fmt::print("{}: {}\n", part, printable(folder.path().string()));
    }
    return result.failed_rows > 0 ? exit_failed : exit_done;
}

} // namespace cordon
