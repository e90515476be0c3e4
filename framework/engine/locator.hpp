// Finding switches and peaks inside a step.
//
// A step that holds one is not accepted but taken again, shorter, to where a cubic puts it. Each
// trial rides along with the other lanes' ordinary steps, so it is vectorised, and the state at a
// switch has the method's full order. Two or three trials are usual.
#pragma once

#include "engine/lane_set.hpp"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace cordon {

class Locator {
public:
    Locator(const System& system, const Measures& measures, LaneSet& lanes);

    /// Takes the values and slopes of the watches at the end of a trial step.
    void observe(Moment end, const double* derivatives);
    /// Sets `suspect` to 1 in the lanes whose step may hold a switch, or a peak above `best`.
    void screen(const double* start, const double* end, const double* best, double* suspect) const;
    /// Makes the end the start, in the lanes where `accepted` is not zero.
    void accept(const double* accepted);

    struct Verdict {
        enum class Kind : std::uint8_t { accept, switch_at_end, retry, undefined };

        Kind kind;
        double limit; ///< The next step may go no further.
    };
    /// Decides on one lane's step. `best` is laid out [peak][lane].
    Verdict judge(std::size_t lane, double start, double end, const double* best);
    /// Whether `judge` must see the lane's next step too.
    bool searching(std::size_t lane) const { return searches_[lane].goal != Goal::none; }
    void reset(std::size_t lane) { searches_[lane] = {}; }

    bool crossed(std::size_t indicator, std::size_t lane) const {
        return end_[at(indicator, lane)] > 0;
    }
    /// The values whose peaks are wanted, at the end of the step.
    const double* peak_values() const { return end_.data() + indicators_ * width_; }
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
    double hump(std::size_t row, std::size_t lane, double length, double height) const;
    double after_short_step(Search& search, std::size_t lane, double start, double end,
                            double tolerance) const;

    const System& system_;
    LaneSet& lanes_;
    std::size_t width_;
    std::size_t indicators_;
    std::size_t rows_;
    bool smooth_; ///< Euler's steps are straight lines, with no peak inside.
    double tolerance_;
    std::vector<double> flat_; ///< For each watch, the relative slope that counts as none.
    LaneArray start_, start_slopes_, end_, end_slopes_, ahead_, ahead_time_;
    std::vector<Search> searches_;
};

} // namespace cordon
