#include "study/statistical.hpp"

#include "core/text.hpp"
#include "data/budget.hpp"
#include "data/catalogue.hpp"
#include "plugin/instance.hpp"
#include "study/analyses/analyses.hpp"
#include "study/inputs/tables.hpp"
#include "table/stack.hpp"

#include <algorithm>
#include <deque>
#include <optional>

namespace cordon {
namespace {

/// The model of one row of the study, whose settings its plugin has accepted.
struct Model {
    Model(Context& context, const Settings& scenario)
        : environment(context.environment(scenario)),
          block(context.registry, scenario.model, "model", {PluginKind::statistical_model},
                environment.calendar()) {
        const Instance accepted(block, environment);
        context.provenance.add_plugin(block.plugin());
    }

    Environment environment;
    Block block;
};

struct StudyRow {
    StudyRow(Context& context, const Scenario& study, const Grid& grid, std::size_t row)
        : scenario(study.statistical_row(grid.changes(row))), model(context, scenario),
          dataset(context.tables->dataset(scenario.data)), labels(grid.labels(row, 1)) {}

    Settings scenario;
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

/// Names the first table, and labels them all. Each label is repeated on every row.
void finish_tables(RegionEstimate& estimate, data::Budget& budget) {
    const StudyRow& row = *estimate.row;
    std::size_t label_bytes = sizeof(std::string) + row.dataset->label(estimate.region).size();
    for (const Column& label : row.labels.columns) {
        label_bytes +=
            label.is_text() ? sizeof(std::string) + label.texts[0].size() : sizeof(double);
    }
    estimate.tables[0].name = "results";
    for (Table& table : estimate.tables) {
        const std::size_t added = table.rows() * label_bytes + estimate.error.size();
        budget.spend(data::footprint(table) + static_cast<double>(added),
                     row.scenario.document.where);
        table = labelled(std::move(table), estimate);
    }
}

data::Budget budget_for_results() {
    return {"the results", R"(Choose fewer "regions", a shorter "period" or fewer cases.)"};
}

void run(RegionEstimate& estimate, data::Budget& budget) {
    const StudyRow& row = *estimate.row;
    try {
        const Table series = row.dataset->table_with_report_days(estimate.region);
        if (series.rows() == 0) {
            throw InputError(row.scenario.place_of({"period"}),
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
    finish_tables(estimate, budget);
}

/// Puts the estimates below one another, in order.
class TableStacker {
public:
    explicit TableStacker(const data::Budget& budget) : budget_(budget) {}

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
            Table& all = same != result_.tables.end()
                             ? *same
                             : result_.tables.emplace_back(Table{table.name});
            // A column that one region has gets a cell on the rows of all the others.
            const std::size_t cells =
                (all.rows() + table.rows()) * std::max(all.columns.size(), table.columns.size());
            budget_.require(static_cast<double>(cells * sizeof(double)),
                            estimate.row->scenario.document.where);
            stack(all, table);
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

    const data::Budget& budget_;
    Result result_;
    Column errors_{"error", ColumnType::text};
    std::optional<InputError> shared_refusal_;
};

void describe(Result& result, Context& context, const Scenario& scenario, const Grid& grid) {
    for (const Column& label : grid.labels(0, 1).columns) {
        result.roles.labels.push_back(label.name);
    }
    for (const Axis& axis : grid.axes()) {
        result.roles.swept.push_back(axis.path());
    }
    result.scenario = scenario;
    // Defaults are written out only where no row can have another plugin or lack a setting.
    if (grid.cases().empty() && grid.axes().empty()) {
        result.scenario.spell_out({"model", Model(context, scenario).block.resolved(), {}});
    }
}

/// Checks the settings, and then the data. Returns the rows that stand for all.
std::vector<std::size_t> check_rows(Context& context, const Scenario& scenario, const Grid& grid) {
    if (grid.rows() > limits::cases.value()) {
        throw over_limit(limits::cases, scenario.place_of({"sweep"}),
                         "the rows of this statistical study are", "Sweep fewer values.");
    }
    // The first and last row of each case hold the ends of every range.
    std::vector<std::size_t> rows;
    for (std::size_t first = 0; first < grid.rows(); first += grid.rows_per_case()) {
        rows.insert(rows.end(), {first, first + grid.rows_per_case() - 1});
    }
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    for (const std::size_t row : rows) {
        const Model accepted(context, scenario.statistical_row(grid.changes(row)));
    }
    for (const std::size_t row : rows) {
        context.tables->dataset(scenario.statistical_row(grid.changes(row)).data);
    }
    return rows;
}

/// The study's tables with no rows, from the model's answer to series with no days.
std::vector<Table> empty_tables(Context& context, const Scenario& scenario, const Grid& grid,
                                std::span<const std::size_t> rows) {
    data::Budget budget = budget_for_results();
    TableStacker stacker(budget);
    for (const std::size_t index : rows) {
        const StudyRow row(context, scenario, grid, index);
        Table series;
        for (std::size_t region = 0; region < row.dataset->size(); ++region) {
            stack(series, row.dataset->table_with_report_days(region).select({}));
        }
        Environment silent = row.model.environment;
        silent.notes = nullptr;
        RegionEstimate estimate{&row, 0, Instance(row.model.block, silent).analyze(series)};
        for (Table& table : estimate.tables) {
            table = table.select({});
        }
        finish_tables(estimate, budget);
        stacker.add({&estimate, 1});
    }
    return stacker.finish().tables;
}

} // namespace

void check_statistical(Context& context, const Scenario& scenario, const Grid& grid) {
    const std::vector<std::size_t> rows = check_rows(context, scenario, grid);
    // The data may bring further columns, such as those of a third wave, so this cannot refuse.
    const auto warn = [&](const std::string& fault) {
        context.notes.warn(fault + " (Found in a trial on no days. Unless the data's values bring "
                                   "what is lacking, a run will stop here.)");
    };
    try {
        check_analyses(context, scenario, empty_tables(context, scenario, grid, rows));
    } catch (const data::Unavailable&) {
        throw;
    } catch (const InputError& error) {
        warn(error.where().describe() + ": " + error.cause() + ". " + error.remedy());
    } catch (const PluginFailure& failure) {
        warn(failure.what());
    }
}

Result run_statistical(Context& context, const Scenario& scenario, const Grid& grid) {
    check_rows(context, scenario, grid);
    constexpr std::size_t batch_size = 1024;
    const std::size_t most_rows = 16 * context.workers.count(); // Each has a copy of the scenario.
    data::Budget budget = budget_for_results();
    TableStacker collector(budget);
    for (std::size_t next = 0; next < grid.rows();) {
        std::deque<StudyRow> rows;
        std::vector<RegionEstimate> estimates;
        while (next < grid.rows() && estimates.size() < batch_size && rows.size() < most_rows) {
            const StudyRow& row = rows.emplace_back(context, scenario, grid, next++);
            for (std::size_t region = 0; region < row.dataset->size(); ++region) {
                estimates.push_back({&row, region});
            }
        }
        context.workers.for_each(estimates.size(),
                                 [&](std::size_t index) { run(estimates[index], budget); });
        collector.add(estimates);
    }
    Result result = collector.finish();
    describe(result, context, scenario, grid);
    return result;
}

} // namespace cordon
