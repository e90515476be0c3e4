#include "report/decision/figures.hpp"

#include "core/text.hpp"
#include "report/chart/colour.hpp"
#include "report/plot/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace cordon::report {
namespace {

using chart::Mark;
using chart::Series;

constexpr std::size_t most_decision_panels = 12;
constexpr std::size_t most_named_strategies = 15;
constexpr std::size_t most_cloud_dots = 4000; ///< In a figure.

std::vector<double> numbers_at(const Column& column, const Rows& rows) {
    return column.select(rows).numbers;
}

/// A figure with a panel for each of the view's groups.
template <class MakePanel>
chart::Figure figure_by_group(const ComparisonView& view, chart::Figure figure,
                              MakePanel make_panel) {
    for (const Group& group : view.groups) {
        if (figure.panels.size() == most_decision_panels) {
            figure.caption += fmt::format(" The first {} of {} groups.", most_decision_panels,
                                          view.groups.size());
            break;
        }
        figure.panels.emplace_back(make_panel(group)).title = group.label;
    }
    return figure;
}

/// The strategies of a group, each with the same colour in every figure of a decision.
struct Palette {
    std::vector<std::string> shown; ///< As many as there are colours, in the table's order.

    /// Where they are too many, those are shown that are likeliest to be the best somewhere.
    explicit Palette(const DecisionView& view) {
        std::vector<Group> all = group_by(view.names, all_rows(*view.table));
        const auto height = [&](const Group& strategy) {
            double most = 0;
            for (const std::size_t row : strategy.rows) {
                most = std::max(most, view.probability->numbers[row] + view.best->numbers[row]);
            }
            return most;
        };
        std::vector<std::pair<double, std::size_t>> order;
        order.reserve(all.size());
        for (std::size_t index = 0; index < all.size(); ++index) {
            order.emplace_back(-height(all[index]), index);
        }
        std::ranges::sort(order);
        is_partial = order.size() > chart::colour::distinct;
        order.resize(std::min(order.size(), chart::colour::distinct));
        std::ranges::sort(order, {}, &std::pair<double, std::size_t>::second);
        for (const auto& [lowness, index] : order) {
            shown.push_back(std::move(all[index].label));
        }
    }

    /// Empty for one that is not shown.
    std::string colour(const std::string& name) const {
        const auto place = static_cast<std::size_t>(std::ranges::find(shown, name) - shown.begin());
        return place < shown.size() ? chart::colour::nth(place) : "";
    }
    std::string remark() const {
        return is_partial ? " Only the strategies that are likeliest to be the best are drawn."
                          : "";
    }

    bool is_partial = false;
};

chart::Figure frontier_figure(const FrontierView& view) {
    const auto panel_of = [&](const Group& group) {
        chart::Panel panel{.x = measuring_axis(*view.effect), .y = measuring_axis(*view.cost)};
        const auto add = [&](const char* status, Series series) {
            const Rows rows = view.with_status(group, status);
            series.x = numbers_at(*view.effect, rows);
            series.y = numbers_at(*view.cost, rows);
            for (const std::size_t row :
                 series.mark == Mark::points && group.rows.size() <= most_named_strategies
                     ? rows
                     : Rows{}) {
                series.names.push_back(
                    view.name(row) + (view.ratio->is_empty(row)
                                          ? ""
                                          : " (ICER " + readable_cell(*view.ratio, row, 5) + ')'));
            }
            if (!rows.empty()) {
                panel.series.push_back(std::move(series));
            }
        };
        add("frontier", {.colour = chart::colour::nth(0)});
        add("dominated", {Mark::points, "Dominated", chart::colour::muted});
        add("extended", {Mark::points, "Extendedly dominated", chart::colour::nth(1)});
        add("frontier", {Mark::points, "On the frontier", chart::colour::nth(0)});
        return panel;
    };
    return figure_by_group(
        view,
        {view.table->name, "The cost-effectiveness plane, with its frontier",
         "The slope of each stretch of the frontier is an ICER, in cost " +
             view.ratio->unit.substr(
                 std::min(view.ratio->unit.rfind("per "), view.ratio->unit.size())) +
             ". Another strategy does as much for less than a dominated one; for an extendedly "
             "dominated one, a mixture of two does."},
        panel_of);
}

chart::Figure cloud_figure(const PlaneView& view, const Palette& palette) {
    const auto panel_of = [&](const Group& group) {
        chart::Panel panel{.x = measuring_axis(*view.effect), .y = measuring_axis(*view.cost)};
        panel.x.title = "Incremental " + mid_sentence(panel.x.title);
        panel.y.title = "Incremental " + mid_sentence(panel.y.title);
        panel.rules = {{0}, {0, "", true}};
        const std::vector<Group> strategies = group_by(view.names, group.rows);
        const std::size_t most = most_cloud_dots / palette.shown.size() /
                                 std::min(view.groups.size(), most_decision_panels);
        Series means{Mark::points, "Mean", chart::colour::ink};
        for (const Group& strategy : strategies) {
            Series cloud{Mark::dots, strategy.label, palette.colour(strategy.label)};
            const bool is_origin = &strategy == strategies.data();
            if (cloud.colour.empty() && !is_origin) {
                continue;
            }
            const auto mean = [&](const Column& column) {
                const std::vector<double> values = numbers_at(column, strategy.rows);
                return std::reduce(values.begin(), values.end()) /
                       static_cast<double>(values.size());
            };
            means.x.push_back(mean(*view.effect));
            means.y.push_back(mean(*view.cost));
            // The first draws of a low-discrepancy sequence are an even sample; every nth is not.
            Rows rows = strategy.rows;
            rows.resize(std::min(rows.size(), most));
            cloud.x = numbers_at(*view.effect, rows);
            cloud.y = numbers_at(*view.cost, rows);
            // The clouds would hide a name, so they have the key.
            panel.series.push_back(is_origin ? Series{.mark = Mark::points,
                                                      .colour = chart::colour::ink,
                                                      .x = {0},
                                                      .y = {0},
                                                      .names = {strategy.label}}
                                             : std::move(cloud));
        }
        panel.series.push_back(std::move(means));
        return panel;
    };
    return figure_by_group(view,
                           {view.table->name, "The cost-effectiveness plane, draw by draw",
                            "A dot is a strategy's cost and effect in one draw, less those of " +
                                in_quotes(view.name(0)) + " in the same draw." + palette.remark()},
                           panel_of);
}

/// At each willingness to pay, the value of `column` for the strategy to take.
Series along_best(const DecisionView& view, const Group& group, const Column& column,
                  Series series) {
    for (const Group& price : view.by_willingness(group)) {
        const std::size_t row = view.best_of(price.rows);
        series.x.push_back(view.willingness->numbers[row]);
        series.y.push_back(column.numbers[row]);
    }
    return series;
}

chart::Figure acceptability_figure(const DecisionView& view, const std::string& name,
                                   const Palette& palette) {
    const auto panel_of = [&](const Group& group) {
        chart::Panel panel{.x = measuring_axis(*view.willingness),
                           .y = {.title = title_of(*view.probability),
                                 .minimum = 0,
                                 .maximum = 1.02,
                                 .percent = true}};
        for (const Group& strategy : group_by(view.names, group.rows)) {
            if (const std::string colour = palette.colour(strategy.label); !colour.empty()) {
                panel.series.push_back({.label = strategy.label,
                                        .colour = colour,
                                        .x = numbers_at(*view.willingness, strategy.rows),
                                        .y = numbers_at(*view.probability, strategy.rows)});
            }
        }
        panel.series.push_back(along_best(view, group, *view.probability,
                                          {Mark::dots, "To take", chart::colour::ink}));
        return panel;
    };
    return figure_by_group(view,
                           {name + "_acceptability", "Cost-effectiveness acceptability curves",
                            "The dots follow the strategy with the greatest mean net benefit. That "
                            "is the one to take, even where another is more often the best." +
                                palette.remark()},
                           panel_of);
}

chart::Figure evpi_figure(const DecisionView& view, const std::string& name) {
    const auto panel_of = [&](const Group& group) {
        chart::Panel panel{.x = measuring_axis(*view.willingness), .y = measuring_axis(*view.evpi)};
        panel.series = {along_best(view, group, *view.evpi, {})};
        return panel;
    };
    return figure_by_group(view,
                           {name + "_evpi", "The expected value of perfect information",
                            "The most that any research could gain, for as many people as the "
                            "costs are counted for. It peaks where the choice changes."},
                           panel_of);
}

/// Bars for the first `most` rows.
chart::Panel bar_panel(const ComparisonView& view, Rows rows, const Column& column,
                       std::size_t most) {
    rows.resize(std::min(rows.size(), most));
    chart::Panel panel{.x = measuring_axis(column), .y = {.kind = chart::AxisKind::category}};
    Series bars{.mark = Mark::bars, .x = numbers_at(column, rows)};
    for (const std::size_t row : rows) {
        bars.y.push_back(static_cast<double>(bars.y.size()));
        panel.y.categories.push_back(
            view.names.front()->name == "path" ? short_name({view.name(row)}) : view.name(row));
    }
    panel.series = {std::move(bars)};
    return panel;
}

chart::Figure one_goal_figure(const DecisionView& view) {
    chart::Figure figure{view.table->name, "The strategies compared, draw by draw",
                         "The expected loss is how far a strategy falls short of each draw's best, "
                         "on average. The least is that of the strategy to take, and is the value "
                         "of perfect information."};
    figure.columns = 2;
    for (const Group& group : view.groups) {
        Rows rows = group.rows;
        std::ranges::stable_sort(rows, {},
                                 [&](std::size_t row) { return view.loss->numbers[row]; });
        for (const Column* column : {view.loss, view.probability}) {
            if (figure.panels.size() < most_decision_panels) {
                figure.panels.emplace_back(bar_panel(view, rows, *column, most_named_strategies))
                    .title = group.label;
            }
        }
    }
    return figure;
}

/// Bars where there are few values of the willingness to pay, and else curves along it.
chart::Figure information_figure(const InformationView& view) {
    constexpr std::size_t most_prices_as_bars = 4;
    constexpr std::size_t most_paths = 6;
    chart::Figure figure{view.table->name, "What each unknown is worth learning",
                         "The expected gain from knowing that value alone before choosing (EVPPI). "
                         "The gains do not add up, and only the greatest are drawn."};
    bool has_rules = false;
    for (const Group& group : view.groups) {
        const std::vector<Group> prices = view.by_willingness(group);
        if (prices.size() <= most_prices_as_bars) {
            for (const Group& price : prices) {
                chart::Panel& panel = figure.panels.emplace_back(
                    bar_panel(view, price.rows, *view.evppi, most_paths));
                panel.title = group.label +
                              (group.label.empty() || price.label.empty() ? "" : ", ") +
                              (view.willingness != nullptr
                                   ? "Willingness to pay " +
                                         readable_cell(*view.willingness, price.rows.front(), 6)
                                   : "");
                panel.rules = {{view.evpi->numbers[price.rows.front()], "", true}};
            }
            figure.share_x = view.groups.size() == 1;
            has_rules = true;
            continue;
        }
        std::vector<Group> paths = group_by(view.names, group.rows);
        std::ranges::stable_sort(paths, std::greater(), [&](const Group& path) {
            return view.evppi->numbers[view.greatest(path.rows)];
        });
        paths.resize(std::min(paths.size(), most_paths));
        chart::Panel& panel = figure.panels.emplace_back(chart::Panel{
            group.label, measuring_axis(*view.willingness), measuring_axis(*view.evppi)});
        const auto add = [&](const Rows& rows, const Column& column, Series series) {
            series.x = numbers_at(*view.willingness, rows);
            series.y = numbers_at(column, rows);
            panel.series.push_back(std::move(series));
        };
        add(paths.front().rows, *view.evpi,
            {Mark::line, "All of them", chart::colour::muted, chart::Stroke::dashed});
        for (const Group& path : paths) {
            // A path keeps its colour from panel to panel.
            const auto& all = view.names.front()->texts;
            const std::size_t place =
                view.groups.size() == 1
                    ? panel.series.size() - 1
                    : static_cast<std::size_t>(std::ranges::find(all, path.label) - all.begin());
            add(path.rows, *view.evppi,
                {Mark::line, short_name({path.label}), chart::colour::nth(place)});
        }
    }
    figure.panels.resize(std::min(figure.panels.size(), most_decision_panels));
    figure.caption += has_rules ? " The dashed line is the worth of knowing all." : "";
    return figure;
}

} // namespace

Figures decision_figures(const Comparisons& comparisons) {
    Figures figures;
    for (const FrontierView& view : comparisons.frontiers) {
        figures.push_back(frontier_figure(view));
    }
    for (const auto& [asked, curves, plane] : comparisons.decisions) {
        const DecisionView& fine = curves ? *curves : asked;
        if (fine.names.empty()) {
            continue;
        }
        if (fine.willingness == nullptr) {
            figures.push_back(one_goal_figure(fine));
            continue;
        }
        const Palette palette(fine);
        if (plane) {
            figures.push_back(cloud_figure(*plane, palette));
        }
        figures.push_back(acceptability_figure(fine, asked.table->name, palette));
        figures.push_back(evpi_figure(fine, asked.table->name));
    }
    for (const InformationView& view : comparisons.information) {
        figures.push_back(information_figure(view));
    }
    return figures;
}

} // namespace cordon::report
