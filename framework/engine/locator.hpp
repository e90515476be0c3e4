// Finding switches and peaks inside a step.
//
// A step that holds one is not accepted but taken again, shorter, to where a cubic puts it. Each
// trial rides along with the other lanes' ordinary steps, so it is vectorised, and the state at a
// switch has the method's full order. Two or three trials are usual.
#pragma once

#include "engine/lane_set.hpp"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cordon {

class Locator {
public:
    Locator(const System& system, const Measures& measures, LaneSet& lanes);

    /// Takes the values and slopes of the watches at the end of a trial step.
    void observe(Moment end, const double* derivatives);
    /// Each lane's trial step.
    struct Steps {
        const double* start;
        const double* end;
        const double* error;   ///< A step above 1 is passed over.
        const double* natural; ///< The length that the error allows, as the lane's scale of time.
        const double* best;    ///< The peaks so far, laid out [peak][lane].
    };
    /// Deals with the plain cases in vector code: no event, or one indicator that crosses smoothly.
    void screen(const Steps& steps);
    /// After `screen`: 1 where `judge` must decide. Elsewhere, the step is to be taken again if
    /// `aims` is before its end, and the next one may go no further than that.
    const double* doubts() const { return doubts_.data(); }
    const double* aims() const { return aims_.data(); }
    /// Makes the end the start, in the lanes where `accepted` is not zero.
    void accept(const double* accepted);

    struct Verdict {
        enum class Kind : std::uint8_t { accept, switch_at_end, retry, undefined };

        Kind kind;
        double limit; ///< The next step may go no further.
    };
    Verdict judge(std::size_t lane, const Steps& steps);
    /// Whether `judge` must see the lane's next step too.
    bool searching(std::size_t lane) const { return searches_[lane].goal != Goal::none; }
    void reset(std::size_t lane) {
        searches_[lane] = {};
        lead_[lane] = -1;
        trials_[lane] = 0;
    }

    bool crossed(std::size_t indicator, std::size_t lane) const {
        return end_[at(indicator, lane)] > 0;
    }
    /// The values whose peaks are wanted, at the end of the step.
    const double* peak_values() const { return end_.data() + indicators_ * width_; }
    const double* start_peak_values() const { return start_.data() + indicators_ * width_; }
    bool undefined(std::size_t indicator, std::size_t lane) const {
        return std::isnan(end_[at(indicator, lane)]);
    }
    /// Moments that lie closer together than this, in days, cannot be told apart.
    double resolution() const { return 10 * tolerance_; }
    double* end_values() { return end_.data(); }

private:
    enum class Goal : std::uint8_t { none, crossing, peak, past_peak };

    struct Search {
        Goal goal = Goal::none;
        int trials = 0;
        double bound = 0; ///< The goal lies before this time.
        std::size_t row = 0;
    };

    std::size_t at(std::size_t row, std::size_t lane) const { return row * width_ + lane; }
    void follow_indicator(const Steps& steps, std::size_t row, std::size_t lanes);
    void aim(const Steps& steps, std::size_t lanes);
    double hump(std::size_t row, std::size_t lane, double length, double height) const;
    double after_short_step(Search& search, std::size_t lane, double start, double end,
                            double tolerance) const;

    const System& system_;
    LaneSet& lanes_;
    std::size_t width_;
    std::size_t indicators_;
    std::size_t rows_;
    bool smooth_; ///< Euler's steps are straight lines, with no peak inside.
    /// With fixed steps, the model's own switches wait for the end of a step.
    std::size_t unlocated_;
    double tolerance_;
    std::vector<double> flat_; ///< For each watch, the relative slope that counts as none.
    LaneArray start_, start_slopes_, end_, end_slopes_, ahead_, ahead_time_;
    // For `screen`: the indicator that each lane is closing in on, its four values, and the trials.
    LaneArray lead_, ends_, trials_, crossings_, doubts_, aims_, settled_;
    std::vector<Search> searches_;
};

} // namespace cordon
