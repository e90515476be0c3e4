#include "study/tables.hpp"

#include "core/text.hpp"
#include "data/catalogue.hpp"
#include "data/findings.hpp"
#include "data/source_reader.hpp"
#include "scenario/scenario.hpp"
#include "study/inputs/files.hpp"
#include "study/inputs/written_table.hpp"
#include "study/study.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace cordon {
namespace {

namespace fs = std::filesystem;
using data::SourceSpec;
using Use = data::SourceKey::Use;

/// Relative paths start where they were written, so the same words may name two files.
std::string key_of(const Node& source) {
    std::string key = source.to_yaml();
    for (const Node& item : source.items) {
        key += '\n' + (item.where.source ? item.where.source->folder : "");
    }
    return key;
}

fs::path find_input(Context& context, const Node& name) {
    fs::path file = find_file(context.data_dir, name);
    context.provenance.add_file(file);
    return file;
}

std::string describe_table(const SourceSpec& source) {
    const Node* table = source.node.find("table");
    return source.node.find("scenario")->text + '[' + (table ? table->as_text() : "results") + ']';
}

Table only_region(const data::Dataset& dataset, const Location& where) {
    if (dataset.size() > 1) {
        std::vector<std::string> labels;
        labels.reserve(dataset.size());
        for (std::size_t region = 0; region < dataset.size(); ++region) {
            labels.push_back(dataset.label(region));
        }
        throw InputError(where, "one region is needed here, not " + data::list_some(labels, 3),
                         "Choose it with \"regions: [" + labels[0] +
                             "]\", or give each a case of its own under \"cases\".");
    }
    return dataset.table(0);
}

} // namespace

struct TableCache::Store {
    struct Source {
        data::Scope scope;
        Sheets sheets;
    };

    std::map<std::string, std::shared_ptr<const Table>> tables;
    std::map<std::string, Source> sources;
    std::map<std::string, std::vector<Table>> runs;
};

TableCache::TableCache(Context& context) : context_(context), store_(std::make_shared<Store>()) {}
TableCache::~TableCache() = default;

std::shared_ptr<const Table> TableCache::table(const Node& setting, const Node& scenario) {
    if (setting.is_scalar() && setting.text == "data") {
        return std::make_shared<const Table>(single_region(context_, scenario));
    }
    if (is_written_table(setting)) {
        return std::make_shared<const Table>(read_written_table(setting));
    }
    const std::scoped_lock lock(mutex_);
    const Node* region = setting.find("region");
    if (region == nullptr) {
        return plain_table(SourceSpec::parse(setting, Use::any_table), true);
    }
    const SourceSpec source = SourceSpec::parse(setting, Use::data_only);
    const std::vector<data::Region> regions = data::parse_regions(*region);
    const data::Dataset one(sheets(source, regions), regions, {}, setting.where, context_.notes);
    return std::make_shared<const Table>(only_region(one, region->where));
}

std::shared_ptr<const Table> TableCache::rows_of(const SourceSpec& source) {
    const std::scoped_lock lock(mutex_);
    return plain_table(source, false);
}

std::shared_ptr<const Table> TableCache::plain_table(const SourceSpec& source, bool with_failed) {
    auto& table = store_->tables[key_of(source.node) + (with_failed ? "+" : "")];
    if (table) {
        return table;
    }
    if (const Node* name = source.node.find("file")) {
        return table = std::make_shared<const Table>(
                   data::read_source_table(find_input(context_, *name), source, context_.notes));
    }
    return table = std::make_shared<const Table>(data::read_source_table(
               scenario_table(source, with_failed), describe_table(source), source));
}

TableCache::Sheets TableCache::sheets(const SourceSpec& source,
                                      const std::vector<data::Region>& regions) {
    const std::string key = key_of(source.node);
    data::Scope scope{regions, regions.empty()};
    if (const auto known = store_->sources.find(key); known != store_->sources.end()) {
        const data::Scope& read = known->second.scope;
        const auto was_read = [&](const data::Region& region) {
            return std::ranges::all_of(known->second.sheets, [&](const auto& sheet) {
                return std::ranges::all_of(sheet->unread_places, [&](const data::Place& place) {
                    return region.match(place) == data::Region::Match::none;
                });
            });
        };
        if (regions.empty() ? read.main_places : std::ranges::all_of(regions, was_read)) {
            return known->second.sheets;
        }
        // Cases tend to ask for one country after another, so a second reading takes them all.
        scope.regions.insert(scope.regions.end(), read.regions.begin(), read.regions.end());
        scope.main_places = true;
    }
    std::vector<data::SourceData> read;
    if (const Node* name = source.node.find("file")) {
        read = data::read_source(find_input(context_, *name), source, scope, context_.notes);
    } else {
        read.push_back(data::read_source(scenario_table(source, false), describe_table(source),
                                         source, scope, context_.notes));
    }
    Sheets shared;
    for (data::SourceData& sheet : read) {
        shared.push_back(std::make_shared<const data::SourceData>(std::move(sheet)));
    }
    store_->sources[key] = {std::move(scope), shared};
    return shared;
}

std::shared_ptr<const data::Dataset> TableCache::dataset(const Node& scenario) {
    const Node* list = section(scenario, "data");
    if (list == nullptr || list->as_list().empty()) {
        throw InputError(list != nullptr ? list->where : scenario.where,
                         "this scenario has no data",
                         "Add, for example: data: [{file: cases.csv}]");
    }
    const Node* named = section(scenario, "regions");
    const Node* period = section(scenario, "period");
    std::string key = (named ? named->to_yaml() : "") + '\n' + (period ? period->to_yaml() : "");
    for (const Node& source : list->as_list()) {
        key += '\n' + key_of(source);
    }
    const std::scoped_lock lock(mutex_);
    if (key == last_key_) {
        return last_dataset_;
    }
    // All that needs no file is checked first, for those who have not fetched the files yet.
    const std::vector<data::Region> regions = data::parse_regions(named ? *named : Node{});
    const data::Period days = data::Period::parse(period ? *period : Node{});
    std::vector<SourceSpec> sources;
    for (const Node& source : list->as_list()) {
        sources.push_back(SourceSpec::parse(source, Use::data_only));
    }
    require_files(context_.data_dir, sources);
    Sheets all;
    for (const SourceSpec& source : sources) {
        std::ranges::move(sheets(source, regions), std::back_inserter(all));
    }
    last_dataset_ = std::make_shared<const data::Dataset>(std::move(all), regions, days,
                                                          list->where, context_.notes);
    last_key_ = key;
    return last_dataset_;
}

Table TableCache::scenario_table(const SourceSpec& source, bool with_failed) {
    const Node& name = *source.node.find("scenario");
    const fs::path file = beside(name);
    const Node* set = source.node.find("set");
    std::error_code ignored;
    const std::string key =
        fs::weakly_canonical(file, ignored).string() + (set ? key_of(*set) : "");
    if (!store_->runs.contains(key)) {
        constexpr std::size_t deepest = 32;
        const bool is_cycle =
            std::ranges::any_of(chain_, [&](auto& run) { return run.first == key; });
        if (is_cycle || chain_.size() == deepest) {
            std::string path;
            for (const auto& run : chain_) {
                path += run.second + " -> ";
            }
            name.refuse(
                is_cycle
                    ? "these scenarios need one another in a cycle: " + path + name.text
                    : fmt::format("scenarios feed one another past the limit of {} deep", deepest),
                "Let one of them read a file instead.");
        }
        chain_.emplace_back(key, name.text);
        const std::shared_ptr<void> leave(nullptr, [this](void*) { chain_.pop_back(); });
        std::vector<Table> tables = run_other(name, file, source);
        store_->runs[key] = std::move(tables);
    }
    const std::vector<Table>& tables = store_->runs[key];
    std::vector<std::string> names(tables.size());
    std::ranges::transform(tables, names.begin(), &Table::name);
    const Node* wanted = source.node.find("table");
    const auto index = match_name(wanted != nullptr ? wanted->as_text() : "results", names);
    if (!index) {
        wanted->refuse(name.text + " gives no table " + in_quotes(wanted->text),
                       suggest(wanted->text, names));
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

std::vector<Table> TableCache::run_other(const Node& name, const fs::path& file,
                                         const SourceSpec& source) {
    const Node* set = source.node.find("set");
    const Node scenario = load_scenario(file, read_assignments(set ? *set : Node{}), name.where);
    Context inner(context_.registry, context_.workers.count(), context_.data_dir);
    inner.tables->store_ = store_;
    inner.tables->chain_ = chain_;
    if (!may_run_) {
        inner.tables->may_run_ = false;
        check_study(inner, scenario);
        throw data::Unavailable(name.where,
                                "the table of " + name.text + " is known only when it runs");
    }
    Result result = run_in_memory(inner, scenario);
    for (const Note& note : inner.notes.all()) {
        context_.notes.add(note);
    }
    if (result.failed_rows > 0) {
        context_.notes.warn(fmt::format("{} row(s) of {} failed. The first: {}", result.failed_rows,
                                        name.text, result.first_error));
    }
    context_.provenance.add_file(file);
    for (const fs::path& input : inner.provenance.files()) {
        context_.provenance.add_file(input);
    }
    for (const auto& [id, plugin] : inner.provenance.plugins()) {
        context_.provenance.add_plugin(*plugin);
    }
    return std::move(result.tables);
}

Table single_region(Context& context, const Node& scenario) {
    const auto dataset = context.tables->dataset(scenario);
    const Node* regions = section(scenario, "regions");
    return only_region(*dataset, (regions != nullptr ? regions : section(scenario, "data"))->where);
}

} // namespace cordon
