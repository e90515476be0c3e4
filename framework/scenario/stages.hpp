// The blocks `calibrate`, `optimize` and `uncertainty`. Each reader throws InputError.
#pragma once

#include "data/source_spec.hpp"
#include "expression/syntax.hpp"
#include "scenario/distribution.hpp"
#include "scenario/fitted_series.hpp"
#include "scenario/load.hpp"
#include "scenario/statistic.hpp"
#include "search/points.hpp"

#include <optional>

namespace cordon {

/// An entry of `vary`.
struct VariedPath {
    std::string path;
    Location where;
    search::Range range;
    Node min; ///< As written, to be checked against the input once that is known.
    Node max;
    std::optional<Node> prior{}; ///< Its one entry, such as `normal: [2, 1]`.
    /// Once a path with `*` has become an entry for each item: that path, and which item this is.
    std::string star{};
    std::size_t item = 0;
    Node sum{}; ///< Of all those items; may be empty.
};

struct Target {
    Expression metric;
    Node value; ///< A number or a date.
};

/// It has either `targets` or `fit`.
struct Calibration {
    enum class Method : std::uint8_t { likelihood, bayes };

    Location where;
    std::vector<VariedPath> vary{};
    std::vector<Assignment> with{}; ///< The block's own `data` is the last of them.
    std::vector<Target> targets{};
    std::vector<FittedSeries> fit{};
    Location fit_where{};
    Method method = Method::likelihood;
    std::size_t draws = 4000;
    std::optional<std::size_t> evaluations{};
    std::optional<std::size_t> particles{};
    std::size_t forecast = 0; ///< In days.
    Location forecast_where{};
};
Calibration read_calibration(const Node& block, const Calendar& calendar);

/// Values of a search that must add up to a number.
struct FixedSum {
    std::string pattern;
    std::vector<std::string> paths;
    Node total;
};

struct Optimization {
    enum class Method : std::uint8_t { global, nelder_mead, gradient };

    Location where;
    std::vector<VariedPath> vary{};
    std::vector<Expression> constraints{};
    std::vector<FixedSum> sums{};   ///< Made when the paths with `*` are expanded.
    std::optional<Method> method{}; ///< If the scenario leaves it out, the plan chooses.
    Location method_where{};
    std::optional<std::size_t> starts{};
    std::size_t front_size = 200;
    std::optional<std::size_t> evaluations{};
};
Optimization read_optimization(const Node& block, const Calendar& calendar, std::size_t objectives);

/// Draws that are made already: a row of a table for each, and a column for each path.
struct DrawTable {
    data::SourceSpec source;
    /// The columns that are paths. Null until a plan has read them.
    std::shared_ptr<const Table> columns{};
};

/// In a stochastic run each sample is a replicate too, and nothing need be drawn.
struct Uncertainty {
    Location where;
    std::vector<Distribution> drawn{};
    std::optional<DrawTable> table{};
    std::size_t fitted = 0; ///< How many further values are drawn from the fit.
    std::size_t samples = 256;
    Statistic statistic{};              ///< Of an objective, for a search to minimise.
    std::vector<Statistic> summaries{}; ///< The mean, and then the quantiles in order.
    bool sensitivity = false;
    bool keep_draws = false;
    std::optional<std::size_t> replicate{}; ///< The one sample to run, counted from 1.
    bool starts_filtered = false; ///< Which draws the fitted values too, if there are any.

    bool draws_values() const { return !drawn.empty() || table || fitted > 0; }
};
Uncertainty read_uncertainty(const Node& block, const Calendar& calendar,
                             const std::optional<Calibration>& calibration);

} // namespace cordon
