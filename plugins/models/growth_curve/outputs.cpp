#include "outputs.hpp"

#include <algorithm>
#include <cmath>
#include <string>

namespace cordon::curves {
namespace {

/// K of the first `waves` waves, or NaN if the curve has fewer.
double level_after(const GrowthCurve& curve, std::size_t waves) {
    if (waves == 0 || waves > curve.waves.size()) {
        return missing;
    }
    double level = 0;
    for (std::size_t i = 0; i < waves; ++i) {
        level += curve.waves[i].size;
    }
    return level;
}

/// Two waves always have their columns, so that a scenario can name them for any region.
std::size_t waves_shown(const Outcome& outcome) {
    return std::max<std::size_t>(2, outcome.fit.curve.waves.size());
}

void add_parameters(ResultRow& row, const Counts& counts, const Outcome& outcome) {
    const CurveFit& fit = outcome.fit;
    const auto add = [&](const std::string& name, double value, std::size_t place,
                         const std::string& title, const std::string& unit) {
        const bool known = !std::isnan(value) && place < fit.errors.size();
        row.number(name, value, title, unit);
        row.number(name + "_se", known ? fit.errors[place] : missing, "Standard error of " + name,
                   unit);
    };
    const std::size_t waves = fit.curve.waves.size();
    for (std::size_t i = 0; i < waves_shown(outcome); ++i) {
        const std::string n = std::to_string(i + 1);
        const Sigmoid wave = i < waves ? fit.curve.waves[i] : Sigmoid{missing, missing, missing};
        add("K" + n, level_after(fit.curve, i + 1), 3 * i, "Total after wave " + n, counts.unit);
        add("r" + n, wave.rate, 3 * i + 1, "Rate of wave " + n, "per day");
        add("tau" + n, wave.tau, 3 * i + 2, "Own peak of wave " + n, "days from the first");
    }
    add("delta", waves > 0 ? fit.curve.delta : missing, 3 * waves, "Shape", "");
}

void add_moments(ResultRow& row, const Counts& counts, const Outcome& outcome) {
    for (std::size_t i = 0; i < waves_shown(outcome); ++i) {
        const std::string n = std::to_string(i + 1);
        const KeyMoments wave = i < outcome.moments.size() ? outcome.moments[i] : KeyMoments{};
        row.date("acceleration" + n, counts.daily, wave.acceleration, "Fastest rise of wave " + n);
        row.date("peak" + n, counts.daily, wave.peak, "Peak of wave " + n);
        row.date("deceleration" + n, counts.daily, wave.deceleration, "Fastest fall of wave " + n);
    }
}

void add_reproduction(ResultRow& row, const Counts& counts, const Outcome& outcome) {
    const std::size_t waves = outcome.fit.curve.waves.size();
    for (std::size_t i = 0; i < waves_shown(outcome); ++i) {
        const std::string n = std::to_string(i + 1);
        double highest = missing;
        double lowest = missing;
        if (i < waves) {
            const std::size_t end = i + 1 < waves ? outcome.splits[i] : counts.days();
            for (std::size_t day = i == 0 ? 0 : outcome.splits[i - 1];
                 day < std::min(end, counts.days()); ++day) {
                const double r = outcome.reproduction[day];
                // For the first wave R0 is its first R, not its highest, which could belong to the
                // rise of the next wave.
                highest = i == 0 && !std::isnan(highest) ? highest : std::fmax(highest, r);
                lowest = std::fmin(lowest, r);
            }
            if (std::isnan(highest)) {
                row.remark("too few " + counts.what + " in wave " + n + " for R");
            }
        }
        row.number("R0_wave" + n, highest, "R at the outset of wave " + n).reference = 1;
        row.number("R_min_wave" + n, lowest, "Lowest R in wave " + n).reference = 1;
    }
}

Column series(std::string name, std::vector<double> values, std::string title, std::string unit,
              Role role, std::string subject = {}) {
    return {.name = std::move(name),
            .numbers = std::move(values),
            .title = std::move(title),
            .unit = std::move(unit),
            .role = role,
            .subject = std::move(subject)};
}

} // namespace

void add_columns(ResultRow& row, const Counts& counts, const Outcome& outcome) {
    const GrowthCurve& curve = outcome.fit.curve;
    const bool fitted = !curve.waves.empty();
    add_parameters(row, counts, outcome);
    const double first = level_after(curve, 1);
    const double second = level_after(curve, 2);
    row.number("efficiency", first / second, "Efficiency, K1 / K2").role = Role::main;
    row.number("excess", second - first, "Excess, K2 - K1", counts.unit);
    row.number("total", fitted ? outcome.total[counts.days() - 1] : missing,
               "Fitted total on the last day", counts.unit)
        .role = Role::main;
    row.number("forecast", fitted ? outcome.total[outcome.days - 1] : missing,
               "Total at the end of the forecast", counts.unit);
    row.number("final_size", level_after(curve, curve.waves.size()), "Total after all waves",
               counts.unit);
    row.date("window_start", counts.daily, fitted ? 0 : Day(), "First day fitted");
    row.date("window_end", counts.daily, fitted ? counts.days() - 1 : Day(), "Last day fitted");
    add_moments(row, counts, outcome);
    add_reproduction(row, counts, outcome);
}

void add_cautions(ResultRow& row, const Counts& counts, const Outcome& outcome) {
    const CurveFit& fit = outcome.fit;
    if (fit.curve.waves.empty()) {
        return;
    }
    if (!fit.converged) {
        row.remark("the fit did not converge");
    }
    for (const std::string& name : fit.at_bound) {
        row.remark(name + " is at a bound");
    }
    if (fit.errors.empty()) {
        row.remark("the data do not determine every parameter, so there are no standard errors");
    }
    for (std::size_t i = 0; i < fit.curve.waves.size(); ++i) {
        const std::string wave = "wave " + std::to_string(i + 1);
        const Sigmoid& own = fit.curve.waves[i];
        const KeyMoments& moments = outcome.moments[i];
        if (own.size <= 0) {
            row.remark(wave + " has no positive size under these bounds");
        } else if (own.tau > static_cast<double>(counts.days() - 1)) {
            row.remark(wave + " peaks beyond the data, so its size is an extrapolation");
        } else if (own.tau < 1) {
            row.remark(wave + " peaks before the data");
        } else if (!moments.peak) {
            row.remark(wave + " is a shoulder of another, with no peak of its own");
        } else if (!moments.acceleration || !moments.deceleration) {
            row.remark(wave + (moments.acceleration ? " falls fastest years after the data"
                                                    : " rises fastest before the data"));
        }
    }
}

Table curve_table(const Counts& counts, const Outcome& outcome) {
    const GrowthCurve& curve = outcome.fit.curve;
    std::vector<double> reported = counts.cumulative;
    std::vector<double> ahead(outcome.days);
    for (std::size_t day = 0; day < outcome.days; ++day) {
        ahead[day] = day < counts.days() ? 0 : 1;
        if (day < counts.days() && !counts.reported[day]) {
            reported[day] = missing;
        }
    }
    Table table{"curve", {counts.daily.time_column(outcome.days)}};
    table.add({"is_forecast", ColumnType::boolean, std::move(ahead), {}, "Beyond the data"});
    for (const bool daily : {false, true}) {
        const std::string prefix = daily ? "daily_" : "";
        const std::string fitted = prefix + "fitted";
        const std::string unit = daily ? counts.daily_unit() : counts.unit;
        table.add(series(prefix + "observed", daily ? counts.daily.values : reported, "Reported",
                         unit, Role::observed, fitted));
        table.add(series(fitted, daily ? outcome.daily : outcome.total,
                         (daily ? "Daily " : "Total ") + counts.what + ", fitted", unit,
                         Role::main));
        for (std::size_t i = 0; i < curve.waves.size(); ++i) {
            const std::string n = std::to_string(i + 1);
            std::vector<double> own(outcome.days);
            for (std::size_t day = 0; day < own.size(); ++day) {
                const Course at = course_of(curve.waves[i], curve.delta, static_cast<double>(day));
                own[day] = daily ? at.daily : at.total;
            }
            table.add(series(prefix + "wave" + n, std::move(own), "Wave " + n + " alone", unit,
                             Role::part, fitted));
        }
    }
    table.add(series("R", outcome.reproduction, "Reproduction number", "", Role::main)).reference =
        1;
    for (Column& column : table.columns) {
        column.resize(outcome.days);
    }
    return table;
}

} // namespace cordon::curves
