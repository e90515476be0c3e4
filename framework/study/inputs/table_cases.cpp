#include "study/inputs/table_cases.hpp"

#include "core/text.hpp"
#include "data/budget.hpp"
#include "study/inputs/tables.hpp"
#include "table/formula.hpp"
#include "table/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace cordon {
namespace {

bool is_path(const std::string& header) {
    return header.find('.') != std::string::npos || header == "regions" || header == "horizon" ||
           header == "start_date" || header == "seed";
}

/// Gives each case a value for one path after another.
class CaseBinder {
public:
    CaseBinder(std::vector<Case>& cases, Notes& notes) : cases_(cases), notes_(notes) {}

    void bind(const std::string& path, const Location& where, const Column& values) {
        const std::size_t overhead = cases_.size() * (sizeof(Assignment) + path.size());
        budget_.spend(data::footprint(values) + static_cast<double>(overhead), where);
        std::size_t empty = 0;
        for (std::size_t row = 0; row < cases_.size(); ++row) {
            if (values.is_empty(row)) {
                ++empty;
                continue;
            }
            cases_[row].assignments.push_back(
                {path, Node::scalar(cell_text(values, row), where), where});
        }
        if (empty > 0) {
            notes_.note(fmt::format(
                "{} case(s) have an empty cell for {}, and keep the scenario's own value.", empty,
                path));
        }
    }

private:
    std::vector<Case>& cases_;
    Notes& notes_;
    data::Budget budget_{"the values of these cases", "Keep fewer rows, or bind fewer paths."};
};

/// From the columns that `name` gives; or else from the first likely one that tells the rows apart.
std::vector<std::string> case_names(const Node& given, const Table& table) {
    std::vector<std::string> names(table.rows());
    const auto append = [&](const Column& column) {
        for (std::size_t row = 0; row < names.size(); ++row) {
            names[row] +=
                (names[row].empty() || column.is_empty(row) ? "" : " ") + cell_text(column, row);
        }
    };
    const auto are_distinct = [&] {
        const std::set<std::string_view> distinct(names.begin(), names.end());
        return distinct.size() == names.size() && !distinct.contains("");
    };
    if (!given.is_empty()) {
        data::Budget budget("the names of these cases", "Name them by fewer columns.");
        for (const Node& part : given.as_list()) {
            const Column column =
                evaluate_formula(part.as_text(), part.where, table).cells(table.rows());
            budget.spend(data::footprint(column), part.where);
            append(column);
        }
        if (!are_distinct()) {
            given.refuse("this does not give each row a name of its own",
                         "List several columns, or leave \"name\" out to number the cases.");
        }
        return names;
    }
    for (const char* likely : {"name", "case", "region"}) {
        for (const Column& column : table.columns) {
            if (fold_header(column.name) != likely) {
                continue;
            }
            names.assign(names.size(), "");
            append(column);
            if (are_distinct()) {
                return names;
            }
        }
    }
    for (std::size_t row = 0; row < names.size(); ++row) {
        names[row] = std::to_string(row + 1);
    }
    return names;
}

std::vector<Case> read_table_cases(Context& context, const CaseTable& request) {
    const Node& cases = request.source.node;
    const std::shared_ptr<const Table> table = context.tables->rows_of(request.source);
    const char* const advice = "Check which rows \"where\" keeps.";
    if (table->rows() == 0) {
        cases.refuse("this table has no row to make a case of", advice);
    }
    if (table->rows() > limits::cases.value()) {
        throw over_limit(limits::cases, cases.where, "this table is", advice);
    }
    if (request.binds_itself ? std::ranges::none_of(table->columns, is_path, &Column::name)
                             : request.bind.as_map().empty()) {
        cases.refuse(
            "no column of this table is bound to a path",
            "Add, for example, \"bind: {model.r0: COLUMN}\", or head a column with its path.");
    }
    std::vector<Case> made;
    for (std::string& name : case_names(request.name, *table)) {
        made.push_back({std::move(name), {}});
    }
    CaseBinder binder(made, context.notes);
    for (const Node& entry : request.bind.as_map()) {
        binder.bind(entry.key, entry.key_where,
                    evaluate_formula(entry.as_text(), entry.where, *table).cells(table->rows()));
    }
    for (const Column& column : table->columns) {
        if (request.binds_itself && is_path(column.name)) {
            binder.bind(column.name, cases.where, column);
        }
    }
    return made;
}

} // namespace

Grid grid_of(Context& context, const Scenario& scenario) {
    return {scenario.document,
            scenario.case_table ? read_table_cases(context, *scenario.case_table) : scenario.cases,
            scenario.sweep};
}

} // namespace cordon
