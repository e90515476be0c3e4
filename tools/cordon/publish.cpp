#include "publish.hpp"

#include "commands.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "report/report.hpp"
#include "scenario/blueprint.hpp"
#include "table/csv_writer.hpp"
#include "terminal.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon {
namespace {

/// Files go by their names alone, since a report is made to be sent to others.
std::vector<report::Fact> provenance_of(const Job& job, const Manifest& manifest) {
    const Origin& origin = manifest.origin;
    std::vector<report::Fact> facts{
        {"Scenario", job.invocation.scenario_file.filename().string(),
         "SHA-256 as resolved " + origin.scenario_sha256},
        {"Cordon", fmt::format("{}, with {} instructions and seed {}", origin.cordon,
                               origin.instruction_set, origin.seed)}};
    for (const std::string& change : job.invocation.changes) {
        facts.push_back({"Set", change});
    }
    const auto plugins = job.context.provenance.plugins();
    for (const Origin::File& plugin : origin.plugins) {
        const std::string& citation = plugins.at(plugin.name)->citation;
        facts.push_back(
            {"Plugin",
             plugin.name + ' ' + plugin.version + (citation.empty() ? "" : ". " + citation),
             "SHA-256 " + plugin.sha256});
    }
    for (const Origin::File& file : origin.data) {
        facts.push_back({"Data", std::filesystem::path(file.name).filename().string(),
                         "SHA-256 " + file.sha256});
    }
    return facts;
}

} // namespace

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
    const bool reports = !shard && !line.has("no-report");
    if (reports) {
        for (const report::File& file :
             report::make_report(result, provenance_of(job, manifest), job.context)) {
            folder.write(file.name, file.text);
        }
    }
    manifest.notes = result.notes = job.context.notes.all();
    folder.commit(manifest);

    const bool quiet = line.has("quiet");
    if (!quiet && !shard) {
        print_result(result);
    }
    print_notes(result.notes, quiet, true);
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
        if (reports) {
            fmt::print("Report: {}\n", printable((folder.path() / report::page_name).string()));
        }
    }
    return result.failed_rows > 0 ? exit_failed : exit_done;
}

} // namespace cordon
