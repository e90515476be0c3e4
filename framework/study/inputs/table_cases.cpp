#include "study/inputs/table_cases.hpp"

#include "core/text.hpp"
#include "study/tables.hpp"
#include "table/formula.hpp"
#include "table/records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace cordon {
namespace {

struct Binding {
    std::string path;
    Location where;
    Column values;
};

bool is_path(const std::string& header) {
    return header.find('.') != std::string::npos || header == "regions" || header == "horizon" ||
           header == "start_date" || header == "seed";
}

std::vector<Binding> bindings(const data::SourceSpec& source, const Table& table) {
    std::vector<Binding> bound;
    for (const Node& entry : source.map("bind")) {
        bound.push_back(
            {entry.key, entry.key_where,
             evaluate_formula(entry.as_text(), entry.where, table).cells(table.rows())});
    }
    for (const Column& column : table.columns) {
        if (source.node.find("bind") == nullptr && is_path(column.name)) {
            bound.push_back({column.name, source.node.where, column});
        }
    }
    if (bound.empty()) {
        source.node.refuse("no column of this table is bound to a path",
                           "Add, for example, \"bind: {model.r0: COLUMN}\", or head a column with "
                           "its path.");
    }
    return bound;
}

/// The column that `name` gives; or else the first likely one that tells the rows apart.
std::vector<std::string> case_names(const data::SourceSpec& source, const Table& table) {
    std::vector<std::string> names(table.rows());
    const auto take = [&](const Column& column) {
        for (std::size_t row = 0; row < names.size(); ++row) {
            names[row] = cell_text(column, row);
        }
        const std::set<std::string> distinct(names.begin(), names.end());
        return distinct.size() == names.size() && !distinct.contains("");
    };
    if (const Node* given = source.node.find("name")) {
        if (!take(evaluate_formula(given->as_text(), given->where, table).cells(table.rows()))) {
            given->refuse(in_quotes(given->text) + " does not give each row a name of its own",
                          "Choose another column, or leave \"name\" out to number the cases.");
        }
        return names;
    }
    for (const char* likely : {"name", "case", "region"}) {
        for (const Column& column : table.columns) {
            if (fold_header(column.name) == likely && take(column)) {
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
    constexpr std::size_t most_cases = 200'000;
    const std::array<std::string, 2> own_keys{"bind", "name"};
    const auto source = data::SourceSpec::parse(cases, data::SourceKey::Use::any_table, own_keys);
    const std::shared_ptr<const Table> table = context.tables->rows_of(source);
    if (table->rows() == 0 || table->rows() > most_cases) {
        cases.refuse(table->rows() == 0
                         ? "this table has no row to make a case of"
                         : fmt::format("this table is over the limit of {} cases", most_cases),
                     "Check which rows \"where\" keeps.");
    }
    std::vector<Case> made;
    for (std::string& name : case_names(source, *table)) {
        made.push_back({std::move(name), {}});
    }
    for (const Binding& binding : bindings(source, *table)) {
        std::size_t empty = 0;
        for (std::size_t row = 0; row < made.size(); ++row) {
            if (binding.values.is_empty(row)) {
                ++empty;
                continue;
            }
            made[row].assignments.push_back(
                {binding.path, Node::scalar(cell_text(binding.values, row), binding.where),
                 binding.where});
        }
        if (empty > 0) {
            context.notes.note(fmt::format("{} case(s) have an empty cell for {}, and keep the "
                                           "scenario's own value.",
                                           empty, binding.path));
        }
    }
    return made;
}

} // namespace cordon
