#include "report/plot/heatmap.hpp"

#include "report/chart/scale.hpp"
#include "report/chart/ticks.hpp"
#include "report/plot/axis.hpp"

#include <algorithm>

namespace cordon::report {
namespace {

using chart::AxisKind;

constexpr std::size_t most_bins = 125;
constexpr std::size_t most_categories = 60;
constexpr std::size_t few = 8; ///< Numbers that are better named one by one than measured.

struct Side {
    chart::Axis axis;
    std::vector<double> edges{};

    /// The bin of a row, or the count of edges if it has none.
    std::size_t bin(const Columns& columns, std::size_t row) const {
        const double at = position(axis, columns, row);
        const auto after = std::upper_bound(edges.begin(), edges.end(), at);
        return after == edges.begin() || after == edges.end()
                   ? edges.size()
                   : static_cast<std::size_t>(after - edges.begin()) - 1;
    }
};

std::size_t count_levels(const Columns& columns, const Rows& rows) {
    return are_categories(columns) ? count_groups(columns, rows)
                                   : distinct_values(*columns.front(), rows).size();
}

/// Edges fall between values, so that a bin of a regular sweep holds whole rows of it.
Side side_of(const Columns& columns, const Rows& rows, const chart::Axis& wish, std::size_t bins,
             bool is_small) {
    if (are_categories(columns) || is_small) {
        Side side{overridden(category_axis(columns, rows, most_categories), wish)};
        for (std::size_t edge = 0; edge <= side.axis.categories.size(); ++edge) {
            side.edges.push_back(static_cast<double>(edge) - 0.5);
        }
        return side;
    }
    Side side{overridden(measuring_axis(*columns.front()), wish)};
    std::vector<double> values = distinct_values(*columns.front(), rows);
    std::erase_if(values, [&](double value) { return !chart::can_show(side.axis.kind, value); });
    // Mondays or months would fall between the columns of a coarse sweep.
    if (side.axis.kind == AxisKind::date && values.size() <= most_categories) {
        side.axis.days = values;
    }
    const auto between = [&](double one, double other, double part) {
        return side.axis.kind == AxisKind::log ? one * std::pow(other / one, part)
                                               : std::lerp(one, other, part);
    };
    if (values.size() < 2) {
        const double only = values.empty() ? 1 : values.front();
        const double half = only == 0 ? 0.5 : std::abs(only) / 100;
        side.edges = {only - half, only + half};
        return side;
    }
    side.edges = {between(values[0], values[1], -0.5)};
    const std::size_t stride = (values.size() + bins - 1) / bins;
    for (std::size_t index = stride; index < values.size(); index += stride) {
        side.edges.push_back(between(values[index - 1], values[index], 0.5));
    }
    side.edges.push_back(between(values[values.size() - 2], values.back(), 1.5));
    return side;
}

} // namespace

bool fill_heatmap(chart::Panel& panel, const Plot& plot, const Layer& layer, const Rows& rows) {
    const Columns y{layer.y.front()};
    const std::size_t across = count_levels(layer.x, rows);
    const std::size_t down = count_levels(y, rows);
    // Rows that are scattered, not on a grid, would leave most small cells empty.
    const auto coarse = static_cast<std::size_t>(std::sqrt(static_cast<double>(rows.size())) / 2);
    const std::size_t bins =
        across * down <= 4 * rows.size() ? most_bins : std::clamp(coarse, few, most_bins);
    const bool is_small = across <= few && down <= few;
    const Side x_side = side_of(layer.x, rows, plot.x, bins, is_small);
    const Side y_side = side_of(y, rows, plot.y, bins, is_small);
    panel.x = x_side.axis;
    panel.y = y_side.axis;

    chart::Cells& cells = panel.cells = {x_side.edges, y_side.edges};
    cells.values.resize(cells.columns() * cells.rows());
    const bool is_grid = panel.x.kind == AxisKind::category && panel.y.kind == AxisKind::category;
    cells.texts.resize(is_grid ? cells.values.size() : 0);
    std::vector<double> counts(cells.values.size());
    for (const std::size_t row : rows) {
        const std::size_t column = x_side.bin(layer.x, row);
        const std::size_t line = y_side.bin(y, row);
        if (column < cells.columns() && line < cells.rows() &&
            std::isfinite(layer.value->numbers[row])) {
            const std::size_t cell = line * cells.columns() + column;
            cells.values[cell] += layer.value->numbers[row];
            if (++counts[cell] == 1 && is_grid) {
                cells.texts[cell] = label_of(layer.label, row);
            }
        }
    }
    for (std::size_t cell = 0; cell < counts.size(); ++cell) {
        cells.values[cell] = counts[cell] > 0 ? cells.values[cell] / counts[cell] : missing;
        if (is_grid && (layer.label.empty() || counts[cell] > 1)) {
            cells.texts[cell] = chart::readable(cells.values[cell], 3);
        }
    }
    return std::ranges::any_of(counts, [](double count) { return count > 1; });
}

} // namespace cordon::report
