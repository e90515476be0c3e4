#include "search/fit/estimate.hpp"

#include "search/fit/information.hpp"

#include <cordon/sdk/error.hpp>

#include <utility>

namespace cordon::search {
namespace {

/// The change in a value for a unit change in its share of the range.
double stretch(const Range& range, double value) {
    return range.log ? value * (std::log(range.max) - std::log(range.min)) : range.max - range.min;
}

/// Works in shares of the ranges.
class Fitter {
public:
    explicit Fitter(FitProblem problem) : problem_(std::move(problem)) {}

    /// Returns false if every run fails.
    bool search(MinimizeOptions options) {
        if (!point_.empty()) {
            options.start = point_;
        }
        const auto evaluate = [&](const Points& points, std::span<Score> scores) {
            // Predictions are long, so only so many are held at a time.
            const std::size_t chunk =
                std::clamp<std::size_t>(4'000'000 / problem_.likelihood.observed().size(), 16, 256);
            for (std::size_t first = 0; first < points.size(); first += chunk) {
                const Points some = points.part(first, std::min(chunk, points.size() - first));
                const Points predictions = predict(some);
                for (std::size_t i = 0; i < some.size(); ++i) {
                    scores[first + i].objective = problem_.likelihood.cost(predictions[i]);
                }
            }
        };
        const Minimum found = minimize({problem_.ranges, evaluate}, options);
        if (found.score.failed()) {
            return false;
        }
        point_ = found.point;
        // A simplex only creeps up on a bound.
        for (std::size_t i = 0; i < point_.size(); ++i) {
            const Range& range = problem_.ranges[i];
            const double nearest = range.share_of(point_[i]) < 0.5 ? range.min : range.max;
            point_[i] =
                std::abs(point_[i] - nearest) <= 1e-10 * std::abs(nearest) ? nearest : point_[i];
        }
        Points best(point_.size());
        best.push_back(point_);
        predicted_ = predict(best).copy(0);
        return true;
    }

    double adapt() { return problem_.likelihood.adapt(predicted_); }

    /// Alternates steps in the values with new estimates of the noise, until neither gains.
    void polish() {
        constexpr int most_steps = 100;
        for (int steps = 0; steps < most_steps && improve(); ++steps) {
            adapt();
        }
    }

    Estimate conclude() const {
        const Likelihood& likelihood = problem_.likelihood;
        const std::size_t size = point_.size();
        const std::size_t fitted = count_free(problem_.ranges);
        Estimate result{point_, predicted_, -likelihood.cost(predicted_),
                        likelihood.assess(predicted_, fitted)};
        Information known = information();
        for (double& cell : known.matrix) {
            cell *= likelihood.shrinkage(fitted);
        }
        const std::vector<double> covariance = known.covariance(0);
        bool vague = false;
        for (std::size_t i = 0; i < size; ++i) {
            const double variance = covariance[i * (size + 1)];
            const double own = known.matrix[i * (size + 1)];
            // The factor by which not knowing the other values inflates this one's variance.
            const double inflation = variance * own;
            const bool open = own == 0 || inflation > 1e7;
            result.standard_errors.push_back(
                open ? missing : std::sqrt(variance) * stretch(problem_.ranges[i], point_[i]));
            if (inflation > 200) {
                result.entangled.push_back(i);
                vague = vague || open || variance > 0.25 ||
                        result.standard_errors[i] > 0.5 * std::abs(point_[i]);
            } else if (variance > 0.25 && problem_.ranges[i].is_free()) {
                result.loose.push_back(i);
            }
            result.law.mean.push_back(problem_.ranges[i].share_of(point_[i]));
        }
        // Ample data tell apart even values that are closely correlated.
        if (!vague) {
            result.entangled.clear();
        }
        // The bounds are information too: as much as a uniform law has, whose variance is 1 / 12.
        result.law.ranges = problem_.ranges;
        result.law.factor = cholesky_factor(known.covariance(12), size);
        return result;
    }

private:
    Points predict(const Points& points) const {
        Points predictions(problem_.likelihood.observed().size(), points.size(), missing);
        problem_.predict(points, predictions);
        return predictions;
    }

    /// The slope of each prediction in each share, by central differences where there is room.
    Points slopes() const {
        // Well above the solver's error, and well below the curvature of a growing epidemic.
        constexpr double relative_step = 1e-4;
        const std::size_t size = point_.size();
        Points nearby(size);
        for (std::size_t i = 0; i < size; ++i) {
            const Range& range = problem_.ranges[i];
            const double width = range.max - range.min;
            const double scale = std::clamp(std::abs(point_[i]), 1e-4 * width, width);
            for (const double step : {-relative_step, relative_step}) {
                Point moved = point_;
                moved[i] += step * (range.log ? point_[i] : scale);
                moved[i] = std::clamp(moved[i], range.min, range.max);
                nearby.push_back(moved);
            }
        }
        const Points predictions = predict(nearby);
        Points slopes(predicted_.size(), size);
        for (std::size_t i = 0; i < size; ++i) {
            const auto side = [&](std::size_t row) {
                const bool failed = std::isnan(problem_.likelihood.cost(predictions[row]));
                return failed ? std::pair(point_[i], std::span<const double>(predicted_))
                              : std::pair(nearby[row][i], predictions[row]);
            };
            const auto [low, below] = side(2 * i);
            const auto [high, above] = side(2 * i + 1);
            for (std::size_t k = 0; high > low && k < predicted_.size(); ++k) {
                slopes[i][k] =
                    (above[k] - below[k]) / (high - low) * stretch(problem_.ranges[i], point_[i]);
            }
        }
        return slopes;
    }

    /// For all three laws it is J' V^-1 J, and the score is J' V^-1 (observed - predicted).
    Information information() const {
        const Points slope = slopes();
        const std::vector<double>& observed = problem_.likelihood.observed();
        const std::vector<double> variances = problem_.likelihood.variances(predicted_);
        const std::size_t size = point_.size();
        Information sums{std::vector<double>(size * size), std::vector<double>(size)};
        for (std::size_t i = 0; i < size; ++i) {
            for (std::size_t k = 0; k < observed.size(); ++k) {
                const double weighted = slope[i][k] / variances[k];
                sums.score[i] += weighted * (observed[k] - predicted_[k]);
                for (std::size_t j = 0; j < size; ++j) {
                    sums.matrix[i * size + j] += weighted * slope[j][k];
                }
            }
        }
        return sums;
    }

    /// Tries several dampings in one batch, and takes the best step. False if it gains nothing.
    bool improve() {
        const Information known = information();
        const std::size_t size = point_.size();
        std::vector<bool> held(size);
        for (std::size_t i = 0; i < size; ++i) {
            const Range& range = problem_.ranges[i];
            held[i] = point_[i] == (known.score[i] > 0 ? range.max : range.min);
        }
        Points trials(size);
        for (const double damping : {0.0, 1e-7, 1e-5, 1e-3, 1e-2, 0.1, 1.0, 10.0}) {
            Point trial = known.step(damping, held);
            for (std::size_t i = 0; i < size; ++i) {
                const Range& range = problem_.ranges[i];
                const bool moves = std::isfinite(trial[i]) && trial[i] != 0;
                trial[i] = moves ? range.at(range.share_of(point_[i]) + trial[i]) : point_[i];
            }
            trials.push_back(trial);
        }
        const Points predictions = predict(trials);
        const double before = problem_.likelihood.cost(predicted_);
        double least = before;
        for (std::size_t i = 0; i < trials.size(); ++i) {
            if (const double cost = problem_.likelihood.cost(predictions[i]); cost < least) {
                least = cost;
                point_ = trials.copy(i);
                predicted_ = predictions.copy(i);
            }
        }
        return before - least > 1e-9;
    }

    FitProblem problem_;
    Point point_;
    Point predicted_;
};

} // namespace

std::optional<Estimate> estimate(FitProblem problem, const MinimizeOptions& options) {
    const bool has_k = problem.likelihood.law() == ErrorLaw::negative_binomial;
    Fitter fitter(std::move(problem));
    if (!fitter.search(options)) {
        return std::nullopt;
    }
    // Under a k far from the first guess, another basin may be the deepest.
    if (fitter.adapt() > 1 && has_k) {
        fitter.search(options);
        fitter.adapt();
    }
    fitter.polish();
    return fitter.conclude();
}

} // namespace cordon::search
