#include "models/compartments/description.hpp"

#include "common/run_time.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::compartments {
namespace {

using Kind = Symbol::Kind;

bool is_name(const std::string& text) {
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    const auto is_part = [&](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c) ||
               static_cast<unsigned char>(c) >= 0x80;
    };
    return !text.empty() && !is_digit(text.front()) && std::ranges::all_of(text, is_part);
}

/// Reads the items of `parameters`, `initial` or `outputs`.
class DefinitionReader {
public:
    DefinitionReader(const Setup& setup, Layout& layout, const Groups& groups, Budget& budget,
                     Kind kind)
        : setup_(setup), layout_(layout), groups_(groups), budget_(budget), kind_(kind) {}

    Definition read(const Value& item) {
        const std::string title = title_of(setup_, item.key(), item.key());
        title_ = kind_ == Kind::compartment
                     ? title + (RunTime(setup_).unit() == "day" ? " on day 0" : " at the start")
                     : title;
        if (!item.is_list() && !item.is_map()) {
            return {item.key(), item.path(), {entry(item, title_)}};
        }
        if (!groups_.given()) {
            item.refuse(quote(item.key()) + " has several values, but the model has no groups",
                        "Give one number or expression, or list the groups, as in groups: "
                        "[young, old]. Values that change with time go under \"series\".");
        }
        budget_.spend(item.path(), groups_.size(), sizeof(Variable) + item.path().size());
        return {item.key(), item.path(),
                names_table(item) ? from_table(item)
                                  : (item.is_list() ? in_order(item) : by_label(item))};
    }

private:
    Domain domain() const { return kind_ == Kind::compartment ? non_negative : any_number; }

    Entry entry(const Value& value, const std::string& title) {
        if (!value.given()) {
            value.refuse(quote(value.path()) + " has no value", "Give a number or an expression.");
        }
        if (kind_ != Kind::output && value.is_number()) {
            return {value.path(), layout_.add_parameter(value, domain(), title)};
        }
        if (kind_ == Kind::parameter && value.is_date()) {
            const double day = day_of_date(setup_, value.date(), value);
            return {value.path(), layout_.add_parameter(value.path(), day,
                                                        {any_number, CORDON_VARIABLE_DAY}, title)};
        }
        return {value.path(), std::nullopt, value.text()};
    }

    std::vector<Entry> from_table(const Value& item) {
        std::vector<Entry> entries;
        for (const double value : groups_.column(setup_, item, item.key())) {
            const std::string path = groups_.name(item.path(), entries.size());
            const std::string title = groups_.title(title_, entries.size());
            entries.push_back({path, layout_.add_parameter(path, value, domain(), title)});
        }
        return entries;
    }

    std::vector<Entry> in_order(const Value& item) {
        const std::vector<Value> values = item.items();
        if (values.size() != groups_.size()) {
            item.refuse(quote(item.key()) + " has " + std::to_string(values.size()) +
                            " values for " + std::to_string(groups_.size()) + " groups",
                        "Give one for each, or name them: {" + groups_.labels().front() +
                            ": 1, others: 0}");
        }
        std::vector<Entry> entries;
        entries.reserve(values.size());
        for (const Value& value : values) {
            entries.push_back(entry(value, groups_.title(title_, entries.size())));
        }
        return entries;
    }

    std::vector<Entry> by_label(const Value& item) {
        std::vector<Entry> entries(groups_.size());
        std::optional<Entry> others;
        for (const Value& value : item.items()) {
            if (value.key() == other_groups) {
                others = entry(value, title_ + " (other groups)");
                budget_.spend(value.path(), groups_.size(), others->text.size());
                continue;
            }
            const std::size_t group = groups_.index(value.key(), value.path());
            Entry& own = entries[group];
            if (!own.path.empty()) {
                value.refuse("the group " + quote(value.key()) + " is given twice", "Keep one.");
            }
            own = entry(value, groups_.title(title_, group));
        }
        for (std::size_t group = 0; group < entries.size(); ++group) {
            if (!entries[group].path.empty()) {
                continue;
            }
            if (!others) {
                item.refuse(quote(item.key()) + " has no value for the group " +
                                quote(groups_.labels()[group]),
                            "Add it, or give all the rest one value, as in \"others: 0\".");
            }
            entries[group] = *others;
        }
        return entries;
    }

    const Setup& setup_;
    Layout& layout_;
    const Groups& groups_;
    Budget& budget_;
    Kind kind_;
    std::string title_; ///< Of the item at hand.
};

/// Counts in floating point, so that an absurd number of stages cannot overflow.
void check_state_count(const Setup& setup, const Groups& groups) {
    auto states = static_cast<double>(setup["initial"].items().size());
    for (const Value& stages : setup["stages"].items()) {
        states += stage_count(stages) - 1;
    }
    states *= static_cast<double>(groups.size());
    if (states > static_cast<double>(limits::states.value())) {
        setup[setup["stages"].given() ? "stages" : "initial"].refuse(
            "compartments, groups and stages make a model over " + limits::states.describe(),
            limits::states.remedy("Use fewer groups or stages."));
    }
}

} // namespace

std::string title_of(const Setup& setup, const std::string& name, const std::string& fallback) {
    const Value title = setup["titles"][name];
    return title.given() ? brief(title.text(), title) : fallback;
}

Description::Description(const Setup& setup, Layout& layout)
    : groups(setup), daily(setup["daily"].boolean()) {
    check_state_count(setup, groups);
    Budget budget;
    const auto define = [&](const char* setting, Kind kind, auto& list) {
        DefinitionReader reader(setup, layout, groups, budget, kind);
        for (const Value& item : setup[setting].items()) {
            declare(item, kind, list.size());
            list.push_back({reader.read(item)});
        }
    };
    define("parameters", Kind::parameter, parameters);
    define("initial", Kind::compartment, compartments);
    define("outputs", Kind::output, outputs);
    if (compartments.empty()) {
        setup["initial"].refuse("the model has no compartments",
                                "List each with its size, as in initial: {S: 999, I: 1, R: 0}");
    }
    for (const Value& item : setup["series"].items()) {
        declare(item, Kind::series, series.size());
        series.emplace_back(setup, layout, item);
    }
    for (const Value& item : setup["controls"].items()) {
        declare(item, Kind::control, controls.size());
        controls.push_back(read_control(item));
    }
    if (symbols.try_emplace("mitigation", Symbol{Kind::control, controls.size(), ""}).second) {
        controls.push_back(mitigation());
    }
    for (const Value& item : setup["contacts"].items()) {
        if (!groups.given()) {
            item.refuse("a contact matrix needs groups", "List them, as in groups: [young, old].");
        }
        declare(item, Kind::contacts, contacts.size());
        budget.spend(item.path(), groups.size() * groups.size());
        contacts.emplace_back(setup, item, groups.labels());
    }
    flows = read_flows(setup["flows"], *this, budget);
    for (const Value& item : setup["stages"].items()) {
        read_stages(item, *this);
    }
    read_roles(setup, *this);
    if (setup["population"].given()) {
        population = layout.add_parameter(setup["population"], positive, "Population", "people");
    }
    for (Compartment& each : compartments) {
        each.first_row = state_count;
        state_count += groups.size() * each.stages;
    }
}

void Description::declare(const Value& item, Kind kind, std::size_t index) {
    const std::string name = brief(item.key(), item);
    if (!is_name(name)) {
        item.refuse(quote(name) + " cannot be a name in an expression",
                    "Use letters, digits and underscores, starting with a letter.");
    }
    const auto is_among = [&](std::initializer_list<const char*> words) {
        return std::ranges::count(words, name) > 0;
    };
    // A contact matrix is called like a function, so it cannot take a function's name either.
    if (is_among({"t", "horizon", "and", "or", "not", "true", "false"}) ||
        (kind == Kind::contacts &&
         is_among({"sum", "inflow", "outflow", "spectral_radius", "min", "max", "exp", "log"}))) {
        item.refuse(quote(name) + " already has a meaning in expressions", "Choose another name.");
    }
    const auto [earlier, added] = symbols.try_emplace(name, Symbol{kind, index, item.path()});
    if (!added) {
        item.refuse(quote(name) + " is already defined, as " + earlier->second.path,
                    "Give one of them another name.");
    }
}

std::size_t Description::compartment(const std::string& name, const std::string& path) const {
    const auto found = symbols.find(name);
    if (found != symbols.end() && found->second.kind == Kind::compartment) {
        return found->second.index;
    }
    std::vector<std::string> names(compartments.size());
    std::ranges::transform(compartments, names.begin(), &Compartment::name);
    throw Refusal(path, "there is no compartment " + quote(name),
                  "The compartments are those under \"initial\": " + list_labels(names) +
                      (is_name(name) && found == symbols.end()
                           ? ". If this is a new one, add \"" + name + ": 0\" there."
                           : "."));
}

std::string Description::arrow(const Flow& flow, bool with_groups) const {
    const bool labelled = with_groups || (flow.from && flow.to && !flow.changes_compartment());
    const auto side = [&](const Flow::End& end) {
        const std::string& name = compartments[end.compartment].name;
        return labelled ? groups.name(name, end.group) : name;
    };
    return (flow.from ? side(*flow.from) + ' ' : "") + "->" + (flow.to ? ' ' + side(*flow.to) : "");
}

} // namespace cordon::compartments
