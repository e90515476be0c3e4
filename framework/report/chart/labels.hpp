// Labels inside a panel, each put where it hides least.
#pragma once

#include "report/chart/canvas.hpp"

#include <span>
#include <string>
#include <vector>

namespace cordon::chart {

/// Learns where the ink is as marks are drawn, then places the labels in the order asked.
/// No two overlap, and none leaves the area: one that finds no room is left out.
class Labels {
public:
    explicit Labels(const Box& area);

    void avoid_line(std::span<const Point> points);
    void avoid_point(Point point);

    /// Beside the point, or farther off with a leader.
    void name_point(Point point, std::string text);
    /// Anywhere along a horizontal or vertical line, preferably near `to`.
    void name_line(Point from, Point to, std::string text);

    /// On a dark ground every label gets a light patch; otherwise only those that cover ink.
    void draw(Canvas& canvas, bool dark_ground);

private:
    struct Request {
        Point from;
        Point to;
        std::string text;
        bool is_line;
    };
    struct Candidate {
        Box box;
        double cost;
    };

    std::size_t cell(Point point) const;
    double ink_under(const Box& box) const;
    std::vector<Candidate> candidates_for(const Request& request) const;

    Box area_;
    std::size_t columns_;
    std::vector<float> ink_;
    std::vector<Request> requests_;
};

} // namespace cordon::chart
