#include "study/stages/calibrate/prediction.hpp"

#include "core/team.hpp"
#include "search/fit/predictive.hpp"
#include "search/sobol.hpp"
#include "search/unit_problem.hpp"

#include <boost/math/distributions/chi_squared.hpp>

#include <algorithm>
#include <array>
#include <iterator>

namespace cordon {
namespace {

constexpr std::array band_levels{0.05, 0.5, 0.95};
/// With these, the ends of a band have an error of about 2% of its half width.
constexpr std::size_t band_samples = 4096;

/// A thousand runs, unless each has so many metrics that together they would not fit in memory.
std::size_t affordable_runs(std::size_t metrics) {
    constexpr std::size_t most_cells = 8'000'000; // 64 MB.
    return std::clamp<std::size_t>(most_cells / metrics, 32, 1024);
}

/// The free noises of an estimate follow its values.
search::Point with_noises(search::Point values, const search::FitProblem& problem,
                          const search::Estimate& estimate) {
    for (const search::FreeNoise& noise : problem.likelihood.free_noises()) {
        values.push_back(estimate.series[noise.series].noise);
    }
    return values;
}

/// Where the likelihood has a curved ridge, the normal distribution strays from it to values that
/// the data rule out, and bands from those would be far too wide. So only the draws within the
/// likelihood's own 99.9% confidence region are kept.
DrawnRuns runs_around(const search::Estimate& estimate, search::FitProblem problem,
                      std::size_t metrics, std::uint64_t seed, double& sound_share) {
    const std::size_t size = estimate.point.size();
    const search::Points levels = search::sobol_points(size, affordable_runs(metrics), seed);
    search::Points values(size + problem.likelihood.free_noises().size());
    for (std::size_t draw = 0; draw < levels.size(); ++draw) {
        values.push_back(with_noises(estimate.law.at(levels[draw]), problem, estimate));
    }
    DrawnRuns runs{values, problem.predictions(leading_values(values, size))};
    problem.likelihood.adapt(estimate.predicted);
    const boost::math::chi_squared twice_the_loss(
        static_cast<double>(search::count_free(problem.ranges)));
    const double most_cost = problem.cost(problem.likelihood, estimate.point, estimate.predicted) +
                             boost::math::quantile(twice_the_loss, 0.999) / 2;
    runs.retain([&](std::size_t run) {
        return problem.cost(problem.likelihood, values[run].first(size), runs.predicted[run]) <=
               most_cost;
    });
    sound_share = static_cast<double>(runs.values.size()) / static_cast<double>(levels.size());
    return runs;
}

std::vector<std::size_t> find_not_shares(const Observations& observations,
                                         const search::FitProblem& problem, std::uint64_t seed) {
    constexpr std::size_t probes = 32;
    std::vector<std::size_t> found;
    std::optional<search::Points> probed;
    std::size_t first = 0;
    for (std::size_t index = 0; index < observations.series().size(); ++index) {
        const ObservedSeries& series = observations.series()[index];
        if (series.noise.law == search::ErrorLaw::binomial) {
            if (!probed) {
                probed = problem.predictions(search::values_at(
                    problem.ranges, search::sobol_points(problem.ranges.size(), probes, seed)));
            }
            std::size_t above = 0;
            for (std::size_t run = 0; run < probes; ++run) {
                above +=
                    std::ranges::any_of((*probed)[run].subspan(first, series.observations.size()),
                                        [](double chance) { return chance > 1.001; })
                        ? 1
                        : 0;
            }
            if (above > probes / 4) {
                found.push_back(index);
            }
        }
        first += series.observations.size();
    }
    return found;
}

} // namespace

search::Points affordable_draws(const search::Points& draws, std::size_t metrics) {
    const std::size_t count = std::min(draws.size(), affordable_runs(metrics));
    search::Points some(draws.dimensions());
    for (std::size_t draw = 0; draw < count; ++draw) {
        some.push_back(draws[draw * draws.size() / count]);
    }
    return some;
}

search::Points leading_values(const search::Points& draws, std::size_t count) {
    search::Points values(count);
    for (std::size_t draw = 0; draw < draws.size(); ++draw) {
        values.push_back(draws[draw].first(count));
    }
    return values;
}

void DrawnRuns::append(std::span<const double> shared, const search::Points& runs) {
    for (std::size_t run = 0; run < runs.size(); ++run) {
        values.push_back(shared);
        predicted.push_back(runs[run]);
    }
}

search::Points DrawnRuns::bands(std::span<const ObservedSeries> series, std::size_t samples,
                                std::uint64_t seed, Workers& workers) const {
    return quantiles(series, band_levels, samples, seed, workers);
}

void DrawnRuns::retain(const std::function<bool(std::size_t)>& keep) {
    DrawnRuns kept{search::Points(values.dimensions()), search::Points(predicted.dimensions())};
    for (std::size_t run = 0; run < values.size(); ++run) {
        if (std::ranges::all_of(predicted[run], [](double y) { return std::isfinite(y); }) &&
            (!keep || keep(run))) {
            kept.values.push_back(values[run]);
            kept.predicted.push_back(predicted[run]);
        }
    }
    *this = std::move(kept);
}

search::Points DrawnRuns::quantiles(std::span<const ObservedSeries> series,
                                    std::span<const double> levels, std::size_t samples,
                                    std::uint64_t seed, Workers& workers) const {
    std::size_t reports = 0;
    std::size_t free_noise = values.dimensions();
    for (const ObservedSeries& one : series) {
        reports += one.observations.size();
        free_noise -= one.noise.is_fitted() ? 1 : 0;
    }
    search::Points found(levels.size(), reports);
    std::size_t predicted_noise = reports;
    std::size_t first = 0;
    for (const ObservedSeries& one : series) {
        const std::vector<double> noises = one.noise.is_fitted() ? values.column(free_noise++)
                                           : one.noise.is_predicted
                                               ? predicted.column(predicted_noise++)
                                               : std::vector(values.size(), one.noise.given);
        const auto each = share_each(workers, one.observations.size(), [&](std::size_t index) {
            const search::Predictive law{one.noise.law, predicted.column(first + index), noises,
                                         one.observations[index].trials};
            return law.quantiles(levels, samples, seed);
        });
        for (std::size_t index = 0; index < each.size(); ++index) {
            std::ranges::copy(each[index], found[first + index].begin());
        }
        first += one.observations.size();
    }
    return found;
}

Prediction predict_reports(const Observations& observations, const search::FitProblem& problem,
                           const search::Estimate& estimate, const search::Points* posterior,
                           std::uint64_t seed, Workers& workers) {
    const std::size_t metrics = observations.metrics().size();
    Prediction prediction;
    DrawnRuns runs{search::Points(0), search::Points(0)};
    if (posterior != nullptr) {
        runs.values = affordable_draws(*posterior, metrics);
        runs.predicted = problem.predictions(leading_values(runs.values, problem.ranges.size()));
        runs.retain();
    } else if (search::count_free(problem.ranges) > 0) {
        runs = runs_around(estimate, problem, metrics, seed, prediction.sound_share);
    }
    if (runs.values.empty()) {
        const search::Point best = with_noises(estimate.point, problem, estimate);
        runs = {search::Points(best.size()), search::Points(estimate.predicted.size())};
        runs.values.push_back(best);
        runs.predicted.push_back(estimate.predicted);
    }
    prediction.bands = runs.bands(observations.series(), band_samples, seed, workers);
    prediction.draws = std::move(runs.values);
    prediction.not_shares = find_not_shares(observations, problem, seed);
    return prediction;
}

Outline course_outline(const Observations& observations) {
    const std::size_t series = observations.series().size();
    return {"fit", observations.count() / series, 2 + 6 * series};
}

Table course_table(const Observations& observations, std::span<const double> fitted_values,
                   const Prediction& prediction, double start_date) {
    std::vector<double> days;
    for (const ObservedSeries& series : observations.series()) {
        std::ranges::transform(series.observations, std::back_inserter(days), &Observation::day);
    }
    std::ranges::sort(days);
    days.erase(std::unique(days.begin(), days.end()), days.end());

    Table table{"fit", {{.name = "day", .numbers = days, .title = "Day"}}};
    if (!std::isnan(start_date)) {
        for (double& day : table.add({"date", ColumnType::date, days, {}, "Date"}).numbers) {
            day += start_date;
        }
    }
    std::size_t first = 0;
    for (const ObservedSeries& series : observations.series()) {
        // `cell` is given a report, and its place among those of all the series.
        const auto add = [&](const char* suffix, std::string title, Role role, auto cell) {
            Column column{.name = series.name + suffix,
                          .numbers = std::vector(days.size(), missing),
                          .title = std::move(title),
                          .unit = std::string_view(suffix) == "_days" ? "days" : series.unit,
                          .role = role};
            if (role != Role::none && role != Role::main) {
                column.subject = series.name + "_fitted";
            }
            for (std::size_t place = first; const Observation& one : series.observations) {
                column.numbers[std::ranges::lower_bound(days, one.day) - days.begin()] =
                    cell(one, place++);
            }
            // A series of the user's keeps its name.
            if (role == Role::observed || role == Role::main ||
                std::ranges::count(observations.series(), column.name, &ObservedSeries::name) ==
                    0) {
                table.add(std::move(column));
            }
        };
        const auto band = [&](std::size_t level) {
            return [&, level](auto&, std::size_t place) { return prediction.bands[place][level]; };
        };
        add("", "Observed", Role::observed, [](auto& one, auto) { return one.value; });
        add("_fitted", series.name + ", fitted", Role::main,
            [&](auto& one, std::size_t place) { return one.trials * fitted_values[place]; });
        if (series.has_long_counts()) {
            add("_days", "Days that " + series.name + " covers", Role::none,
                [](auto& one, auto) { return one.days_covered; });
        }
        add("_q05", series.name + ", 5% quantile", Role::lower, band(0));
        add("_q50", series.name + ", median", Role::none, band(1));
        add("_q95", series.name + ", 95% quantile", Role::upper, band(2));
        first += series.observations.size();
    }
    return table;
}

} // namespace cordon
