// A value that follows the calendar, in steps or along straight lines.
#pragma once

#include "common/timetable.hpp"
#include "models/compartments/dimensions.hpp"

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace cordon::compartments {

/// A lane's memory holds the straight piece that it is on, and the host stops at each step. Before
/// the first step and after the last, the value stays level.
class Series {
public:
    /// Its arrays in memory. The value is level + slope * (t - origin).
    enum Part : std::uint8_t { level, slope, origin, part_count };

    Series(const Setup& setup, Layout& layout, const Value& item, const Dimensions& dimensions);

    Axes shape() const { return shape_; }
    std::size_t row(Part part) const { return first_row_ + part * course_of_.size(); }
    bool is_ramp() const { return std::ranges::any_of(courses_, &Course::ramp); }
    void start(const Lane& lane, bool daily) const;
    /// Puts the lane on the piece that starts at `t`, and returns the day on which that ends.
    double update(const Lane& lane, double t, bool daily) const;

private:
    struct Piece {
        double level;
        double slope;
        double end;
    };

    /// The steps of one label, or of several.
    struct Course {
        Timetable steps;
        bool ramp;

        Piece piece_at(Rows<const double> parameters, double t) const;
    };

    void add_course(const Setup& setup, Layout& layout, const Timetable::Settings& settings);
    void read_by_label(const Setup& setup, Layout& layout, const Value& item,
                       const Dimensions& dimensions);
    bool read_long_table(const Setup& setup, Layout& layout, const Value& item,
                         const Dimensions& dimensions);

    Axes shape_ = 0;
    std::vector<Course> courses_;
    std::vector<std::size_t> course_of_; ///< For each cell.
    std::size_t first_row_ = 0;
};

} // namespace cordon::compartments
