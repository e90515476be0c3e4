// Loading a job, and all that it asks of the scenario.
#include "job/job.hpp"

#include "core/checksum.hpp"
#include "core/text.hpp"
#include "data/catalogue.hpp"
#include "report/report.hpp"
#include "scenario/blueprint.hpp"
#include "scenario/placeholders.hpp"
#include "scenario/scenario.hpp"
#include "scenario/spelling.hpp"
#include "study/inputs/tables.hpp"
#include "study/point_runner.hpp"
#include "study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace cordon {
namespace fs = std::filesystem;
namespace {

std::vector<fs::path> plugin_folders(const Invocation& invocation, const JobSettings& settings) {
    std::vector<fs::path> folders = invocation.plugin_path;
    folders.insert(folders.begin(), settings.shipped_plugins);
    return folders;
}

void add_source_files(const Node& node, std::set<const Source*>& sources) {
    sources.insert(node.where.source.get());
    for (const Node& item : node.items) {
        add_source_files(item, sources);
    }
}

} // namespace

std::string describe_failures(const Result& result) {
    return (result.rows == 1
                ? "the run failed: "
                : fmt::format("{} of {} rows failed; see the column \"error\". The first: ",
                              result.failed_rows, result.rows)) +
           result.first_error;
}

Job::Job(Invocation invocation, JobSettings settings, InMemory given)
    : invocation_(std::move(invocation)), settings_(std::move(settings)),
      registry_(plugin_folders(invocation_, settings_), settings_.probe),
      context_(make_context(registry_, settings_.threads,
                            invocation_.data_dir.empty() ? settings_.default_data_dir
                                                         : invocation_.data_dir,
                            settings_.stop)) {
    const LimitScope scope(settings_.limits);
    context_.fit_watch = {settings_.status, settings_.notify};
    std::vector<Assignment> changes;
    changes.reserve(invocation_.changes.size());
    for (const std::string& text : invocation_.changes) {
        changes.push_back(parse_assignment(text));
    }
    for (Assignment& change : given.changes) {
        invocation_.changes.push_back(change.path + '=' + change.value.to_yaml());
        changes.push_back(std::move(change));
    }
    context_.given_tables = std::move(given.tables);
    scenario_ = given.scenario ? Scenario(load_document(std::move(*given.scenario), changes))
                               : load_scenario(invocation_.scenario_file, changes);
    for (const Assignment& change : changes) {
        set_paths_.push_back(change.path);
        warn_of_other_case(scenario_.document, change.path, context_.notes);
        if (!given.only_points) {
            scenario_.warn_if_overruled(change, context_.notes);
        }
    }
    warn_of_other_cases(scenario_.document, context_.notes);
    warn_of_placeholders(scenario_.document, context_.notes);
    is_sweep_ = is_simulation(scenario_, registry_);
}

std::string Job::checksum() const {
    // Neither folders nor the release count, so that a kept job outlasts a move and an upgrade.
    std::multiset<std::string> inputs;
    for (const auto& [name, file] : context_.provenance.files()) {
        inputs.insert(file.sha256);
    }
    for (const auto& [id, plugin] : context_.provenance.plugins()) {
        if (!plugin->shipped) {
            inputs.insert(plugin->sha256);
        }
    }
    return sha256(std::accumulate(inputs.begin(), inputs.end(), scenario_.document.identity()));
}

void Job::rest(const std::stop_token& stop) {
    settings_.stop = stop;
    context_.workers.rest(stop);
}

std::unique_ptr<PointRunner> Job::point_runner(std::span<const std::string> paths) {
    const LimitScope scope(settings_.limits);
    auto runner = std::make_unique<PointRunner>(context_, scenario_, paths, set_paths_);
    note_replaced_plugins();
    return runner;
}

std::optional<std::string> Job::check() {
    const LimitScope scope(settings_.limits);
    std::optional<std::string> lacking;
    context_.tables->run_nothing();
    try {
        check_study(context_, scenario_);
        report::check_plots(context_, scenario_);
    } catch (const data::Unavailable& input) {
        lacking = input.what();
    }
    note_replaced_plugins();
    return lacking;
}

Result Job::run() {
    const LimitScope scope(settings_.limits);
    context_.fit_watch.folder.clear();
    Result result = run_in_memory(context_, scenario_, Baseline::traced, settings_.progress);
    note_replaced_plugins();
    result.notes = notes();
    return result;
}

Manifest Job::manifest(const Destination& to, std::size_t rows_per_piece) const {
    return {Origin::of(context_, scenario_), invocation_, to.shard, rows_per_piece};
}

std::vector<fs::path> Job::inputs() const {
    std::vector<fs::path> files = shard_files_;
    for (const auto& [name, file] : context_.provenance.files()) {
        files.push_back(name);
        files.push_back(file.absolute); // The current folder may have changed since.
    }
    files.push_back(invocation_.scenario_file);
    std::set<const Source*> sources;
    add_source_files(scenario_.document, sources);
    sources.erase(nullptr);
    for (const Source* source : sources) {
        files.emplace_back(source->name);
        files.push_back(invocation_.working_dir / source->name);
    }
    for (const Plugin& plugin : registry_.plugins()) {
        if (!plugin.shipped) {
            files.push_back(plugin.file);
        }
    }
    return files;
}

bool Job::writes_results() const { return !is_sweep_ || scenario_.output.results; }

void Job::note_replaced_plugins() {
    for (const auto& [id, plugin] : context_.provenance.plugins()) {
        if (plugin->replaces_shipped) {
            context_.notes.note(plugin->replacement_note());
        }
    }
}

void Job::notify(Severity severity, std::string text) const {
    if (settings_.notify) {
        settings_.notify({severity, std::move(text)});
    }
}

} // namespace cordon
