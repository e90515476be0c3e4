// Finding switches and peaks inside a step.
//
// A step that holds one is not accepted but taken again, shorter, to where a cubic puts it. Each
// trial rides along with the other lanes' ordinary steps, so it is vectorised, and the state at a
// switch has the method's full order. Two or three trials are usual.
#pragma once

#include "engine/evaluator.hpp"

#include <cmath>

namespace cordon {

class Locator {
public:
    /// Steps that are not `curved` are straight lines. They hold no peak, and the model's own
    /// switches wait for their end.
    Locator(const System& system, const Measures& measures, LaneState& lanes,
            BatchEvaluator& evaluator, bool curved);

    /// Takes the values and slopes of the watches at the end of a trial step.
    void observe(StateView end, const double* derivatives);
    /// Each lane's trial step.
    struct Steps {
        const double* start;
        const double* end;
        const double* error; ///< Over its tolerance. Above 1, the step is rejected anyway.
        const double* size;  ///< The length that the error allows, as the lane's scale of time.
        const double* best;  ///< The peaks so far, laid out [peak][lane].
    };
    /// Deals with the plain cases in vector code: no event, or one indicator that crosses smoothly.
    void screen(const Steps& steps);
    /// After `screen`: above zero where `decide` must look at the step. Elsewhere, the step is to
    /// be taken again if `targets` is before its end, and the next one may go no further than that.
    const double* undecided() const { return undecided_.data(); }
    const double* targets() const { return targets_.data(); }
    /// Above zero where the step ends just past the only crossing in it. `decide` would say so too.
    const double* located() const { return located_.data(); }
    /// Makes the end the start, in the lanes where `accepted` is not zero.
    template <class Count>
    CORDON_INLINE void accept(Count lanes, const double* accepted) {
        copy_rows(lanes, rows_, accepted, end_.data(), start_.data());
        copy_rows(lanes, rows_, accepted, end_slopes_.data(), start_slopes_.data());
    }

    struct Decision {
        enum class Kind : std::uint8_t { accept, switch_at_end, retry, undefined };

        Kind kind;
        double limit; ///< The next step may go no further.
    };
    Decision decide(std::size_t lane, const Steps& steps);
    /// Above zero where `decide` must see the next step too.
    const double* searching() const { return goal_.data(); }
    /// Ends the searches of the lanes where `chosen` is not zero.
    template <class Count>
    CORDON_INLINE void reset(Count lanes, const double* chosen) {
        for (LaneArray* const row : {&goal_, &search_trials_, &trials_, &misses_}) {
            fill_lanes(lanes, chosen, 0, row->data());
        }
        fill_lanes(lanes, chosen, -1, tracked_.data());
    }

    /// A lane's indicators at the end of the step.
    Rows<const double> indicators(std::size_t lane) const { return {&end_[lane], width_}; }
    /// The values whose peaks are wanted, at the end of the step.
    const double* end_peak_values() const { return end_.data() + indicators_ * width_; }
    const double* start_peak_values() const { return start_.data() + indicators_ * width_; }
    /// Moments that lie closer together than this, in days, cannot be told apart: the
    /// tolerance is relative to a step, of which at most 10 days count.
    double resolution() const { return 10 * tolerance_; }
    double* end_values() { return end_.data(); }

private:
    /// What a search is for, as kept in `goal_`.
    struct Goal {
        static constexpr double none = 0;
        static constexpr double crossing = 1;
        static constexpr double peak = 2;
        static constexpr double past_peak = 3;
    };

    std::size_t at(std::size_t row, std::size_t lane) const { return row * width_ + lane; }
    template <class Count>
    bool take_slopes(Count lanes);
    void follow_indicator(const Steps& steps, std::size_t row, std::size_t lanes);
    void aim(const Steps& steps, std::size_t lanes);
    double peak_offset(std::size_t row, std::size_t lane, double length, double height) const;
    double after_short_step(std::size_t lane, double start, double end, double tolerance);

    const System& system_;
    BatchEvaluator& evaluator_;
    std::size_t width_;
    std::size_t indicators_;
    std::size_t rows_;
    bool curved_;
    double tolerance_;
    bool is_quiet_ = true;     ///< No watch has crossed or turned in any lane, and none is tracked.
    bool was_quiet_ = true;    ///< The same at the last `screen`, whose results then still hold.
    std::vector<double> flat_; ///< For each watch, the relative slope that counts as none.
    // The watches and their slopes at both ends of the step.
    LaneArray& start_;
    LaneArray& start_slopes_;
    LaneArray end_, end_slopes_;
    // The search of `screen`: the indicator that a lane is closing in on, or -1, and its trials.
    LaneArray& tracked_;
    LaneArray& trials_;
    // The search of `decide`: its Goal, the watch, a time before which the goal lies, and its
    // trials.
    LaneArray& goal_;
    LaneArray& goal_row_;
    LaneArray& goal_bound_;
    LaneArray& search_trials_;
    LaneArray&
        misses_; ///< Searches since the last switch that reached their bound with no crossing.
    LaneArray ahead_, ahead_time_, tracked_ends_, crossings_, undecided_, targets_, located_;
};

} // namespace cordon
