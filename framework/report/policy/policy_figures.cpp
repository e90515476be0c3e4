#include "report/policy/policy_figures.hpp"

#include "report/chart/colour.hpp"
#include "report/chart/thin.hpp"
#include "report/plot/plot.hpp"
#include "report/policy/value_lists.hpp"

#include <algorithm>

namespace cordon::report {
namespace {

constexpr std::size_t most_policy_panels = 24;
/// More bars than this cannot be labelled, and become a ranked line.
constexpr std::size_t most_value_bars = 60;

using Examples = std::vector<const Example*>;

bool acts_in(const Traced& control, const Example& example) {
    const Column* column = example.trajectory.find(control.name);
    return control.kind == Traced::Kind::control && column != nullptr &&
           std::ranges::any_of(column->numbers, [&](double level) {
               return std::abs(level - control.value) > 1e-9;
           });
}

/// A level that jumps between two samples is drawn as a step, and not as a slope.
chart::Series control_line(const Result& result, const Example& example, const Traced& control) {
    const Calendar calendar = result.scenario.calendar();
    std::vector<double> days = example.trajectory.columns.front().numbers;
    for (double& day : days) {
        day = calendar.is_dated() ? calendar.date_of(day) : day;
    }
    const std::vector<double>& levels = example.trajectory.find(control.name)->numbers;
    chart::Series line;
    for (std::size_t row = 0; row < days.size(); ++row) {
        if (row > 0 && levels[row] != levels[row - 1]) {
            line.x.push_back(days[row]);
            line.y.push_back(levels[row - 1]);
        }
        line.x.push_back(days[row]);
        line.y.push_back(levels[row]);
    }
    return line;
}

chart::Panel control_panel(const Result& result, const Traced& control, const Examples& examples) {
    const bool dated = !std::isnan(result.scenario.start_date);
    chart::Panel panel{.x = {dated ? "" : result.scenario.calendar().unit_title(),
                             dated ? chart::AxisKind::date : chart::AxisKind::linear},
                       .y = {.title = title_of({.name = control.name, .title = control.title})}};
    for (std::size_t index = 0; index < examples.size(); ++index) {
        const Example& example = *examples[index];
        if (example.trajectory.find(control.name) != nullptr) {
            chart::Series& line = panel.series.emplace_back(control_line(result, example, control));
            line.colour = chart::colour::nth(index);
            line.label = examples.size() > 1 ? label_of(row_labels(result, example.row), 0) : "";
        }
    }
    return panel;
}

chart::Figure controls_figure(const Result& result) {
    // More lines than this in one panel hide each other.
    constexpr std::size_t most_together = 4;
    Examples examples;
    for (const Example& example : result.examples) {
        if (example.trajectory.rows() > 1 && example.row.columns.back().is_empty(0)) {
            examples.push_back(&example);
        }
    }
    if (examples.empty() || examples.size() > most_policy_panels) {
        examples = {&result.best};
    }
    chart::Figure figure{.name = "policy",
                         .title = examples.size() > 1 ? "The best policy found for each row"
                                                      : "The best policy found",
                         .caption = "The controls as trajectory.csv samples them. optimum.csv has "
                                    "each level that was searched for, with its start.",
                         .share_x = true};
    std::size_t controls = 0;
    for (const Traced& control : result.traced) {
        if (std::ranges::none_of(examples, [&](auto* one) { return acts_in(control, *one); })) {
            continue;
        }
        ++controls;
        if (examples.size() <= most_together) {
            figure.panels.push_back(control_panel(result, control, examples));
            continue;
        }
        for (const Example* example : examples) {
            figure.panels.push_back(control_panel(result, control, {example}));
            figure.panels.back().title = label_of(row_labels(result, example->row), 0);
        }
    }
    if (figure.panels.size() > most_policy_panels) {
        figure.panels.resize(most_policy_panels);
        figure.caption += " Only the first panels are shown.";
    }
    figure.share_y = controls == 1;
    chart::thin(figure, 40'000);
    return figure;
}

/// Whether a curve has pieces that fall between the samples of a trajectory.
bool is_finer(const ListValues& curve, const Table& trajectory) {
    if (!curve.is_curve() || trajectory.rows() < 2) {
        return false;
    }
    const std::vector<double>& samples = trajectory.columns.front().numbers;
    const auto gaps = static_cast<double>(curve.days.size() - 1);
    return curve.days.back() - curve.days.front() < 0.999 * gaps * (samples[1] - samples[0]);
}

chart::Panel levels_panel(const ValueList& list, const ListValues& curve) {
    const bool dated = curve.calendar.is_dated();
    chart::Panel panel{.x = {dated ? "" : curve.calendar.unit_title(),
                             dated ? chart::AxisKind::date : chart::AxisKind::linear},
                       .y = {.title = list.pattern}};
    chart::Series& line = panel.series.emplace_back();
    for (std::size_t k = 0; k < curve.days.size(); ++k) {
        const double day = dated ? curve.calendar.date_of(curve.days[k]) : curve.days[k];
        line.x.insert(line.x.end(), {day, day});
        line.y.insert(line.y.end(), {curve.values[k > 0 ? k - 1 : 0], curve.values[k]});
    }
    return panel;
}

chart::Figure values_figure(const Result& result, const ValueList& list, const ListValues& best) {
    const Table table{"",
                      {{.name = "item", .type = ColumnType::text, .texts = best.labels},
                       {.name = list.pattern, .numbers = best.values}}};
    const bool are_few = table.rows() <= most_value_bars;
    return make_figure(
        {.name = "values",
         .title = "The best values found for " + list.pattern,
         .caption = result.rows > 1 ? "In the row with the lowest objective." : "",
         .layers = {{&table, all_rows(table), are_few ? PlotKind::bars : PlotKind::sorted,
                     are_few ? Columns{table.columns.data()} : Columns{},
                     Columns{&table.columns[1]}}}});
}

} // namespace

Figures policy_figures(const Result& result) {
    constexpr std::size_t most_lists = 3;
    Figures figures;
    if (is_front(result) || result.best.row.rows() != 1) {
        return figures;
    }
    const std::vector<ValueList> lists = value_lists(result, result.best.row);
    chart::Figure levels{.name = result.rows == 1 ? "policy" : "levels",
                         .title = "The best levels found",
                         .caption = "Each at the time when it takes effect.",
                         .share_x = true};
    for (const ValueList& list :
         std::span(lists).first(std::min(lists.size(), most_policy_panels))) {
        if (const ListValues curve(result, result.best.row, list, 0);
            is_finer(curve, result.best.trajectory)) {
            levels.panels.push_back(levels_panel(list, curve));
        }
    }
    const bool shows_all = result.rows == 1 && !levels.panels.empty();
    figures.push_back(std::move(levels));
    const Table* optimum = result.find(optimum_name);
    if (!shows_all && !lists.empty() && optimum != nullptr &&
        optimum->find(result.scenario.calendar().unit_name()) != nullptr) {
        figures.push_back(controls_figure(result));
    }
    for (const ValueList& list : lists) {
        const ListValues best(result, result.best.row, list, 0);
        if (best.days.empty() && best.values.size() > most_listed_values &&
            figures.size() <= most_lists) {
            figures.push_back(values_figure(result, list, best));
        }
    }
    return figures;
}

} // namespace cordon::report
