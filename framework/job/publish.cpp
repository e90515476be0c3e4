// Writing a job's tables, report and manifest.
#include "core/shell.hpp"
#include "folder/result_folder.hpp"
#include "job/job.hpp"
#include "report/report.hpp"
#include "table/csv_writer.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

/// Files go by their names alone, since a report is made to be sent to others.
std::vector<report::Fact> provenance_of(const Manifest& manifest, const Context& context) {
    const Origin& origin = manifest.origin;
    std::vector<report::Fact> facts{
        {"Scenario", manifest.invocation.scenario_file.filename().string(),
         "SHA-256 as resolved " + origin.scenario_sha256},
        {"Cordon", fmt::format("{}, with {} instructions and seed {}", origin.cordon,
                               origin.instruction_set, origin.seed)}};
    for (const std::string& change : manifest.invocation.changes) {
        facts.push_back({"Set", change});
    }
    const auto plugins = context.provenance.plugins();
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

void write_table(ResultFolder& folder, const Table& table) {
    folder.write(table.name + ".csv", csv_header(table) + csv_body(table));
}

} // namespace

void Job::save(Result& result, const Destination& to) {
    const LimitScope scope(settings_.limits);
    throw_if_cancelled(settings_.stop);
    const Destination whole{to.folder, to.report};
    ResultFolder folder(to.folder, settings_.stop);
    check_overwrites(folder, whole);
    set_aside_unfinished(folder);
    if (writes_results()) {
        write_table(folder, result.tables.front());
    }
    publish(result, manifest(whole), folder, whole);
}

std::string Job::page(const Result& result) {
    const LimitScope scope(settings_.limits);
    std::vector<report::File> files =
        report::make_report(result, provenance_of(manifest({}), context_), context_);
    return std::move(std::ranges::find(files, report::page_name, &report::File::name)->text);
}

/// Fails before any time is spent if the result would replace a file that must be kept.
void Job::check_overwrites(ResultFolder& folder, const Destination& to) {
    folder.protect(inputs());
    for (const std::string& table : named_tables()) {
        if (!to.shard || table == "results") {
            folder.check_replaceable(table + ".csv");
        }
    }
}

void Job::set_aside_unfinished(ResultFolder& folder) const {
    if (const auto aside = folder.set_aside_unfinished()) {
        notify(Severity::warning,
               fmt::format("The unfinished work that was in {0} has been moved to {1}. To go on "
                           "with it, run its own command with --out {1} --resume. If you do not "
                           "need it, delete that folder.",
                           folder.path().string(), shell_word(aside->string())));
    }
}

/// Writes all but the table of results, which is among the folder's drafts already.
void Job::publish(Result& result, Manifest manifest, ResultFolder& folder, const Destination& to) {
    note_replaced_plugins();
    for (const Table& table : std::span(result.tables).subspan(1)) {
        write_table(folder, table);
    }
    manifest.title = result.scenario.title;
    manifest.scenario = result.scenario.document;
    manifest.rows = result.rows;
    manifest.failed_rows = result.failed_rows;
    if (to.report && !to.shard) {
        for (const report::File& file :
             report::make_report(result, provenance_of(manifest, context_), context_)) {
            folder.write(file.name, file.text);
        }
    }
    manifest.notes = result.notes = notes();
    folder.protect(inputs());
    throw_if_cancelled(settings_.stop);
    for (const std::string& name : folder.commit(std::move(manifest))) {
        notify(Severity::note,
               fmt::format("{}, of an earlier result, is kept because this run read it.",
                           (folder.path() / name).string()));
    }
}

} // namespace cordon
