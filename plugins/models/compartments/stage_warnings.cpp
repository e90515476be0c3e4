// What stages change in a model without its flows showing it.
#include "models/compartments/algebra.hpp"
#include "models/compartments/warnings.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>

namespace cordon::compartments {
namespace {

/// A way out of a compartment with stages, in one group, with what its rate per head is made from.
struct StagedExit {
    std::string arrow;
    std::set<Term> inputs{};
    std::set<Term> drivers{};    ///< The inputs that change during a run.
    bool follows_others = false; ///< Whether other compartments are among them.
};

bool leaves(const Flow& flow, const End& source) {
    return flow.from && flow.from->compartment == source.compartment &&
           flow.from->at.meets(source.at);
}

/// The parts of a compartment that its flows tell apart.
std::set<Slice> sources_in(const Description& model, std::size_t compartment) {
    std::set<Slice> parts;
    for (const Flow& flow : model.flows) {
        if (leaves(flow, {compartment}) && flow.where().axes != 0) {
            parts.insert(flow.where());
        }
    }
    return parts.empty() ? std::set{Slice()} : parts;
}

/// Those that leave from the last stage if `staged`, and else those that take from every stage.
std::vector<StagedExit> exits_of(const Description& model, const Terms& terms,
                                 const Equations& equations, const End& source, bool staged) {
    const Compartment& own = model.compartments[source.compartment];
    std::vector<StagedExit> exits;
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        const Flow& flow = model.flows[index];
        if (!leaves(flow, source) || flow.staged != staged) {
            continue;
        }
        const std::string arrow = model.arrow(flow);
        const auto known = std::ranges::find(exits, arrow, &StagedExit::arrow);
        StagedExit& exit = known != exits.end() ? *known : exits.emplace_back(StagedExit{arrow});
        for (const Term part : terms.parts(equations.amounts()[index])) {
            const Terms::Node& node = terms[part];
            const bool is_state = node.is_input(state_bank);
            const bool is_own = is_state && own.has_row(node.row);
            if (node.kind == Terms::Kind::input && node.operands.empty() && !is_own) {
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
                   "everybody, remove the stages, or name the flow that they are for. If this is "
                   "meant, write " +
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

/// A death written as "I ->" takes from every stage, while recovery waits for the last. If the two
/// are shares of one rate, as p * gamma and (1 - p) * gamma are, more than the share p then die.
void warn_of_unstaged_exits(const Setup& setup, const Description& model, const Terms& terms,
                            const Equations& equations, std::size_t index) {
    const Compartment& compartment = model.compartments[index];
    // Deaths from other causes leave other compartments too, and rightly take from every stage.
    const bool has_other_exits = std::ranges::any_of(model.flows, [&](const Flow& flow) {
        return flow.from && !flow.to && model.compartments[flow.from->compartment].stages == 1;
    });
    std::set<std::string> staged;
    std::set<std::string> sharing;
    std::set<std::string> apart;
    for (const Slice& group : sources_in(model, index)) {
        std::set<Term> inputs;
        for (const StagedExit& exit : exits_of(model, terms, equations, {index, group}, true)) {
            staged.insert(exit.arrow);
            inputs.insert(exit.inputs.begin(), exit.inputs.end());
        }
        for (const StagedExit& exit : exits_of(model, terms, equations, {index, group}, false)) {
            const bool may_be_fatality = exit.arrow.ends_with("->") && !has_other_exits;
            const auto is_shared = [&](Term input) { return inputs.contains(input); };
            if (std::ranges::any_of(exit.inputs, is_shared) ||
                (may_be_fatality && exit.inputs.empty() && inputs.empty())) {
                sharing.insert(exit.arrow);
            } else if (may_be_fatality) {
                apart.insert(exit.arrow);
            }
        }
    }
    if (staged.empty() || (sharing.empty() && apart.empty())) {
        return;
    }
    const auto listed = [](const std::set<std::string>& arrows) {
        std::string text;
        for (const std::string& arrow : arrows) {
            text += (text.empty() ? "" : ", ") + arrow;
        }
        return text;
    };
    const std::string unstaged = listed(sharing.empty() ? apart : sharing);
    const std::string text =
        quote(unstaged) + " takes from each of the " + std::to_string(compartment.stages) +
        " stages of " + quote(compartment.name) + ", and " + quote(listed(staged)) +
        " only from the last, so more people go the first way than their rates suggest. If all "
        "end the same stay, write stages: {" +
        compartment.name + ": {count: " + std::to_string(compartment.stages) + ", flow: [" +
        listed(staged) + ", " + unstaged + "]}}. If this is meant, write flow: [" + listed(staged) +
        "].";
    sharing.empty() ? setup.note(text) : setup.warn(text);
}

/// Whether `root`, or a part of its sum, is `rate` times something that reads no state.
bool repeats_rate(Term root, const Factors& rate, const Terms& terms) {
    return std::ranges::any_of(summands_of(root, terms), [&](Term summand) {
        if (terms[summand].kind == Terms::Kind::total) {
            return repeats_rate(terms[summand][0], rate, terms);
        }
        const std::optional<Factors> rest = without(factors_of(summand, terms), rate);
        return rest && std::ranges::none_of(*rest, [&](const Factor& factor) {
                   return terms[factor.first].traits.reads_state;
               });
    });
}

/// With stages, sigma * E is no longer the number who leave E today, so it miscounts new cases.
void warn_of_counts(const Setup& setup, const Description& model, const Terms& terms,
                    Equations& equations, std::size_t compartment) {
    const Factors rate = staged_exit_factors(model, terms, equations, compartment);
    if (rate.size() < 2) {
        return;
    }
    const std::string& name = model.compartments[compartment].name;
    const auto warn = [&](const std::string& subject) {
        setup.warn(subject + " repeats the rate at which people leave " + name +
                   ", but with stages that is not the number who leave today. "
                   "Count them with outflow(" +
                   name + "), or with the inflow of where they go.");
    };
    std::vector<Term> other_moves;
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        const Flow& flow = model.flows[index];
        if (!flow.from && repeats_rate(equations.amounts()[index], rate, terms)) {
            warn("the flow " + quote(model.arrow(flow)));
        } else if (flow.from && flow.from->compartment != compartment) {
            other_moves.push_back(equations.amounts()[index]);
        }
    }
    for (const Definition& output : model.outputs) {
        const Term term = equations.value(output.entry, {}).term;
        if (!repeats_rate(term, rate, terms)) {
            continue;
        }
        // A force of infection, r0 * gamma * I / N, has the same factors and is right as it is.
        const auto readers = terms.readers(std::span(&term, 1));
        if (std::ranges::none_of(other_moves, [&](Term move) { return readers.contains(move); })) {
            warn("the output " + quote(output.name));
        }
    }
}

} // namespace

Factors staged_exit_factors(const Description& model, const Terms& terms,
                            const Equations& equations, std::size_t compartment) {
    std::optional<Factors> shared;
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        if (model.flows[index].staged &&
            leaves(model.flows[index],
                   {compartment, model.dimensions.slice_of(model.dimensions.all(), 0)})) {
            Factors own = factors_of(equations.amounts()[index], terms);
            std::erase_if(
                own, [&](const Factor& factor) { return shared && !shared->contains(factor); });
            shared = std::move(own);
        }
    }
    return shared.value_or(Factors());
}

void warn_of_stages(const Setup& setup, const Description& model, const Terms& terms,
                    Equations& equations) {
    for (std::size_t index = 0; index < model.compartments.size(); ++index) {
        const Compartment& compartment = model.compartments[index];
        if (compartment.stages == 1) {
            continue;
        }
        bool done = compartment.names_staged_flows;
        for (const Slice& group : sources_in(model, index)) {
            done = done || warn_of_exits(setup, compartment,
                                         exits_of(model, terms, equations, {index, group}, true));
        }
        if (!compartment.names_staged_flows) {
            warn_of_unstaged_exits(setup, model, terms, equations, index);
        }
        warn_of_counts(setup, model, terms, equations, index);
    }
}

} // namespace cordon::compartments
