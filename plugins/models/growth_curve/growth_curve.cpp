#include "common/citations.hpp"
#include "common/curves/serial_density.hpp"
#include "outputs.hpp"
#include "starts.hpp"

#include <cordon/sdk/analysis.hpp>

#include <array>

namespace cordon::curves {
namespace {

struct Family {
    const char* name;
    double delta; ///< NaN where it is fitted.
};

/// Richards comes last, as it starts from the fits of its two special cases.
constexpr std::array families{Family{"logistic", 1}, Family{"gompertz", 0},
                              Family{"richards", missing}};
using Fits = std::array<CurveFit, families.size()>;

Sample sample_of(const Counts& counts) {
    Sample sample;
    for (std::size_t day = 0; day < counts.days(); ++day) {
        if (counts.reported[day]) {
            sample.days.push_back(static_cast<double>(day));
            sample.totals.push_back(counts.cumulative[day]);
        }
    }
    return sample;
}

/// Each family starts from the guesses, and from the fits of the families before it.
Fits fit_families(const Sample& sample, Constraints constraints, std::vector<GrowthCurve> guesses) {
    const Constraint given = constraints.delta;
    Fits fits;
    for (std::size_t i = 0; i < families.size(); ++i) {
        const double delta = families[i].delta;
        std::vector<GrowthCurve> starts;
        starts.reserve(guesses.size());
        for (const GrowthCurve& guess : guesses) {
            starts.push_back(std::isnan(delta) ? guess : reshape(guess, delta));
        }
        constraints.delta = std::isnan(delta) ? given : Constraint{delta, delta};
        fits[i] = fit_curve(sample, constraints, starts);
        guesses.push_back(fits[i].curve);
    }
    return fits;
}

/// The most waves for which there is a rise of the total for each parameter: three a wave, and two
/// more for the shape and the variance.
std::size_t identifiable_waves(const Sample& sample) {
    std::size_t rises = 0;
    double highest = 0;
    for (const double total : sample.totals) {
        rises += total > highest ? 1 : 0;
        highest = std::max(highest, total);
    }
    return rises < 2 ? 0 : (rises - 2) / 3;
}

class GrowthCurvePlugin {
public:
    static constexpr About about{
        "growth_curve", "Fits logistic, Gompertz or Richards curves to one or several waves.",
        cite::gallic_2022};
    static constexpr std::array settings{
        Setting{"series", Type::expression, "deaths", "The counts, daily or cumulative"},
        Setting{.name = "curve",
                .type = Type::text,
                .fallback = "best",
                .help = "The curve, or a list from which BIC chooses; `best` lists all three",
                .choices = "logistic|gompertz|richards|best",
                .shape = Shape::list},
        Setting{"waves", Type::integer, optional,
                "How many waves to fit. By default as many as the model `waves` finds",
                Range{1, most_waves}},
        Setting{"fix", Type::any, optional,
                "Parameters to hold, as {tau2: 2020-11-10}: K1, r1, tau1, K2, ... and delta"},
        Setting{"bounds", Type::any, optional, "Limits on parameters, as {K2: {max: 90000}}"},
        Setting{"initial", Type::any, optional,
                "Starting values, as {r1: 0.06}, in place of those read off the data"},
        Setting{"forecast", Type::integer, 28, "How far to extend the curve beyond the data",
                Range{0, 3650}, "days"},
        Setting{"rebase", Type::boolean, false, "Leave out what was counted before the period"},
        Setting{
            "r_from", Type::date, optional,
            "The first day with an R. By default a whole serial interval after the first count"},
        Setting{"r_above", Type::number, 1,
                "R is left out where the curve has fewer events than this, before any `per`",
                non_negative, "a day"},
        Setting{.name = "split",
                .type = Type::date,
                .fallback = optional,
                .help = "The last day on which R counts towards a wave, for each but the last. By "
                        "default the eves of the fitted curve's troughs",
                .shape = Shape::list},
        serial_interval_setting,
        normalize_setting,
        keep_mean_setting,
        cumulative_setting,
        per_setting,
        population_setting};

    explicit GrowthCurvePlugin(const Setup& setup)
        : setup_(setup), weights_(SerialWeights(setup).by_lag()) {
        for (const Value& curve : setup["curve"].items()) {
            for (std::size_t i = 0; i < families.size(); ++i) {
                wanted_[i] =
                    wanted_[i] || curve.text() == "best" || curve.text() == families[i].name;
            }
        }
        if (std::ranges::count(wanted_, true) == 0) {
            setup["curve"].refuse("no curve is named", "Write, for example: curve: best");
        }
        // Names and values are checked now, so that `cordon check` finds their faults.
        if (read_constraints(setup, Timeline{.origin = missing}).delta.given() && !wanted_.back()) {
            setup["curve"].refuse("only the Richards curve has a delta to set",
                                  "Write: curve: richards");
        }
        const std::vector<Value> splits = setup["split"].items();
        const bool one_fewer = setup["waves"].given() &&
                               setup["waves"].number() == static_cast<double>(splits.size() + 1);
        if (!splits.empty() && !(one_fewer && std::ranges::is_sorted(splits, {}, &Value::date))) {
            setup["split"].refuse(
                R"("split" needs a day between each two of the "waves", in order)",
                "Write, for example: waves: 2, split: 2020-08-07");
        }
    }

    std::vector<Table> estimate(const Table& input) const {
        ResultRow row;
        Counts counts = read_counts(setup_, input, row);
        const Fits fits = counts.days() > 0 ? fit_all(counts, row) : Fits{};
        std::size_t best = families.size();
        for (std::size_t i = 0; i < families.size(); ++i) {
            const bool eligible = wanted_[i] && std::isfinite(fits[i].bic);
            best = eligible && (best == families.size() || fits[i].bic < fits[best].bic) ? i : best;
        }
        const bool fitted = best < families.size();
        const Outcome outcome = fitted ? trace_fit(fits[best], counts) : Outcome{};
        const CurveFit& fit = outcome.fit;

        row.text("curve", fitted ? families[best].name : "", "Curve");
        row.number("waves", fitted ? static_cast<double>(fit.curve.waves.size()) : missing,
                   "Waves");
        add_cautions(row, counts, outcome);
        add_columns(row, counts, outcome);
        row.number("rss", fit.rss, "Residual sum of squares");
        row.number("bic", fit.bic, "BIC");
        for (std::size_t i = 0; i < families.size(); ++i) {
            if (wanted_[i] && std::ranges::count(wanted_, true) > 1) {
                const std::string name = families[i].name;
                row.number("bic_" + name, fits[i].bic, "BIC, " + name);
            }
        }
        row.number("converged", fitted ? static_cast<double>(fit.converged) : missing, "Converged")
            .type = ColumnType::boolean;
        return {std::move(row).finish(), curve_table(counts, outcome)};
    }

private:
    void rebase(Counts& counts, ResultRow& row) const {
        const double before = counts.cumulative.front() - counts.daily.values.front();
        if (setup_["rebase"].boolean()) {
            for (double& total : counts.cumulative) {
                total -= before;
            }
        } else if (before > 0.1 * counts.cumulative.back()) {
            row.remark("over a tenth of the total precedes the period (see \"rebase\")");
        }
    }

    Fits fit_all(Counts& counts, ResultRow& row) const {
        rebase(counts, row);
        const Sample sample = sample_of(counts);
        const std::vector<std::size_t> troughs = find_troughs(counts);
        Constraints constraints = read_constraints(setup_, counts.daily);
        const std::size_t identifiable = identifiable_waves(sample);
        const std::size_t waves =
            setup_["waves"].given()
                ? static_cast<std::size_t>(setup_["waves"].number())
                : std::max({std::min({troughs.size() + 1, identifiable, most_waves}),
                            constraints.waves.size(), std::size_t{1}});
        if (waves > identifiable) {
            row.remark(std::ranges::max(sample.totals) <= 0
                           ? "no " + counts.what + " in the period"
                           : "too few days with new " + counts.what + ": the fit needs " +
                                 std::to_string(3 * waves + 2));
            return {};
        }
        if (!setup_["waves"].given() && waves == most_waves && troughs.size() >= waves) {
            row.remark("the series has " + std::to_string(troughs.size() + 1) +
                       " waves, and a curve at most " + std::to_string(most_waves) +
                       ": fit a shorter period");
        }
        constraints.waves.resize(waves);

        Fits fits = fit_families(sample, constraints, starting_curves(counts, troughs, waves));
        if (std::ranges::none_of(fits,
                                 [](const CurveFit& fit) { return std::isfinite(fit.bic); })) {
            row.remark("the counts or the parameters are too large to compute with");
        }
        return fits;
    }

    Outcome trace_fit(const CurveFit& fit, const Counts& counts) const {
        const std::size_t days =
            counts.days() + static_cast<std::size_t>(setup_["forecast"].number());
        const auto day_of = [&](const Value& date, double later = 0) {
            return static_cast<std::size_t>(
                std::clamp(counts.daily.offset_of(date) + later, 0.0, static_cast<double>(days)));
        };
        // No data constrain the curve before the first count, so R starts a serial interval later.
        const Day onset = first_day(counts.cumulative, 0, days, [](double n) { return n > 0; });
        const std::size_t r_from = setup_["r_from"].given()
                                       ? day_of(setup_["r_from"])
                                       : onset.value_or(0) + weights_.size() - 1;
        const double least = setup_["r_above"].number() * counts.event;
        const Trace trace(fit.curve, days);
        Outcome outcome{fit,
                        days,
                        trace.total(),
                        trace.daily(),
                        trace.reproduction(weights_, r_from, least),
                        trace.key_moments(),
                        trace.troughs()};
        std::ranges::transform(setup_["split"].items(), outcome.splits.begin(),
                               [&](const Value& split) { return day_of(split, 1); });
        return outcome;
    }

    Setup setup_;
    std::vector<double> weights_;
    std::array<bool, families.size()> wanted_{};
};

} // namespace
} // namespace cordon::curves

CORDON_PLUGIN(cordon::curves::GrowthCurvePlugin)
