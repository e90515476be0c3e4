#include "scenario/scenario.hpp"

#include "core/text.hpp"
#include "document/path.hpp"
#include "scenario/keys.hpp"
#include "scenario/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

CaseTable read_case_table(const Node& cases) {
    const std::array<std::string, 2> own_keys{"bind", "name"};
    CaseTable table{data::SourceSpec::parse(cases, data::SourceKey::Use::any_table, own_keys),
                    {},
                    {},
                    cases.find("bind") == nullptr};
    table.name = cases.find("name") != nullptr ? *cases.find("name") : Node{};
    table.bind = table.binds_itself ? Node{} : *cases.find("bind");
    return table;
}

std::vector<Node> formulas_at(const Node& entry, std::string_view key) {
    const Node* node = entry.find(key);
    if (node == nullptr) {
        return {};
    }
    for (const Node& item : node->as_list()) {
        if (!item.is_scalar()) {
            item.refuse(in_quotes(key) + " takes an expression of columns, or a list of them",
                        R"(Write, for example: where: group == "europe", or by: [region, date])");
        }
    }
    return {node->as_list().begin(), node->as_list().end()};
}

AnalysisRequest read_analysis(const Node& entry) {
    AnalysisRequest analysis{entry.key,
                             entry.key_where,
                             Node::scalar("results", entry.key_where),
                             formulas_at(entry, "where"),
                             formulas_at(entry, "by"),
                             entry,
                             {}};
    if (const Node* from = entry.find("from")) {
        analysis.from = from->is_map() ? *from : Node::scalar(from->as_text(), from->where);
    }
    for (const Key& key : keys::analysis_keys) {
        if (const Node* value = entry.find(key.name)) {
            analysis.host_keys.put(key.name, *value);
            analysis.block.erase(key.name);
        }
    }
    return analysis;
}

std::vector<AnalysisRequest> read_analyses(const Node& analyses) {
    if (!analyses.is_map() && !analyses.is_empty()) {
        analyses.refuse(
            "\"analyses\" must be a map of table names to plugins",
            "Write, for example: analyses: {front: {plugin: pareto, minimize: [a, b]}}");
    }
    if (const Node* plugin = analyses.find("plugin")) {
        plugin->refuse_key("an analysis needs a name for its table",
                           "Write: analyses: {NAME: {plugin: ...}}");
    }
    std::vector<AnalysisRequest> all;
    std::ranges::transform(analyses.items, std::back_inserter(all), read_analysis);
    return all;
}

/// The tree of one row: without what is the whole study's, and with the row's changes.
Node row_document(const Node& document, std::span<const Assignment> changes) {
    Node row = Node::map(document.where);
    std::ranges::copy_if(document.items, std::back_inserter(row.items), [](const Node& item) {
        return keys::top.find(lower(item.key))->scope != Key::Scope::study;
    });
    for (const Assignment& change : changes) {
        assign(row, change);
    }
    return row;
}

} // namespace

Scenario::Scenario(Node tree) : Settings(std::move(tree)) {
    const Fields top(document, keys::top);
    title = top.text("title");
    description = top.text("description");
    if (const Node* given = top.find("cases"); given != nullptr && given->is_list()) {
        cases = read_cases(*given);
    } else if (given != nullptr) {
        case_table = read_case_table(*given);
    }
    if (const Node* given = top.find("sweep")) {
        if (given->find("file") != nullptr) {
            given->refuse("a sweep takes a list of values for each path, and this is a table",
                          R"(To run each row of a table, give it as "cases" in place of "sweep", )"
                          "with each column headed by its path.");
        }
        sweep = std::vector<Axis>(given->as_map().begin(), given->as_map().end());
    }
    if (const Node* given = top.find("output")) {
        const Fields fields(*given, keys::output);
        output = {fields.flag("results").value_or(true), fields.flag("trajectory"),
                  fields.number("step").value_or(output.step)};
        if (const Node* const by = given->find("by")) {
            output.by = *by;
        }
        output.partitioned = fields.flag("partitioned").value_or(false);
        if (output.partitioned && !output.results) {
            given->find("partitioned")
                ->refuse_key("the results are turned off, so there are none to partition",
                             R"(Remove "partitioned", or "results: false".)");
        }
    }
    analyses = read_analyses(top.copy("analyses"));
    plots = read_plots(top.copy("plots"));
}

Variant Scenario::variant(std::span<const Assignment> changes) const {
    Variant row(row_document(document, changes), output.step);
    row.traced_by = output.by;
    check_time_unit(row);
    return row;
}

Settings Scenario::statistical_row(std::span<const Assignment> changes) const {
    Node row = row_document(document, changes);
    for (const Key& key : keys::top.keys) {
        const Node* block = row.find(key.name);
        if (key.scope == Key::Scope::dynamic_row && block != nullptr && !block->is_empty()) {
            block->refuse_key(in_quotes(key.name) +
                                  " is for a dynamic model, and this one is statistical",
                              "Take it out. To use these estimates in a simulation, give this "
                              "scenario to another as its \"data\" or \"cases\".");
        }
    }
    if (output.partitioned) {
        throw InputError(place_of({"output.partitioned", "output"}),
                         "only the results of a dynamic model can be partitioned",
                         R"(Remove "partitioned".)");
    }
    row.at("model", "{plugin: ID} (see: cordon plugins)");
    return Settings(std::move(row));
}

void Scenario::warn_if_overruled(const Assignment& change, Notes& notes) const {
    for (const char* block : {"sweep", "calibrate.vary", "optimize.vary", "uncertainty.draw"}) {
        const Node* const map = find_path(document, block);
        const Node* const varied = map != nullptr ? map->find(change.path) : nullptr;
        if (varied != nullptr && is_same_path(document, varied->key, change.path)) {
            notes.warn(
                fmt::format("--set {0} does not fix that value, because {1} varies it. To fix it, "
                            "add: --set {1}.{0}=null",
                            change.path, block));
        }
    }
    for (const Case& one : cases) {
        for (const Assignment& own : one.assignments) {
            if (is_same_path(document, own.path, change.path)) {
                notes.warn(fmt::format("--set {} does not reach the cases that set it themselves.",
                                       change.path));
            }
        }
    }
}

Scenario load_scenario(const std::filesystem::path& file, std::span<const Assignment> changes,
                       const Location& wanted_by) {
    return Scenario(load_document(file, changes, wanted_by));
}

} // namespace cordon
