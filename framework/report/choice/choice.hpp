// The figures that the shape of a study calls for. Some may come back without panels.
#pragma once

#include "report/chart/figure.hpp"
#include "report/plot/columns.hpp"
#include "study/result.hpp"

#include <vector>

namespace cordon::report {

using Figures = std::vector<chart::Figure>;

inline constexpr const char* no_policy = "No policy";

/// Trajectories, with the measures shaded, and the phase plane.
Figures course_figures(const Result& result);

/// The panel that leads `course_figures`, drawn from one group's part of a long trajectory, and of
/// that with no policy, which may be null. It has no series if there is nothing to draw.
chart::Panel group_panel(const Result& result, const Table& course, const Table* baseline);

/// The long trajectories of the best row: a panel a group for a few, and heat maps for many.
Figures group_figures(const Result& result);

/// The results of a simulation against what varied: curves, heat maps, bars or a Pareto front.
Figures result_figures(const Result& result);

/// Any other table, by the roles of its columns.
Figures table_figures(const Result& result, const Table& table);

/// The table from which an analysis kept these rows for several goals, as a front does. Or null.
const Table* selected_from(const Result& result, const Table& table);

/// The columns that tell apart a table's series over time, or else its rows.
Columns keys_of(const Result& result, const Table& table);
/// Whether the table holds series over time, and not a row for each region or case.
bool is_over_time(const Table& table, const Columns& keys);

/// Those that tell apart a simulation's rows. A case's name stands for all that it sets.
Columns row_labels(const Result& result, const Table& table);

/// Whether the model is a dynamic one.
inline bool is_dynamic(const Result& result) {
    return !result.roles.metrics.empty() || !result.roles.objectives.empty() ||
           !result.best.by_group.empty();
}
/// Whether `optimize` gave a Pareto front.
bool is_front(const Result& result);
/// Whether the path lies in an objective.
inline bool is_objective(const std::string& path) { return path.starts_with("objective"); }
/// Whether rows that differ at this path would differ even with no policy.
bool changes_epidemic(const std::string& path);
/// Whether the rows are policies for one epidemic and one objective, so that one is the best.
bool has_best_row(const Result& result);
/// Whether the study has one row, or one best row, to speak of.
bool has_one_answer(const Result& result);
/// Where it has not: for each epidemic and objective, the best of the policies swept. May be empty.
Rows best_rows(const Result& result);

} // namespace cordon::report
