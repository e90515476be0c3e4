// The part of TableCache that runs other scenarios for their tables.
#include "core/limits.hpp"
#include "core/text.hpp"
#include "data/catalogue.hpp"
#include "study/inputs/files.hpp"
#include "study/inputs/table_store.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace cordon {
namespace {

namespace fs = std::filesystem;

void collect_sources(const Node& node, std::set<std::string>& files) {
    if (node.where.source) {
        files.insert(node.where.source->name);
    }
    for (const Node& item : node.items) {
        collect_sources(item, files);
    }
}

/// The files that gave `scenario` a value: its own and those that it extends, but not the one
/// from which `set` came.
std::set<std::string> files_of(const Node& scenario, const Node& set) {
    std::set<std::string> files;
    std::set<std::string> outside;
    collect_sources(scenario, files);
    collect_sources(set, outside);
    std::erase_if(files, [&](const std::string& file) { return outside.contains(file); });
    return files;
}

} // namespace

const std::vector<Table>& TableCache::tables_of(const Node& name, const Node& set) {
    const fs::path file = beside(name);
    require_regular_file(file, name);
    std::error_code ignored;
    const std::string key = fs::weakly_canonical(file, ignored).string() + '\n' +
                            (set.items.empty() ? "" : key_of(set));
    if (std::ranges::any_of(chain_, [&](const auto& run) { return run.first == key; })) {
        std::string path;
        for (const auto& run : chain_) {
            path += run.second + " -> ";
        }
        name.refuse("these scenarios need one another in a cycle: " + path + name.text,
                    "Let one of them read a file instead.");
    }
    if (!store_->runs.contains(key) && store_->runs.size() >= limits::scenarios.value()) {
        throw over_limit(limits::scenarios, name.where, "the scenarios that feed this study are",
                         "Each other \"set\" counts as one. Let one scenario sweep those values, "
                         "and choose its rows with \"where\".");
    }
    const auto [found, is_new] = store_->runs.try_emplace(key);
    Store::Run& run = found->second;
    if (is_new) {
        chain_.emplace_back(key, name.text);
        try {
            std::vector<Table> tables = run_other(name, file, set);
            for (const Table& table : tables) {
                store_->budget.spend(data::footprint(table), name.where);
            }
            run.tables = std::move(tables);
        } catch (...) {
            run.failure = std::current_exception();
        }
        chain_.pop_back();
    }
    if (run.failure) {
        std::rethrow_exception(run.failure);
    }
    return run.tables;
}

Table TableCache::scenario_table(const data::SourceSpec& source, bool with_failed) {
    const Node& name = *source.node.find("scenario");
    const Node* set = source.node.find("set");
    const std::vector<Table>& tables = tables_of(name, set != nullptr ? *set : Node{});
    std::vector<std::string> names(tables.size());
    std::ranges::transform(tables, names.begin(), &Table::name);
    const Node* given = source.node.find("table");
    const Node wanted = given != nullptr ? *given : Node::scalar("results", name.where);
    const auto index = match_name(wanted.as_text(), names);
    if (!index) {
        wanted.refuse(name.text + " gives no table " + in_quotes(wanted.text),
                      suggest(wanted.text, names));
    }
    const Table& table = tables[*index];
    const Column* errors = table.find("error");
    std::vector<std::size_t> kept;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (with_failed || errors == nullptr || errors->is_empty(row)) {
            kept.push_back(row);
        }
    }
    if (kept.size() < table.rows()) {
        context_.notes.warn(fmt::format("{}: the {} row(s) that failed are left out.",
                                        describe_table(source), table.rows() - kept.size()));
    }
    return table.select(kept);
}

std::vector<Table> TableCache::run_other(const Node& name, const fs::path& file, const Node& set) {
    const Scenario scenario = load_scenario(file, read_assignments(set), name.where);
    Context inner(context_.registry, context_.workers.count(), context_.data_dir,
                  context_.workers.stop(), run_scenario_);
    inner.given_tables = context_.given_tables;
    inner.tables->store_ = store_;
    inner.tables->chain_ = chain_;
    const auto pass_notes_on = [&] {
        for (const Note& note : inner.notes.all()) {
            context_.notes.add({note.severity, name.text + ": " + note.text});
        }
    };
    if (!may_run_) {
        inner.tables->may_run_ = false;
        run_scenario_(inner, scenario, true);
        pass_notes_on();
        throw data::Unavailable(name.where,
                                "the table of " + name.text + " is known only when it runs");
    }
    Result result = run_scenario_(inner, scenario, false);
    pass_notes_on();
    if (result.failed_rows > 0) {
        context_.notes.warn(fmt::format("{}: {} row(s) failed. The first: {}", name.text,
                                        result.failed_rows, result.first_error));
    }
    context_.provenance.add_file(file);
    for (const std::string& base : files_of(scenario.document, set)) {
        context_.provenance.add_file(base);
    }
    context_.provenance.add(inner.provenance);
    return std::move(result.tables);
}

} // namespace cordon
