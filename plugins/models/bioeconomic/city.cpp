#include "models/bioeconomic/city.hpp"

#include "common/contact_matrix.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <algorithm>

namespace cordon::bioeconomic {
namespace {

template <class Item>
std::vector<std::string> names_of(const Item& items) {
    std::vector<std::string> names;
    names.reserve(items.size());
    for (const auto& item : items) {
        names.emplace_back(item.name);
    }
    return names;
}

/// A misspelt column that may be left out would otherwise pass unseen.
void warn_of_unread(const Setup& setup, const char* setting, const LabelledTable& table,
                    const std::vector<std::string>& known) {
    std::vector<std::string> unread = table.headers();
    std::erase_if(unread, [&](const std::string& header) { return find_label(header, known); });
    if (!unread.empty()) {
        setup.warn(std::string("the table \"") + setting + "\" has columns that are not read: " +
                   list_labels(unread) + ". It takes: " + list_labels(known) + '.');
    }
}

std::vector<std::string> distinct_labels(const LabelledTable& table, const std::string& header) {
    if (table.rows() > limits::groups.value()) {
        table.refuse("is over " + limits::groups.describe(), limits::groups.remedy("Merge some."));
    }
    const Column& column = table.column(header);
    std::vector<std::string> labels;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (find_label(table.label(column, row), labels)) {
            table.refuse_cell(column, row, "repeats \"" + table.label(column, row) + '"',
                              "Give each one row.");
        }
        labels.push_back(table.label(column, row));
    }
    return labels;
}

std::vector<RiskClass> read_classes(const Setup& setup, Layout& layout) {
    const LabelledTable table(setup, setup["risk_classes"]);
    const std::vector<std::string> names = distinct_labels(table, "risk_class");
    std::vector<std::string> columns = names_of(Clinical::declared_rows);
    std::vector<RiskClass> classes;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        classes.push_back({names[row], layout.parameters.size()});
        for (const auto& declared : Clinical::declared_rows) {
            layout.add_parameter(
                "clinical." + names[row] + '.' + declared.name,
                table.number(table.column(declared.name), row, declared.domain.range),
                declared.domain, declared.help + (" (" + names[row] + ')'), declared.unit);
        }
    }
    for (const Value& changes : setup["clinical"].items()) {
        const std::size_t first =
            classes[key_among(changes, names, "risk classes")].first_parameter;
        if (!changes.is_map()) {
            changes.refuse('"' + changes.path() + "\" must be a map", "As in: {p_icu: 0.3}");
        }
        for (const Value& change : changes.items()) {
            layout.parameters[first + key_among(change, columns, "clinical parameters")].value =
                change.number();
        }
    }
    columns.insert(columns.begin(), "risk_class");
    warn_of_unread(setup, "risk_classes", table, columns);
    return classes;
}

std::vector<Group> read_groups(const Setup& setup, const std::vector<RiskClass>& classes) {
    const LabelledTable table(setup, setup["groups"]);
    const std::vector<std::string> names = distinct_labels(table, "group");
    const std::vector<std::string> class_names = names_of(classes);
    std::vector<Group> groups;
    double pupils = 0;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto number = [&](const char* header, Range range) {
            return table.number(table.column(header), row, range);
        };
        const auto share_if_any = [&](const char* header) {
            return table.find(header) != nullptr ? number(header, share) : 0;
        };
        const std::size_t risk =
            table.choice(table.column("risk_class"), row, class_names, "risk classes");
        const double population = number("population", non_negative);
        groups.push_back({names[row], classes[risk].first_parameter, population,
                          population > 0 ? 1 / population : 0,
                          number("gdp_eur_per_day", non_negative),
                          number("lockdown_productivity", share),
                          population * share_if_any("at_school"), share_if_any("minds_children")});
        pupils += groups.back().pupil_share;
    }
    if (std::ranges::none_of(groups, [](const Group& group) { return group.population > 0; })) {
        table.refuse("has nobody in it", "Give some group a population.");
    }
    for (Group& group : groups) {
        group.pupil_share = pupils > 0 ? group.pupil_share / pupils : 0;
    }
    if (table.find("at_school") == nullptr || table.find("minds_children") == nullptr) {
        setup.note("closing schools keeps no adult at home, as the table \"groups\" lacks the "
                   "column at_school or minds_children.");
    }
    warn_of_unread(setup, "groups", table,
                   {"group", "risk_class", "population", "gdp_eur_per_day", "lockdown_productivity",
                    "at_school", "minds_children"});
    return groups;
}

} // namespace

City::City(const Setup& setup, Layout& layout)
    : classes(read_classes(setup, layout)), groups(read_groups(setup, classes)) {
    // The city's totals take as many states as a group.
    if ((groups.size() + 1) * layout.states.size() > limits::states.value()) {
        setup["groups"].refuse("these groups make a model over " + limits::states.describe(),
                               limits::states.remedy("Merge some."));
    }
    const ContactMatrix contacts(setup, setup["contacts"], names_of(groups));
    std::vector<double> populations;
    for (std::size_t i = 0; i < groups.size(); ++i) {
        populations.push_back(groups[i].population);
        population += groups[i].population;
        groups[i].own_contacts = contacts(i, i);
        for (std::size_t j = 0; j < i; ++j) {
            if (contacts(i, j) + contacts(j, i) > 0) {
                groups[i].meetings.push_back({j, contacts(i, j), contacts(j, i)});
            }
        }
    }
    contacts.note_unless_reciprocal(setup, populations);
}

} // namespace cordon::bioeconomic
