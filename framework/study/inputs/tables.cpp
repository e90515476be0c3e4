#include "study/inputs/tables.hpp"

#include "core/text.hpp"
#include "data/catalogue.hpp"
#include "data/findings.hpp"
#include "data/source_reader.hpp"
#include "study/inputs/files.hpp"
#include "study/inputs/table_store.hpp"
#include "study/inputs/written_table.hpp"

#include <algorithm>
#include <optional>

namespace cordon {
namespace {

namespace fs = std::filesystem;
using data::SourceSpec;
using Use = data::SourceKey::Use;

data::SourceFiles find_input(Context& context, const Node& name) {
    if (const auto given = context.given_tables.find(name.text);
        given != context.given_tables.end()) {
        data::SourceFiles found(given->second);
        context.provenance.add_table(found.name, *found.table);
        return found;
    }
    data::SourceFiles found = find_files(context.data_dir, name);
    for (const fs::path& file : found.files) {
        context.provenance.add_file(file);
    }
    return found;
}

/// `is_table` tells a plugin's table from the scenario's data.
void require_one_region(const data::Dataset& dataset, const Location& where, bool is_table) {
    if (dataset.size() > 1) {
        data::Listing labels(3);
        for (std::size_t region = 0; region < dataset.size(); ++region) {
            labels.add(dataset.label(region));
        }
        throw InputError(where, "one region is needed here, not " + labels.text(),
                         is_table ? "Choose it with \"region: " + dataset.label(0) +
                                        "\" beside the file."
                                  : "Choose it with \"regions: [" + dataset.label(0) +
                                        "]\", or give each a case of its own under \"cases\".");
    }
}

/// The keys of a table's setting, such as `region` or `absent`, that have it read as series.
std::vector<std::string> series_keys_of(const Node& setting) {
    std::vector<std::string> keys;
    for (const data::SourceKey& key : data::source_keys()) {
        if (key.use == Use::data_only && setting.find(key.name) != nullptr) {
            keys.push_back(key.name);
        }
    }
    return keys;
}

bool has_days(const Table& table) {
    return std::ranges::any_of(table.columns, [](const Column& column) {
        return column.type == ColumnType::date || equal_ignoring_case(column.name, "day");
    });
}

/// Under `data`, `region` only gives a name. It must not seem to have chosen among regions.
void check_region_key(const SourceSpec& source, const data::SourceData& sheet) {
    const auto is_other = [&](const std::string& name) { return name != source.region; };
    if (!source.region.empty() && std::ranges::any_of(sheet.place_names, is_other)) {
        source.node.find("region")->refuse_key(
            "\"region\" names the region of a file that has none, but " + sheet.name +
                " has its own",
            "Choose among them with \"regions\" at the top of the scenario, or with \"where\". To "
            "add them up, write \"total\" in its place.");
    }
}

} // namespace

TableCache::TableCache(Context& context, RunScenario run_scenario)
    : context_(context), run_scenario_(run_scenario), store_(std::make_shared<Store>()) {}
TableCache::~TableCache() = default;

std::shared_ptr<const Table> TableCache::table(const Node& setting, const DataRequest& own) {
    if (setting.is_scalar() && setting.text == "data") {
        return std::make_shared<const Table>(single_region(context_, own)->table_with_guesses(0));
    }
    if (is_written_table(setting)) {
        return std::make_shared<const Table>(read_written_table(setting));
    }
    const std::scoped_lock lock(mutex_);
    const std::vector<std::string> keys = series_keys_of(setting);
    const SourceSpec source = SourceSpec::parse(setting, Use::data_only);
    // In a table without days, it is for the plugin to add up duplicates.
    if (keys.empty() || keys == std::vector<std::string>{"duplicates"}) {
        if (auto plain = plain_table(source, true); keys.empty() || !has_days(*plain)) {
            return plain;
        }
    }
    const Node* region = setting.find("region");
    const std::vector<data::Region> regions = data::parse_regions(region ? *region : Node{});
    const data::Dataset one(sheets(source, regions), regions, {}, setting.where, context_.notes);
    require_one_region(one, (region != nullptr ? *region : setting).where, true);
    return std::make_shared<const Table>(one.table_with_guesses(0));
}

std::shared_ptr<const Table> TableCache::rows_of(const SourceSpec& source) {
    const std::scoped_lock lock(mutex_);
    return plain_table(source, false);
}

std::shared_ptr<const Table> TableCache::plain_table(const SourceSpec& source, bool with_failed) {
    const std::string key = key_of(source.node) + (with_failed ? "+" : "");
    if (const auto known = store_->tables.find(key); known != store_->tables.end()) {
        return known->second;
    }
    const Node* name = source.node.find("file");
    Table table = name != nullptr
                      ? data::read_source_table(find_input(context_, *name), source, context_.notes)
                      : data::read_source_table(scenario_table(source, with_failed),
                                                describe_table(source), source);
    store_->budget.spend(data::footprint(table) + static_cast<double>(key.size()),
                         source.node.where);
    return store_->tables[key] = std::make_shared<const Table>(std::move(table));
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
    auto bytes = static_cast<double>(key.size());
    for (data::SourceData& sheet : read) {
        bytes += data::footprint(sheet);
        shared.push_back(std::make_shared<const data::SourceData>(std::move(sheet)));
    }
    if (const auto earlier = store_->sources.extract(key)) {
        store_->budget.refund(earlier.mapped().bytes);
    }
    store_->budget.spend(bytes, source.node.where);
    store_->sources[key] = {std::move(scope), shared, bytes};
    return shared;
}

TableCache::Sheets TableCache::all_sheets(std::span<const SourceSpec> sources,
                                          const std::vector<data::Region>& regions) {
    // An input that is not at hand must not keep a check from the sources after it.
    std::optional<data::Unavailable> lacking;
    const auto attempt = [&](const auto& work) {
        try {
            work();
        } catch (const data::Unavailable& input) {
            if (may_run_) {
                throw;
            }
            lacking = lacking.value_or(input);
        }
    };
    std::vector<const Node*> files;
    for (const SourceSpec& source : sources) {
        const Node* name = source.node.find("file");
        if (name != nullptr && !context_.given_tables.contains(name->text)) {
            files.push_back(name);
        }
    }
    attempt([&] { require_files(context_.data_dir, files); });
    Sheets all;
    for (const SourceSpec& source : sources) {
        attempt([&] {
            for (const auto& sheet : sheets(source, regions)) {
                check_region_key(source, *all.emplace_back(sheet));
            }
        });
    }
    if (lacking) {
        throw data::Unavailable(*lacking);
    }
    return all;
}

std::shared_ptr<const data::Dataset> TableCache::dataset(const DataRequest& request) {
    if (request.sources.as_list().empty()) {
        throw InputError(request.sources.is_empty() ? request.where : request.sources.where,
                         "this scenario has no data",
                         "Add, for example: data: [{file: cases.csv}]");
    }
    std::string key = request.regions.to_yaml() + '\n' + request.period.to_yaml();
    for (const Node& source : request.sources.as_list()) {
        key += '\n' + key_of(source);
    }
    const std::scoped_lock lock(mutex_);
    if (key == last_key_) {
        return last_dataset_;
    }
    // All that needs no file is checked first, for those who have not fetched the files yet.
    const std::vector<data::Region> regions = data::parse_regions(request.regions);
    const data::Period days = data::Period::parse(request.period);
    std::vector<SourceSpec> sources;
    for (const Node& source : request.sources.as_list()) {
        sources.push_back(SourceSpec::parse(source, Use::data_only));
    }
    Sheets all = all_sheets(sources, regions);
    last_dataset_ = std::make_shared<const data::Dataset>(std::move(all), regions, days,
                                                          request.sources.where, context_.notes);
    last_key_ = key;
    return last_dataset_;
}

std::shared_ptr<const data::Dataset> single_region(Context& context, const DataRequest& request) {
    auto dataset = context.tables->dataset(request);
    require_one_region(
        *dataset, (request.regions.is_empty() ? request.sources : request.regions).where, false);
    return dataset;
}

} // namespace cordon
