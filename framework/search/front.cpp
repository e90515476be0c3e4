#include "search/front.hpp"

#include "search/random.hpp"
#include "search/sobol.hpp"
#include "search/survival.hpp"
#include "search/unit_problem.hpp"

namespace cordon::search {
namespace {

/// An evolving population, whose points are shares of the ranges until the end.
class FrontSearch {
public:
    FrontSearch(const FrontProblem& problem, std::size_t size, std::uint64_t seed)
        : problem_(problem), size_(size), random_(seed) {}

    /// A front's ends can lie in slivers that only the search for one objective finds.
    void add_ends(std::size_t evaluations, const Point& start) {
        Points ends(problem_.ranges.size());
        for (std::size_t k = 0; k < problem_.objectives; ++k) {
            const Problem alone{
                problem_.ranges, [&](const Points& points, std::span<Score> scores) {
                    const std::vector<FrontPoint> tried = evaluate(points);
                    std::ranges::transform(tried, scores.begin(), [&](const FrontPoint& point) {
                        return Score{point.objectives[k], point.violation};
                    });
                }};
            const MinimizeOptions options{random_.bits(), evaluations / problem_.objectives + 1,
                                          start};
            ends.push_back(shares_of(problem_.ranges, minimize(alone, options).point));
        }
        ends.push_back(shares_of(problem_.ranges, start));
        add(ends);
    }

    void scan(std::size_t evaluations) {
        add(scan_points(problem_.ranges.size(), evaluations, random_.bits()));
    }

    void evolve_until(std::size_t evaluations) {
        while (spent_ < evaluations && !population_.empty()) {
            Points children(problem_.ranges.size());
            while (children.size() < size_) {
                children.push_back(child());
            }
            add(children);
        }
    }

    std::vector<FrontPoint> front(std::size_t size) && {
        population_.resize(keep_fittest(population_, size));
        for (FrontPoint& member : population_) {
            member.point = values_at(problem_.ranges, member.point);
        }
        return std::move(population_);
    }

private:
    /// Without the points themselves. A failure has a violation of NaN.
    std::vector<FrontPoint> evaluate(const Points& values) {
        Points objectives(problem_.objectives, values.size(), Score{}.objective);
        std::vector<double> violations(values.size());
        problem_.evaluate(values, objectives, violations);
        spent_ += values.size();
        std::vector<FrontPoint> tried;
        for (std::size_t i = 0; i < values.size(); ++i) {
            const bool finite =
                std::ranges::all_of(objectives[i], [](double x) { return std::isfinite(x); });
            tried.push_back({{}, objectives.copy(i), finite ? violations[i] : Score{}.objective});
        }
        return tried;
    }

    void add(const Points& shares) {
        std::vector<FrontPoint> tried = evaluate(values_at(problem_.ranges, shares));
        for (std::size_t i = 0; i < tried.size(); ++i) {
            if (!std::isnan(tried[i].violation)) {
                tried[i].point = shares.copy(i);
                population_.push_back(std::move(tried[i]));
            }
            // Selection compares all pairs, so a large scan joins a part at a time.
            if (population_.size() == 2 * size_ || i + 1 == tried.size()) {
                on_front_ = keep_fittest(population_, size_);
            }
        }
    }

    /// Some member close to member `i`. The front is in order of its first objective.
    const Point& near(std::size_t i, std::size_t reach) {
        const std::size_t first = i - std::min(i, reach);
        const std::size_t count = std::min(i + reach + 1, population_.size()) - first;
        return population_[first + random_.below(count)].point;
    }

    /// Differences between members follow the front however the variables interact (Storn and
    /// Price), crossover joins the good values of two members, and mutation reaches new ground.
    Point child() {
        const std::size_t i =
            random_.below(random_.uniform() < 0.5 ? on_front_ : population_.size());
        const std::size_t reach = random_.uniform() < 0.7 ? 10 : population_.size();
        Point shares = population_[i].point;
        const Point& a = near(i, reach);
        const Point& b = near(i, reach);
        const double kind = random_.uniform();
        const double factor = 0.2 + 0.7 * random_.uniform();
        for (std::size_t k = 0; k < shares.size(); ++k) {
            if (kind < 0.5) {
                shares[k] += factor * (a[k] - b[k]);
            } else if (kind < 0.75 && random_.uniform() < 0.5) {
                shares[k] = a[k] + 0.1 * random_.normal() * (a[k] - shares[k]);
            }
        }
        if (kind >= 0.5 || random_.uniform() < 0.2) {
            const double step = 0.5 * std::pow(1e-3, random_.uniform());
            do {
                shares[random_.below(shares.size())] += step * random_.normal();
            } while (random_.uniform() < 0.4);
        }
        for (double& share : shares) {
            share = std::clamp(share, 0.0, 1.0);
        }
        return shares;
    }

    const FrontProblem& problem_;
    std::size_t size_;
    Random random_;
    std::vector<FrontPoint> population_;
    std::size_t on_front_ = 0;
    std::size_t spent_ = 0;
};

} // namespace

std::vector<FrontPoint> find_front(const FrontProblem& problem, std::size_t size,
                                   const MinimizeOptions& options) {
    const std::size_t total = options.evaluations > 0
                                  ? options.evaluations
                                  : default_front_evaluations(problem.ranges.size(), size);
    // A small population would lose whole stretches of the front, however few points are wanted.
    FrontSearch search(problem, std::max<std::size_t>(size, 64), options.seed);
    search.add_ends(total / 4, options.start);
    search.scan(total / 8);
    search.evolve_until(total);
    return std::move(search).front(size);
}

std::size_t default_front_evaluations(std::size_t dimensions, std::size_t size) {
    return std::max(default_evaluations(dimensions), 50 * size);
}

} // namespace cordon::search
