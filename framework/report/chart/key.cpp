#include "report/chart/key.hpp"

#include "report/chart/axes.hpp"
#include "report/chart/marks.hpp"

#include <algorithm>

namespace cordon::chart {
namespace {

constexpr Font key_font{12};
constexpr double swatch = 20;
constexpr double row_height = 19;

std::vector<const Series*> entries_of(const Figure& figure) {
    constexpr std::size_t most = 40;
    std::vector<const Series*> entries;
    for (const Panel& panel : figure.panels) {
        for (const Series& series : panel.series) {
            const auto same = [&](const Series* other) { return other->label == series.label; };
            if (!series.label.empty() && series.mark != Mark::path && entries.size() < most &&
                std::ranges::none_of(entries, same)) {
                entries.push_back(&series);
            }
        }
    }
    return entries;
}

void draw_swatch(Canvas& canvas, const Series& series, Point at) {
    const Box block{at.x, at.y - 5.5, swatch, 11};
    const Point middle{at.x + swatch / 2, at.y};
    if (series.mark == Mark::bars) {
        canvas.rectangle(block, series.colour, 0.85);
    } else if (series.mark == Mark::line) {
        if (!series.low.empty()) {
            canvas.rectangle(block, series.colour, 0.2);
        }
        canvas.line({at.x + 1, at.y}, {at.x + swatch - 1, at.y},
                    {series.colour, series.stroke == Stroke::solid ? 2.2 : 1.5, series.stroke});
    } else {
        canvas.discs({&middle, 1}, series.mark == Mark::dots ? 4.5 : 7, series.colour);
    }
}

double draw_shades(Canvas& canvas, const Axis& axis, const Scale& shade, const Box& area) {
    const double title = canvas.paragraph(
        {area.left, area.top}, wrap(full_title(axis), key_font, area.width, 2), {key_font});
    const Box bar{area.left, area.top + title + 3, std::min(area.width, 320.0), 9};
    constexpr int steps = 40;
    for (int step = 0; step < steps; ++step) {
        // Each step runs under the next, so that no seam shows.
        const double from = bar.width * step / steps;
        canvas.rectangle({bar.left + from, bar.top, bar.width - from, bar.height},
                         colour::ramp(step / (steps - 1.0)));
    }
    for (const Tick& tick : level_ticks(shade, bar.width)) {
        const double x = bar.left + bar.width * shade.fraction(tick.value);
        const double half = text_width(tick.label, tick_font) / 2;
        const double centre = std::max(area.left + half, std::min(x, area.right() - half));
        canvas.line({x, bar.bottom()}, {x, bar.bottom() + 3}, {colour::soft_ink});
        if (std::abs(centre - x) < 9) {
            canvas.text({centre, bar.bottom() + 11}, tick.label,
                        {tick_font, colour::soft_ink, Align::centre});
        }
    }
    return bar.bottom() + 26 - area.top;
}

} // namespace

double draw_key(Canvas& canvas, const Figure& figure, const Scale& shade, const Box& area) {
    Point next{area.left, area.top + row_height / 2};
    double height = 0;
    // Writes a label, on a new row if need be, and returns the place for its swatch.
    const auto add = [&](const std::string& label) {
        const std::string text = abridge(label, key_font, area.width - swatch - 6);
        const double width = swatch + 6 + text_width(text, key_font);
        if (next.x > area.left && next.x + width > area.right()) {
            next = {area.left, next.y + row_height};
        }
        const Point at = next;
        canvas.text({at.x + swatch + 6, at.y}, text, {key_font});
        next.x += width + 16;
        height = at.y + row_height / 2 + 8 - area.top;
        return at;
    };
    for (const Series* series : entries_of(figure)) {
        draw_swatch(canvas, *series, add(series->label));
    }
    const auto any = [&](auto test) { return std::ranges::any_of(figure.panels, test); };
    if (!figure.span_label.empty() && any([](auto& panel) { return !panel.spans.empty(); })) {
        const Point at = add(figure.span_label);
        canvas.rectangle({at.x, at.y - 5.5, swatch, 11}, colour::shading, span_opacity(0.8));
    }
    for (const Strip& strip : figure.panels.front().strips) {
        const Point at = add(strip.label);
        canvas.rectangle({at.x, at.y - 1.5, swatch, 3}, strip.colour);
    }
    if (any([](auto& panel) { return !panel.cells.empty(); })) {
        height +=
            draw_shades(canvas, figure.shade, shade, {area.left, area.top + height, area.width});
    }
    return height;
}

} // namespace cordon::chart
