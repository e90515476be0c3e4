#include "study/stages/calibrate/forecast.hpp"

#include "core/text.hpp"
#include "search/fit/predictive.hpp"

#include <fmt/format.h>

#include <array>
#include <iterator>

namespace cordon {
namespace {

/// The 23 that the forecast hubs ask for.
constexpr std::array hub_levels{0.01, 0.025, 0.05, 0.1, 0.15, 0.2,   0.25, 0.3,
                                0.35, 0.4,   0.45, 0.5, 0.55, 0.6,   0.65, 0.7,
                                0.75, 0.8,   0.85, 0.9, 0.95, 0.975, 0.99};
/// With these, 160 simulated reports lie beyond each outer quantile.
constexpr std::size_t forecast_samples = 16384;

double quantile_at(std::span<const double> quantiles, double level) {
    return quantiles[static_cast<std::size_t>(std::ranges::find(hub_levels, level) -
                                              hub_levels.begin())];
}

/// The central intervals whose coverage is given.
struct CentralInterval {
    const char* percent;
    double lower;
    double upper;
};
constexpr std::array<CentralInterval, 3> covered_intervals{
    {{"50", 0.25, 0.75}, {"90", 0.05, 0.95}, {"95", 0.025, 0.975}}};

bool is_location(std::string_view key) {
    return equal_ignoring_case(key, "region") || equal_ignoring_case(key, "location");
}

/// A day as a date, or as its number if the scenario has no dates.
Column day_column(std::string name, std::string title, std::vector<double> days,
                  double start_date) {
    const bool is_dated = !std::isnan(start_date);
    for (double& day : days) {
        day += is_dated ? start_date : 0;
    }
    return {std::move(name),
            is_dated ? ColumnType::date : ColumnType::number,
            std::move(days),
            {},
            std::move(title)};
}

} // namespace

Forecast::Forecast(const StageSetup& setup, const Observations& fitted)
    : context_(setup.context), start_date_(setup.scenario.start_date), seed_(setup.scenario.seed),
      future_(forecast_targets(setup, fitted)), predictor_(future_.series),
      filter_(needs_filter(setup.scenario)
                  ? std::make_unique<const ParticleFilter>(setup, fitted, future_.series)
                  : nullptr),
      own_trial_(filter_
                     ? nullptr
                     : std::make_unique<const TrialSimulation>(
                           setup, ending_after(*setup.scenario.calibrate, predictor_.last_day()),
                           predictor_.metrics())),
      trial_(filter_ ? filter_->trial() : *own_trial_) {
    for (std::size_t index = 0; index < future_.series.size(); ++index) {
        const ObservedSeries& series = future_.series[index];
        for (const Observation& report : series.observations) {
            // A month is up to 2% longer than the mean, and must not count as two.
            const double steps = (report.last_day - future_.origin) / future_.steps[index];
            targets_.push_back({&series, &report, std::max(1.0, std::ceil(steps - 0.1))});
            if (!std::isnan(report.value) && std::ranges::count(scored_, series.column) == 0) {
                scored_.push_back(series.column);
            }
        }
    }
    state_assumptions(setup, fitted);
}

void Forecast::state_assumptions(const StageSetup& setup, const Observations& fitted) const {
    // With so many reports to spare, a noise is known to about a sixth of itself.
    constexpr std::size_t ample = 20;
    const Variant& scenario = setup.scenario;
    const std::size_t least = ample + search::count_free(trial_.bounds().ranges);
    if (scenario.calibrate->method != Calibration::Method::bayes &&
        std::ranges::any_of(fitted.series(), [&](const ObservedSeries& series) {
            return series.noise.is_fitted() && series.observations.size() < least;
        })) {
        context_.notes.warn(
            "The forecast takes the fitted noise as exact, though it rests on few reports, so its "
            "intervals may be much too narrow. Add \"method: bayes\" under calibrate.");
    }
    std::vector<std::string> kept;
    for (const Assignment& change : scenario.calibrate->with) {
        if (may_be_input(change.path) && !equal_ignoring_case(change.path, "horizon")) {
            kept.push_back(change.path);
        }
    }
    if (!kept.empty()) {
        context_.notes.note("The forecast continues the fitted model, so \"with\" still sets " +
                            join(kept) + " in it.");
    }
    if (scenario.optimize) {
        context_.notes.note("The forecast is made before \"optimize\", and does not use the policy "
                            "that it finds.");
    }
    if (scenario.uncertainty && !scenario.uncertainty->drawn.empty()) {
        context_.notes.note("The forecast holds the uncertainty of the fit and the noise of the "
                            "reports, but not that of the other values under \"draw\".");
    }
}

std::vector<Heading> Forecast::headings() const {
    std::vector<Heading> headings;
    headings.reserve(scored_.size() + covered_intervals.size());
    // Scores are in their column's unit, so those of different columns are not averaged.
    for (const std::string& column : scored_) {
        headings.push_back({Heading::Part::diagnostic,
                            {.name = "forecast_wis" + (scored_.size() > 1 ? '_' + column : ""),
                             .title = "Mean weighted interval score of " + column}});
    }
    for (std::size_t i = 0; !scored_.empty() && i < covered_intervals.size(); ++i) {
        const char* const percent = covered_intervals[i].percent;
        headings.push_back({Heading::Part::diagnostic,
                            {.name = fmt::format("forecast_coverage_{}", percent),
                             .title = fmt::format("Reports within the {}% interval", percent),
                             .unit = "share"}});
    }
    return headings;
}

std::vector<Outline> Forecast::outlines() const {
    return {{"forecast", targets_.size() * hub_levels.size(), 9},
            {"forecast_days", targets_.size(), 19}};
}

DrawnRuns Forecast::run_draws(std::span<const double> base, const Prediction& prediction,
                              std::size_t& tried, std::string& failure) const {
    const search::Points draws = affordable_draws(prediction.draws, predictor_.metrics().size());
    const Bounds& bounds = trial_.bounds();
    const Outcomes outcomes = trial_.run(base, leading_values(draws, bounds.inputs.size()));
    DrawnRuns runs{draws, search::Points(predictor_.width(), draws.size())};
    for (std::size_t run = 0; run < draws.size(); ++run) {
        predictor_.predict(outcomes.of(run), runs.predicted[run]);
    }
    tried += draws.size();
    failure = outcomes.errors.empty() ? failure : outcomes.errors.begin()->second;
    return runs;
}

DrawnRuns Forecast::filter_draws(std::span<const double> base, const Prediction& prediction,
                                 std::size_t& tried, std::string& failure) const {
    constexpr std::size_t all_paths = 4096; // 40 lie beyond each outer quantile.
    const search::Points& draws = prediction.draws;
    const std::size_t paths = all_paths / draws.size();
    std::vector<Filtered> filters(draws.size());
    context_.workers.for_each(draws.size(), [&](std::size_t i) {
        filters[i] = filter_->run({base, draws[i], prediction.particles, 0, paths});
    });
    DrawnRuns runs{search::Points(draws.dimensions()), search::Points(predictor_.width())};
    for (std::size_t i = draws.size(); i-- > 0;) {
        runs.append(draws[i], filters[i].predicted);
        failure = filters[i].failure.empty() ? failure : filters[i].failure;
    }
    tried += paths * draws.size();
    return runs;
}

Forecast::Made Forecast::make(std::span<const double> row_point,
                              const Prediction& prediction) const {
    const std::vector<double> base = trial_.point_for(row_point);
    std::size_t tried = 0;
    std::string failure = "a signal is undefined";
    DrawnRuns runs = filter_ ? filter_draws(base, prediction, tried, failure)
                             : run_draws(base, prediction, tried, failure);
    runs.retain();
    if (runs.values.size() < tried) {
        context_.notes.warn(fmt::format(
            "{} of the forecast's {} runs failed, so {}: {}", tried - runs.values.size(), tried,
            runs.values.empty() ? "there is no forecast" : "it rests on the others", failure));
    }
    if (runs.values.empty()) {
        return {std::vector(headings().size(), missing)};
    }
    const search::Points quantiles =
        runs.quantiles(future_.series, hub_levels, forecast_samples, seed_, context_.workers);
    Table days = day_table(quantiles);
    Made made{mean_scores(days)};
    made.tables.push_back(hub_table(quantiles));
    made.tables.push_back(std::move(days));
    return made;
}

/// What the hubverse calls task ids, with a row for each target.
Table Forecast::task_columns() const {
    Column names{.name = "target", .type = ColumnType::text, .title = "Series"};
    Column horizons{.name = "horizon", .title = "Reports ahead"};
    Column locations{.name = "location", .type = ColumnType::text, .title = "Region"};
    std::vector<Column> groups;
    std::vector<double> ends;
    for (const auto& [series, report, horizon] : targets_) {
        names.texts.push_back(series->column);
        horizons.numbers.push_back(horizon);
        locations.texts.push_back(series->region.empty() ? "all" : series->region);
        for (const Node& label : series->entry.rows.items) {
            if (is_location(label.key)) {
                locations.texts.back() = label.text;
                continue;
            }
            auto group = std::ranges::find(groups, label.key, &Column::name);
            if (group == groups.end()) {
                group = groups.insert(group, {.name = label.key, .type = ColumnType::text});
                group->texts.assign(targets_.size(), "all");
            }
            group->texts[ends.size()] = label.text;
        }
        ends.push_back(report->last_day);
    }
    Table table{"forecast"};
    table.add(day_column("reference_date", "Last fitted day",
                         std::vector(targets_.size(), future_.origin), start_date_));
    table.add(std::move(names));
    table.add(std::move(horizons));
    table.add(std::move(locations));
    for (Column& group : groups) {
        const bool is_taken = table.find(group.name) != nullptr || group.name == "value" ||
                              group.name.starts_with("output_type") ||
                              group.name == "target_end_date";
        group.name += is_taken ? "_label" : "";
        table.add(std::move(group));
    }
    table.add(
        day_column("target_end_date", "Last day of the report", std::move(ends), start_date_));
    return table;
}

Table Forecast::hub_table(const search::Points& quantiles) const {
    std::vector<std::size_t> rows;
    Column levels{.name = "output_type_id", .title = "Level of the quantile"};
    Column values{.name = "value", .title = "Forecast"};
    for (std::size_t target = 0; target < targets_.size(); ++target) {
        rows.insert(rows.end(), hub_levels.size(), target);
        std::ranges::copy(hub_levels, std::back_inserter(levels.numbers));
        std::ranges::copy(quantiles[target], std::back_inserter(values.numbers));
    }
    Table table = task_columns().select(rows);
    table.add({.name = "output_type", .type = ColumnType::text})
        .texts.assign(rows.size(), "quantile");
    table.add(std::move(levels));
    table.add(std::move(values));
    return table;
}

Table Forecast::day_table(const search::Points& quantiles) const {
    Table table{"forecast_days"};
    Column& names = table.add({.name = "series", .type = ColumnType::text, .title = "Series"});
    for (const Target& target : targets_) {
        names.texts.push_back(target.series->name);
    }
    const auto add = [&](std::string name, std::string title, auto cell) -> Column& {
        Column column{.name = std::move(name), .title = std::move(title)};
        for (std::size_t target = 0; target < targets_.size(); ++target) {
            column.numbers.push_back(cell(targets_[target], quantiles[target]));
        }
        return table.add(std::move(column));
    };
    const std::vector<double> days =
        add("day", "Day", [](const Target& target, auto) { return target.report->day; }).numbers;
    if (!std::isnan(start_date_)) {
        table.add(day_column("date", "Date", days, start_date_));
    }
    add("days", "Days that it covers",
        [](const Target& target, auto) { return target.report->days_covered; });
    add("ahead", "Reports ahead", [](const Target& target, auto) { return target.horizon; });
    for (const int percent : {5, 25, 50, 75, 95}) {
        add(fmt::format("q{:02}", percent), fmt::format("{}% quantile", percent),
            [&](const Target&, auto own) { return quantile_at(own, percent / 100.0); });
    }
    if (scored_.empty()) {
        return table;
    }
    const auto add_score = [&](std::string name, std::string title, auto score) -> Column& {
        return add(std::move(name), std::move(title), [&](const Target& target, auto own) {
            return std::isnan(target.report->value) ? missing : score(own, target.report->value);
        });
    };
    const auto part = [](auto member) {
        return [member](auto own, double observed) -> double {
            return std::invoke(member, search::interval_score(hub_levels, own, observed));
        };
    };
    using search::IntervalScore;
    add_score("observed", "Observed", [](auto, double observed) { return observed; });
    add_score("wis", "Weighted interval score", part(&IntervalScore::total));
    add_score("dispersion", "Its part from the width", part(&IntervalScore::dispersion));
    add_score("overprediction", "From being too high", part(&IntervalScore::overprediction));
    add_score("underprediction", "From being too low", part(&IntervalScore::underprediction));
    for (const CentralInterval& interval : covered_intervals) {
        add_score(fmt::format("covered_{}", interval.percent),
                  fmt::format("Within the {}% interval", interval.percent),
                  [&](auto own, double observed) {
                      return observed >= quantile_at(own, interval.lower) &&
                                     observed <= quantile_at(own, interval.upper)
                                 ? 1.0
                                 : 0.0;
                  })
            .type = ColumnType::boolean;
    }
    return table;
}

std::vector<double> Forecast::mean_scores(const Table& days) const {
    // Over the reports of one column of the data, or of all if none is named.
    const auto mean_of = [&](const std::string& score, std::string_view column = {}) {
        const Column& cells = *days.find(score);
        double sum = 0;
        double count = 0;
        for (std::size_t row = 0; row < targets_.size(); ++row) {
            if (!cells.is_empty(row) &&
                (column.empty() || targets_[row].series->column == column)) {
                sum += cells.numbers[row];
                ++count;
            }
        }
        return sum / count;
    };
    std::vector<double> means;
    means.reserve(scored_.size() + covered_intervals.size());
    for (const std::string& column : scored_) {
        means.push_back(mean_of("wis", column));
    }
    for (std::size_t i = 0; !scored_.empty() && i < covered_intervals.size(); ++i) {
        means.push_back(mean_of(fmt::format("covered_{}", covered_intervals[i].percent)));
    }
    return means;
}

} // namespace cordon
