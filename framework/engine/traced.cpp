#include "engine/traced.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// An array's first cell says what its others are like, but for its name.
Variable whole_of(const NamedArray& array) {
    Variable whole = array.like;
    whole.name = array.name;
    whole.flags &= ~untraced;
    whole.expression.clear();
    return whole;
}

class TraceList {
public:
    TraceList(const System& system, const Names& names, SignalCompiler& compiler,
              Measures& measures)
        : system_(system), names_(names), compiler_(compiler), measures_(measures) {}

    void add_totals() {
        const Layout& model = system_.model().layout();
        for (const auto& [state, meaning] : shown_rows(model, names_, Bank::states)) {
            add({state, Traced::Kind::state}, compiler_.read(meaning));
        }
        add_controls();
        for (const auto& [output, meaning] : shown_rows(model, names_, Bank::outputs)) {
            add({output, Traced::Kind::output}, compiler_.read(meaning));
        }
        for (const Part& policy : system_.policies()) {
            for (std::size_t row = policy.first.outputs;
                 Variable output : policy.layout().outputs) {
                output.name.insert(0, policy.block().path() + '.');
                if ((output.flags & untraced) == 0 && policy.group.axes == 0) {
                    add({output, Traced::Kind::output},
                        compiler_.read(Address{Bank::outputs, row}));
                }
                ++row;
            }
        }
    }

    /// The dimensions that policies and metrics tell apart.
    Axes told_apart(const Blueprint& blueprint) const {
        Axes axes = 0;
        for (const NamedArray& array : names_.arrays()) {
            axes |= is_driven(array) ? array.axes : 0;
        }
        for (const MetricRequest& metric : blueprint.metrics) {
            axes |= system_.dimensions().read(metric.by);
        }
        return axes;
    }

    void add_groups(Axes axes) {
        GroupTable& table = group_table(measures_.group_tables, system_, axes, true);
        if (!table.values.empty()) {
            return;
        }
        const std::vector<Group> groups = system_.dimensions().groups(axes);
        for (const NamedArray& array : names_.arrays()) {
            const bool is_control = array.bank == Bank::controls;
            const bool has_value = array.axes == axes || array.counts || is_control;
            const bool is_wanted = is_control           ? is_driven(array)
                                   : array.is_scattered ? (array.like.flags & untraced) == 0
                                                        : true;
            if (array.bank == Bank::parameters || (axes & ~array.axes) != 0 || !has_value ||
                !is_wanted) {
                continue;
            }
            table.values.push_back(array.name);
            Traced column = traced_as(array);
            column.is_by_group = true;
            for (std::size_t index = 0; index < groups.size(); ++index) {
                column.name = array.name + table.keys[index];
                add(column, value_of(array, groups[index]));
            }
        }
    }

    std::vector<Term> terms;

private:
    void add(Traced column, Term term) {
        measures_.traced.push_back(std::move(column));
        terms.push_back(term);
    }

    bool is_driven(const NamedArray& array) const {
        bool driven = false;
        for (std::size_t cell = 0;
             array.bank == Bank::controls && cell < system_.dimensions().cells(array.axes);
             ++cell) {
            driven = driven || system_.drives(array.rows.front() + cell);
        }
        return driven;
    }

    /// The title and unit of a total, where the model has a row for it, suit each group too.
    Traced traced_as(const NamedArray& array) const {
        Traced column{whole_of(array), array.bank == Bank::states     ? Traced::Kind::state
                                       : array.bank == Bank::controls ? Traced::Kind::control
                                                                      : Traced::Kind::output};
        const auto total = std::ranges::find(measures_.traced, array.name, &Traced::name);
        if (total != measures_.traced.end() && array.bank != Bank::controls) {
            column.title = total->title;
            column.unit = total->unit;
            column.flags = total->flags;
        }
        return column;
    }

    /// A group's total, or its mean level of a control.
    Term value_of(const NamedArray& array, const Group& group) {
        const Meaning meaning{{array.bank, 0}, &array, group};
        const auto cells = static_cast<double>(system_.dimensions().cells(meaning.open()));
        Graph& graph = compiler_.graph();
        return graph.apply(Operation::divide, compiler_.read(meaning),
                           graph.constant(array.bank == Bank::controls ? cells : 1));
    }

    /// The first, and those that a policy drives.
    void add_controls() {
        const std::vector<Variable>& controls = system_.model().layout().controls;
        for (std::size_t row = 0; row < controls.size(); ++row) {
            const auto array = std::ranges::find_if(names_.arrays(), [&](const NamedArray& one) {
                return one.bank == Bank::controls && one.rows.front() == row;
            });
            if (array != names_.arrays().end()) {
                if (is_driven(*array)) {
                    Traced column = traced_as(*array);
                    column.title = fmt::format(
                        "{}, mean over {}", column.title.empty() ? column.name : column.title,
                        join(system_.dimensions().names(array->axes), " and "));
                    add(column, value_of(*array, {}));
                }
                row += system_.dimensions().cells(array->axes) - 1;
            } else if ((row == 0 || system_.drives(row)) && (controls[row].flags & untraced) == 0) {
                add({controls[row], Traced::Kind::control},
                    compiler_.read(Address{Bank::controls, row}));
            }
        }
    }

    const System& system_;
    const Names& names_;
    SignalCompiler& compiler_;
    Measures& measures_;
};

} // namespace

std::vector<std::pair<Variable, Meaning>> shown_rows(const Layout& model, const Names& names,
                                                     Bank bank) {
    std::vector<std::pair<Variable, Meaning>> shown;
    const std::vector<Variable>& rows = bank == Bank::states ? model.states : model.outputs;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if ((rows[row].flags & untraced) == 0) {
            shown.emplace_back(rows[row], Meaning{{bank, row}});
        }
    }
    for (const NamedArray& array : names.arrays()) {
        if (array.bank == bank && array.counts && (array.like.flags & untraced) != 0 &&
            !names.has_row(array.name)) {
            shown.emplace_back(whole_of(array), Meaning{{bank, 0}, &array});
        }
    }
    return shown;
}

GroupTable& group_table(std::vector<GroupTable>& tables, const System& system, Axes axes,
                        bool is_traced) {
    const Dimensions& dimensions = system.dimensions();
    const std::vector<std::string> names = dimensions.names(axes);
    Table labels{(is_traced ? "trajectory_by_" : "by_") + join(names, "_")};
    const auto known = std::ranges::find(tables, labels.name,
                                         [](const GroupTable& table) { return table.labels.name; });
    if (known != tables.end()) {
        return *known;
    }
    for (const std::string& name : names) {
        if (name == "day" || name == "date" || name == "case") {
            throw InputError(system.model().block().where(),
                             fmt::format("the table {} would have two columns named {}",
                                         labels.name, in_quotes(name)),
                             "Give that dimension another name.");
        }
        labels.add({.name = name, .type = ColumnType::text});
    }
    GroupTable& table = tables.emplace_back(GroupTable{std::move(labels), is_traced});
    for (const Group& group : dimensions.groups(axes)) {
        const std::vector<std::string> titles = dimensions.titles(group);
        for (std::size_t column = 0; column < titles.size(); ++column) {
            table.labels.columns[column].texts.push_back(titles[column]);
        }
        // A metric is by one set of dimensions, but a state may be traced by several.
        table.keys.push_back(fmt::format("[{}{}]", is_traced ? join(names, ",") + ':' : "",
                                         join(dimensions.labels(group), ",")));
    }
    return table;
}

std::vector<Term> list_traced(const System& system, const Blueprint& blueprint, const Names& names,
                              SignalCompiler& compiler, Measures& measures) {
    TraceList list(system, names, compiler, measures);
    list.add_totals();
    const Dimensions& dimensions = system.dimensions();
    if (blueprint.traced_by) {
        for (const Node& by : blueprint.traced_by->as_list()) {
            if (const Axes axes = dimensions.read(by); axes != 0) {
                list.add_groups(axes);
            }
        }
        return std::move(list.terms);
    }
    const Axes told_apart = list.told_apart(blueprint);
    for (std::size_t dimension = 0; dimension < dimensions.size(); ++dimension) {
        if ((told_apart >> dimension & 1U) != 0 &&
            dimensions[dimension].labels.size() <= blueprint.most_traced_labels) {
            list.add_groups(1U << dimension);
        }
    }
    return std::move(list.terms);
}

} // namespace cordon
