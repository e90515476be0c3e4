#include "models/compartments/flow_kinds.hpp"

#include "models/compartments/algebra.hpp"

#include <algorithm>
#include <set>

namespace cordon::compartments {
namespace {

class FlowKindReader {
public:
    FlowKindReader(const Setup& setup, const Description& model, const Equations& equations,
                   Terms& terms)
        : setup_(setup), model_(model), equations_(equations), terms_(terms),
          uses_(model.compartments.size()) {}

    FlowKinds read() {
        for (std::size_t flow = 0; flow < model_.flows.size(); ++flow) {
            note_use(flow);
        }
        for (const Event& event : model_.events) {
            for (const Flow& flow : event.flows) {
                if (flow.from && flow.to) {
                    uses_[flow.from->compartment].exchanges =
                        uses_[flow.to->compartment].exchanges = true;
                }
            }
        }
        const bool has_moves = std::ranges::any_of(uses_, &Use::exchanges);
        for (std::size_t index = 0; index < uses_.size(); ++index) {
            const Compartment& compartment = model_.compartments[index];
            const Use& use = uses_[index];
            const bool surely = use.exchanges || compartment.roles != 0;
            kinds_.holds_people.push_back(compartment.holds_people.value_or(
                surely || use.is_left || use.feeds_itself || uses_.size() == 1));
            if (!compartment.holds_people && kinds_.holds_people.back() && !surely && has_moves) {
                note("the compartment " + quote(compartment.name) +
                     " is taken to hold whole people, who come and go by chance. If it is an "
                     "amount, such as a cost or a concentration, write amounts: [" +
                     compartment.name + "].");
            }
        }
        for (const Flow& flow : model_.flows) {
            kinds_.kinds.push_back(kind_of(flow));
        }
        for (std::size_t flow = 0; flow < model_.flows.size(); ++flow) {
            kinds_.parts.push_back(
                parts_of(flow).value_or(Counting{{}, equations_.amounts()[flow]}));
        }
        return std::move(kinds_);
    }

private:
    using enum FlowTable::Kind;

    /// What the flows do with a compartment.
    struct Use {
        bool exchanges = false; ///< People with another.
        bool is_left = false;
        bool feeds_itself = false;
    };

    void note_use(std::size_t index) {
        const Flow& flow = model_.flows[index];
        if (flow.from) {
            uses_[flow.from->compartment].is_left = true;
        }
        if (flow.from && flow.to) {
            uses_[flow.from->compartment].exchanges = uses_[flow.to->compartment].exchanges = true;
        } else if (flow.to && !equations_.countings()[index]) {
            const std::size_t row = model_.compartments[flow.to->compartment].row(0);
            uses_[flow.to->compartment].feeds_itself |=
                std::ranges::any_of(terms_.parts(equations_.amounts()[index]), [&](Term part) {
                    return terms_[part].is_input(state_bank) && terms_[part].row == row;
                });
        }
    }

    FlowTable::Kind kind_of(const Flow& flow) const {
        const auto has_people = [&](const std::optional<End>& end) {
            return end && kinds_.holds_people[end->compartment];
        };
        return has_people(flow.from) || has_people(flow.to) ? people : steady;
    }

    /// Whether a flow moves people of its own, and counts nobody.
    bool is_plain(std::size_t flow) const {
        return kinds_.kinds[flow] == people && !equations_.countings()[flow];
    }

    /// Nothing if it counts nobody.
    std::optional<Counting> parts_of(std::size_t index) {
        const Flow& flow = model_.flows[index];
        if (const std::optional<Term> symbolic = equations_.countings()[index]) {
            return counts(flow, *symbolic);
        }
        const bool is_guessed = kind_of(flow) == steady && !flow.from && flow.to &&
                                !model_.compartments[flow.to->compartment].holds_people;
        return is_guessed ? std::optional(repeats(flow, equations_.amounts()[index]))
                          : std::nullopt;
    }

    /// Of a flow that reads `inflow` or `outflow`.
    std::optional<Counting> counts(const Flow& flow, Term symbolic) {
        std::optional<Counting> parts = read_counts(model_, flow, symbolic, terms_);
        if (!parts || !std::ranges::all_of(parts->counts, [&](const Count& count) {
                return is_plain(count.flow);
            })) {
            note(subject(flow) +
                 " is no multiple of flows of people, so it follows the rates that it "
                 "reads, and not the people who happen to move.");
            return std::nullopt;
        }
        if (kind_of(flow) == people && !std::ranges::all_of(parts->counts, [&](const Count& count) {
                return is_whole(count.weight);
            })) {
            note(subject(flow) +
                 " moves whole people, so it is drawn on its own, at the rate of the flows that it "
                 "reads. For a share of the very same people, split those flows in two.");
            return std::nullopt;
        }
        return parts;
    }

    /// Of a flow into a tally, such as `-> C: sigma * E` beside `E -> I: sigma * E`.
    Counting repeats(const Flow& flow, Term amount) {
        const std::string& name = model_.compartments[flow.to.value_or(End{}).compartment].name;
        Counting parts{{}, terms_.constant(0)};
        for (const Term summand :
             repeated(amount, flow) ? std::vector{amount} : summands_of(amount, terms_)) {
            if (const std::optional<Count> count = repeated(summand, flow)) {
                parts.counts.push_back(*count);
                note(subject(flow) + " repeats the rate of " +
                     quote(model_.arrow(model_.flows[count->flow])) +
                     ", and is taken to count the people who move there. To say so, write it with "
                     "inflow or outflow. If it should accrue with no noise, write amounts: [" +
                     name + "].");
            } else {
                parts.rest = terms_.combine(parts.rest, '+', summand);
                note(subject(flow) +
                     " is taken to accrue with no noise of its own, as a cost does. To say so, "
                     "write amounts: [" +
                     name + "]. If whole people arrive by chance, write people: [" + name +
                     "]. To count those of another flow, use inflow or outflow.");
            }
        }
        return parts;
    }

    /// A count of the flow of people whose rate is most of `term`, if the rest reads no state.
    std::optional<Count> repeated(Term term, const Flow& tally) {
        const Factors factors = factors_of(term, terms_);
        std::optional<Count> best;
        std::size_t most = 0;
        for (std::size_t index = 0; index < model_.flows.size(); ++index) {
            const Flow& flow = model_.flows[index];
            const Term rate = equations_.amounts()[index];
            // A cost for each day in a compartment would be a multiple of a rate of 1 per head.
            if (flow.where() != tally.where() || flow.skips_cells() || !is_plain(index) ||
                (flow.staged && model_.stages_of(flow) > 1) ||
                terms_[rate].kind == Terms::Kind::constant || terms_.is_state(rate)) {
                continue;
            }
            const Factors own = factors_of(rate, terms_);
            const std::optional<Factors> left = without(factors, own);
            if (left && own.size() > most && std::ranges::none_of(*left, [&](const Factor& factor) {
                    return terms_[factor.first].traits.reads_state;
                })) {
                best = Count{index, false, flow.where(), product_of(*left, terms_)};
                most = own.size();
            }
        }
        return best;
    }

    bool is_whole(Term weight) const {
        return terms_.formula("a == floor(a) and a >= 0", weight) == terms_.constant(1) ||
               terms_.is_condition(weight);
    }

    std::string subject(const Flow& flow) const { return "the flow " + quote(model_.arrow(flow)); }

    void note(const std::string& text) {
        if (noted_.insert(text).second) {
            setup_.note("in a stochastic run, " + text);
        }
    }

    const Setup& setup_;
    const Description& model_;
    const Equations& equations_;
    Terms& terms_;
    std::vector<Use> uses_;
    FlowKinds kinds_;
    std::set<std::string> noted_;
};

} // namespace

FlowKinds read_flow_kinds(const Setup& setup, const Description& model, const Equations& equations,
                          Terms& terms) {
    return FlowKindReader(setup, model, equations, terms).read();
}

} // namespace cordon::compartments
