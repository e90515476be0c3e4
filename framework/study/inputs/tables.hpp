// The tables that a scenario names: for plugins' settings, for cases, and as its data.
#pragma once

#include "data/dataset.hpp"
#include "study/inputs/context.hpp"

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// Reads each file and runs each other scenario once, however many rows ask for it. Any thread may
/// call it. All throws InputError; a publisher's file that is absent throws data::Unavailable.
class TableCache {
public:
    TableCache(Context& context, RunScenario run_scenario);
    ~TableCache();

    /// What a plugin's setting stands for: a file, another scenario's table, a table
    /// written out, one region's series from a source, or the word `data` for the scenario's `own`.
    std::shared_ptr<const Table> table(const Node& setting, const DataRequest& own);

    /// A source's table as it is, less the rows that failed if it is a scenario's.
    std::shared_ptr<const Table> rows_of(const data::SourceSpec& source);

    /// The scenario's `data`, for its `regions` and `period`.
    std::shared_ptr<const data::Dataset> dataset(const DataRequest& request);

    /// From now on another scenario is checked and not run, and its tables are data::Unavailable.
    void run_nothing() { may_run_ = false; }

private:
    struct Store;
    using Sheets = std::vector<std::shared_ptr<const data::SourceData>>;

    std::shared_ptr<const Table> plain_table(const data::SourceSpec& source, bool with_failed);
    Sheets sheets(const data::SourceSpec& source, const std::vector<data::Region>& regions);
    Sheets all_sheets(std::span<const data::SourceSpec> sources,
                      const std::vector<data::Region>& regions);
    /// Of the scenario that `name` names, with the changes in `set`.
    const std::vector<Table>& tables_of(const Node& name, const Node& set);
    Table scenario_table(const data::SourceSpec& source, bool with_failed);
    std::vector<Table> run_other(const Node& name, const std::filesystem::path& file,
                                 const Node& set);

    Context& context_;
    RunScenario run_scenario_;
    /// Held while anything is loaded. Another scenario runs with a cache and a lock of its own, and
    /// this one's lock then keeps all other threads from the store that they share.
    std::mutex mutex_;
    std::shared_ptr<Store> store_;
    /// The key and file name of each scenario that is being run for this one, outermost first.
    std::vector<std::pair<std::string, std::string>> chain_;
    bool may_run_ = true;
    std::string last_key_;
    std::shared_ptr<const data::Dataset> last_dataset_;
};

/// The scenario's data, which are refused if they hold several regions.
std::shared_ptr<const data::Dataset> single_region(Context& context, const DataRequest& request);

} // namespace cordon
