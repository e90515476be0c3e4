#include "scenario/grid.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "document/path.hpp"
#include "scenario/keys.hpp"
#include "scenario/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace cordon {
namespace {

std::string label_of(const Node& value) {
    if (value.is_empty()) {
        return value.text.empty() ? "" : "none";
    }
    if (value.is_map() && value.items.size() == 1 && value.find("plugin") != nullptr) {
        return value.items.front().text;
    }
    return value.is_scalar() ? value.text : value.to_yaml();
}

void check_path(const std::string& path, const Location& where) {
    const std::string top = lower(split(path, '.').front());
    const Key* const key = keys::top.find(top);
    if (key == nullptr) {
        throw InputError(where, "a scenario has nothing at " + in_quotes(path),
                         "A path starts at the top, as in model.r0 or policy.start. " +
                             suggest(top, keys::top.names()));
    }
    if (key->scope == Key::Scope::study) {
        throw InputError(where, in_quotes(top) + " cannot differ between the rows of one study",
                         "Write a scenario for each, with \"extends\".");
    }
}

/// What a case leaves at `path`. It may set that path, or a whole block above it, or neither.
const Node* value_in(const Case& one, std::string_view path, const Node& scenario) {
    const Node* value = find_path(scenario, path);
    for (const Assignment& own : one.assignments) {
        const std::size_t length = own.path.size();
        if (is_same_path(scenario, own.path, path.substr(0, length)) &&
            (length == path.size() || path[length] == '.')) {
            value = find_path(own.value, path.substr(std::min(length + 1, path.size())));
        }
    }
    return value;
}

bool has_path(std::span<const std::string> paths, std::string_view path, const Node& scenario) {
    return std::ranges::any_of(
        paths, [&](const std::string& other) { return is_same_path(scenario, other, path); });
}

/// Each path that any case sets is a column for all cases.
void require_room(std::size_t paths, std::size_t cases, const Location& where) {
    if (paths > limits::varied.value()) {
        throw over_limit(limits::varied, where, "the cases together are",
                         "Set a whole block at once.");
    }
    if (paths * cases > limits::cells.value()) {
        throw over_limit(limits::cells, where, "the table of cases is");
    }
}

Table label_cases(const Node& scenario, const std::vector<Case>& cases) {
    Table labels;
    if (cases.empty()) {
        return labels;
    }
    Column names{.name = "case", .type = ColumnType::text, .title = "Case"};
    std::vector<std::string> paths;
    for (const Case& one : cases) {
        names.texts.push_back(one.name);
        for (const Assignment& assignment : one.assignments) {
            if (!has_path(paths, assignment.path, scenario)) {
                check_path(assignment.path, assignment.where);
                paths.push_back(assignment.path);
                require_room(paths.size(), cases.size(), assignment.where);
            }
        }
    }
    labels.add(std::move(names));
    for (const std::string& path : paths) {
        std::vector<Node> values;
        values.reserve(cases.size());
        for (const Case& one : cases) {
            const Node* const value = value_in(one, path, scenario);
            values.push_back(value != nullptr ? *value : Node{});
        }
        labels.add(column_of(path, values));
    }
    return labels;
}

} // namespace

Column column_of(const std::string& name, std::span<const Node> values) {
    for (const ColumnType type : {ColumnType::number, ColumnType::date}) {
        Column column{name, type};
        for (const Node& value : values) {
            const auto number =
                type == ColumnType::date ? parse_iso_date(value.text) : parse_number(value.text);
            if (!value.is_empty() && (!value.is_scalar() || !number)) {
                break;
            }
            column.numbers.push_back(number.value_or(missing));
        }
        if (column.size() == values.size()) {
            return column;
        }
    }
    Column column{name, ColumnType::text};
    std::ranges::transform(values, std::back_inserter(column.texts), label_of);
    return column;
}

std::vector<Case> read_cases(const Node& list) {
    std::vector<Case> cases;
    std::set<std::string> names;
    for (Node item : list.as_list()) {
        const Node* const name = item.find("name");
        const std::string label =
            name != nullptr ? name->as_text() : std::to_string(cases.size() + 1);
        if (!names.insert(label).second) {
            (name != nullptr ? *name : item)
                .refuse("two cases are named " + in_quotes(label), "Give each its own name.");
        }
        item.erase("name");
        cases.push_back({label, read_assignments(item)});
    }
    if (cases.empty()) {
        list.refuse("there are no cases", "Add one, as in: - {name: mild, model.r0: 1.6}");
    }
    return cases;
}

Grid::Grid(const Node& scenario, std::vector<Case> cases, std::span<const Axis> axes)
    : cases_(std::move(cases)), case_labels_(label_cases(scenario, cases_)) {

    auto total = static_cast<double>(std::max<std::size_t>(cases_.size(), 1));
    std::vector<std::string> taken;
    taken.reserve(case_labels_.columns.size() + axes.size());
    for (const Column& column : case_labels_.columns) {
        taken.push_back(column.name);
    }
    for (const Axis& axis : axes) {
        check_path(axis.path(), axis.where());
        if (has_path(taken, axis.path(), scenario)) {
            throw InputError(axis.where(),
                             in_quotes(axis.path()) + " is already set by a case or by the sweep",
                             "Set it in one place.");
        }
        taken.push_back(axis.path());
        total *= static_cast<double>(axes_.emplace_back(axis).size());
        if (total > static_cast<double>(limits::rows.value())) {
            throw over_limit(limits::rows, axis.where(),
                             fmt::format("with {:.3g} rows, the sweep is", total),
                             "Use fewer values, or search with \"optimize\".");
        }
        if (axes_.size() > limits::varied.value()) {
            throw over_limit(limits::varied, axis.where(), "the sweep is");
        }
    }
    strides_.resize(axes_.size());
    for (std::size_t axis = axes_.size(); axis-- > 0;) {
        strides_[axis] = rows_per_case_;
        rows_per_case_ *= axes_[axis].size();
    }
    rows_ = static_cast<std::size_t>(total);
}

std::vector<Assignment> Grid::changes(std::size_t row) const {
    std::vector<Assignment> all;
    if (!cases_.empty()) {
        all = cases_[case_of(row)].assignments;
    }
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
        all.push_back(axes_[axis].assignment(index_of(row, axis)));
    }
    return all;
}

Table Grid::labels(std::size_t first_row, std::size_t count) const {
    std::vector<std::size_t> of_case(cases_.empty() ? 0 : count);
    for (std::size_t row = 0; row < of_case.size(); ++row) {
        of_case[row] = case_of(first_row + row);
    }
    Table table = case_labels_.select(of_case);
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
        const Axis& values = axes_[axis];
        Column& column = table.add({values.path(), values.type()});
        // Counting is far quicker than dividing for every row.
        std::size_t index = index_of(first_row, axis);
        std::size_t left = strides_[axis] - first_row % strides_[axis];
        while (column.size() < count) {
            const std::size_t repeats = std::min(left, count - column.size());
            if (column.is_text()) {
                column.texts.insert(column.texts.end(), repeats,
                                    label_of(values.assignment(index).value));
            } else {
                column.numbers.insert(column.numbers.end(), repeats, values.number(index));
            }
            index = index + 1 < values.size() ? index + 1 : 0;
            left = strides_[axis];
        }
    }
    return table;
}

} // namespace cordon
