#include "study/stages/by_group.hpp"

#include "study/result.hpp"

#include <algorithm>
#include <unordered_map>

namespace cordon {
namespace {

class GroupStage final : public Stage {
public:
    GroupStage(const Simulation& simulation, StagePtr inner)
        : tables_(simulation.group_tables()), inner_(std::move(inner)),
          headings_(inner_->headings()), metrics_(tables_.size()) {
        for (std::size_t table = 0; table < tables_.size(); ++table) {
            for (const std::string& value : tables_[table].values) {
                for (std::size_t group = 0; const std::string& key : tables_[table].keys) {
                    cells_.emplace(value + key, Cell{table, group++, value});
                }
            }
        }
        for (std::size_t index = 0; index < headings_.size(); ++index) {
            if (take(headings_[index].column, index, metrics_)) {
                headings_[index].part = Heading::Part::hidden;
            }
        }
    }

    const std::vector<Heading>& headings() const override { return headings_; }
    std::vector<Outline> outlines() const override {
        std::vector<Outline> outlines = inner_->outlines();
        for (std::size_t index = 0; index < tables_.size(); ++index) {
            const GroupTable& table = tables_[index];
            const std::size_t values =
                table.is_traced ? table.values.size() : metrics_[index].size();
            outlines.push_back(
                {table.labels.name, table.keys.size(), table.labels.columns.size() + values});
        }
        return outlines;
    }
    double cost() const override { return inner_->cost(); }
    std::optional<FittedLaw> fitted_law(std::span<const double> point) const override {
        return inner_->fitted_law(point);
    }

    Findings run(std::span<const double> points, const Request& request) const override {
        Findings found = inner_->run(points, request);
        std::multimap<std::size_t, Table> added;
        for (std::size_t row = 0; request.final && row < found.rows(); ++row) {
            for (std::size_t index = 0; index < tables_.size(); ++index) {
                if (!metrics_[index].empty()) {
                    added.emplace(row, metric_table(index, &found.values[row * headings_.size()]));
                }
            }
        }
        for (auto& [row, table] : found.tables) {
            if (kind_of(table.name) == TableKind::trajectory || is_detail(table.name)) {
                for (Table& one : split_trajectory(table)) {
                    one.name = is_detail(table.name) ? detail_name(one.name) : one.name;
                    added.emplace(row, std::move(one));
                }
            }
        }
        found.tables.merge(added);
        return found;
    }

private:
    struct Cell {
        std::size_t table;
        std::size_t group;
        std::string value;
    };
    /// A column of a long table, and the wide column or heading that each group takes it from.
    struct LongColumn {
        Column column;
        std::vector<std::size_t> sources;
    };
    using LongTables = std::vector<std::vector<LongColumn>>;

    /// False for a column that is not by group. A stage may have put a suffix after the key, as in
    /// "peak[north]_q05".
    bool take(const Column& wide, std::size_t source, LongTables& tables) const {
        const std::size_t end = wide.name.rfind(']') + 1;
        const auto found = cells_.find(wide.name.substr(0, end));
        if (found == cells_.end()) {
            return false;
        }
        const Cell& cell = found->second;
        const std::string name = cell.value + wide.name.substr(end);
        std::vector<LongColumn>& columns = tables[cell.table];
        auto own =
            std::ranges::find(columns, name, [](const LongColumn& c) { return c.column.name; });
        if (own == columns.end()) {
            Column column = wide.select({});
            column.name = name;
            column.subject = column.subject.empty() ? "" : cell.value;
            if (column.title.starts_with(found->first)) {
                column.title.replace(0, end, cell.value);
            }
            columns.push_back({column, std::vector<std::size_t>(tables_[cell.table].keys.size())});
            own = columns.end() - 1;
        }
        own->sources[cell.group] = source;
        return true;
    }

    Table metric_table(std::size_t index, const double* values) const {
        Table table = tables_[index].labels;
        for (const auto& [column, sources] : metrics_[index]) {
            Column& own = table.add(column);
            own.role = own.subject.empty() ? Role::main : own.role;
            for (const std::size_t source : sources) {
                own.numbers.push_back(values[source]);
            }
        }
        return table;
    }

    /// Takes the groups' columns out of a trajectory. A long one has the days of one group
    /// together.
    std::vector<Table> split_trajectory(Table& wide) const {
        LongTables layouts(tables_.size());
        std::vector<std::size_t> kept;
        for (std::size_t index = 0; index < wide.columns.size(); ++index) {
            if (!take(wide.columns[index], index, layouts)) {
                kept.push_back(index);
            }
        }
        std::vector<Table> tables;
        for (std::size_t index = 0; index < tables_.size(); ++index) {
            if (layouts[index].empty()) {
                continue;
            }
            const Table& labels = tables_[index].labels;
            std::vector<std::size_t> days;
            std::vector<std::size_t> groups;
            for (std::size_t row = 0; row < labels.rows() * wide.rows(); ++row) {
                days.push_back(row % wide.rows());
                groups.push_back(row / wide.rows());
            }
            Table& table = tables.emplace_back(labels.select(groups));
            table.columns.insert(table.columns.begin(), wide.columns.front().select(days));
            for (const auto& [column, sources] : layouts[index]) {
                std::vector<double>& numbers = table.add(column).numbers;
                for (const std::size_t source : sources) {
                    const std::vector<double>& own = wide.columns[source].numbers;
                    numbers.insert(numbers.end(), own.begin(), own.end());
                }
            }
        }
        std::vector<Column> columns;
        columns.reserve(kept.size());
        for (const std::size_t index : kept) {
            columns.push_back(std::move(wide.columns[index]));
        }
        wide.columns = std::move(columns);
        return tables;
    }

    const std::vector<GroupTable>& tables_;
    StagePtr inner_;
    std::vector<Heading> headings_;
    std::unordered_map<std::string, Cell> cells_; ///< By the name of the wide column.
    LongTables metrics_;
};

} // namespace

StagePtr add_group_tables(const Simulation& simulation, StagePtr inner) {
    if (simulation.group_tables().empty()) {
        return inner;
    }
    return std::make_unique<GroupStage>(simulation, std::move(inner));
}

} // namespace cordon
