#include "report/plot/series.hpp"

#include "report/chart/colour.hpp"
#include "report/plot/axis.hpp"

#include <algorithm>

namespace cordon::report {
namespace {

using chart::Mark;
using chart::Stroke;

constexpr std::size_t most_named_points = 60;
constexpr std::size_t most_dotted_rows = 12;

Mark mark_of(const Layer& layer, std::size_t points) {
    switch (layer.kind) {
    case PlotKind::paths: return Mark::path;
    case PlotKind::bars: return Mark::bars;
    case PlotKind::points: return points > 150 ? Mark::dots : Mark::points;
    default: return Mark::line;
    }
}

Stroke nth_stroke(std::size_t index) { return static_cast<Stroke>(index % 3); }

/// With empty cells last.
Rows sorted_by(Rows rows, const Column& column) {
    const auto before = [&](std::size_t one, std::size_t other) {
        return column.numbers[one] < column.numbers[other] ||
               (column.is_empty(other) && !column.is_empty(one));
    };
    if (!std::is_sorted(rows.begin(), rows.end(), before)) {
        std::stable_sort(rows.begin(), rows.end(), before);
    }
    return rows;
}

chart::Series series_of(const chart::Panel& panel, const Layer& layer, const Column& y, Rows rows) {
    chart::Series series{.mark = mark_of(layer, layer.rows.size()), .stroke = layer.stroke};
    if (layer.kind == PlotKind::sorted) {
        std::erase_if(rows, [&](std::size_t row) { return y.is_empty(row); });
        rows = sorted_by(std::move(rows), y);
    } else if (layer.kind == PlotKind::lines && !are_categories(layer.x)) {
        rows = sorted_by(std::move(rows), *layer.x.front());
    }
    const bool in_rows = panel.y.kind == chart::AxisKind::category && panel.cells.empty();
    const Columns lower = companions(*layer.table, y, Role::lower);
    const Columns upper = companions(*layer.table, y, Role::upper);
    const Column* const time = layer.kind == PlotKind::paths ? time_column(*layer.table) : nullptr;
    const Columns names = time != nullptr ? Columns{time} : layer.label;
    series.mark = series.mark == Mark::points && !names.empty() && rows.size() > most_named_points
                      ? Mark::dots
                      : series.mark;
    // So few rows say little of what lies between them.
    series.has_dots = layer.kind == PlotKind::lines && rows.size() <= most_dotted_rows;
    const Columns heights{&y};
    for (const std::size_t row : rows) {
        const double along = layer.kind == PlotKind::sorted
                                 ? 100 * (static_cast<double>(series.x.size()) + 0.5) /
                                       static_cast<double>(rows.size())
                                 : position(in_rows ? panel.y : panel.x, layer.x, row);
        series.x.push_back(in_rows ? y.numbers[row] : along);
        series.y.push_back(in_rows ? along : position(panel.y, heights, row));
        if (!lower.empty() && !upper.empty()) {
            series.low.push_back(lower.front()->numbers[row]);
            series.high.push_back(upper.back()->numbers[row]);
        }
        if (!names.empty()) {
            series.names.push_back(label_of(names, row));
        }
    }
    return series;
}

/// At most `most`, evenly spread, with the first and the last.
std::vector<Group> sample(std::vector<Group> groups, std::size_t most) {
    if (groups.size() <= most) {
        return groups;
    }
    std::vector<Group> kept;
    kept.reserve(most);
    for (std::size_t index = 0; index < most; ++index) {
        kept.push_back(std::move(groups[index * (groups.size() - 1) / (most - 1)]));
    }
    return kept;
}

} // namespace

std::size_t SeriesMaker::index_of(const std::string& label) {
    return indices_.try_emplace(label, indices_.size()).first->second;
}

void SeriesMaker::add(chart::Panel& panel, const Layer& layer, const Columns& y, const Rows& rows,
                      bool whole) {
    const bool is_named = !layer.name.empty();
    const bool is_graded = layer.by.size() == 1 && !are_categories(layer.by) && !is_named;
    std::vector<Group> groups =
        group_by(layer.by, is_graded ? sorted_by(rows, *layer.by[0]) : rows);
    const std::size_t most = layer.kind == PlotKind::paths || is_named ? 250 : is_graded ? 12 : 24;
    left_some_out_ = left_some_out_ || groups.size() > most;
    groups = sample(std::move(groups), most);
    const std::vector<double> grades =
        is_graded ? distinct_values(*layer.by[0], layer.rows) : std::vector<double>{};

    for (const Group& group : groups) {
        for (std::size_t place = 0; place < y.size(); ++place) {
            const Column& column = *y[place];
            if (!has_values(column, group.rows)) {
                continue;
            }
            chart::Series series = series_of(panel, layer, column, group.rows);
            const bool is_alone = y.size() == 1 && layer.by.empty();
            series.label = is_named                        ? layer.name
                           : layer.by.empty() && !is_alone ? title_of(column)
                                                           : group.label;
            const std::size_t index = layer.colour.empty() ? index_of(series.label) : 0;
            series.colour = layer.colour.empty() ? chart::colour::nth(index) : layer.colour;
            if (grades.size() > 4) {
                const auto grade =
                    std::ranges::lower_bound(grades, layer.by[0]->numbers[group.rows[0]]);
                // The ramp's lightest end is too faint for a line.
                series.colour =
                    chart::colour::ramp(0.85 * static_cast<double>(grade - grades.begin()) /
                                        static_cast<double>(grades.size() - 1));
            } else if (index >= chart::colour::distinct && series.mark == Mark::line) {
                series.stroke = nth_stroke(index / chart::colour::distinct);
            }
            if (place > 0 && (is_named || !layer.by.empty())) {
                series.stroke = nth_stroke(place);
                series.label += ", " + title_of(column);
            }
            panel.series.push_back(std::move(series));
            if (whole && is_alone && !is_named) {
                add_companions(panel, layer, column, group.rows);
            }
        }
    }
}

void SeriesMaker::add_companions(chart::Panel& panel, const Layer& layer, const Column& y,
                                 const Rows& rows) {
    chart::Series subject = std::move(panel.series.back());
    panel.series.pop_back();
    const std::size_t before = panel.series.size();
    for (const Column* observed : companions(*layer.table, y, Role::observed)) {
        chart::Series& dots = panel.series.emplace_back(series_of(panel, layer, *observed, rows));
        dots.mark = Mark::dots;
        dots.label = title_of(*observed);
        dots.colour = rows.size() > 60 ? chart::colour::muted : chart::colour::ink;
    }
    const std::size_t place = panel.series.size();
    for (const Column* part : companions(*layer.table, y, Role::part)) {
        if (has_values(*part, rows)) {
            chart::Series& line = panel.series.emplace_back(series_of(panel, layer, *part, rows));
            line.label = title_of(*part);
            line.colour = chart::colour::nth(index_of(line.label));
            line.stroke = Stroke::dashed;
        }
    }
    if (panel.series.size() > before && subject.label.empty()) {
        subject.label = title_of(y);
    }
    panel.series.insert(panel.series.begin() + static_cast<std::ptrdiff_t>(place),
                        std::move(subject));
}

} // namespace cordon::report
