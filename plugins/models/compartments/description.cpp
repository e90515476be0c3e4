#include "models/compartments/description.hpp"

#include <algorithm>

namespace cordon::compartments {
namespace {

using Kind = Symbol::Kind;

/// Counts in floating point, so that an absurd number of stages cannot overflow.
void check_state_count(const Setup& setup, const Dimensions& dimensions) {
    auto states = static_cast<double>(setup["initial"].items().size());
    for (const Value& stages : setup["stages"].items()) {
        states += stage_count(stages) - 1;
    }
    states *= static_cast<double>(dimensions.cells());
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
    : dimensions(setup), daily(setup["daily"].boolean()) {
    check_state_count(setup, dimensions);
    const auto define = [&](const char* setting, Kind kind, auto& list) {
        for (const Value& item : setup[setting].items()) {
            declare(item, kind, list.size());
            list.push_back({read_definition(setup, layout, item, kind, *this)});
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
        budget.spend(
            item.path(),
            dimensions.cells(series.emplace_back(setup, layout, item, dimensions).shape()));
    }
    for (const Value& item : setup["controls"].items()) {
        declare(item, Kind::control, controls.size());
        controls.push_back(read_control(item, dimensions));
        budget.spend(item.path(), dimensions.cells(controls.back().shape));
    }
    if (symbols.try_emplace("mitigation", Symbol{Kind::control, controls.size(), ""}).second) {
        controls.push_back({mitigation()});
    }
    for (const Value& item : setup["contacts"].items()) {
        declare(item, Kind::contacts, contacts.size());
        budget.spend_cells(item.path(),
                           contacts.emplace_back(setup, item, dimensions).entries().size());
    }
    flows = read_flows(setup["flows"], *this);
    for (const Value& item : setup["stages"].items()) {
        read_stages(item, *this);
    }
    for (const Value& item : setup["events"].items()) {
        events.push_back(read_event(setup, layout, item, *this));
    }
    read_roles(setup, *this);
    if (setup["population"].given()) {
        population = layout.add_parameter(setup["population"], positive, "Population", "people");
    }
    for (Compartment& each : compartments) {
        each.first_row = state_count;
        each.cells = dimensions.cells();
        state_count += each.cells * each.stages;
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

End Description::end(const std::string& text, const std::string& path, Axes* next) const {
    const std::string name = bare(text);
    const std::size_t dot = name.find('.');
    const std::size_t index = compartment(name.substr(0, dot), path);
    return {index, dot != std::string::npos
                       ? dimensions.read_labels(name.substr(dot + 1), path, next)
                       : Slice()};
}

std::optional<Slice> Description::target(const Flow& flow, const Slice& cell) const {
    Slice reached = flow.to ? cell.with(flow.to->at) : cell;
    bool is_last = false;
    for_each_dimension(
        flow.next, [&](std::size_t d) { is_last |= ++reached.labels[d] == dimensions[d].size(); });
    return is_last || (flow.only_relabels() && reached == cell) ? std::nullopt
                                                                : std::optional(reached);
}

std::string Description::arrow(const Flow& flow) const {
    const auto side = [&](const End& own) {
        return dimensions.name(compartments[own.compartment].name,
                               flow.only_relabels() ? own.at : Slice());
    };
    std::string text =
        (flow.from ? side(*flow.from) + ' ' : "") + "->" + (flow.to ? ' ' + side(*flow.to) : "");
    for_each_dimension(flow.next, [&](std::size_t d) {
        text += (dimensions.size() > 1 ? '.' + dimensions[d].name : "") + '.' + next_label;
    });
    return text;
}

std::string Description::arrow(const Flow& flow, const Slice& cell) const {
    const auto side = [&](const End& own, const Slice& at) {
        return dimensions.name(compartments[own.compartment].name, at);
    };
    return (flow.from ? side(*flow.from, cell) + ' ' : "") + "->" +
           (flow.to ? ' ' + side(*flow.to, target(flow, cell).value_or(cell)) : "");
}

} // namespace cordon::compartments
