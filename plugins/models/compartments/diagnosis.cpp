#include "models/compartments/diagnosis.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

namespace cordon::compartments {
namespace {

/// In days. A solver that breaks down has come far closer than this to emptying a state.
constexpr double shortest_stay = 1e-6;

std::string rounded(double value) {
    // Whole numbers up to a million need no exponent.
    const bool whole = std::abs(value) >= 100 && std::abs(value) < 1e6;
    std::array<char, 32> text{};
    char* const end =
        std::to_chars(text.data(), text.data() + text.size(), whole ? std::round(value) : value,
                      std::chars_format::general, whole ? 7 : 3)
            .ptr;
    return {text.data(), end};
}

/// The index with the highest score, if that is above `least`.
template <class Score>
std::optional<std::size_t> highest(std::size_t count, double least, Score score) {
    std::optional<std::size_t> found;
    for (std::size_t index = 0; index < count; ++index) {
        if (const double own = score(index); own > least) {
            least = own;
            found = index;
        }
    }
    return found;
}

std::string shared_supply(const std::string& source) {
    return " divides by a total that runs out, so its rate per head has no limit. Share a supply "
           "out with allot(doses, priority, " +
           source + "), or as doses * " + source +
           " / max(total, doses / 100, 1e-9), with no test of total > 0; the doses left over are "
           "max(0, doses - 100 * total).";
}

} // namespace

Diagnosis::Diagnosis(const Description& model, const Terms& terms, std::span<const Term> amounts,
                     std::span<const Move> moves, const Lane& lane, Rates rates_at)
    : model_(model), terms_(terms), amounts_(amounts), moves_(moves),
      rates_at_(std::move(rates_at)), t_(lane.t), states_(model.state_count) {
    for (std::size_t row = 0; row < states_.size(); ++row) {
        states_[row] = lane.states[row];
    }
    rates_ = rates_at_(t_, states_);
}

std::string Diagnosis::below_zero(std::size_t state) const {
    const auto backward = highest(rates_.size(), 0, [&](std::size_t index) {
        return moves_[index].to == state ? -rates_[index] : 0;
    });
    if (backward) {
        return subject(*backward) + " is negative (" + rounded(rates_[*backward]) +
               " a day), so it runs backwards. Check its parameters, or cut it off with "
               "max(0, ...).";
    }
    if (model_.daily) {
        return overdrawn_in_a_day(state);
    }
    const auto exit = std::ranges::find(moves_, std::optional(state), &Move::from);
    if (exit == moves_.end()) {
        return {};
    }
    // All but emptied, so that its stages keep their shares.
    const Compartment& compartment =
        model_.compartments[model_.flows[exit->flow].from->compartment];
    std::vector<double> emptied = states_;
    for (std::size_t stage = 0; stage < compartment.stages; ++stage) {
        emptied[compartment.row(stage, state % compartment.cells)] *= 1e-200;
    }
    const std::vector<double> left = rates_at_(t_, emptied);
    const auto largest_outflow = [&](bool guarded) {
        return highest(left.size(), 0, [&](std::size_t index) {
            const auto is_guard = [&](const Terms::Node& node) {
                return node.is_input(guard_bank) && reads_source(node.operands.front(), index);
            };
            const bool persists = moves_[index].from == state && left[index] > 1e-9 * rates_[index];
            return persists && has_part(index, is_guard) == guarded ? left[index] : 0;
        });
    };
    const std::string& name = compartment.name;
    if (const auto plain = largest_outflow(false)) {
        if (has_part(*plain, [](const Terms::Node& node) { return node.traits.is_queue; })) {
            return subject(*plain) + " has allot, but fixed steps cannot stop at the moment when " +
                   name + " empties. Use solver.method dop853, or set daily: true.";
        }
        return subject(*plain) + " goes on when " + name +
               " is empty. If it is a rate per head, multiply it by " + name +
               ". If it is a number of people a day, write " +
               (compartment.stages == 1 ? "if(" + name + " > 0, number, 0)."
                                        : "min(number, " + name + ").");
    }
    if (const auto guarded = largest_outflow(true)) {
        return subject(*guarded) + " has a guard, but fixed steps cannot stop at the moment when " +
               name + " empties. Use solver.method dop853, or write min(number, " + name + ").";
    }
    return run_out();
}

/// A flow that moves many people although its source is as good as empty.
std::string Diagnosis::run_out() const {
    std::vector<double> traffic(states_.size());
    for (std::size_t index = 0; index < rates_.size(); ++index) {
        for (const auto& state : {moves_[index].from, moves_[index].to}) {
            if (state) {
                traffic[*state] += std::abs(rates_[index]);
            }
        }
    }
    const auto is_drained = [&](std::size_t index) {
        const auto from = moves_[index].from;
        return from && states_[*from] < shortest_stay * traffic[*from];
    };
    for (std::size_t index = 0; index < rates_.size(); ++index) {
        const auto divides_by_source = [&](const Terms::Node& node) {
            return node.kind == Terms::Kind::quotient && reads_source(node.operands[1], index);
        };
        if (is_drained(index) && has_part(index, divides_by_source)) {
            return subject(index) + shared_supply(source_name(index));
        }
    }
    const auto staged = highest(rates_.size(), 0, [&](std::size_t index) {
        return is_drained(index) && model_.stages_of(flow_of(index)) > 1
                   ? rates_[index] - states_[*moves_[index].from] / shortest_stay
                   : 0;
    });
    return !staged ? std::string()
                   : subject(*staged) +
                         " takes a fixed number from stages that run out, which a guard cannot "
                         "stop. Write min(number, 100 * " +
                         source_name(*staged) + ").";
}

std::string Diagnosis::overdrawn_in_a_day(std::size_t state) const {
    std::optional<std::size_t> exit;
    std::set<std::string> arrows;
    double total = 0;
    double staged = 0;
    for (std::size_t index = 0; index < rates_.size(); ++index) {
        if (moves_[index].from == state && rates_[index] > 0) {
            exit = index;
            arrows.insert(quote(model_.arrow(flow_of(index), moves_[index].cell)));
            total += rates_[index];
            staged += flow_of(index).staged ? rates_[index] : 0;
        }
    }
    if (!exit) {
        return {};
    }
    const std::string& name = source_name(*exit);
    const auto stages = static_cast<double>(model_.stages_of(flow_of(*exit)));
    // A stage holds a person for a day at least, and the other exits need their part of that day.
    const double most_stages =
        std::floor(stages * (states_[state] - (total - staged)) / staged + 1e-9);
    if (stages > 1 && most_stages >= 1) {
        return "In a daily model, " + rounded(stages) + " stages need a mean stay of " +
               rounded(stages) + " days or more" +
               (total > staged ? ", and more beside other exits" : "") + "; that of " + name +
               " is " + rounded(stages * states_[state] / staged) + ". Set its stages to " +
               rounded(most_stages) + ", or remove \"daily\".";
    }
    const bool several = arrows.size() > 1;
    return "A day's outflow must not exceed the compartment's size, but " +
           list_labels(std::vector(arrows.begin(), arrows.end())) + " would take " +
           rounded(total) + " of " + rounded(states_[state]) +
           (several ? ". For rates a and b per head, write (1 - exp(-a - b)) * a / (a + b) * " +
                          name + " and likewise for b"
                    : ". For a rate per head, write (1 - exp(-rate)) * " + name) +
           "; for a number of people, " +
           (stages == 1 ? "if(" + name + " > 0, number, 0)." : "min(number, " + name + ").");
}

std::string Diagnosis::undefined_flow(std::span<const double> rates) const {
    // A state that is about to overflow gives rates that are still finite.
    const auto found =
        std::ranges::find_if(rates, [](double rate) { return !(std::abs(rate) < 1e100); });
    if (found == rates.end()) {
        return {};
    }
    const std::string flow = subject(static_cast<std::size_t>(found - rates.begin()));
    if (std::ranges::max(states_) > 1e50) {
        return flow + " grows with no limit. Check its rate.";
    }
    return flow + (std::isnan(*found) ? " is undefined" : " is infinite") +
           ". Look for a division by zero, and guard it as in if(N > 0, I / N, 0); or for a root "
           "or logarithm of zero or less.";
}

std::string Diagnosis::not_finite() const {
    if (std::string text = undefined_flow(rates_); !text.empty() || model_.daily) {
        return text;
    }
    if (std::string text = run_out(); !text.empty()) {
        return text;
    }
    const auto per_head = [&](std::size_t index) {
        const Move& move = moves_[index];
        const double size = states_[move.from ? *move.from : *move.to];
        return size > 0 ? std::abs(rates_[index]) / size : 0;
    };
    const std::optional<std::size_t> fastest = highest(rates_.size(), 1 / shortest_stay, per_head);
    // A flow may be undefined just ahead, as sqrt(50 - t) is.
    constexpr double ahead = 1e-4;
    std::vector<double> later = states_;
    for (std::size_t index = 0; index < rates_.size(); ++index) {
        if (const auto from = moves_[index].from) {
            later[*from] -= ahead * rates_[index];
        }
        if (const auto to = moves_[index].to) {
            later[*to] += ahead * rates_[index];
        }
    }
    if (std::string text = undefined_flow(rates_at_(t_ + ahead, later));
        !text.empty() || !fastest) {
        return text;
    }
    return subject(*fastest) + " has reached " + rounded(rates_[*fastest]) + " a day, or " +
           rounded(per_head(*fastest)) +
           " per head. Look for growth with no limit, or a divisor that nears zero.";
}

// An explicit solver's step is limited by how fast a flow answers a change in the states it joins.
std::string Diagnosis::stiff() const {
    std::vector<double> response(rates_.size());
    // Nudging each state of a large model alone would take longer than its run did.
    constexpr std::size_t most_alone = 2000;
    const std::size_t together = states_.size() > most_alone ? model_.dimensions.cells() : 1;
    const auto change = [&](std::size_t state) { return 1e-6 * states_[state] + 1e-12; };
    for (std::size_t first = 0; first < states_.size(); first += together) {
        std::vector<double> nudged = states_;
        for (std::size_t state = first; state < first + together; ++state) {
            nudged[state] += change(state);
        }
        const std::vector<double> rates = rates_at_(t_, nudged);
        for (std::size_t index = 0; index < rates.size(); ++index) {
            for (const auto& state : {moves_[index].from, moves_[index].to}) {
                if (state && *state / together == first / together) {
                    response[index] = std::max(
                        response[index], std::abs(rates[index] - rates_[index]) / change(*state));
                }
            }
        }
    }
    // Slower rates leave steps of a tenth of a day, which use up no usual allowance.
    const auto fastest =
        highest(response.size(), 50, [&](std::size_t index) { return response[index]; });
    return !fastest ? std::string()
                    : subject(*fastest) + " makes the model stiff, with a rate per head of " +
                          rounded(response[*fastest]) +
                          " a day. Slow it to about 100, which is a stay of a quarter of an hour, "
                          "or raise solver.max_steps.";
}

std::string Diagnosis::endless_switching(Term latch) const {
    const Term watched = terms_[latch].operands.front();
    const auto readers = terms_.readers(std::array{latch});
    // Best of all is a flow that empties a state which its own comparison reads.
    const auto found = highest(moves_.size(), 0, [&](std::size_t index) {
        if (!readers.contains(amounts_[moves_[index].flow])) {
            return 0;
        }
        return reads_source(watched, index) ? 2 : 1;
    });
    if (!found || !terms_[watched].traits.reads_state) {
        return {};
    }
    const std::string fact = subject(*found) + " has a comparison that undoes itself at once. ";
    if (!reads_source(watched, *found)) {
        return fact +
               "For a measure, use the trigger policy, which has two thresholds. For a limit on a "
               "compartment, let the flow fade, as min(arrivals, 100 * (beds - H)) does.";
    }
    const std::string& name = source_name(*found);
    const auto divides_by_it = [&](const Terms::Node& node) {
        return node.kind == Terms::Kind::quotient && node.operands[1] == watched;
    };
    if (has_part(*found, divides_by_it)) {
        return subject(*found) + shared_supply(name);
    }
    const bool can_be_guarded = model_.stages_of(flow_of(*found)) == 1 && !terms_.is_state(watched);
    return fact +
           (can_be_guarded
                ? "To pass on what flows into an emptied " + name +
                      ", compare it alone with 0 itself: if(" + name + " > 0, number, 0). "
                : "") +
           "To stop at a level, let the flow fade: clamp(100 * (" + name + " - level), 0, number).";
}

std::string Diagnosis::subject(std::size_t move) const {
    return "The flow " + quote(model_.arrow(flow_of(move), moves_[move].cell));
}

const std::string& Diagnosis::source_name(std::size_t move) const {
    return model_.compartments[flow_of(move).from->compartment].name;
}

bool Diagnosis::reads_source(Term term, std::size_t move) const {
    return std::ranges::any_of(terms_.parts(term), [&](Term part) {
        return terms_[part].is_input(state_bank) && moves_[move].from &&
               *moves_[move].from / model_.dimensions.cells() ==
                   terms_[part].row / model_.dimensions.cells();
    });
}

bool Diagnosis::has_part(std::size_t move,
                         const std::function<bool(const Terms::Node&)>& test) const {
    return std::ranges::any_of(terms_.parts(amounts_[moves_[move].flow]),
                               [&](Term part) { return test(terms_[part]); });
}

} // namespace cordon::compartments
