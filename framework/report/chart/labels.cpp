#include "report/chart/labels.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace cordon::chart {
namespace {

constexpr Font label_font{11};
constexpr double cell_size = 3;
constexpr double margin = 2;
constexpr double beside = 5; ///< From a point to a label that needs no leader.
constexpr std::size_t most_labels = 120;

std::size_t cells_in(double length) { return static_cast<std::size_t>(length / cell_size); }

Point nearest_in(const Box& box, Point point) {
    return {std::clamp(point.x, box.left, box.right()), std::clamp(point.y, box.top, box.bottom())};
}

} // namespace

Labels::Labels(const Box& area)
    : area_(area), columns_(cells_in(area.width) + 1),
      ink_(columns_ * (cells_in(area.height) + 1)) {}

std::size_t Labels::cell(Point point) const {
    return cells_in(std::clamp(point.y - area_.top, 0.0, area_.height)) * columns_ +
           cells_in(std::clamp(point.x - area_.left, 0.0, area_.width));
}

void Labels::avoid_line(std::span<const Point> points) {
    for (std::size_t index = 1; index < points.size(); ++index) {
        const Point from = nearest_in(area_, points[index - 1]);
        const Point to = nearest_in(area_, points[index]);
        const std::size_t steps = cells_in(std::hypot(to.x - from.x, to.y - from.y)) + 1;
        for (std::size_t step = 0; step <= steps; ++step) {
            const double part = static_cast<double>(step) / static_cast<double>(steps);
            float& ink = ink_[cell({std::lerp(from.x, to.x, part), std::lerp(from.y, to.y, part)})];
            ink = std::max(ink, 0.4F);
        }
    }
}

void Labels::avoid_point(Point point) { ink_[cell(point)] = 60; }

void Labels::name_point(Point point, std::string text) {
    if (area_.contains(point) && !text.empty() && requests_.size() < most_labels) {
        requests_.push_back({point, point, std::move(text), false});
    }
}

void Labels::name_line(Point from, Point to, std::string text) {
    if (!text.empty()) {
        requests_.push_back({from, to, std::move(text), true});
    }
}

double Labels::ink_under(const Box& box) const {
    const std::size_t first = cell({box.left, box.top});
    const std::size_t across = cell({box.right(), box.top}) - first;
    const std::size_t last = cell({box.left, box.bottom()});
    double ink = 0;
    for (std::size_t row = first; row <= last; row += columns_) {
        for (std::size_t column = 0; column <= across; ++column) {
            ink += ink_[row + column];
        }
    }
    return ink;
}

std::vector<Labels::Candidate> Labels::candidates_for(const Request& request) const {
    const double width = text_width(request.text, label_font) + 2 * margin;
    const double height = label_font.line_height();
    std::vector<Candidate> candidates;
    if (request.is_line) {
        const bool level = request.from.y == request.to.y;
        for (int step = 0; step <= 10; ++step) {
            const double part = step / 10.0;
            const double x = std::lerp(request.to.x - width, request.from.x, part);
            const double y = std::lerp(request.to.y, request.from.y - height, part);
            candidates.push_back({level ? Box{x, request.to.y - height - margin, width, height}
                                        : Box{request.to.x + margin, y, width, height},
                                  part});
            candidates.push_back({level ? Box{x, request.to.y + margin, width, height}
                                        : Box{request.to.x - width - margin, y, width, height},
                                  part + 1});
        }
        return candidates;
    }
    constexpr int directions = 16;
    for (const double distance : {beside, 13.0, 24.0, 38.0, 56.0, 80.0}) {
        for (int direction = 0; direction < directions; ++direction) {
            const double angle = 2 * std::numbers::pi * direction / directions;
            const Point way{std::cos(angle), -std::sin(angle)};
            // The box slides round the point, touching the circle with its nearest side.
            const double x = request.to.x + distance * way.x +
                             width * (std::clamp(2 * way.x, -1.0, 1.0) - 1) / 2;
            const double y = request.to.y + distance * way.y +
                             height * (std::clamp(1.3 * way.y, -1.0, 1.0) - 1) / 2;
            candidates.push_back({{x, y, width, height}, 0.6 * distance + 1 - way.x});
        }
    }
    return candidates;
}

void Labels::draw(Canvas& canvas, bool dark_ground) {
    std::vector<Box> taken;
    Canvas texts;
    for (Request& request : requests_) {
        request.text = abridge(request.text, label_font, std::min(220.0, 0.7 * area_.width));
        Candidate best{{}, 110}; // Better no label than one that hides two points.
        for (const Candidate& candidate : candidates_for(request)) {
            const Box& box = candidate.box;
            if (candidate.cost < best.cost && area_.contains({box.left, box.top}) &&
                area_.contains({box.right(), box.bottom()}) &&
                std::ranges::none_of(
                    taken, [&](const Box& other) { return box.overlaps(other); })) {
                const double cost = candidate.cost + ink_under(box);
                best = cost < best.cost ? Candidate{box, cost} : best;
            }
        }
        if (best.box.width == 0) {
            continue;
        }
        const Box& box = taken.emplace_back(best.box);
        const Point end = nearest_in(box, request.to);
        if (!request.is_line &&
            std::hypot(end.x - request.to.x, end.y - request.to.y) > 2 * beside) {
            canvas.line(request.to, end, {colour::soft_ink, 0.6});
            avoid_line(std::vector{request.to, end});
        }
        if (dark_ground || ink_under(box) > 0) {
            texts.rectangle({box.left + 1, box.top + 1, box.width - 2, box.height - 2}, "#fff",
                            0.75);
        }
        texts.text({box.left + box.width / 2, box.top + box.height / 2}, request.text,
                   {label_font, request.is_line ? colour::soft_ink : colour::ink, Align::centre});
    }
    canvas.markup(texts.svg());
}

} // namespace cordon::chart
