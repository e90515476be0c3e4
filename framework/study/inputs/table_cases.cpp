#include "study/inputs/table_cases.hpp"

#include "core/text.hpp"
#include "data/budget.hpp"
#include "study/tables.hpp"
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
std::vector<std::string> case_names(const data::SourceSpec& source, const Table& table) {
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
    if (const Node* given = source.node.find("name")) {
        data::Budget budget("the names of these cases", "Name them by fewer columns.");
        for (const Node& part : given->as_list()) {
            const Column column =
                evaluate_formula(part.as_text(), part.where, table).cells(table.rows());
            budget.spend(data::footprint(column), part.where);
            append(column);
        }
        if (!are_distinct()) {
            given->refuse("this does not give each row a name of its own",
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

} // namespace

std::vector<Case> read_table_cases(Context& context, const Node& cases) {
    const std::array<std::string, 2> own_keys{"bind", "name"};
    const auto source = data::SourceSpec::parse(cases, data::SourceKey::Use::any_table, own_keys);
    const std::shared_ptr<const Table> table = context.tables->rows_of(source);
    const char* const advice = "Check which rows \"where\" keeps.";
    if (table->rows() == 0) {
        cases.refuse("this table has no row to make a case of", advice);
    }
    if (table->rows() > limits::cases.value()) {
        throw over_limit(limits::cases, cases.where, "this table is", advice);
    }
    const bool binds_itself = source.node.find("bind") == nullptr;
    if (binds_itself ? std::ranges::none_of(table->columns, is_path, &Column::name)
                     : source.map("bind").empty()) {
        cases.refuse(
            "no column of this table is bound to a path",
            "Add, for example, \"bind: {model.r0: COLUMN}\", or head a column with its path.");
    }
    std::vector<Case> made;
    for (std::string& name : case_names(source, *table)) {
        made.push_back({std::move(name), {}});
    }
    CaseBinder binder(made, context.notes);
    for (const Node& entry : source.map("bind")) {
        binder.bind(entry.key, entry.key_where,
                    evaluate_formula(entry.as_text(), entry.where, *table).cells(table->rows()));
    }
    for (const Column& column : table->columns) {
        if (binds_itself && is_path(column.name)) {
            binder.bind(column.name, source.node.where, column);
        }
    }
    return made;
}

} // namespace cordon
