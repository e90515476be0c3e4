#include "study/stages/calibrate/posterior_tables.hpp"

#include "search/statistics.hpp"
#include "study/stages/headings.hpp"

#include <cordon/sdk/rows.hpp>

namespace cordon {
namespace {

constexpr std::size_t density_points = 64;

double on_own_scale(const search::Range& range, double value) {
    return range.log ? std::log(value) : value;
}

Column path_column() { return {.name = "path", .type = ColumnType::text, .title = "Fitted value"}; }

Table marginal_table(const PosteriorFit& fit, std::span<const std::string> names,
                     std::span<const Marginal> marginals) {
    Table table{"fit_values",
                {path_column(),
                 {.name = "value", .title = "Posterior mean"},
                 {.name = "value_se", .title = "Standard deviation"},
                 {.name = "value_lower", .title = "95% credible interval from"},
                 {.name = "value_upper", .title = "to"},
                 {.name = "median", .title = "Median"},
                 {.name = "rhat", .title = "R-hat"},
                 {.name = "ess", .title = "Effective draws"},
                 {.name = "ess_tail", .title = "Effective draws in the tails"},
                 {.name = "learned", .title = "Distance from the prior, 0 to 1"}}};
    for (std::size_t k = 0; k < names.size(); ++k) {
        const std::vector<double> draws = fit.posterior.draws.column(k);
        const std::vector<double>& sorted = marginals[k].posterior;
        const search::Mixing& mixing = fit.posterior.mixing[k];
        append_row(table, names[k],
                   {search::mean(draws),
                    fit.ranges[k].is_free() ? search::deviation(draws) : missing,
                    sorted_quantile(sorted, 0.025), sorted_quantile(sorted, 0.975),
                    sorted_quantile(sorted, 0.5), std::isinf(mixing.rhat) ? missing : mixing.rhat,
                    std::round(mixing.ess), std::round(mixing.ess_tail), marginals[k].learned()});
    }
    return table;
}

Table draw_table(const search::Posterior& posterior, std::span<const std::string> names,
                 const DrawLayout& layout) {
    Table table{"posterior",
                {{.name = "chain", .title = "Chain"}, {.name = "draw", .title = "Draw"}}};
    for (const std::string& name : names) {
        table.add({.name = name});
    }
    for (std::size_t row = 0; row < layout.written(); ++row) {
        const std::size_t chain = row / layout.written_per_chain;
        table.columns[0].numbers.push_back(static_cast<double>(chain + 1));
        table.columns[1].numbers.push_back(static_cast<double>(row % layout.written_per_chain + 1));
        for (std::size_t k = 0; k < names.size(); ++k) {
            table.columns[2 + k].numbers.push_back(posterior.draws[row * layout.stride][k]);
        }
    }
    return table;
}

/// The density of a sorted sample on its range's scale, by Epanechnikov's kernel. What the kernel
/// would put beyond a bound is reflected back.
class KernelDensity {
public:
    KernelDensity(const search::Range& range, std::vector<double> sorted)
        : places_(std::move(sorted)), min_(on_own_scale(range, range.min)),
          max_(on_own_scale(range, range.max)) {
        for (double& place : places_) {
            place = on_own_scale(range, place);
        }
        // Silverman's rule. The spread is that of the narrowest quarter of the sample, which is
        // 0.64 standard deviations of a normal law, so that separate modes are not blurred.
        const std::size_t quarter = places_.size() / 4;
        double narrowest = max_ - min_;
        for (std::size_t i = 0; i + quarter < places_.size(); ++i) {
            narrowest = std::min(narrowest, places_[i + quarter] - places_[i]);
        }
        width_ = std::max(2.34 * narrowest / 0.64 * std::pow(places_.size(), -0.2),
                          1e-12 * (max_ - min_));
    }

    double quantile(double level) const { return sorted_quantile(places_, level); }

    double operator()(double place) const {
        double sum = 0;
        for (const double image : {place, 2 * min_ - place, 2 * max_ - place}) {
            for (auto near = std::ranges::lower_bound(places_, image - width_);
                 near != places_.end() && *near < image + width_; ++near) {
                sum += 1 - (*near - image) * (*near - image) / (width_ * width_);
            }
        }
        return 0.75 * sum / (width_ * static_cast<double>(places_.size()));
    }

private:
    std::vector<double> places_;
    double min_;
    double max_;
    double width_ = 0;
};

Table density_table(std::span<const std::string> names, std::span<const Marginal> marginals) {
    Table table{"fit_densities",
                {path_column(),
                 {.name = "value", .title = "Value"},
                 {.name = "prior", .title = "Prior"},
                 {.name = "posterior", .title = "Posterior"},
                 {.name = "log_scale",
                  .type = ColumnType::boolean,
                  .title = "Densities are of the logarithm"}}};
    for (std::size_t k = 0; k < names.size(); ++k) {
        const search::Range& range = marginals[k].range;
        if (!range.is_free()) {
            continue;
        }
        const KernelDensity prior(range, marginals[k].prior);
        const KernelDensity posterior(range, marginals[k].posterior);
        // The posterior's central 99%, and a margin in which to see where the prior goes.
        const double margin = (posterior.quantile(0.95) - posterior.quantile(0.05)) / 2;
        const double from =
            std::max(posterior.quantile(0.005) - margin, on_own_scale(range, range.min));
        const double to =
            std::min(posterior.quantile(0.995) + margin, on_own_scale(range, range.max));
        for (std::size_t i = 0; i < density_points; ++i) {
            const double place = std::lerp(from, to, static_cast<double>(i) / (density_points - 1));
            append_row(table, names[k],
                       {range.log ? std::exp(place) : place, prior(place), posterior(place),
                        range.log ? 1.0 : 0.0});
        }
    }
    return table;
}

Table mode_table(const search::Posterior& posterior, std::span<const std::string> names) {
    Table table{"fit_modes",
                {path_column(),
                 {.name = "mode", .title = "Mode"},
                 {.name = "share", .title = "Share of the draws"},
                 {.name = "value", .title = "Mean"},
                 {.name = "value_se", .title = "Standard deviation"}}};
    for (double number = 0; const std::vector<std::size_t>& members : posterior.modes) {
        ++number;
        const double share =
            static_cast<double>(members.size()) / static_cast<double>(posterior.draws.size());
        for (std::size_t k = 0; k < names.size(); ++k) {
            const std::vector<double> values = posterior.values_in(members, k);
            append_row(table, names[k],
                       {number, share, search::mean(values), search::deviation(values)});
        }
    }
    return table;
}

} // namespace

Marginal::Marginal(const PosteriorFit& fit, std::size_t value)
    : range(fit.ranges[value]), prior(fit.prior.column(value)),
      posterior(fit.posterior.draws.column(value)) {
    std::ranges::sort(prior);
    std::ranges::sort(posterior);
}

double Marginal::learned() const {
    // Bins that hold equal parts of the two samples together resolve whichever is the narrower.
    constexpr int bins = 16;
    if (!range.is_free()) {
        return missing;
    }
    const auto share_of = [](std::size_t count, const std::vector<double>& sample) {
        return static_cast<double>(count) / static_cast<double>(sample.size());
    };
    double distance = 0;
    double last_excess = 0;
    for (std::size_t i = 0, j = 0, bin = 1; i < prior.size() || j < posterior.size();) {
        ++(j == posterior.size() || (i < prior.size() && prior[i] < posterior[j]) ? i : j);
        if (share_of(i, prior) + share_of(j, posterior) >= 2.0 * static_cast<double>(bin) / bins) {
            const double excess = share_of(j, posterior) - share_of(i, prior);
            distance += std::abs(excess - std::exchange(last_excess, excess)) / 2;
            ++bin;
        }
    }
    return distance;
}

std::vector<Table> posterior_tables(const PosteriorFit& fit, std::span<const std::string> names,
                                    const DrawLayout& layout) {
    std::vector<Marginal> marginals;
    marginals.reserve(names.size());
    for (std::size_t k = 0; k < names.size(); ++k) {
        marginals.emplace_back(fit, k);
    }
    std::vector<Table> tables{marginal_table(fit, names, marginals),
                              draw_table(fit.posterior, names, layout),
                              density_table(names, marginals)};
    if (fit.posterior.modes.size() > 1) {
        tables.push_back(mode_table(fit.posterior, names));
    }
    return tables;
}

std::vector<Outline> posterior_outlines(std::size_t values, const DrawLayout& layout) {
    return {{"fit_values", values, 10},
            {"posterior", layout.written(), 2 + values},
            {"fit_densities", density_points * values, 5},
            {"fit_modes", 2 * values, 5}};
}

} // namespace cordon
