#include "report/plot/plot.hpp"

#include "core/text.hpp"
#include "report/chart/scale.hpp"
#include "report/chart/thin.hpp"
#include "report/plot/axis.hpp"
#include "report/plot/heatmap.hpp"
#include "report/plot/series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace cordon::report {
namespace {

constexpr std::size_t most_plotted_rows = 60;
constexpr std::size_t most_points = 80'000;

/// One title for columns that share an axis: their unit, since the key names them.
chart::Axis shared_axis(const Columns& columns) {
    const Column& first = *columns.front();
    chart::Axis axis = measuring_axis(first);
    if (columns.size() > 1) {
        const auto same_unit = [&](const Column* other) { return other->unit == first.unit; };
        axis = std::ranges::all_of(columns, same_unit)
                   ? chart::Axis{.title = first.unit, .kind = axis.kind, .percent = axis.percent}
                   : chart::Axis{};
    }
    return axis;
}

class FigureMaker {
public:
    explicit FigureMaker(const Plot& plot) : plot_(plot), first_(plot.layers.front()) {
        in_rows_ = first_.kind == PlotKind::bars ||
                   (first_.kind == PlotKind::points && are_categories(first_.x));
        for (const Layer& layer : plot.layers) {
            facets_.push_back(group_by(layer.panels, layer.rows));
        }
    }

    chart::Figure make() {
        chart::Figure figure{plot_.name, plot_.title, plot_.caption};
        std::vector<Columns> heights{first_.y};
        if (plot_.panel_for_each_y) {
            heights.clear();
            for (const Column* column : first_.y) {
                heights.push_back({column});
            }
        }
        std::size_t wanted = 0;
        for (const Group& facet : facets_.front()) {
            for (const Columns& y : heights) {
                if (has_anything(y, facet.rows) && ++wanted <= most_panels) {
                    figure.panels.push_back(make_panel(facet, y));
                }
            }
        }
        if (first_.value != nullptr) {
            figure.shade = overridden(measuring_axis(*first_.value), plot_.value);
        }
        if (figure.panels.size() > 1 && first_.kind != PlotKind::heatmap) {
            figure.share_x = heights.size() == 1 && alike(figure, chart::x_scale, 0.05);
            figure.share_y = heights.size() == 1 && !in_rows_ && alike(figure, chart::y_scale, 0.2);
        }
        const auto remark = [&](bool applies, const std::string& text) {
            if (applies && !text.empty()) {
                figure.caption = trim(std::string(trim(figure.caption)) + ' ' + text);
            }
        };
        remark(true, interval_remark());
        remark(facets_.front().size() > 1 && figure.panels.size() > 1 && heights.size() == 1 &&
                   !in_rows_ && first_.kind != PlotKind::heatmap && !figure.share_y,
               "Each panel has a scale of its own.");
        remark(wanted > most_panels,
               fmt::format("The first {} of {} panels.", most_panels, wanted));
        remark(rows_left_out_, fmt::format("The first {} rows.", most_plotted_rows));
        remark(series_.left_some_out(), "An even sample of the groups is drawn.");
        remark(is_binned_, "A cell is the mean of the rows that fall in it.");
        chart::thin(figure, most_points);
        return figure;
    }

private:
    /// Whether one range serves all the panels without flattening any.
    static bool alike(const chart::Figure& figure,
                      chart::Scale (*scale_of)(std::span<const chart::Panel>), double least_share) {
        const chart::Scale all = scale_of(figure.panels);
        return std::ranges::all_of(figure.panels, [&](const chart::Panel& panel) {
            const chart::Scale own = scale_of({&panel, 1});
            return all.kind != chart::AxisKind::category &&
                   all.fraction(own.high) - all.fraction(own.low) > least_share;
        });
    }

    std::string interval_remark() const {
        const bool are_marks = first_.kind == PlotKind::bars || first_.kind == PlotKind::points;
        std::set<std::string> ends;
        for (const Column* column : first_.y) {
            ends.insert(interval_in_words(*first_.table, *column));
        }
        ends.erase("");
        if (ends.empty() || (!are_marks && first_.kind != PlotKind::lines)) {
            return {};
        }
        return std::string(are_marks ? "A whisker " : "A band ") +
               (ends.size() == 1 ? "runs " + *ends.begin()
                                 : "is the interval that the table gives") +
               '.';
    }

    bool has_anything(const Columns& y, const Rows& rows) const {
        Columns drawn = companions(*first_.table, *y.front(), Role::observed);
        drawn.insert(drawn.end(), y.begin(), y.end());
        return std::ranges::any_of(drawn, [&](auto* column) { return has_values(*column, rows); });
    }

    void set_axes(chart::Panel& panel, const Columns& y, const Rows& rows) {
        const chart::Axis heights = overridden(shared_axis(y), plot_.y);
        if (in_rows_) {
            panel.x = heights;
            panel.y = category_axis(first_.x, rows, most_plotted_rows + 1);
            panel.y.title = plot_.x.title;
            rows_left_out_ = rows_left_out_ || panel.y.categories.size() > most_plotted_rows;
            panel.y.categories.resize(std::min(panel.y.categories.size(), most_plotted_rows));
            return;
        }
        panel.y = heights;
        panel.x =
            overridden(first_.kind == PlotKind::sorted ? chart::Axis{"Rank (% of rows)"}
                       : are_categories(first_.x) ? category_axis(first_.x, rows, most_plotted_rows)
                                                  : measuring_axis(*first_.x.front()),
                       plot_.x);
    }

    void add_rules(chart::Panel& panel, const Columns& y) const {
        panel.rules = plot_.rules;
        const auto add = [&](const Columns& columns, bool vertical) {
            for (const Column* column : columns) {
                if (!std::isnan(column->reference)) {
                    panel.rules.push_back({column->reference, "", vertical});
                }
            }
        };
        add(y, false);
        add(in_rows_ ? Columns{} : first_.x, true);
        for (chart::Rule& rule : panel.rules) {
            rule.vertical = rule.vertical != in_rows_;
        }
    }

    chart::Panel make_panel(const Group& facet, const Columns& y) {
        chart::Panel panel{facet.label};
        if (first_.kind == PlotKind::heatmap) {
            is_binned_ = fill_heatmap(panel, plot_, first_, facet.rows) || is_binned_;
        } else {
            set_axes(panel, y, facet.rows);
            series_.add(panel, first_, y, facet.rows, true);
        }
        add_rules(panel, y);
        for (std::size_t index = 1; index < plot_.layers.size(); ++index) {
            const Layer& layer = plot_.layers[index];
            Columns own = layer.y;
            if (plot_.panel_for_each_y && layer.y.size() == first_.y.size()) {
                own = {layer.y[static_cast<std::size_t>(std::ranges::find(first_.y, y.front()) -
                                                        first_.y.begin())]};
            }
            for (const Group& group : facets_[index]) {
                if (layer.panels.empty() || group.label == facet.label) {
                    series_.add(panel, layer, own, group.rows, false);
                }
            }
        }
        return panel;
    }

    const Plot& plot_;
    const Layer& first_;
    std::vector<std::vector<Group>> facets_; ///< For each layer.
    SeriesMaker series_;
    bool in_rows_ = false;
    bool rows_left_out_ = false;
    bool is_binned_ = false;
};

} // namespace

chart::Figure make_figure(const Plot& plot) {
    return plot.layers.front().y.empty() ? chart::Figure{} : FigureMaker(plot).make();
}

} // namespace cordon::report
