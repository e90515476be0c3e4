#include "policies/staged_lift/plan.hpp"

#include "common/labelled_table.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <algorithm>
#include <set>

namespace cordon::staged_lift {
namespace {

/// A table with a row for each group under each of several names: the plans, or the economies.
class ByGroup {
public:
    ByGroup(const Setup& setup, const char* setting, const char* key)
        : table(setup, setup[setting]), setting_(setting), key_(table.column(key)),
          group_(table.column("group")), names_(distinct(key_)), groups(distinct(group_)) {
        if (groups.size() > limits::groups.value()) {
            table.refuse("is over " + limits::groups.describe(),
                         limits::groups.remedy("Merge some."));
        }
    }

    /// The row of each of `groups` under the name that `chosen` gives.
    std::vector<std::size_t> rows_of(const Value& chosen) const {
        const auto index = find_label(chosen.text(), names_);
        if (!index) {
            chosen.refuse('"' + chosen.text() + "\" is none of the " + setting_,
                          "They are: " + list_labels(names_));
        }
        const std::string& name = names_[*index];
        std::vector<std::size_t> rows(groups.size(), table.rows());
        for (std::size_t row = 0; row < table.rows(); ++row) {
            if (table.label(key_, row) == name &&
                std::exchange(rows[table.choice(group_, row, groups, "groups")], row) !=
                    table.rows()) {
                table.refuse_cell(group_, row, "is given twice for " + name, "Keep one.");
            }
        }
        if (const auto gap = std::ranges::find(rows, table.rows()); gap != rows.end()) {
            table.refuse("has no row for \"" +
                             groups[static_cast<std::size_t>(gap - rows.begin())] + "\" in " + name,
                         "Give all " + setting_ + " the same groups.");
        }
        return rows;
    }

    const LabelledTable table;

private:
    std::vector<std::string> distinct(const Column& column) const {
        std::set<std::string> seen;
        std::vector<std::string> labels;
        for (std::size_t row = 0; row < table.rows(); ++row) {
            if (const auto [label, added] = seen.insert(table.label(column, row)); added) {
                labels.push_back(*label);
            }
        }
        return labels;
    }

    std::string setting_;
    const Column& key_;
    const Column& group_;
    std::vector<std::string> names_;

public:
    const std::vector<std::string> groups;
};

/// The parameter that gives the mixing under the containment in this row, if there is any.
std::optional<std::size_t> mixing_row(const LabelledTable& table, std::size_t row,
                                      const Layout& layout) {
    const Column* const column = table.find("containment");
    if (column == nullptr || column->is_empty(row)) {
        return std::nullopt;
    }
    const std::vector<std::string> kinds{"none", "wc", "hwc"};
    const std::size_t kind = table.choice(*column, row, kinds, "kinds of containment");
    if (kind == 0) {
        return std::nullopt;
    }
    return std::ranges::find(layout.parameters, kinds[kind] + "_factor", &Variable::name) -
           layout.parameters.begin();
}

void read_economy(const Setup& setup, const std::vector<std::string>& names, Plan& plan) {
    const ByGroup economies(setup, "economies", "economy");
    const LabelledTable& table = economies.table;
    for (const std::size_t row : economies.rows_of(setup["economy"])) {
        Group& group =
            plan.groups[table.choice(table.column("group"), row, names, "plans' groups")];
        const double follows = table.number(table.column("follows_release"), row, share);
        const double offset = table.number(table.column("offset"), row, {-1, 1});
        // An open city has all of its output, in any economy.
        if (plan.kind != Plan::Kind::open) {
            group.follows = follows;
            group.offset = offset;
        }
    }
}

} // namespace

Plan read_plan(const Setup& setup, Layout& layout) {
    const ByGroup plans(setup, "plans", "plan");
    const LabelledTable& table = plans.table;
    const Column& release = table.column("release");
    if (table.columns().size() > 3 && table.find("containment") == nullptr) {
        setup.warn("no group is contained, as the table \"plans\" has no column \"containment\".");
    }
    const std::vector<std::size_t> rows = plans.rows_of(setup["plan"]);
    const std::vector<std::size_t> locked = plans.rows_of(setup["lockdown_plan"]);
    Plan plan;
    bool open = true;
    for (std::size_t index = 0; index < rows.size(); ++index) {
        const std::string& name = plans.groups[index];
        const double level = table.number(release, rows[index], share);
        if (mixing_row(table, locked[index], layout)) {
            table.refuse_cell(table.column("containment"), locked[index], "contains a group",
                              "The lockdown's plan acts through its releases alone; write none.");
        }
        plan.groups.push_back(
            {name, table.number(release, locked[index], share),
             layout.add_parameter("release." + name, level, share, "Release (" + name + ')'),
             mixing_row(table, rows[index], layout)});
        open = open && level == 1 && !plan.groups.back().mixing_row;
    }
    plan.kind = rows == locked ? Plan::Kind::lockdown : plan.kind;
    plan.kind = open ? Plan::Kind::open : plan.kind;
    for (const Value& change : setup["release"].items()) {
        const Group& group = plan.groups[key_among(change, plans.groups, "groups")];
        layout.parameters[group.release_row].value = change.number();
    }
    for (const Value& change : setup["mixing"].items()) {
        Group& group = plan.groups[key_among(change, plans.groups, "groups")];
        group.mixing_row = layout.add_parameter(change, share, "Mixing (" + group.name + ')');
    }
    read_economy(setup, plans.groups, plan);
    return plan;
}

} // namespace cordon::staged_lift
