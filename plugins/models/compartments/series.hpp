// A value that follows the calendar, in steps or along straight lines.
#pragma once

#include "common/timetable.hpp"

#include <cstddef>
#include <cstdint>

namespace cordon::compartments {

/// A lane's memory holds the straight piece that it is on, and the host stops at each step. Before
/// the first step and after the last, the value stays level.
class Series {
public:
    /// The rows of memory, from `first_row()`. The value is level + slope * (t - origin).
    enum Row : std::uint8_t { level, slope, origin, row_count };

    Series(const Setup& setup, Layout& layout, const Value& item);

    std::size_t first_row() const { return first_row_; }
    bool is_ramp() const { return ramp_; }
    void start(const Lane& lane, bool daily) const;
    /// Puts the lane on the piece that starts at `t`, and returns the day on which that ends.
    double update(const Lane& lane, double t, bool daily) const;

private:
    struct Piece {
        double level;
        double slope;
        double end;
    };

    Piece piece_at(Rows<const double> parameters, double t) const;

    Timetable steps_;
    bool ramp_;
    std::size_t first_row_;
};

} // namespace cordon::compartments
