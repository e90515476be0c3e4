// A value that follows given points in time, in steps or along straight lines.
#pragma once

#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/layout.hpp>

#include <cstddef>
#include <optional>
#include <vector>

namespace cordon::compartments {

/// The day of the run on which a date falls. Refuses at `place` if there is no start_date.
double day_of_date(const Setup& setup, double date, const Value& place);

/// A lane's memory holds the straight piece that it is on, and the host stops at each point. Before
/// the first point and after the last, the value stays level.
class Series {
public:
    /// The rows of memory, from `first_row()`. The value is level + slope * (t - origin).
    enum Row : std::uint8_t { level, slope, origin, row_count };

    Series(const Setup& setup, Layout& layout, const Value& item);

    std::size_t first_row() const { return first_row_; }
    /// Puts the lane on the piece that starts at `t`, and returns the day on which that ends.
    double update(const Lane& lane, double t, bool daily) const;

private:
    struct Point {
        double day;
        double value;
        std::optional<std::size_t> parameter{}; ///< Holds the value instead.
    };
    struct Piece {
        double level;
        double slope;
        double end;
    };

    void read_table(const Setup& setup, const Value& source, const Value& item);
    Piece piece_at(const Lane& lane, double t) const;

    std::vector<Point> points_;
    bool linear_ = false;
    std::size_t first_row_;
};

} // namespace cordon::compartments
