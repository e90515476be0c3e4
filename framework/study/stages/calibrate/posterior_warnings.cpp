// The reasons not to trust a posterior.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "search/statistics.hpp"
#include "study/stages/calibrate/posterior_tables.hpp"
#include "study/stages/calibrate/warnings.hpp"

#include <cordon/sdk/rows.hpp>

#include <fmt/format.h>

namespace cordon {
namespace {

using search::Mixing;

void warn_of_mixing(const search::Posterior& posterior, const PosteriorSetting& setting,
                    Notes& notes) {
    if (posterior.converged()) {
        return;
    }
    const auto worst = std::ranges::max_element(posterior.mixing, {}, &Mixing::shortfall);
    const std::string& name =
        setting.names[static_cast<std::size_t>(worst - posterior.mixing.begin())];
    const std::string reason =
        !setting.only_row ? "the chains disagree on " + name
        : worst->rhat >= Mixing::most_rhat
            ? fmt::format("the chains disagree on {}, whose R-hat is {:.3f} and should be under {}",
                          name, worst->rhat, Mixing::most_rhat)
            : fmt::format("{} has only {:.0f} effective draws, and should have over {}", name,
                          std::min(worst->ess, worst->ess_tail), Mixing::least_ess);
    notes.warn(fmt::format(
        "The fit has not converged within its budget of runs: {}. Do not rely on its intervals. "
        "Raise calibrate.evaluations to {:.0f} or more, give priors or tighter bounds to the "
        "values "
        "that trade off, or give \"scale: log\" to those that span powers of ten.",
        reason, std::max(5 * setting.budget, posterior.particles > 0 ? 1e5 : 1e6)));
}

void warn_of_modes(const search::Posterior& posterior, const PosteriorSetting& setting,
                   Notes& notes) {
    if (posterior.modes.size() < 2) {
        return;
    }
    const auto telling =
        std::span(posterior.apart_in).first(std::min<std::size_t>(posterior.apart_in.size(), 3));
    std::vector<std::string> modes;
    for (const std::vector<std::size_t>& members : posterior.modes) {
        std::vector<std::string> values;
        for (const std::size_t k : telling) {
            values.push_back(fmt::format("{} = {:.4g}", setting.names[k],
                                         search::mean(posterior.values_in(members, k))));
        }
        modes.push_back(fmt::format("{}% of the draws near {}",
                                    (100 * members.size() + posterior.draws.size() / 2) /
                                        posterior.draws.size(),
                                    join(values)));
    }
    notes.warn(fmt::format(
        "The posterior has {} modes{}. {}Its mean lies between them and describes none; see "
        "fit_modes.csv. To rule one out, use the bounds, a prior or a further series.",
        modes.size(), setting.only_row ? fmt::format(": {}", fmt::join(modes, "; ")) : "",
        posterior.converged() ? "" : "Their shares are not to be trusted. "));
}

/// Whether the posterior is about as dense beside a bound as it is on average, or denser.
bool presses_on(const Marginal& marginal, bool is_min) {
    const auto distance = [&](double value) {
        const double share = marginal.range.share_of(value);
        return is_min ? share : 1 - share;
    };
    const double span = distance(sorted_quantile(marginal.posterior, is_min ? 0.95 : 0.05));
    return distance(sorted_quantile(marginal.posterior, is_min ? 0.08 : 0.92)) < span / 10;
}

void warn_of_marginals(const PosteriorFit& fit, const PosteriorSetting& setting, Notes& notes) {
    std::vector<std::string> untaught;
    for (std::size_t k = 0; k < setting.inputs.size(); ++k) {
        const Input& input = setting.inputs[k];
        const Marginal marginal(fit, k);
        if (!marginal.range.is_free()) {
            continue;
        }
        // Sampling alone gives 0.03. A normal law that narrows by a fifth gives 0.1.
        if (marginal.learned() < 0.1) {
            untaught.push_back(input.name);
            continue;
        }
        const double median = sorted_quantile(marginal.posterior, 0.5);
        if (fit.has_law[k] && (median < sorted_quantile(marginal.prior, 0.002) ||
                               median > sorted_quantile(marginal.prior, 0.998))) {
            notes.warn(
                fmt::format("The data and the prior disagree on {}: most of its posterior lies "
                            "in the last 0.2% of its prior. Check the prior's unit, and the model.",
                            input.name));
        }
        for (const bool is_min : {true, false}) {
            const double bound = is_min ? marginal.range.min : marginal.range.max;
            // Zero, the 1 of a share and the end of the input's own range are no choice of the
            // user's.
            const bool is_natural = bound == 0 ||
                                    bound == (is_min ? input.range.minimum : input.range.maximum) ||
                                    (bound == 1 && marginal.range.min == 0);
            if (!is_natural && presses_on(marginal, is_min)) {
                notes.warn(fmt::format(
                    "The posterior of {} presses on its {}, {}, so that bound shapes the "
                    "result. Widen it{}, unless values beyond it are impossible.",
                    input.name, is_min ? "min" : "max", format_number(bound),
                    fit.has_law[k] ? ", and its prior if that ends there" : ""));
            }
        }
    }
    warn_of_untaught(untaught, notes);
}

void warn_of_mean(const Fit& fit, const PosteriorSetting& setting, Notes& notes) {
    if (setting.draws_are_used || search::count_free(fit.estimate->law.ranges) == 0) {
        return;
    }
    const std::string remedy =
        " To carry the whole posterior into them, add: uncertainty: {draw: fitted}";
    const std::string runs = setting.is_stochastic ? "replicates" : "one run";
    if (fit.estimate->log_likelihood >=
        std::ranges::min(fit.posterior->posterior.log_likelihoods)) {
        notes.note("The metrics come from " + runs + ", at the posterior's mean." + remedy);
    } else {
        notes.warn("The metrics and the trajectory come from " + runs +
                   " at the posterior's mean, which fits the data "
                   "worse than any draw, since the posterior is curved or has several modes." +
                   remedy);
    }
}

} // namespace

void warn_of_posterior(const Fit& fit, const PosteriorSetting& setting, Notes& notes) {
    warn_of_mixing(fit.posterior->posterior, setting, notes);
    warn_of_modes(fit.posterior->posterior, setting, notes);
    warn_of_marginals(*fit.posterior, setting, notes);
    warn_of_mean(fit, setting, notes);
}

} // namespace cordon
