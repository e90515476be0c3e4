#include "report/choice/choice.hpp"

#include <algorithm>

namespace cordon::report {
namespace {

bool is_policy(const std::string& path) { return path.starts_with("polic"); }

/// Of the candidates, in order, each that splits the groups made by those before it.
Columns splitting(const Columns& candidates, Columns keys, const Rows& rows) {
    std::size_t groups = count_groups(keys, rows);
    for (const Column* candidate : candidates) {
        if (groups < rows.size() && varies(*candidate, rows)) {
            keys.push_back(candidate);
            const std::size_t more = count_groups(keys, rows);
            keys.resize(keys.size() - (more > groups ? 0 : 1));
            groups = more;
        }
    }
    return keys;
}

} // namespace

Columns keys_of(const Result& result, const Table& table) {
    const Rows rows = all_rows(table);
    std::vector<std::string> names{"region", "case"};
    names.insert(names.end(), result.roles.swept.begin(), result.roles.swept.end());
    names.insert(names.end(), result.roles.labels.begin(), result.roles.labels.end());
    Columns labels = columns_named(table, names);
    Columns others;
    for (const Column& column : table.columns) {
        if (column.is_text() && column.name != "note" && column.name != "error") {
            // Text before the first label, such as the levels of a choice, says what a row is.
            const bool leads =
                std::ranges::all_of(labels, [&](auto* label) { return &column < label; });
            if (leads && !labels.empty()) {
                others.push_back(&column);
            } else if (std::ranges::count(labels, &column) == 0) {
                labels.push_back(&column);
            }
        }
    }
    others.insert(others.end(), labels.begin(), labels.end());
    Columns keys = splitting(others, {}, rows);
    const Column* time = time_column(table);
    if (time == nullptr || count_groups(keys, rows) == rows.size()) {
        return keys;
    }
    // Text that changes with time, as a phase's name does, must not cut a series in pieces.
    Columns with_time = splitting(others, {time}, rows);
    const Columns named = splitting(columns_named(table, names), {}, rows);
    with_time.erase(with_time.begin());
    return with_time.size() < named.size() ? named : with_time;
}

Columns row_labels(const Result& result, const Table& table) {
    const Column* name = table.find("case");
    if (name == nullptr || !has_values(*name, all_rows(table))) {
        return columns_named(table, result.roles.labels);
    }
    Columns labels = columns_named(table, result.roles.swept);
    labels.insert(labels.begin(), name);
    return labels;
}

bool is_front(const Result& result) {
    return result.roles.objectives.size() > 1 && !result.roles.optimized.empty();
}

bool changes_epidemic(const std::string& path) {
    return path != "case" && !is_policy(path) && !is_objective(path) &&
           !path.starts_with("optimize");
}

bool has_best_row(const Result& result) {
    return result.roles.objectives.size() == 1 && result.best.row.rows() == 1 &&
           std::ranges::all_of(result.roles.labels,
                               [](auto& path) { return path == "case" || is_policy(path); });
}

bool has_one_answer(const Result& result) {
    return !is_front(result) && result.best.row.rows() == 1 &&
           (result.rows == 1 || has_best_row(result));
}

Rows best_rows(const Result& result) {
    const Table& table = result.tables.front();
    Columns settings = row_labels(result, table);
    const auto policies =
        std::erase_if(settings, [](auto* label) { return is_policy(label->name); });
    if (policies == 0 || result.roles.objectives.size() != 1 || table.rows() < result.rows) {
        return {};
    }
    const Column& objective = *table.find(result.roles.objectives.front());
    Rows best;
    for (Group& group : group_by(settings, all_rows(table))) {
        std::erase_if(group.rows, [&](std::size_t row) {
            return objective.is_empty(row) || !table.columns.back().is_empty(row);
        });
        if (!group.rows.empty()) {
            best.push_back(
                std::ranges::min(group.rows, {}, [&](auto row) { return objective.numbers[row]; }));
        }
    }
    return best;
}

bool is_over_time(const Table& table, const Columns& keys) {
    const Rows rows = all_rows(table);
    Columns with_time = keys;
    with_time.push_back(time_column(table));
    if (with_time.back() == nullptr) {
        return false;
    }
    return 2 * count_groups(keys, rows) <= rows.size() &&
           count_groups(with_time, rows) == rows.size();
}

} // namespace cordon::report
