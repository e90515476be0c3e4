#include "search/fit/estimate.hpp"

#include "search/sobol.hpp"
#include "search/unit_problem.hpp"

#include <numeric>
#include <utility>

namespace cordon::search {
namespace {

/// The problem of minimising the cost, at the noise that the likelihood has.
Problem cost_problem(const FitProblem& problem) {
    const auto evaluate = [&problem](const Points& points, std::span<Score> scores) {
        const std::size_t batch = problem.batch_size();
        for (std::size_t first = 0; first < points.size(); first += batch) {
            const Points predictions =
                problem.predictions(points.part(first, std::min(batch, points.size() - first)));
            for (std::size_t i = 0; i < predictions.size(); ++i) {
                scores[first + i].objective =
                    problem.cost(problem.likelihood, points[first + i], predictions[i]);
            }
        }
    };
    return {problem.ranges, evaluate};
}

/// Adds an ascent at the best point of a global search, unless every run fails.
void add_global_start(FitProblem& problem, MinimizeOptions options, std::vector<Ascent>& ascents) {
    Minimum found = minimize(cost_problem(problem), options);
    if (found.score.failed()) {
        return;
    }
    // Under a k far from the one assumed so far, another basin may be the deepest.
    if (problem.likelihood.adapt(Ascent(problem, found.point).predicted) > 1 &&
        problem.likelihood.fits_dispersion()) {
        options.start = found.point;
        found = minimize(cost_problem(problem), options);
    }
    // A simplex only creeps up on a bound.
    for (std::size_t i = 0; i < found.point.size(); ++i) {
        const Range& range = problem.ranges[i];
        double& value = found.point[i];
        const double nearest = range.share_of(value) < 0.5 ? range.min : range.max;
        value = std::abs(value - nearest) <= 1e-10 * std::abs(nearest) ? nearest : value;
    }
    ascents.emplace_back(problem, found.point);
}

/// Adds an ascent at the best point of each of several small scans. A global search puts all its
/// effort into the basin that looks best at first; these starts are independent of one another.
void add_scattered_starts(const FitProblem& problem, const MinimizeOptions& options,
                          std::vector<Ascent>& ascents) {
    constexpr std::size_t scan_size = 32;
    // A climb takes about 500 runs, so together they cost about as much as the global search.
    const std::size_t count = std::clamp<std::size_t>(options.evaluations / 500, 6, 64);
    Points scans = sobol_points(problem.ranges.size(), count * scan_size, options.seed);
    // Bounds from 0 are often wide by powers of ten. So in every third scan, the lower half of such
    // a range is stretched over twelve of them.
    for (std::size_t row = 0; row < scans.size(); ++row) {
        for (std::size_t i = 0; row / scan_size % 3 == 2 && i < problem.ranges.size(); ++i) {
            const Range& range = problem.ranges[i];
            double& share = scans[row][i];
            if (!range.log && range.min >= 0 && range.min < 1e-3 * range.max) {
                share = share < 0.5 ? std::pow(1e-12, 1 - 2 * share) : 2 * share - 1;
            }
        }
    }
    const Points points = values_at(problem.ranges, scans);
    std::vector<Score> scores(points.size());
    cost_problem(problem).evaluate(points, scores);
    for (std::size_t first = 0; first < scores.size(); first += scan_size) {
        const auto scan = std::span(scores).subspan(first, scan_size);
        if (const auto best = std::ranges::min_element(scan, better); !best->failed()) {
            ascents.emplace_back(
                problem, points.copy(first + static_cast<std::size_t>(best - scan.begin())));
        }
    }
}

/// Whether two ascents reached one maximum. Where data have no noise, the solver's error alone
/// moves the log-likelihood by whole units, so equal predictions count as well.
bool agree(const Ascent& one, const Ascent& other) {
    const double size = squared_distance(one.predicted, Point(one.predicted.size()));
    return std::abs(one.cost - other.cost) < 0.25 ||
           squared_distance(one.predicted, other.predicted) <= 1e-10 * size;
}

/// The best of the other ascents' ends that the normal law around the estimate misjudges.
std::optional<SecondMode> second_mode(const Estimate& best, std::span<const Ascent> ascents) {
    // Likelihood ratios of 20 and 22,000: Kass and Raftery (1995) call the first strong evidence.
    constexpr double rival_gap = 3;
    constexpr double widest_gap = 10;
    for (const Ascent& other : ascents.subspan(1)) {
        const double gap = other.cost - ascents.front().cost;
        SecondMode mode{other.point, -other.likelihood.cost(other.predicted), {}, gap < rival_gap};
        // A climb that was given up is no mode, but close to the best it still belies the errors.
        const bool counts = mode.is_rival || (gap < widest_gap && other.gain < 1e-3);
        for (std::size_t i = 0; counts && i < best.point.size(); ++i) {
            const Range& range = best.law.ranges[i];
            const double apart =
                (range.share_of(other.point[i]) - best.law.mean[i]) * range.stretch(best.point[i]);
            // So many standard errors away, the normal law expects a gap of half their square.
            const double errors = apart / best.standard_errors[i];
            if (errors * errors / 2 > 2 * gap + rival_gap &&
                std::abs(apart) > 1e-3 * std::abs(best.point[i])) {
                mode.differing.push_back(i);
            }
        }
        if (!mode.differing.empty()) {
            return mode;
        }
    }
    return std::nullopt;
}

/// The effective number of values: Spiegelhalter et al. (2002), JRSS B 64:583.
std::size_t count_fitted(const FitProblem& problem, const Ascent& best) {
    const std::size_t free = count_free(problem.ranges);
    if (problem.priors.is_flat()) {
        return free;
    }
    const std::vector<double> shares = covariance_at(problem, best, 0).prior_shares;
    const double fitted =
        static_cast<double>(free) - std::accumulate(shares.begin(), shares.end(), 0.0);
    const auto most = static_cast<double>(std::min(free, problem.likelihood.observed().size() - 1));
    return static_cast<std::size_t>(std::fmin(std::fmax(std::round(fitted), 0), most));
}

/// The estimate at a maximum, with what Fisher's information says of its errors.
Estimate conclude(const FitProblem& problem, const Ascent& best) {
    // Factors by which not knowing the other values inflates a value's variance. The first is a
    // multiple correlation of 0.9975; at the second the slopes' own error decides the variance.
    constexpr double entangled_above = 200;
    constexpr double open_above = 1e7;
    constexpr double untaught_above = 0.9; // The data narrow such a prior by under 5%.
    const std::size_t size = best.point.size();
    const std::size_t fitted = count_fitted(problem, best);
    Estimate result{best.point, best.predicted, -best.likelihood.cost(best.predicted),
                    best.likelihood.assess(best.predicted, fitted)};
    Covariance covariance = covariance_at(problem, best, fitted);
    bool vague = false;
    for (std::size_t i = 0; i < size; ++i) {
        const Range& range = problem.ranges[i];
        const double variance = covariance.variances[i];
        const double inflation = covariance.inflations[i];
        const bool open = inflation == 0 || inflation > open_above;
        const bool spans_range = std::sqrt(variance) > 0.5;
        result.standard_errors.push_back(open ? missing
                                              : std::sqrt(variance) * range.stretch(best.point[i]));
        if (inflation > entangled_above) {
            result.entangled.push_back(i);
            vague = vague || open || spans_range ||
                    result.standard_errors[i] > 0.5 * std::abs(best.point[i]);
        } else if (spans_range && range.is_free()) {
            result.loose.push_back(i);
        }
        if (problem.priors.has_law(i) && (open || covariance.prior_shares[i] > untaught_above)) {
            result.untaught.push_back(i);
        }
        result.law.mean.push_back(range.share_of(best.point[i]));
    }
    // Ample data tell apart even values that are closely correlated.
    if (!vague) {
        result.entangled.clear();
    }
    result.fitted = fitted;
    result.has_priors = !problem.priors.is_flat();
    result.law.ranges = problem.ranges;
    result.law.factor = std::move(covariance.bounded_factor);
    return result;
}

} // namespace

std::optional<Estimate> estimate(FitProblem problem, const MinimizeOptions& options) {
    // Gains in the log-likelihood: enough to tell maxima apart, and then for the printed digits.
    constexpr double rough = 1e-4;
    constexpr double fine = 1e-9;
    constexpr std::uint64_t most_rounds = 3;
    std::vector<Ascent> ascents;
    bool confirmed = count_free(problem.ranges) == 0;
    if (confirmed) {
        Point held(problem.ranges.size());
        std::ranges::transform(problem.ranges, held.begin(), &Range::min);
        ascents.emplace_back(problem, held).gain = 0;
        if (std::isnan(ascents.front().cost)) {
            return std::nullopt;
        }
    }
    for (std::uint64_t round = 0; round < most_rounds && !confirmed; ++round) {
        // Only the first round knows the scenario's own values, so that the others are independent.
        const MinimizeOptions own{options.seed + (round << 54U), options.evaluations,
                                  round == 0 ? options.start : Point{}};
        const std::size_t first = ascents.size();
        add_global_start(problem, own, ascents);
        add_scattered_starts(problem, own, ascents);
        if (ascents.empty()) {
            return std::nullopt;
        }
        climb(problem, std::span(ascents).subspan(first), rough);
        std::ranges::stable_sort(ascents, {}, &Ascent::cost);
        climb(problem, std::span(ascents).first(1), fine);
        confirmed = ascents.size() > 1 && agree(ascents[0], ascents[1]);
    }
    Estimate result = conclude(problem, ascents.front());
    result.confirmed = confirmed;
    result.still_gaining = ascents.front().gain > 100 * rough;
    result.second_mode = second_mode(result, ascents);
    return result;
}

} // namespace cordon::search
