#include "models/compartments/warnings.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace cordon::compartments {
namespace {

void warn_of_idle_compartments(const Setup& setup, const Description& model) {
    std::vector<bool> joined(model.compartments.size());
    for (const Flow& flow : model.flows) {
        for (const auto& end : {flow.from, flow.to}) {
            if (end) {
                joined[end->compartment] = true;
            }
        }
    }
    for (std::size_t index = 0; index < joined.size(); ++index) {
        if (!joined[index]) {
            setup.warn("no flow enters or leaves the compartment " +
                       quote(model.compartments[index].name) + ". Check its spelling.");
        }
    }
}

void warn_of_instants(const Setup& setup, const Description& model, const Terms& terms,
                      const Equations& equations) {
    const auto readers = terms.readers(equations.rewriter().instants());
    std::set<std::string> named;
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        const Flow& flow = model.flows[index];
        if (!readers.contains(equations.amounts()[index]) ||
            !named.insert(model.arrow(flow, false)).second) {
            continue;
        }
        const std::string source = flow.from ? model.compartments[flow.from->compartment].name : "";
        setup.warn(
            "the flow " + quote(model.arrow(flow, false)) +
            " tests for an equality such as t == 10, which lasts no time and so moves nobody. " +
            (flow.from ? "To move a share p in the course of day 10, write if(floor(t) == 10, "
                         "-log(1 - p) * " +
                             source + ", 0); to move n people, "
                       : "To add n people in the course of day 10, write ") +
            "if(floor(t) == 10, n, 0). Compare a state by >= or <=.");
    }
}

/// A way out of the last stage, in one group, with what its rate per head is made from.
struct StagedExit {
    std::string arrow;
    std::set<Term> inputs{};
    std::set<Term> drivers{};    ///< The inputs that change during a run.
    bool follows_others = false; ///< Whether other compartments are among them.
};

std::vector<StagedExit> staged_exits(const Description& model, const Terms& terms,
                                     const Equations& equations, Flow::End source) {
    const Compartment& own = model.compartments[source.compartment];
    std::vector<StagedExit> exits;
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        const Flow& flow = model.flows[index];
        if (flow.from != source || !flow.staged) {
            continue;
        }
        const std::string arrow = model.arrow(flow, false);
        const auto known = std::ranges::find(exits, arrow, &StagedExit::arrow);
        StagedExit& exit = known != exits.end() ? *known : exits.emplace_back(StagedExit{arrow});
        for (const Term part : terms.parts(equations.amounts()[index])) {
            const Terms::Node& node = terms[part];
            const bool is_state = node.is_input(state_bank);
            const bool is_own =
                is_state && node.row >= own.first_row && node.row < own.row(model.groups.size(), 0);
            if (node.kind == Terms::Kind::input && node.operands().empty() && !is_own) {
                exit.inputs.insert(part);
                exit.follows_others = exit.follows_others || is_state;
                if (node.traits.changes) {
                    exit.drivers.insert(part);
                }
            }
        }
    }
    return exits;
}

/// Whether the exits look like shares of one rate, as p * gamma and (1 - p) * gamma do: they are
/// linked by what they read, and none follows the time, a control or a state on its own.
bool share_one_rate(std::span<const StagedExit> exits) {
    std::map<Term, int> followers;
    for (const StagedExit& exit : exits) {
        for (const Term driver : exit.drivers) {
            ++followers[driver];
        }
    }
    std::set<Term> linked = exits.front().inputs;
    const auto is_linked = [&](const StagedExit& exit) {
        return std::ranges::any_of(exit.inputs, [&](Term input) { return linked.contains(input); });
    };
    for (std::size_t before = 0; before != linked.size();) {
        before = linked.size();
        for (const StagedExit& exit : exits) {
            if (is_linked(exit)) {
                linked.insert(exit.inputs.begin(), exit.inputs.end());
            }
        }
    }
    return std::ranges::all_of(exits, is_linked) &&
           std::ranges::none_of(followers, [](const auto& entry) { return entry.second == 1; });
}

/// Returns whether there was anything to say.
bool warn_of_exits(const Setup& setup, const Compartment& compartment,
                   std::span<const StagedExit> exits) {
    if (exits.empty() ||
        (exits.size() == 1 ? !exits.front().follows_others : share_one_rate(exits))) {
        return false;
    }
    std::string arrows;
    for (const StagedExit& exit : exits) {
        arrows += (arrows.empty() ? "" : ", ") + exit.arrow;
    }
    const auto staging = [&](const std::string& flow) {
        return "stages: {" + compartment.name + ": {count: " + std::to_string(compartment.stages) +
               ", flow: " + flow + "}}";
    };
    const std::string fact = "only the last of the " + std::to_string(compartment.stages) +
                             " stages of " + quote(compartment.name) + " can leave by " + arrows;
    if (exits.size() == 1) {
        setup.warn(fact +
                   ", though that flow depends on other compartments. If it should reach "
                   "everybody, remove the stages, or name the flow "
                   "that they are for. If this is meant, write " +
                   staging(arrows));
        return true;
    }
    const StagedExit& steadiest = *std::ranges::min_element(
        exits, {}, [](const StagedExit& exit) { return exit.drivers.size(); });
    const std::string text = fact +
                             ". If the stages are for one flow, and the others should take from "
                             "every stage, name it, as in " +
                             staging(steadiest.arrow) +
                             ". If all of them end the same stay, write flow: [" + arrows + "].";
    // Bare numbers, as in 0.15 * E and 0.05 * E, are mostly shares of one rate.
    if (std::ranges::all_of(exits, [](const StagedExit& exit) { return exit.inputs.empty(); })) {
        setup.note(text);
    } else {
        setup.warn(text);
    }
    return true;
}

} // namespace

void warn_of_flows(const Setup& setup, const Description& model, const Terms& terms,
                   const Equations& equations) {
    warn_of_idle_compartments(setup, model);
    warn_of_instants(setup, model, terms, equations);
    for (std::size_t index = 0; index < model.compartments.size(); ++index) {
        const Compartment& compartment = model.compartments[index];
        bool done = compartment.stages == 1 || compartment.names_staged_flows;
        for (std::size_t group = 0; !done && group < model.groups.size(); ++group) {
            done = warn_of_exits(setup, compartment,
                                 staged_exits(model, terms, equations, {index, group}));
        }
    }
}

std::vector<std::string> find_unread(const Setup& setup, const Description& model,
                                     const Equations& equations) {
    std::vector<std::string> names;
    for (const Definition& parameter : model.parameters) {
        if (parameter.entries.front().parameter) {
            names.push_back(parameter.name);
        }
    }
    for (const char* setting : {"series", "contacts"}) {
        for (const Value& item : setup[setting].items()) {
            names.push_back(item.key());
        }
    }
    std::erase_if(names, [&](const std::string& name) { return equations.is_read(name); });
    return names;
}

} // namespace cordon::compartments
