#include "report/policy/policy_figures.hpp"

#include "report/chart/colour.hpp"
#include "report/choice/timeline.hpp"
#include "report/plot/plot.hpp"
#include "report/policy/value_lists.hpp"

#include <algorithm>

namespace cordon::report {
namespace {

constexpr std::size_t most_policy_panels = 24;
/// More bars than this cannot be labelled, and become a ranked line.
constexpr std::size_t most_value_bars = 60;

struct PolicyCourse {
    std::string label;
    Table table;
};

chart::Panel control_panel(const Calendar& calendar, const Traced& control,
                           std::span<const PolicyCourse> courses) {
    chart::Panel panel{.x = time_axis(calendar),
                       .y = {.title = title_of({.name = control.name, .title = control.title})}};
    for (std::size_t index = 0; const auto& [label, table] : courses) {
        const std::string colour = chart::colour::nth(index++);
        if (const Column* const levels = table.find(control.name)) {
            panel.series.push_back({.label = courses.size() > 1 ? label : "",
                                    .colour = colour,
                                    .x = times_of(table, calendar),
                                    .y = levels->numbers});
            make_steps(panel.series.back());
        }
    }
    return panel;
}

chart::Figure controls_figure(const Result& result) {
    // More lines than this in one panel hide each other.
    constexpr std::size_t most_together = 4;
    const Calendar calendar = result.scenario.calendar();
    std::vector<PolicyCourse> courses;
    const auto add = [&](const Example& example) {
        if (example.trajectory.rows() > 1 && example.row.columns.back().is_empty(0)) {
            courses.push_back({label_of(row_labels(result, example.row), 0),
                               with_detail(example.trajectory, example.details, calendar)});
        }
    };
    if (!result.examples.empty() && result.examples.size() <= most_courses) {
        std::ranges::for_each(result.examples, add);
    } else {
        add(result.best);
    }
    chart::Figure figure{.name = "policy",
                         .title = courses.size() > 1 ? "The best policy found for each row"
                                                     : "The best policy found",
                         .caption =
                             (courses.size() > 1 ? "" : best_row_remark(result)) +
                             "optimum.csv has each level that was searched for, with its start.",
                         .share_x = true};
    std::size_t controls = 0;
    for (const Traced& control : result.traced) {
        const auto acts_in = [&](const PolicyCourse& one) {
            return farthest(one.table, control) > 0;
        };
        if (std::ranges::none_of(courses, acts_in)) {
            continue;
        }
        ++controls;
        if (courses.size() <= most_together) {
            figure.panels.push_back(control_panel(calendar, control, courses));
            continue;
        }
        for (const PolicyCourse& course : courses) {
            figure.panels.push_back(control_panel(calendar, control, {&course, 1}));
            figure.panels.back().title = course.label;
        }
    }
    if (figure.panels.size() > most_policy_panels) {
        figure.panels.resize(most_policy_panels);
        figure.caption += " Only the first panels are shown.";
    }
    figure.share_y = controls == 1;
    std::vector<const Table*> tables(courses.size());
    std::ranges::transform(courses, tables.begin(),
                           [](const PolicyCourse& one) { return &one.table; });
    focus(figure, result, tables);
    return figure;
}

chart::Figure values_figure(const Result& result, const ValueList& list, const ListValues& best) {
    const Table table{"",
                      {{.name = "item", .type = ColumnType::text, .texts = best.labels},
                       {.name = list.pattern, .numbers = best.values}}};
    const bool are_few = table.rows() <= most_value_bars;
    return make_figure(
        {.name = "values",
         .title = "The best values found for " + list.pattern,
         .caption = best_row_remark(result),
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
    const Table* optimum = result.find(optimum_name);
    if (!lists.empty() && optimum != nullptr &&
        optimum->find(result.scenario.calendar().unit_name()) != nullptr) {
        figures.push_back(controls_figure(result));
    }
    for (const ValueList& list : lists) {
        const ListValues best(result, result.best.row, list, 0);
        if (best.days.empty() && best.values.size() > most_listed_values &&
            figures.size() < most_lists) {
            figures.push_back(values_figure(result, list, best));
        }
    }
    return figures;
}

} // namespace cordon::report
