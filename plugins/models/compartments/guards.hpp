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
#include <set>
#include <span>
#include <vector>

namespace cordon::compartments {

/// The first rows of the guards on one array of states, or the rows of one of them.
struct GuardArray {
    std::size_t state;
    /// Of memory that latches `S > 0`. In a daily model: whether S has ever held anybody.
    std::size_t memory;
    /// Of the guard bank, with the value of `S > 0`. The next array has that of `S >= 0`.
    std::size_t value;
};

class Guards {
public:
    Guards() = default;
    /// `advance` has, for each array of states, the derivatives, or in a daily model the next day.
    Guards(std::span<const GuardArray> arrays, const Description& model,
           std::span<const Transition> transitions, std::span<const Term> advance,
           const Terms& terms, const Program& program);

    /// For a stochastic run, where people arrive one by one: no guard holds in part any longer.
    void move_whole_people() { whole_people_ = true; }
    /// Each morning of a daily model.
    void update(const Lane& lane) const;
    /// Writes the guard bank as if no guard held in part. `banks` points to `values` as well.
    void begin(const Banks& banks, std::size_t lanes, double* values);
    /// Then finds those that do.
    void solve(const Program& program, const Banks& banks, std::size_t lanes, double* values);
    /// After `solve`: where a compartment stays empty, makes its row of `advance` exactly zero.
    void remove_rounding(std::size_t lanes, double* advance) const;

private:
    using Guard = GuardArray; ///< Of one cell.

    /// Guards that limit an outflow and do not affect each other, so that they are solved together.
    struct Set {
        std::vector<std::size_t> guards;
        std::vector<std::size_t> rows; ///< Of each one's balance: its state's part of `advance`.
        int routine = 0;               ///< Writes those rows, among others.
        std::size_t row_count = 0;
    };

    /// The guards of one array that limit an outflow of their own state.
    struct Limit {
        std::size_t array;
        Term balance;
        std::set<std::size_t> cells{};
        std::set<std::size_t> reads{}; ///< The arrays whose guards its balance reads.
        Axes mixed = 0; ///< The dimensions along which its balance reads its other guards.
    };

    /// The search for one guard's value in one lane.
    struct Search {
        std::size_t guard;
        std::size_t cell;   ///< Of its value, in the guard bank.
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

    void add_sets(std::span<const Limit> together, const Dimensions& dimensions,
                  const Program& program);
    bool is_filled(const Guard& guard, const Banks& banks, std::size_t lanes,
                   std::size_t lane) const;
    void begin_searches(const Set& set, const Banks& banks, std::size_t lanes,
                        const double* values);
    void run_searches(const Set& set, const Program& program, const Banks& banks, std::size_t lanes,
                      double* values);
    bool keep_results(std::size_t lanes, bool may_rise, double* values);
    static void decide_at_ends(Search& search);
    static void narrow(Search& search, double balance);

    std::vector<Guard> guards_;
    std::vector<Set> sets_;
    std::size_t cells_ = 1; ///< Of an array.
    bool daily_ = false;
    bool whole_people_ = false;
    std::vector<Search> searches_;
    std::vector<double> balances_;
    std::vector<double> rounding_; ///< [guard][lane]: a balance no larger than this is zero.
};

} // namespace cordon::compartments
