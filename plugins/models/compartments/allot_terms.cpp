// The terms of a call of allot; allotment.hpp says what they mean.
#include "models/compartments/algebra.hpp"
#include "models/compartments/equations.hpp"

#include <algorithm>

namespace cordon::compartments {
namespace {

/// The front counts as empty with this many days' doses left, so that its shares are never 0 / 0.
constexpr double last_days = 1e-6;
/// A day. A served pool sheds that remainder, and the solver's errors, at this rate, which is too
/// slow to shorten the steps of an epidemic.
constexpr double settling = 0.25;
/// A day. Where the flows into a pool cannot be worked out beforehand, it is drained at this rate.
constexpr double draining = 10;

} // namespace

class AllotmentWriter {
public:
    /// `inputs` are the supply, the priority and the pool.
    AllotmentWriter(Equations& equations, Equations::Allotted& result, const std::string& path,
                    std::array<Term, 3> inputs, Axes shape, Axes along)
        : equations_(equations), model_(equations.model_), terms_(equations.terms_),
          result_(result), path_(path), supply_(terms_.formula("max(a, 0)", inputs[0])),
          priority_(inputs[1]), pool_(inputs[2]), shape_(shape), along_(along) {}

    Term write(Moment moment) {
        if (moment == Moment::run && terms_[pool_].traits.reads_state) {
            find_members();
            for (Member& member : members_) {
                follow_flows(member);
            }
        }
        if (!is_drained_) {
            const Term people = terms_.formula("max(a, 0)", pool_);
            return amounts(people, moment != Moment::start);
        }
        return model_.daily ? daily_amounts() : rates();
    }

private:
    /// An array of states that the pool reads, or a part of one.
    struct Member {
        Term states;
        Term weight; ///< In the pool.
        Term drift;  ///< What the other flows add to it in a day.
        Term yield;  ///< How many leave it for each dose.
        Term take = 0;
    };

    void find_members() {
        const Term zero = terms_.constant(0);
        const auto monomials = expand(pool_, &Traits::reads_state, terms_);
        std::set<Term> seen;
        is_plain_ = monomials && std::ranges::all_of(*monomials, [&](const Monomial& part) {
                        return part.unknowns.size() == 1 &&
                               terms_.is_state(part.unknowns.front()) &&
                               seen.insert(part.unknowns.front()).second &&
                               terms_.shape(part.unknowns.front()) == shape_ &&
                               (monomials->size() == 1 || part.weight == terms_.constant(1));
                    });
        if (monomials && is_plain_) {
            for (const Monomial& part : *monomials) {
                members_.push_back({part.unknowns.front(), part.weight, zero, zero});
            }
            return;
        }
        for (const Term part : terms_.parts(pool_)) {
            if (terms_[part].is_input(state_bank)) {
                members_.push_back({part, zero, zero, zero});
            }
        }
    }

    /// Reads the flows that touch a member, with a symbol for this allotment.
    void follow_flows(Member& member) {
        const auto [array, view] = terms_.origin(member.states);
        const std::size_t row = terms_[array].row;
        Transport& transport = equations_.transport_;
        for (std::size_t index = 0; index < model_.flows.size(); ++index) {
            const Flow& flow = model_.flows[index];
            const auto touches = [&, &at = view](const std::optional<End>& end) {
                return end && model_.compartments[end->compartment].has_row(row) &&
                       end->at.meets(at);
            };
            if (!touches(flow.from) && !touches(flow.to)) {
                continue;
            }
            const Term amount =
                equations_
                    .flow_reading(index, {.symbols = Symbols::allotments, .index = result_.index})
                    .term;
            for (const Transition& transition : transport.split(flow, index, amount)) {
                const Flow route = route_of(flow, transition);
                const bool is_symbolic = terms_[transition.rate].traits.symbolic;
                if (transition.to == row && touches(route.to)) {
                    is_known_ = is_known_ && !is_symbolic;
                    member.drift =
                        is_symbolic
                            ? member.drift
                            : terms_.combine(member.drift, '+',
                                             transport.arriving(route, transition.rate, view));
                }
                if (transition.from == row && touches(route.from)) {
                    is_known_ = is_known_ && !(is_symbolic && model_.stages_of(flow) > 1);
                    add_loss(member, flow, transition.rate);
                }
            }
        }
    }

    void add_loss(Member& member, const Flow& flow, Term rate) {
        const auto leaving = [&](Term term) {
            return equations_.transport_.leaving(flow, term, terms_.origin(member.states).second);
        };
        if (!terms_[rate].traits.symbolic) {
            member.drift = terms_.combine(member.drift, '-', leaving(rate));
            return;
        }
        const Term own = terms_.symbol(result_.index, shape_);
        is_drained_ = is_drained_ || std::ranges::count(terms_.parts(rate), own) > 0;
        const auto monomials = expand(rate, &Traits::symbolic, terms_);
        is_known_ = is_known_ && monomials;
        for (const auto& [weight, unknowns] : monomials.value_or(std::vector<Monomial>())) {
            if (unknowns.empty()) {
                member.drift = terms_.combine(member.drift, '-', leaving(weight));
            } else if (unknowns.size() == 1 && terms_.origin(unknowns.front()).first == own) {
                member.yield = terms_.combine(member.yield, '+', leaving(weight));
            } else {
                is_known_ = false;
            }
        }
    }

    Term by_chance() {
        std::optional<std::size_t>& row = equations_.chance_row_;
        row = row ? *row : equations_.layout_.memory_count++;
        return terms_.input(memory_bank, *row, 0, {});
    }

    Allotment allotment(Term pool, Term take, Term level) {
        std::vector<Term> inputs{supply_, priority_, pool, take, level};
        for (Term& input : inputs) {
            input = terms_.spread(input, shape_);
        }
        return {inputs, shape_, along_};
    }

    Term amounts(Term take, bool changes) {
        const Allotment problem =
            allotment(terms_.formula("max(a, 0)", pool_), take, terms_.constant(0));
        return equations_.add_solved({path_, problem}, shape_, problem.inputs, changes);
    }

    /// The sum of the members' takes, or `otherwise` if the pool is more than their sum.
    Term whole_take(Term otherwise) {
        Term take = terms_.constant(0);
        for (const Member& member : members_) {
            take = terms_.combine(take, '+', member.take);
        }
        return is_plain_ ? take : otherwise;
    }

    /// A day's doses reach those who stay, and those who arrive that day unless chance decides
    /// that.
    Term daily_amounts() {
        for (Member& member : members_) {
            const Term drift = terms_.formula("if(a, min(b, 0), b)", by_chance(), member.drift);
            member.take =
                terms_.formula("max(a * (b + c), 0)", member.weight, member.states, drift);
        }
        const Term take = whole_take(terms_.formula("max(a, 0)", pool_));
        const Term given = amounts(take, true);
        for (const Member& member : is_plain_ ? members_ : std::vector<Member>()) {
            result_.shares[member.states] =
                terms_.formula("if(c > 0, a * (b / c), 0)", given, member.take, take);
        }
        return given;
    }

    /// In a stochastic run nobody is passed on: a newcomer makes the tier the front again.
    Term served_rate() {
        const bool is_exact = is_plain_ && is_known_;
        const auto drained = [&](Term people) {
            return terms_.formula("if(a, 0, max(b * c, 0))", by_chance(), terms_.constant(draining),
                                  people);
        };
        for (Member& member : members_) {
            const Term need =
                terms_.formula("a + b * c", member.drift, terms_.constant(settling), member.states);
            const Term doses = members_.size() == 1
                                   ? terms_.formula("a / if(b > 0, b, 1)", need, member.yield)
                                   : need;
            member.take = is_exact ? terms_.formula("if(a, 0, max(b, 0))", by_chance(), doses)
                                   : drained(terms_.combine(member.weight, '*', member.states));
        }
        if (!is_exact) {
            equations_.setup_.note(
                "in " + quote(path_) +
                ", the last people of a priority, and those who come later, wait " +
                to_text(1 / draining) +
                " days for their doses. There is no wait if the pool of allot is a compartment "
                "without stages, or a sum of such, which the doses themselves do not fill.");
        }
        return whole_take(drained(pool_));
    }

    Term rates() {
        const Traits& ranking = terms_[priority_].traits;
        if (ranking.reads_state || ranking.reads_time) {
            throw Refusal(path_,
                          "the priority in allot changes all the time, so groups would swap places "
                          "without end",
                          "Let it change in steps, as floor(100 * I / N) or a series does.");
        }
        const Term take = served_rate();
        const Term level = terms_.formula("if(a, 0, b * c)", by_chance(), supply_,
                                          terms_.constant(is_plain_ && is_known_ ? last_days : 1));
        const Term people = is_plain_ ? pool_ : terms_.formula("max(a, 0)", pool_);
        const std::size_t cells = model_.dimensions.cells(shape_);
        equations_.budget_.spend_cells(path_, 2 * cells);
        const std::size_t row = std::exchange(equations_.layout_.memory_count,
                                              equations_.layout_.memory_count + 2 * cells);
        equations_.queues_.push_back({allotment(people, take, level), path_, row, row + cells});

        const Term places =
            terms_.input(memory_bank, row, shape_, {.changes = true, .is_queue = true});
        const Term is_served = terms_.formula("a == b", places, terms_.constant(Queue::served));
        const Term is_front = terms_.formula("a == b", places, terms_.constant(Queue::front));
        const auto add_up = [&](Term where, Term term) {
            return terms_.total(terms_.formula("if(a, b, 0)", where, term), along_);
        };
        const Term left = terms_.combine(supply_, '-', add_up(is_served, take));
        const Term ahead = add_up(is_front, people);
        const Term wanted = add_up(is_front, take);
        // A front that has only just begun to fill again has no people yet, so its claims include a
        // trace of its arrivals.
        const Term trace = terms_.constant(last_days);
        const Term claims = terms_.formula("a + b * c", ahead, trace, wanted);
        const Term per_claim = terms_.formula("if(b, max(a, 0) / b, 0)", left, claims);
        const Term per_person = terms_.formula("if(a, b, 0)", is_front, per_claim);
        const Term per_take = terms_.formula("a + b * c", is_served, per_person, trace);
        const auto rate = [&](Term pool, Term own) {
            return terms_.formula("a + b * c", terms_.combine(per_person, '*', pool), per_take,
                                  own);
        };
        for (const Member& member : is_plain_ ? members_ : std::vector<Member>()) {
            result_.shares[member.states] = rate(member.states, member.take);
        }

        // The solver stops where the front moves on, moves back, or has to be found anew.
        const auto watch = [&](Term value) {
            equations_.rewriter_.latch(Latches::Kind::above, value);
        };
        const Term spare = terms_.formula("a - b * c", terms_.combine(left, '-', wanted),
                                          terms_.constant(Queue::margin), supply_);
        const Term emptied = terms_.formula("min(a - b + 1e-300, c)", level, ahead, spare);
        watch(terms_.formula("if(a, b, -1)", add_up(is_front, terms_.constant(1)), emptied));
        watch(terms_.formula("if(a, b, 0 - c)", by_chance(), add_up(is_served, people), left));
        if (ranking.changes) {
            const Term held = terms_.input(memory_bank, row + cells, shape_, {.changes = true});
            watch(terms_.total(terms_.formula("a != b", priority_, held), shape_));
        }
        return rate(people, take);
    }

    Equations& equations_;
    const Description& model_;
    Terms& terms_;
    Equations::Allotted& result_;
    const std::string& path_;
    Term supply_;
    Term priority_;
    Term pool_;
    Axes shape_;
    Axes along_;
    std::vector<Member> members_;
    bool is_plain_ = false;   ///< The pool is a multiple of one member, or the sum of several.
    bool is_known_ = true;    ///< The members' drifts and yields tell all that flows do to them.
    bool is_drained_ = false; ///< A flow takes the doses' people out of the pool.
};

Reading Equations::allot(const Arguments& arguments, const Site& site) {
    if (arguments.size() != 3) {
        throw Refusal(site.path,
                      "allot takes three values: the supply, the priority and the people",
                      "For example: allot(doses, priority, S)");
    }
    Reading whole;
    std::array<Term, 3> inputs{};
    Axes supplies = 0;
    for (std::size_t index = 0; index < inputs.size(); ++index) {
        inputs[index] = whole.absorb(evaluate(arguments[index], site));
        supplies = index == 0 ? whole.shape : supplies;
    }
    if (std::ranges::any_of(inputs, [&](Term term) { return terms_[term].traits.symbolic; })) {
        // Only its symbols matter, and that it is not linear in them.
        whole.term = terms_.formula("abs(a + b + c)", inputs[0], inputs[1], inputs[2]);
        return whole;
    }
    const auto [entry, added] =
        allotted_.try_emplace({inputs[0], inputs[1], inputs[2], whole.shape, site.place.moment},
                              Allotted{allotted_.size()});
    Allotted& result = entry->second;
    if (added) {
        result.term =
            AllotmentWriter(*this, result, site.path, inputs, whole.shape, whole.shape & ~supplies)
                .write(site.place.moment);
    }
    whole.term = result.term ? *result.term : terms_.symbol(result.index, whole.shape);
    return whole;
}

/// With `given: allot(doses, priority, S + E)`, the product `given * S / (S + E)` is 0 / 0 once the
/// pool is empty. This puts the doses that go to S in its place.
Term Equations::with_own_share(Term product) {
    for (const auto& [key, allotted] : allotted_) {
        if (allotted.shares.size() < 2 || !allotted.term) {
            continue;
        }
        const Factors factors = factors_of(product, terms_);
        const auto given =
            std::ranges::find_if(factors, [&, &own = allotted](const Factor& factor) {
                return !factor.second && terms_.origin(factor.first).first == own.term;
            });
        if (given == factors.end()) {
            continue;
        }
        const Slice at = terms_.origin(given->first).second;
        std::map<Term, Term> shares;
        std::vector<Term> members;
        for (const auto& [states, share] : allotted.shares) {
            shares[members.emplace_back(terms_.pick(states, at))] = share;
        }
        const auto is_pool = [&](Term term) {
            return std::ranges::is_permutation(summands_of(term, terms_), members);
        };
        const auto pool = std::ranges::find_if(factors, [&](const Factor& factor) {
            const Terms::Node& node = terms_[factor.first];
            // As in max(S + E, 1e-9), which was written against that very 0 / 0.
            const auto is_floor = [&](std::size_t side) {
                return is_pool(node[side]) && !terms_[node[1 - side]].traits.changes;
            };
            return factor.second && (is_pool(factor.first) || (node.kind == Terms::Kind::maximum &&
                                                               (is_floor(0) || is_floor(1))));
        });
        const auto member = std::ranges::find_if(factors, [&](const Factor& factor) {
            return !factor.second && shares.contains(factor.first);
        });
        if (pool != factors.end() && member != factors.end()) {
            const Term rest =
                product_of(without(factors, {*given, *pool, *member}).value_or(Factors()), terms_);
            return terms_.combine(rest, '*', terms_.pick(shares[member->first], at));
        }
    }
    return product;
}

} // namespace cordon::compartments
