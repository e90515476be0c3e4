#include "models/compartments/guards.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

namespace cordon::compartments {
namespace {

/// The most that a guard on an empty compartment holds. Only 1 itself lets `if` give a branch that
/// is undefined there, such as D / I.
constexpr double nearly_one = 1 - 0x1p-53;
/// A flow is mostly linear in its guard, and one trial is enough. One that is capped needs more.
constexpr int most_trials = 100;
/// Beyond the one pass for each set that a chain of guards may need, for guards in a circle. Enough
/// to settle to the last digit if 97% of those who go round come back.
constexpr std::size_t further_passes = 1000;

/// The labels at which `root` reads the guards in `rows`, or no labels where it reads them all.
/// `mixed` gets the dimensions along which a cell reads other guards than its own.
std::set<Slice> guards_read(Term root, std::size_t first, std::size_t end, const Terms& terms,
                            Axes& mixed) {
    struct Step {
        Term term;
        Slice at;
        Axes crossed;

        auto operator<=>(const Step&) const = default;
    };
    std::set<Slice> found;
    std::set<Step> seen;
    for (std::vector<Step> open{{root, {}, 0}}; !open.empty();) {
        const Step step = open.back();
        open.pop_back();
        const Terms::Node& node = terms[step.term];
        if (!node.traits.reads_guard || !seen.insert(step).second) {
            continue;
        }
        if (node.is_input(guard_bank) && node.row >= first && node.row < end) {
            found.insert(step.at);
            mixed |= step.crossed;
        }
        const Slice at = node.kind == Terms::Kind::pick
                             ? step.at.with(first_of(node.along), node.indices.front())
                             : step.at.without(node.along);
        for (const Term operand : node.operands) {
            open.push_back({operand, at,
                            step.crossed | node.along |
                                (node.is_input(solved_bank) ? terms.shape(operand) : 0)});
        }
    }
    return found;
}

} // namespace

Guards::Guards(std::span<const GuardArray> arrays, const Description& model,
               std::span<const Transition> transitions, std::span<const Term> advance,
               const Terms& terms, const Program& program)
    : cells_(model.dimensions.cells()), daily_(model.daily) {
    const auto read_by = [&](Term root, std::size_t array, Axes& mixed) {
        return guards_read(root, arrays[array].value, arrays[array].value + 2 * cells_, terms,
                           mixed);
    };
    std::vector<std::vector<Limit>> apart; // In each, no array's balance reads another's guards.
    for (std::size_t array = 0; array < arrays.size(); ++array) {
        const GuardArray& own = arrays[array];
        for (std::size_t cell = 0; cell < cells_; ++cell) {
            guards_.push_back({own.state + cell, own.memory + cell, own.value + cell});
        }
        Limit limit{array, advance[own.state / cells_]};
        Axes unused = 0;
        for (const Transition& transition : transitions) {
            for (const Slice& at : transition.from == own.state
                                       ? read_by(transition.rate, array, unused)
                                       : std::set<Slice>()) {
                for_each_move(model, model.flows[transition.flow], transition,
                              [&](const Move& move) {
                                  if (move.from && at.meets(move.cell)) {
                                      limit.cells.insert(*move.from - own.state);
                                  }
                              });
            }
        }
        if (limit.cells.empty()) {
            continue;
        }
        for (std::size_t other = 0; other < arrays.size(); ++other) {
            if (!read_by(limit.balance, other, other == array ? limit.mixed : unused).empty()) {
                limit.reads.insert(other);
            }
        }
        const auto is_tied = [&](const Limit& other) {
            return limit.reads.contains(other.array) || other.reads.contains(array);
        };
        const auto free = std::ranges::find_if(
            apart, [&](const auto& together) { return std::ranges::none_of(together, is_tied); });
        (free != apart.end() ? *free : apart.emplace_back()).push_back(std::move(limit));
    }
    for (const std::vector<Limit>& together : apart) {
        add_sets(together, model.dimensions, program);
    }
}

/// Guards of one array whose labels differ in a mixed dimension go to different sets.
void Guards::add_sets(std::span<const Limit> together, const Dimensions& dimensions,
                      const Program& program) {
    std::vector<Term> balances(together.size());
    std::ranges::transform(together, balances.begin(), &Limit::balance);
    const int routine = program.compile(balances);
    const std::size_t first_set = sets_.size();
    for (std::size_t index = 0; index < together.size(); ++index) {
        const Limit& limit = together[index];
        std::map<Slice, std::size_t> set_of;
        for (const std::size_t cell : limit.cells) {
            const Slice labels = dimensions.slice_of(dimensions.all(), cell).only(limit.mixed);
            const std::size_t set =
                set_of.try_emplace(labels, first_set + set_of.size()).first->second;
            if (set == sets_.size()) {
                sets_.push_back({{}, {}, routine, together.size() * cells_});
            }
            sets_[set].guards.push_back(limit.array * cells_ + cell);
            sets_[set].rows.push_back(index * cells_ + cell);
        }
    }
}

void Guards::update(const Lane& lane) const {
    for (const Guard& guard : guards_) {
        if (lane.states[guard.state] > 0) {
            lane.memory[guard.memory] = 1;
        }
    }
}

bool Guards::is_filled(const Guard& guard, const Banks& banks, std::size_t lanes,
                       std::size_t lane) const {
    return daily_ || whole_people_ ? banks[state_bank][guard.state * lanes + lane] > 0
                                   : banks[memory_bank][guard.memory * lanes + lane] != 0;
}

void Guards::begin(const Banks& banks, std::size_t lanes, double* values) {
    rounding_.assign(guards_.size() * lanes, 0);
    for (const Guard& guard : guards_) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            values[guard.value * lanes + lane] = is_filled(guard, banks, lanes, lane) ? 1 : 0;
            values[(guard.value + cells_) * lanes + lane] = 1;
        }
    }
}

// Gauss-Seidel over the sets. It starts from empty compartments that pass nobody on, so that nobody
// circles among them who never arrived. A lane that has settled gives the same values in each later
// pass, so its result does not depend on how many passes the other lanes need. Two guards on one
// flow settle slowly when their inflows are nearly equal, so the last passes only lower values,
// which leaves no compartment overdrawn.
void Guards::solve(const Program& program, const Banks& banks, std::size_t lanes, double* values) {
    if (whole_people_ && !daily_) {
        // `S >= 0` on a flow out of S means the same as `S > 0`.
        for (const Set& set : sets_) {
            for (const std::size_t guard : set.guards) {
                double* const strict = values + guards_[guard].value * lanes;
                std::copy_n(strict, lanes, strict + cells_ * lanes);
            }
        }
        return;
    }
    const std::size_t free_passes = guards_.size() + further_passes;
    const std::size_t passes = sets_.size() > 1 ? free_passes + guards_.size() : 1;
    bool changed = true;
    for (std::size_t pass = 0; changed && pass < passes; ++pass) {
        changed = false;
        for (const Set& set : sets_) {
            begin_searches(set, banks, lanes, values);
            run_searches(set, program, banks, lanes, values);
            changed = keep_results(lanes, pass < free_passes, values) || changed;
        }
    }
}

void Guards::begin_searches(const Set& set, const Banks& banks, std::size_t lanes,
                            const double* values) {
    searches_.clear();
    for (std::size_t index = 0; index < set.guards.size(); ++index) {
        const Guard& guard = guards_[set.guards[index]];
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const bool filled = is_filled(guard, banks, lanes, lane);
            if (filled && !daily_) {
                continue;
            }
            // Unless it would overdraw, a daily flow waits until its compartment has held somebody.
            const std::size_t cell = guard.value * lanes + lane;
            const bool may_pass =
                !daily_ || values[cell] > 0 || banks[memory_bank][guard.memory * lanes + lane] != 0;
            searches_.push_back({set.guards[index], cell, set.rows[index] * lanes + lane,
                                 values[cell], may_pass, 0, filled ? 1 : nearly_one});
        }
    }
}

void Guards::run_searches(const Set& set, const Program& program, const Banks& banks,
                          std::size_t lanes, double* values) {
    balances_.resize(set.row_count * lanes);
    const auto is_open = [](const Search& search) { return !search.done; };
    // Gives each open search the value that `choose` returns, and `learn` the balance there.
    const auto try_values = [&](auto choose, auto learn) {
        if (std::ranges::none_of(searches_, is_open)) {
            return false;
        }
        for (Search& search : searches_) {
            search.value = search.done ? search.value : choose(search);
            values[search.cell] = values[search.cell + cells_ * lanes] = search.value;
        }
        program.run(set.routine, lanes, banks.data(), balances_.data());
        for (Search& search : searches_) {
            if (!search.done) {
                learn(search, balances_[search.result]);
            }
        }
        return true;
    };
    try_values([](const Search& search) { return search.high; },
               [](Search& search, double balance) {
                   search.high_balance = balance;
                   search.done = search.high == 1 && !(balance < 0 && std::isfinite(balance));
               });
    try_values([](const Search& search) { return search.low; },
               [](Search& search, double balance) {
                   search.low_balance = balance;
                   decide_at_ends(search);
               });
    const auto secant = [](const Search& search) {
        return search.low + (search.high - search.low) *
                                (search.low_balance / (search.low_balance - search.high_balance));
    };
    for (int trial = 0; trial < most_trials && try_values(secant, narrow);) {
        ++trial;
    }
}

/// Returns whether any value has changed.
bool Guards::keep_results(std::size_t lanes, bool may_rise, double* values) {
    bool changed = false;
    for (const Search& search : searches_) {
        const double found = search.done ? search.value : search.low;
        // A change in the last digits would keep guards in a circle from settling.
        const bool same = std::abs(found - search.before) <= 1e-14 * found && search.overdrawn;
        const double value = same || (!may_rise && found > search.before) ? search.before : found;
        changed = changed || value != search.before;
        values[search.cell] = value;
        values[search.cell + cells_ * lanes] = search.overdrawn ? value : 1;
        rounding_[search.guard * lanes + search.result % lanes] = 100 * search.tolerance;
    }
    return changed;
}

/// Ends the search, unless the balance changes its sign between the two ends.
void Guards::decide_at_ends(Search& search) {
    const bool arriving = search.low_balance > 0;
    search.overdrawn = search.high_balance < 0;
    search.done = !(search.overdrawn && arriving && std::isfinite(search.high_balance));
    if (search.done) {
        search.value = arriving && search.may_pass && search.high_balance >= 0 ? search.high : 0;
        return;
    }
    // The rounding error of what arrives, and that of a value near 1 times the whole flow.
    search.tolerance = 1e-13 * search.low_balance - 4e-16 * search.high_balance;
}

/// A step of the Illinois form of regula falsi, which halves the weight of an end that stays put.
void Guards::narrow(Search& search, double balance) {
    if (!(std::abs(balance) > search.tolerance)) {
        search.done = true;
    } else if (balance > 0) {
        search.low = search.value;
        search.low_balance = balance;
        search.high_balance /= std::exchange(search.last_side, 1) > 0 ? 2 : 1;
    } else {
        search.high = search.value;
        search.high_balance = balance;
        search.low_balance /= std::exchange(search.last_side, -1) < 0 ? 2 : 1;
    }
}

void Guards::remove_rounding(std::size_t lanes, double* advance) const {
    for (std::size_t index = 0; index < guards_.size(); ++index) {
        double* const row = advance + guards_[index].state * lanes;
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            row[lane] = std::abs(row[lane]) < rounding_[index * lanes + lane] ? 0 : row[lane];
        }
    }
}

} // namespace cordon::compartments
