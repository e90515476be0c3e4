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

} // namespace

Guards::Guards(std::vector<Guard> guards, std::span<const Transition> transitions,
               std::span<const Term> advance, const Terms& terms, const Program& program,
               bool daily)
    : guards_(std::move(guards)), daily_(daily) {
    std::map<std::size_t, std::size_t> by_state;
    std::map<std::size_t, std::size_t> by_row;
    for (std::size_t index = 0; index < guards_.size(); ++index) {
        by_state[guards_[index].state] = index;
        by_row[guards_[index].solved] = by_row[guards_[index].solved + 1] = index;
    }
    const auto guards_in = [&](Term root) {
        std::set<std::size_t> found;
        for (const Term part : terms.parts(root)) {
            if (terms[part].is_input(solved_bank)) {
                found.insert(by_row.at(terms[part].row));
            }
        }
        return found;
    };
    // For each guard that limits an outflow of its own compartment, those that its balance reads.
    std::map<std::size_t, std::set<std::size_t>> needs;
    for (const Transition& transition : transitions) {
        const auto own = transition.from ? by_state.find(*transition.from) : by_state.end();
        if (own != by_state.end() && terms[transition.rate].traits.reads_guard &&
            guards_in(transition.rate).contains(own->second)) {
            needs[own->second] = guards_in(advance[own->first]);
        }
    }
    for (const auto& entry : needs) {
        const auto is_tied = [&](std::size_t other) {
            return entry.second.contains(other) || needs.at(other).contains(entry.first);
        };
        const auto free = std::ranges::find_if(
            sets_, [&](const Set& set) { return std::ranges::none_of(set.guards, is_tied); });
        (free != sets_.end() ? *free : sets_.emplace_back()).guards.push_back(entry.first);
    }
    for (Set& set : sets_) {
        std::vector<Term> balances(set.guards.size());
        std::ranges::transform(set.guards, balances.begin(),
                               [&](std::size_t guard) { return advance[guards_[guard].state]; });
        set.routine = program.compile(balances);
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

// Gauss-Seidel over the sets. It starts from empty compartments that pass nobody on, so that nobody
// circles among them who never arrived. A lane that has settled gives the same values in each later
// pass, so its result does not depend on how many passes the other lanes need. Two guards on one
// flow settle slowly when their inflows are nearly equal, so the last passes only lower values,
// which leaves no compartment overdrawn.
void Guards::solve(const Program& program, const Banks& banks, std::size_t lanes, double* solved) {
    rounding_.assign(guards_.size() * lanes, 0);
    for (const Guard& guard : guards_) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            solved[guard.solved * lanes + lane] = is_filled(guard, banks, lanes, lane) ? 1 : 0;
            solved[(guard.solved + 1) * lanes + lane] = 1;
        }
    }
    if (whole_people_ && !daily_) {
        // `S >= 0` on a flow out of S means the same as `S > 0`.
        for (const Set& set : sets_) {
            for (const std::size_t guard : set.guards) {
                double* const strict = solved + guards_[guard].solved * lanes;
                std::copy_n(strict, lanes, strict + lanes);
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
            begin_searches(set, banks, lanes, solved);
            run_searches(set, program, banks, lanes, solved);
            changed = keep_results(set, lanes, pass < free_passes, solved) || changed;
        }
    }
}

void Guards::begin_searches(const Set& set, const Banks& banks, std::size_t lanes,
                            const double* solved) {
    searches_.clear();
    for (std::size_t index = 0; index < set.guards.size(); ++index) {
        const Guard& guard = guards_[set.guards[index]];
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const bool filled = is_filled(guard, banks, lanes, lane);
            if (filled && !daily_) {
                continue;
            }
            // Unless it would overdraw, a daily flow waits until its compartment has held somebody.
            const std::size_t cell = guard.solved * lanes + lane;
            const bool may_pass =
                !daily_ || solved[cell] > 0 || banks[memory_bank][guard.memory * lanes + lane] != 0;
            searches_.push_back(
                {cell, index * lanes + lane, solved[cell], may_pass, 0, filled ? 1 : nearly_one});
        }
    }
}

void Guards::run_searches(const Set& set, const Program& program, const Banks& banks,
                          std::size_t lanes, double* solved) {
    balances_.resize(set.guards.size() * lanes);
    const auto is_open = [](const Search& search) { return !search.done; };
    // Gives each open search the value that `choose` returns, and `learn` the balance there.
    const auto try_values = [&](auto choose, auto learn) {
        if (std::ranges::none_of(searches_, is_open)) {
            return false;
        }
        for (Search& search : searches_) {
            search.value = search.done ? search.value : choose(search);
            solved[search.cell] = solved[search.cell + lanes] = search.value;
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
bool Guards::keep_results(const Set& set, std::size_t lanes, bool may_rise, double* solved) {
    bool changed = false;
    for (const Search& search : searches_) {
        const double found = search.done ? search.value : search.low;
        // A change in the last digits would keep guards in a circle from settling.
        const bool same = std::abs(found - search.before) <= 1e-14 * found && search.overdrawn;
        const double value = same || (!may_rise && found > search.before) ? search.before : found;
        changed = changed || value != search.before;
        solved[search.cell] = value;
        solved[search.cell + lanes] = search.overdrawn ? value : 1;
        const std::size_t guard = set.guards[search.result / lanes];
        rounding_[guard * lanes + search.result % lanes] = 100 * search.tolerance;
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
