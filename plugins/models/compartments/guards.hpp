// Guards: tests of whether a compartment is empty, as in `if(S > 0, doses, 0)`.
//
// When S is empty but people still arrive, such a test has no steady answer. False lets S fill, and
// true empties it again at once. In the limit of that switching, S stays empty and the flow passes
// on what comes in. The guard then holds in part: it takes the value between 0 and 1 at which S
// does not change. This is a sliding mode, and that value its equivalent control (Utkin, Sliding
// Modes in Control and Optimization, 1992). Every flow and output that reads the guard sees it, so
// a count of the doses agrees with the flow.
//
// In a daily model, a guard holds in part on any day whose flows would overdraw its compartment.
#pragma once

#include "models/compartments/terms.hpp"
#include "models/compartments/transitions.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace cordon::compartments {

struct Guard {
    std::size_t state;
    /// The row of memory that latches `S > 0`. In a daily model: whether S has ever held anybody.
    std::size_t memory;
    /// The solved row with the value of `S > 0`. The next one has that of `S >= 0`.
    std::size_t solved;
};

class Guards {
public:
    Guards() = default;
    /// `advance` is each state's derivative, or in a daily model its size on the next day.
    Guards(std::vector<Guard> guards, std::span<const Transition> transitions,
           std::span<const Term> advance, const Terms& terms, const Program& program, bool daily);

    /// For a stochastic run, where people arrive one by one: no guard holds in part any longer.
    void move_whole_people() { whole_people_ = true; }
    /// Each morning of a daily model.
    void update(const Lane& lane) const;
    /// Writes the guards' rows of `solved`, which `banks` points to as well.
    void solve(const Program& program, const Banks& banks, std::size_t lanes, double* solved);
    /// After `solve`: where a compartment stays empty, makes its row of `advance` exactly zero.
    void remove_rounding(std::size_t lanes, double* advance) const;

private:
    /// Guards that limit an outflow and do not affect each other, so that they are solved together.
    struct Set {
        std::vector<std::size_t> guards;
        int routine = 0; ///< Writes the balance of each: its state's row of `advance`.
    };

    /// The search for one guard's value in one lane.
    struct Search {
        std::size_t cell;   ///< Of its value, in the solved bank.
        std::size_t result; ///< Of its balance, in what the routine writes.
        double before;      ///< Its value before the search.
        bool may_pass;      ///< Whether it holds for people who are only arriving.
        double low, high;   ///< The values between which the answer lies.
        double low_balance = 0, high_balance = 0;
        double tolerance = 0;
        int last_side = 0;
        bool overdrawn = false; ///< If the guard held in full.
        bool done = false;
        double value = 0;
    };

    bool is_filled(const Guard& guard, const Banks& banks, std::size_t lanes,
                   std::size_t lane) const;
    void begin_searches(const Set& set, const Banks& banks, std::size_t lanes,
                        const double* solved);
    void run_searches(const Set& set, const Program& program, const Banks& banks, std::size_t lanes,
                      double* solved);
    bool keep_results(const Set& set, std::size_t lanes, bool may_rise, double* solved);
    static void decide_at_ends(Search& search);
    static void narrow(Search& search, double balance);

    std::vector<Guard> guards_;
    std::vector<Set> sets_;
    bool daily_ = false;
    bool whole_people_ = false;
    std::vector<Search> searches_;
    std::vector<double> balances_;
    std::vector<double> rounding_; ///< [guard][lane]: a balance no larger than this is zero.
};

} // namespace cordon::compartments
