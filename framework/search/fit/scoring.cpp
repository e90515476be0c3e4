#include "search/fit/scoring.hpp"

#include "methods/normal_equations.hpp"

#include <array>
#include <utility>

namespace cordon::search {
namespace {

/// Each value is moved down and up by this share of its size: well above the solver's error, and
/// well below the curvature of a growing epidemic.
constexpr double relative_step = 1e-4;

/// A value under this share of its range may be as good as 0, or its bounds may be far too wide.
constexpr double small_share = 1e-4;

bool is_small(const Range& range, double value) {
    return !range.log && value != 0 && std::abs(value) < small_share * (range.max - range.min);
}

/// Appends the pairs of points for central differences: one for each value, and a second, narrower
/// one for a small value.
void add_differences(std::span<const Range> ranges, const Point& point, Points& batch) {
    for (std::size_t i = 0; i < point.size(); ++i) {
        const Range& range = ranges[i];
        const auto add_pair = [&](double size) {
            for (const double step : {-relative_step, relative_step}) {
                Point moved = point;
                moved[i] = std::clamp(moved[i] + step * size, range.min, range.max);
                batch.push_back(moved);
            }
        };
        const double width = range.max - range.min;
        add_pair(range.log ? point[i] : std::clamp(std::abs(point[i]), small_share * width, width));
        if (is_small(range, point[i])) {
            add_pair(std::abs(point[i]));
        }
    }
}

/// The slope of each prediction in each share. It reads the rows from `add_differences`, starting
/// at `row`, and moves `row` past them.
Points slopes_from(std::span<const Range> ranges, const Ascent& at, const Points& batch,
                   const Points& predictions, std::size_t& row) {
    const double size = squared_distance(at.predicted, Point(at.predicted.size()));
    Points slopes(at.predicted.size(), at.point.size());
    for (std::size_t i = 0; i < at.point.size(); ++i) {
        std::size_t pair = std::exchange(row, row + 2);
        if (is_small(ranges[i], at.point[i])) {
            // A step that moves the predictions by over 1% is too wide to give a slope.
            const bool suits =
                squared_distance(predictions[pair], predictions[pair + 1]) < 1e-4 * size;
            pair += suits ? 0 : 2;
            row += 2;
        }
        const auto side = [&](std::size_t index) {
            const bool failed =
                !std::ranges::all_of(predictions[index], [](double y) { return std::isfinite(y); });
            return failed ? std::pair(at.point[i], std::span<const double>(at.predicted))
                          : std::pair(batch[index][i], predictions[index]);
        };
        const auto [low, below] = side(pair);
        const auto [high, above] = side(pair + 1);
        const double stretch = ranges[i].stretch(at.point[i]);
        for (std::size_t k = 0; high > low && k < at.predicted.size(); ++k) {
            slopes[i][k] = (above[k] - below[k]) / (high - low) * stretch;
        }
    }
    return slopes;
}

NormalEquations information_of(const Priors& priors, const Point& point) {
    const auto size = std::ssize(point);
    NormalEquations sums{Eigen::MatrixXd::Zero(size, size), Eigen::VectorXd::Zero(size)};
    priors.add_slopes(point, {sums.downhill.data(), point.size()},
                      {sums.matrix.data(), point.size() * point.size()});
    return sums;
}

/// With the information W and the gradient g in the predictions, it is J' W J, and the score J' g.
NormalEquations information_from(const Priors& priors, const Points& slope, const Ascent& at,
                                 std::size_t parameters) {
    const auto [gradient, information] = at.likelihood.slopes(at.predicted, parameters);
    NormalEquations sums = information_of(priors, at.point);
    const Eigen::Index size = sums.downhill.size();
    for (Eigen::Index i = 0; i < size; ++i) {
        for (std::size_t k = 0; k < gradient.size(); ++k) {
            const double weighted = slope[i][k] * information[k];
            sums.downhill[i] += slope[i][k] * gradient[k];
            for (Eigen::Index j = 0; j < size; ++j) {
                sums.matrix(j, i) += weighted * slope[j][k];
            }
        }
    }
    return sums;
}

/// The diagonal, raised by a share of itself and by an amount. The further 1e-10 is above rounding,
/// so that a singular matrix has Cholesky factors, and the 1e-100 does the same for a row of zeros.
Eigen::VectorXd raised_diagonal(const Eigen::MatrixXd& matrix, double share, double amount) {
    return matrix.diagonal().array() * (1 + share + 1e-10) + (amount + 1e-100);
}

Eigen::LLT<Eigen::MatrixXd> factorize(Eigen::MatrixXd matrix, double amount) {
    matrix.diagonal() = raised_diagonal(matrix, 0, amount);
    return matrix.llt();
}

/// All are tried at once, from Newton's step to a short one along the gradient.
constexpr std::array dampings{0.0, 1e-7, 1e-5, 1e-3, 1e-2, 0.1, 1.0, 10.0};
/// Far from the data the information is a poor guide, and only much shorter steps gain.
constexpr std::array heavy_dampings{1e2, 1e3, 1e4, 1e5, 1e6, 1e8, 1e10, 1e12};

void add_steps(std::span<const Range> ranges, const Ascent& from, const NormalEquations& known,
               Points& batch) {
    Point lower(ranges.size());
    Point upper(ranges.size());
    std::ranges::transform(ranges, lower.begin(), &Range::min);
    std::ranges::transform(ranges, upper.begin(), &Range::max);
    for (const double damping : from.overshot ? heavy_dampings : dampings) {
        const Eigen::VectorXd step =
            known.damped(raised_diagonal(known.matrix, damping, 0), from.point, lower, upper)
                .step();
        Point trial(step.begin(), step.end());
        for (std::size_t i = 0; i < ranges.size(); ++i) {
            const bool moves = std::isfinite(trial[i]) && trial[i] != 0;
            trial[i] =
                moves ? ranges[i].at(ranges[i].share_of(from.point[i]) + trial[i]) : from.point[i];
        }
        batch.push_back(trial);
    }
}

/// Moves each ascent by the best of its damped steps, and estimates its noise anew.
void step_together(const FitProblem& problem, std::span<Ascent* const> ascents) {
    Points nearby(problem.ranges.size());
    for (const Ascent* ascent : ascents) {
        add_differences(problem.ranges, ascent->point, nearby);
    }
    Points predictions = problem.predictions(nearby);
    Points trials(problem.ranges.size());
    std::size_t row = 0;
    for (const Ascent* ascent : ascents) {
        const Points slopes = slopes_from(problem.ranges, *ascent, nearby, predictions, row);
        add_steps(problem.ranges, *ascent, information_from(problem.priors, slopes, *ascent, 0),
                  trials);
    }
    predictions = problem.predictions(trials);
    row = 0;
    for (Ascent* ascent : ascents) {
        const double before = ascent->cost;
        for (const std::size_t end = row + dampings.size(); row < end; ++row) {
            if (const double cost = problem.cost(ascent->likelihood, trials[row], predictions[row]);
                cost < ascent->cost) {
                ascent->cost = cost;
                ascent->point = trials.copy(row);
                ascent->predicted = predictions.copy(row);
            }
        }
        ascent->overshot = ascent->cost == before && !ascent->overshot;
        ascent->likelihood.adapt(ascent->predicted);
        ascent->cost = problem.cost(ascent->likelihood, ascent->point, ascent->predicted);
        ascent->gain = before - ascent->cost;
    }
}

} // namespace

Points FitProblem::predictions(const Points& points) const {
    Points made(likelihood.width(), points.size(), missing);
    predict(points, made);
    return made;
}

double FitProblem::cost(const Likelihood& noise, std::span<const double> point,
                        std::span<const double> predicted) const {
    const double log_prior = priors.log_density(point);
    return std::isfinite(log_prior) ? noise.cost(predicted) - log_prior : missing;
}

std::size_t FitProblem::batch_size() const {
    constexpr std::size_t most_cells = 4'000'000; // 32 MB.
    return std::clamp<std::size_t>(most_cells / likelihood.observed().size(), 16, 1024);
}

Ascent::Ascent(const FitProblem& problem, Point start)
    : point(std::move(start)), likelihood(problem.likelihood) {
    Points one(point.size());
    one.push_back(point);
    predicted = problem.predictions(one).copy(0);
    if (!std::isnan(likelihood.cost(predicted))) {
        likelihood.adapt(predicted);
    }
    cost = problem.cost(likelihood, point, predicted);
}

void climb(const FitProblem& problem, std::span<Ascent> ascents, double tolerance) {
    constexpr int most_steps = 100;
    // An ascent gets this many steps to find its valley, and may end this far behind the best and
    // still be of interest as another maximum.
    constexpr int least_steps = 15;
    constexpr double margin = 20;
    const std::size_t together =
        std::max<std::size_t>(problem.batch_size() / (2 * problem.ranges.size() + 1), 1);
    std::vector<Ascent*> active;
    for (Ascent& ascent : ascents) {
        active.push_back(&ascent);
    }
    for (int steps = 1; steps <= most_steps && !active.empty(); ++steps) {
        for (std::size_t first = 0; first < active.size(); first += together) {
            step_together(problem, std::span(active).subspan(
                                       first, std::min(together, active.size() - first)));
        }
        const double best = std::ranges::min_element(ascents, {}, &Ascent::cost)->cost;
        std::erase_if(active, [&](const Ascent* ascent) {
            const double reach = ascent->cost - ascent->gain * (most_steps - steps);
            return !ascent->overshot &&
                   (ascent->gain < tolerance || (steps > least_steps && reach > best + margin));
        });
    }
}

Covariance covariance_at(const FitProblem& problem, const Ascent& ascent, std::size_t parameters) {
    Points nearby(problem.ranges.size());
    add_differences(problem.ranges, ascent.point, nearby);
    std::size_t row = 0;
    const Points slopes =
        slopes_from(problem.ranges, ascent, nearby, problem.predictions(nearby), row);
    const Eigen::MatrixXd information =
        information_from(problem.priors, slopes, ascent, parameters).matrix;
    const Eigen::MatrixXd covariance = inverse_of(factorize(information, 0));
    const Eigen::VectorXd variances = covariance.diagonal();
    const Eigen::VectorXd shares =
        covariance.cwiseProduct(information_of(problem.priors, ascent.point).matrix)
            .rowwise()
            .sum();
    const Eigen::VectorXd inflations = variances.cwiseProduct(information.diagonal());
    // The bounds are information too: as much as a uniform law has, whose variance is 1 / 12.
    // Eigen stores by column, so the upper factor is the lower one row by row.
    const Eigen::MatrixXd factor = factorize(inverse_of(factorize(information, 12)), 0).matrixU();
    return {{variances.begin(), variances.end()},
            {inflations.begin(), inflations.end()},
            {factor.data(), factor.data() + factor.size()},
            {shares.begin(), shares.end()}};
}

} // namespace cordon::search
