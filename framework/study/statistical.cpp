#include "study/statistical.hpp"

#include "core/text.hpp"
#include "plugin/instance.hpp"
#include "study/tables.hpp"
#include "table/limits.hpp"
#include "table/stack.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <optional>

namespace cordon {
namespace {

/// The model of one row of the study, whose settings its plugin has accepted.
struct Model {
    Model(Context& context, const Node& scenario)
        : environment(context.environment(scenario)),
          block(context.registry, scenario.at("model", "{plugin: cori}"), "model",
                {PluginKind::statistical_model}, environment.start_date) {
        const Instance accepted(block, environment);
        context.provenance.add_plugin(block.plugin());
    }

    Environment environment;
    Block block;
};

struct StudyRow {
    StudyRow(Context& context, const Node& study, const Grid& grid, std::size_t row)
        : scenario(grid.scenario_of(study, row)), model(context, scenario),
          dataset(context.tables->dataset(scenario)), labels(grid.labels(row, 1)) {}

    Node scenario;
    Model model;
    std::shared_ptr<const data::Dataset> dataset;
    Table labels;
};

/// One region of one row.
struct RegionEstimate {
    const StudyRow* row;
    std::size_t region;
    std::vector<Table> tables{};
    std::string error{};
    std::optional<InputError> refusal{};
};

void refuse_simulation_keys(const Node& scenario) {
    for (const char* key : {"policy", "policies", "objective", "objectives", "metrics", "horizon",
                            "calibrate", "optimize", "uncertainty", "solver"}) {
        if (const Node* block = section(scenario, key)) {
            block->refuse_key(in_quotes(key) +
                                  " is for a dynamic model, and this one is statistical",
                              "Take it out. To use these estimates in a simulation, give this "
                              "scenario to another as its \"data\" or \"cases\".");
        }
    }
}

/// Puts the row's labels and the region before the plugin's own columns.
Table labelled(Table own, const RegionEstimate& estimate) {
    const std::vector<std::size_t> repeated(own.rows(), 0);
    Table table = estimate.row->labels.select(repeated);
    table.name = own.name;
    const std::string& region = estimate.row->dataset->label(estimate.region);
    table.add({"region", ColumnType::text, {}, std::vector(own.rows(), region), "Region"});
    for (Column& column : own.columns) {
        if (column.name != "region") {
            column.name +=
                table.find(column.name) != nullptr || column.name == "error" ? "_own" : "";
            table.add(std::move(column));
        }
    }
    return table;
}

void run(RegionEstimate& estimate) {
    const StudyRow& row = *estimate.row;
    try {
        const Table series = row.dataset->table(estimate.region);
        if (series.rows() == 0) {
            const Node* period = section(row.scenario, "period");
            throw InputError((period != nullptr ? *period : row.scenario).where,
                             "the data have no day in this period",
                             "See their dates with: cordon data show FILE");
        }
        // An instance of its own, so that no region's result can depend on those before it.
        estimate.tables = Instance(row.model.block, row.model.environment).analyze(series);
    } catch (const InputError& error) {
        estimate.error =
            printable(error.cause() + (error.remedy().empty() ? "" : ". ") + error.remedy());
        estimate.refusal = error;
    } catch (const PluginFailure& failure) {
        estimate.error = failure.what();
    }
    estimate.tables.resize(std::max<std::size_t>(estimate.tables.size(), 1));
    if (estimate.tables[0].rows() == 0) {
        estimate.tables[0].add({"region", ColumnType::text});
        for (Column& column : estimate.tables[0].columns) {
            column.resize(1);
        }
    }
    estimate.tables[0].name = "results";
    for (Table& table : estimate.tables) {
        table = labelled(std::move(table), estimate);
    }
}

/// Puts the estimates below one another, in order.
class TableStacker {
public:
    void add(std::span<RegionEstimate> estimates) {
        std::size_t rows = errors_.size();
        for (const RegionEstimate& estimate : estimates) {
            rows += estimate.tables[0].rows();
        }
        const bool is_first_batch = result_.tables.empty();
        for (RegionEstimate& estimate : estimates) {
            add(estimate);
            estimate.tables.clear();
            if (is_first_batch) {
                errors_.texts.reserve(rows);
                for (Column& column : result_.tables[0].columns) {
                    column.is_text() ? column.texts.reserve(rows) : column.numbers.reserve(rows);
                }
            }
        }
    }

    Result finish() {
        if (shared_refusal_) {
            throw InputError(*shared_refusal_);
        }
        result_.rows = errors_.size();
        result_.tables[0].add(std::move(errors_));
        return std::move(result_);
    }

private:
    void add(const RegionEstimate& estimate) {
        for (const Table& table : estimate.tables) {
            const auto same = std::ranges::find(result_.tables, table.name, &Table::name);
            stack(same != result_.tables.end() ? *same
                                               : result_.tables.emplace_back(Table{table.name}),
                  table);
            for (const Column& column : table.columns) {
                bytes_ += column.size() * (column.is_text() ? sizeof(std::string) : sizeof(double));
            }
        }
        if (bytes_ > limit_) {
            refuse_size(estimate.row->scenario.where.describe(), "the results");
        }
        errors_.texts.resize(result_.tables[0].rows(), estimate.error);
        if (!estimate.error.empty() && result_.failed_rows++ == 0) {
            result_.first_error =
                estimate.row->dataset->label(estimate.region) + ": " + estimate.error;
            shared_refusal_ = result_.tables[0].rows() == 1 ? estimate.refusal : std::nullopt;
        }
        if (shared_refusal_ &&
            (!estimate.refusal || estimate.refusal->cause() != shared_refusal_->cause())) {
            shared_refusal_.reset();
        }
    }

    Result result_;
    Column errors_{"error", ColumnType::text};
    std::optional<InputError> shared_refusal_;
    std::size_t bytes_ = 0;
    std::size_t limit_ = table_limit();
};

void describe(Result& result, Context& context, const Node& scenario, const Grid& grid) {
    for (const Column& label : grid.labels(0, 1).columns) {
        result.roles.labels.push_back(label.name);
    }
    for (const Axis& axis : grid.axes()) {
        result.roles.swept.push_back(axis.path());
    }
    result.scenario = scenario;
    result.start_date = start_date_of(scenario);
    // Defaults are written out only where no row can have another plugin or lack a setting.
    if (grid.cases().empty() && grid.axes().empty()) {
        result.scenario.put("model", Model(context, scenario).block.resolved());
    }
}

} // namespace

void check_statistical(Context& context, const Node& scenario, const Grid& grid) {
    constexpr std::size_t most_rows = 1'000'000;
    if (grid.rows() > most_rows) {
        section(scenario, "sweep")
            ->refuse_key(
                fmt::format("this study is over the limit of {} rows for a statistical model",
                            most_rows),
                "Sweep fewer values.");
    }
    // The first and last row of each case hold the ends of every range.
    std::vector<std::size_t> rows;
    for (std::size_t first = 0; first < grid.rows(); first += grid.rows_per_case()) {
        rows.insert(rows.end(), {first, first + grid.rows_per_case() - 1});
    }
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    for (const std::size_t row : rows) {
        const Node one = grid.scenario_of(scenario, row);
        refuse_simulation_keys(one);
        const Model accepted(context, one);
    }
    for (const std::size_t row : rows) {
        context.tables->dataset(grid.scenario_of(scenario, row));
    }
}

Result run_statistical(Context& context, const Node& scenario, const Grid& grid) {
    check_statistical(context, scenario, grid);
    constexpr std::size_t batch_size = 1024;
    TableStacker collector;
    for (std::size_t next = 0; next < grid.rows();) {
        std::deque<StudyRow> rows;
        std::vector<RegionEstimate> estimates;
        while (next < grid.rows() && estimates.size() < batch_size) {
            const StudyRow& row = rows.emplace_back(context, scenario, grid, next++);
            for (std::size_t region = 0; region < row.dataset->size(); ++region) {
                estimates.push_back({&row, region});
            }
        }
        context.workers.for_each(estimates.size(),
                                 [&](std::size_t index) { run(estimates[index]); });
        collector.add(estimates);
    }
    Result result = collector.finish();
    describe(result, context, scenario, grid);
    return result;
}

} // namespace cordon
