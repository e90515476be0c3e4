// Every key of a scenario, a table for each block. Those of a data source are in
// data/source_spec.cpp, and a plugin declares its own.
#pragma once

#include "core/limits.hpp"
#include "scenario/fields.hpp"

#include <array>

namespace cordon::keys {

inline constexpr int version = 1;

// The formatter would give each field of each key a line.
// clang-format off
inline constexpr Key scale{"scale", "", "Whether equal steps are equal differences or ratios.", {}, "linear log"};
inline constexpr Key likelihood{"likelihood", "", "The distribution of the errors.", {},
                                "normal poisson negative_binomial lognormal binomial"};
inline constexpr Key evaluations{"evaluations", "formula", "Runs for the search.", {10, 1e9}};

inline constexpr std::array metric_keys{
    Key{"expression", "text", "What to compute from a run.", {}, {}, "max(I)"},
    Key{"title", "text", "Its name in the report."},
    Key{"unit", "text", "Its unit."},
    Key{"by", "", "Dimensions of the model. It is computed for each group, and goes to by_DIMENSION.csv."}};
inline constexpr KeyTable metric{"a metric", metric_keys};

inline constexpr std::array range_keys{
    Key{"from", "day", "The first value.", {}, {}, "0"},
    Key{"to", "day", "The last value.", {}, {}, "1"},
    Key{"count", "number", "How many values."},
    Key{"step", "number", "From one value to the next."},
    scale};
inline constexpr KeyTable range{"a sweep's range", range_keys};

inline constexpr std::array bounds_keys{
    Key{"min", "formula", "The lowest value.", {}, {}, "0"},
    Key{"max", "formula", "The highest value.", {}, {}, "1"},
    Key{"sum", "formula", "Under optimize, the total of the items of a path with *."},
    scale,
    Key{"prior", "map", "Under calibrate with fit: a distribution, or random_walk. Flat if absent."}};
inline constexpr KeyTable bounds{"a varied value", bounds_keys};

inline constexpr std::array fitted_series_keys{
    Key{"column", "text", "The series of the data.", {}, {}, "new_deaths"},
    Key{"where", "map", "Columns of a long table, and the label of this series in each."},
    Key{"by", "text", "A column of a long table, or region: a series for each of the model's groups in it."},
    Key{"delay", "", "Days by which the reports lag the signal: a number, an expression or a distribution.", {0, 10'000}},
    likelihood,
    Key{"out_of", "", "What a binomial count is out of: a column or a number."},
    Key{"sd", "", "The standard deviation of the errors, or of their logarithms. Fitted if absent.", positive},
    Key{"k", "", "The negative binomial's dispersion. Fitted if absent.", positive}};
inline constexpr KeyTable fitted_series{"a fitted series", fitted_series_keys};

inline constexpr std::array calibrate_keys{
    Key{"vary", "vary", "The values to adjust.", {}, {}, "{model.i0: {min: 1e-8, max: 0.01, scale: log}}"},
    Key{"targets", "map", "Metrics, and the values that they must take.", {}, {}, R"x({"argmax(I)": 65})x"},
    Key{"with", "map", "Paths to override while calibrating."},
    Key{"fit", "", "Signals, and the data columns that they must follow.", {}, {}, {}, &fitted_series, true},
    Key{"forecast", "formula", "Days to forecast beyond the last fitted report.", {0, 3660}},
    Key{"data", "sources", "The data to fit, in place of the scenario's own."},
    likelihood,
    Key{"method", "", "The likeliest values, or draws from their posterior.", {}, "likelihood bayes"},
    Key{"draws", "number", "How many draws of the posterior to keep.", {100, 100'000}},
    Key{"particles", "formula", "The size of the filter that fits a stochastic run. By default, what its noise calls for.", {2, 1e7}},
    evaluations};
inline constexpr KeyTable calibrate{"calibrate", calibrate_keys, true};

inline constexpr std::array optimize_keys{
    Key{"vary", "vary", "The values to search.", {}, {}, "{policy.severity: {min: 0, max: 1}}"},
    Key{"subject_to", "", "Comparisons that must hold."},
    Key{"method", "", "A search of the whole bounds, one from the scenario's values, or one by slopes, for many values.", {}, "global nelder_mead gradient"},
    Key{"starts", "formula", "From how many points the gradient method descends.", {1, 1000}},
    evaluations,
    Key{"points", "formula", "The size of a Pareto front."}};
inline constexpr KeyTable optimize{"optimize", optimize_keys, true};

inline constexpr std::array uncertainty_keys{
    Key{"draw", "", "Paths and their distributions; a file of draws; or: fitted.", {}, {}, "{model.r0: {uniform: [2, 3]}}"},
    Key{"samples", "formula", "How many draws, or replicates of a stochastic run.", {1, static_cast<double>(limits::cells.highest)}},
    Key{"replicate", "number", "Runs only the sample of this number, counted from 1.", {1, 1e15}},
    Key{"start", "", "Whether a stochastic run starts on day 0, or from the filtered states where the data end.", {}, "initial filtered"},
    Key{"statistic", "", "What optimize minimises: mean, {quantile: P} or {tail_mean: P}."},
    Key{"quantiles", "", "The quantiles to report."},
    Key{"sensitivity", "boolean", "Whether to compute Sobol' indices."},
    Key{"keep_draws", "boolean", "Whether to write each draw."}};
inline constexpr KeyTable uncertainty{"uncertainty", uncertainty_keys, true};

inline constexpr std::array period_keys{
    Key{"from", "day", "The first day."},
    Key{"to", "day", "The last day."}};
inline constexpr KeyTable period{"period", period_keys};

inline constexpr std::array solver_keys{
    Key{"method", "", "How a step is taken.", {}, "dop853 dopri5 euler binomial gillespie"},
    Key{"rtol", "formula", "The relative error allowed in a step.", {1e-14, 0.1}},
    Key{"atol", "formula", "The absolute error allowed in a step.", {1e-100, infinity}},
    Key{"step", "formula", "The step of euler or binomial, in days.", {1e-6, infinity}, {}, "0.01"},
    Key{"max_step", "formula", "The longest adaptive step, in days.", {1e-6, infinity}},
    Key{"max_steps", "formula", "A run fails after so many steps.", {10, infinity}},
    Key{"max_switches", "formula", "A run fails after so many switches.", {1, infinity}},
    Key{"instruction_set", "", "The vector instructions to use.", {}, "portable avx2 avx512 auto"}};
inline constexpr KeyTable solver{"solver", solver_keys};

inline constexpr std::array output_keys{
    Key{"results", "boolean", "Whether to write every row."},
    Key{"partitioned", "boolean", "Whether to write the rows as many files, results/part-*.csv, each where it is computed."},
    Key{"trajectory", "boolean", "Whether to write each row's course."},
    Key{"by", "", "Dimensions, or lists of them, by each of which to write a long trajectory."},
    Key{"step", "number", "Days between the rows of a trajectory.", {1e-4, infinity}}};
inline constexpr KeyTable output{"output", output_keys};

inline constexpr std::array axis_keys{
    Key{"title", "text", "The axis's name."},
    scale,
    Key{"min", "day", "Where it starts."},
    Key{"max", "day", "Where it ends."},
    Key{"marks", "map", "Labels, and the values at which to draw a line."}};
inline constexpr KeyTable axis{"an axis", axis_keys};
inline constexpr KeyTable value_axis{"value_axis", std::span(axis_keys).first(4)};

inline constexpr std::array plot_keys{
    Key{"from", "text", "The table to draw."},
    Key{"where", "", "Conditions that a row must meet."},
    Key{"kind", "", "How the rows are drawn.", {}, "lines paths curves points bars heatmap sorted"},
    Key{"x", "", "The column along the bottom."},
    Key{"y", "", "The columns to draw."},
    Key{"value", "text", "The column that colours a heat map.", {}, {}, "deaths"},
    Key{"by", "", "Columns whose groups get a colour each."},
    Key{"panels", "", "Columns whose groups get a panel each."},
    Key{"label", "", "Columns to print beside points."},
    Key{"name", "text", "The layer's entry in the key."},
    Key{"line", "", "The style of lines.", {}, "solid dashed dotted"},
    Key{"title", "text", "The figure's title."},
    Key{"caption", "text", "Text under the figure."},
    Key{"x_axis", "map", "The horizontal axis.", {}, {}, {}, &axis},
    Key{"y_axis", "map", "The vertical axis.", {}, {}, {}, &axis},
    Key{"value_axis", "map", "A heat map's colours.", {}, {}, {}, &value_axis},
    Key{"layers", "", "More to draw on top, each with the keys up to \"line\"."}};
inline constexpr KeyTable plot{"a plot", plot_keys};
inline constexpr KeyTable layer{"a layer", std::span(plot_keys).first(11)};

/// These stand beside the settings of a policy's plugin, unless it has one of the same name.
inline constexpr std::array policy_keys{
    Key{"each", "text", "A dimension of the model. The policy runs once for each of its labels."},
    Key{"every", "formula", "The policy decides only on day 0 and at these intervals.", positive}};

/// These stand beside the settings of an analysis's plugin.
inline constexpr std::array analysis_keys{
    Key{"from", "", "The table to read; by default the results."},
    Key{"where", "", "Conditions that a row must meet."},
    Key{"by", "", "Columns whose groups are analysed apart."}};

constexpr Key top_key(Key::Scope scope, std::string_view name, std::string_view type, std::string_view help,
                      const KeyTable* block = nullptr, bool is_named = false) {
    return {name, type, help, any_number, {}, "{plugin: ID}", block, is_named, scope};
}
using enum Key::Scope;
inline constexpr std::array top_keys{
    top_key(study, "cordon", "version", "The version of the scenario format."),
    top_key(study, "title", "text", "The study's name in the terminal and the report."),
    top_key(study, "description", "text", "A few sentences for the report's reader."),
    top_key(study, "extends", "text", "Another scenario to start from."),
    top_key(study, "placeholders", "map", "Paths and their stand-in values. A run warns while a path has that value."),
    top_key(dynamic_row, "parameters", "map", "The scenario's own numbers, which settings and expressions may name."),
    top_key(any_row, "model", "model", "A dynamic or statistical model."),
    top_key(dynamic_row, "policy", "policy", "The policy."),
    top_key(dynamic_row, "policies", "policy", "Several policies, by name.", nullptr, true),
    top_key(dynamic_row, "objective", "objective", "What to minimise."),
    top_key(dynamic_row, "objectives", "objective", "Several objectives, by name, for a Pareto front.", nullptr, true),
    top_key(dynamic_row, "metrics", "", "The columns of the results, in place of the model's own.", &metric, true),
    top_key(dynamic_row, "horizon", "formula", "The length of a run in days, or its last date."),
    top_key(any_row, "start_date", "date", "The date of day 0."),
    Key{.name = "time_unit", .type = "", .help = "The unit of the model's rates, of all times, and of their labels.", .choices = "day week month year", .scope = dynamic_row},
    top_key(study, "cases", "", "Variants of the scenario, as a list or a table."),
    top_key(study, "sweep", "", "Paths and their values; every combination is run.", &range, true),
    top_key(dynamic_row, "calibrate", "map", "Values to adjust until targets hold, or to fit to data.", &calibrate),
    top_key(dynamic_row, "optimize", "map", "Values to search for the least objective.", &optimize),
    top_key(dynamic_row, "uncertainty", "map", "Values to draw at random, and the replicates of a stochastic run.", &uncertainty),
    top_key(study, "analyses", "analysis", "Further tables, by name.", nullptr, true),
    top_key(any_row, "data", "sources", "Files, or other scenarios' results."),
    top_key(any_row, "regions", "", "The regions of the data to use."),
    top_key(any_row, "period", "map", "The dates of the data to use.", &period),
    top_key(dynamic_row, "solver", "map", "How time advances.", &solver),
    top_key(any_row, "seed", "number", "The seed of searches and draws."),
    top_key(study, "output", "map", "Which tables are written.", &output),
    top_key(study, "plots", "map", "Further figures, by name.", &plot, true)};
inline constexpr KeyTable top{"a scenario", top_keys, true};
// clang-format on

} // namespace cordon::keys
