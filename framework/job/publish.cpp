// Writing a job's tables, report and manifest.
#include "core/shell.hpp"
#include "folder/parts.hpp"
#include "folder/result_folder.hpp"
#include "job/job.hpp"
#include "report/report.hpp"
#include "study/sweep/in_order.hpp"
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

/// Formats a stretch of rows on each thread, so the whole text is never held.
void write_table(ResultFolder& folder, const Table& table, Workers& workers) {
    constexpr std::size_t cells_at_once = 65'536;
    const std::size_t stretch = cells_at_once / (table.columns.size() + 1) + 1;
    std::unique_ptr<OutputFile> file = folder.open(table.name + ".csv");
    file->write(csv_header(table));
    const auto format = [&](std::size_t index) {
        std::string text;
        append_csv(text, table, index * stretch, std::min(stretch, table.rows() - index * stretch));
        return text;
    };
    in_order(workers, {(table.rows() + stretch - 1) / stretch}, format,
             [&](const std::string& text) { file->write(text); }, {});
    folder.keep(table.name + ".csv", std::move(file));
}

void write_parts(ResultFolder& folder, const Result& result) {
    const Table& table = result.tables.front();
    folder.begin_parts();
    folder.keep_parts();
    PartWriter parts(folder.drafts(), result.part_rows.size());
    for (std::size_t index = 0, first = 0; const std::size_t rows : result.part_rows) {
        std::string text = csv_header(table);
        append_csv(text, table, first, rows);
        parts.write(index++, text);
        first += rows;
    }
    parts.flush();
}

} // namespace

void Job::save(Result& result, const Destination& to) {
    const LimitScope scope(settings_.limits);
    throw_if_cancelled(settings_.stop);
    const Destination whole{to.folder, to.report};
    ResultFolder folder(to.folder, settings_.stop);
    check_overwrites(folder, whole);
    set_aside_unfinished(folder);
    if (scenario_.output.partitioned) {
        write_parts(folder, result);
    } else if (writes_results()) {
        write_table(folder, result.tables.front(), context_.workers);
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
    if (scenario_.output.partitioned) {
        folder.check_replaceable(parts_name);
    } else if (writes_results()) {
        folder.check_replaceable(ResultFolder::results_name);
    }
    for (const AnalysisRequest& analysis : scenario_.analyses) {
        if (!to.shard) {
            folder.check_replaceable(analysis.name + ".csv");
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

/// Writes all but the results and the streamed tables, which are among the folder's drafts already.
void Job::publish(Result& result, Manifest manifest, ResultFolder& folder, const Destination& to) {
    note_replaced_plugins();
    for (const Table& table : std::span(result.tables).subspan(1)) {
        if (!result.streamed.contains(table.name)) {
            write_table(folder, table, context_.workers);
        }
    }
    manifest.title = result.scenario.title;
    manifest.scenario = result.scenario.document;
    manifest.rows = result.rows;
    manifest.failed_rows = result.failed_rows;
    if (scenario_.output.partitioned) {
        manifest.parts = result.part_rows.size();
    }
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
