#include "job.hpp"

#include "core/text.hpp"
#include "document/path.hpp"
#include "places.hpp"
#include "scenario/scenario.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

/// A value that the study itself sets for every row would be replaced without a word.
void warn_if_overruled(const Node& scenario, const Assignment& change, Notes& notes) {
    const auto has = [&](const char* block) {
        const Node* const map = find_path(scenario, block);
        return map != nullptr && map->find(change.path) != nullptr;
    };
    for (const char* block : {"sweep", "calibrate.vary", "optimize.vary", "uncertainty.draw"}) {
        if (has(block)) {
            notes.warn(
                fmt::format("--set {0} does not fix that value, because {1} varies it. To fix it, "
                            "add: --set {1}.{0}=null",
                            change.path, block));
        }
    }
    const Node* const cases = section(scenario, "cases");
    for (const Node& one : cases != nullptr ? cases->as_list() : std::span<const Node>()) {
        if (one.find(change.path) != nullptr) {
            notes.warn(fmt::format("--set {} does not reach the cases that set it themselves.",
                                   change.path));
        }
    }
}

} // namespace

void declare_scenario_options(CommandLine& line) {
    line.repeatable("set", "KEY=VALUE", "Replace a value, as in --set policy.start=30");
    declare_plugin_path(line);
    declare_data_dir(line);
}

Invocation invocation_of(const CommandLine& line, const std::string& scenario_file) {
    return {scenario_file, line.values("set"), std::filesystem::current_path(), data_dir(line),
            plugin_path(line)};
}

Job::Job(Invocation asked, std::size_t threads)
    : invocation(std::move(asked)), registry(load_registry(invocation.plugin_path)),
      context(registry, threads, invocation.data_dir) {
    std::vector<Assignment> changes;
    changes.reserve(invocation.changes.size());
    for (const std::string& text : invocation.changes) {
        changes.push_back(parse_assignment(text));
    }
    scenario = load_scenario(invocation.scenario_file, changes);
    for (const Assignment& change : changes) {
        warn_if_overruled(scenario, change, context.notes);
    }
}

Manifest Job::manifest() const {
    Origin origin = Origin::of(context, scenario);
    origin.instruction_set = rows_instruction_set.value_or(origin.instruction_set);
    return {std::move(origin), invocation, std::nullopt, rows_per_piece};
}

void warn_of_other_build(const Origin& now, const Origin& stored, Notes& notes) {
    if (!now.same_build(stored)) {
        notes.warn(fmt::format(
            "Stored rows from another build of Cordon (version {}) are used as they are. "
            "To compute them with this one, run the study into a new folder.",
            stored.cordon));
    }
}

} // namespace cordon
