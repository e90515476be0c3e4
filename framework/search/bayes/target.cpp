#include "search/bayes/target.hpp"

#include "core/lanes.hpp"
#include "core/team.hpp"
#include "search/sobol.hpp"
#include "search/statistics.hpp"

namespace cordon::search {

Target::Target(const BayesProblem& problem, Workers& workers)
    : problem_(problem), workers_(workers) {
    for (std::size_t i = 0; i < problem.priors.ranges().size(); ++i) {
        if (problem.priors.ranges()[i].is_free()) {
            free_.push_back(i);
        }
    }
}

Point Target::values_at(std::span<const double> coordinates) const {
    const std::vector<Range>& ranges = problem_.priors.ranges();
    Point values(ranges.size());
    std::ranges::transform(ranges, values.begin(), &Range::min);
    for (std::size_t k = 0; k < free_.size(); ++k) {
        const Range& range = ranges[free_[k]];
        const double value = range.at(1 / (1 + std::exp(-coordinates[k])));
        // On a bound itself, a prior's density may be infinite.
        values[free_[k]] = value == range.min   ? std::nextafter(value, range.max)
                           : value == range.max ? std::nextafter(value, range.min)
                                                : value;
    }
    return values;
}

Point Target::coordinates_of(std::span<const double> values) const {
    Point coordinates(free_.size());
    for (std::size_t k = 0; k < free_.size(); ++k) {
        const double share = std::clamp(
            problem_.priors.ranges()[free_[k]].share_of(values[free_[k]]), 1e-100, 1 - 0x1p-53);
        coordinates[k] = std::log(share / (1 - share));
    }
    return coordinates;
}

void Target::evaluate(std::span<Particle> particles) const {
    Points all(problem_.priors.ranges().size());
    for (const Particle& particle : particles) {
        all.push_back(values_at(particle.at));
    }
    const Points numbers = problem_.priors.numbers_at(all);
    Points points(all.dimensions());
    for (std::size_t i = 0; i < particles.size(); ++i) {
        Particle& particle = particles[i];
        particle.log_prior = problem_.priors.log_share_density(all[i], numbers[i]);
        for (const double logit : particle.at) {
            // The share s changes by s (1 - s) for a unit of its logit.
            particle.log_prior -= std::abs(logit) + 2 * std::log1p(std::exp(-std::abs(logit)));
        }
        if (std::isfinite(particle.log_prior)) {
            points.push_back(all[i]);
        } else {
            particle.log_prior = -infinity;
        }
    }
    std::vector<double> logs(points.size(), missing);
    if (const std::optional<NoisyLikelihood>& noisy = problem_.noisy) {
        logs = share_each(workers_, points.size(), [&](std::size_t i) {
            return noisy->estimate(points[i], filter_size_, 0);
        });
    } else if (!points.empty()) {
        problem_.log_likelihood(points, logs);
    }
    for (auto next = logs.begin(); Particle & particle : particles) {
        particle.log_likelihood = std::isfinite(particle.log_prior) ? *next++ : -infinity;
    }
}

void Target::evaluate_many(std::span<Particle> particles) const {
    constexpr std::size_t slice = 128; // Fills the lanes four times over.
    const auto evaluate_some = [&](std::size_t first, std::size_t count) {
        const std::span<Particle> own = particles.subspan(first, count);
        workers_.for_each((count + slice - 1) / slice, [&](std::size_t part) {
            evaluate(own.subspan(part * slice, std::min(slice, count - part * slice)));
        });
        return Particles(own.begin(), own.end());
    };
    std::ranges::move(share_out(particles.size(), CORDON_LANE_MULTIPLE, evaluate_some),
                      particles.begin());
}

double Target::noise_variance(std::span<const Particle> particles, double& evaluations) const {
    constexpr std::size_t pairs = 48; // They give a variance to a fifth.
    // An estimate of 0 beside a finite one counts as a difference of 4 in the logarithm, and none
    // as more than 8, lest one outlier decide.
    constexpr double of_a_zero = 4;
    constexpr double most = 8;
    const std::vector<double> halved_squares = share_each(workers_, pairs, [&](std::size_t i) {
        const Point values = values_at(particles[i * particles.size() / pairs].at);
        const auto estimate = [&](std::uint64_t repeat) {
            return problem_.noisy.value().estimate(values, filter_size_, repeat);
        };
        const double gap = std::abs(estimate(2 * i + 1) - estimate(2 * i + 2));
        return std::pow(std::isfinite(gap) ? std::min(gap, most) : of_a_zero, 2) / 2;
    });
    evaluations += 2 * pairs;
    return mean(halved_squares);
}

Particles Target::from_prior(std::size_t count, std::uint64_t seed) const {
    const Points points =
        problem_.priors.at(sobol_points(problem_.priors.ranges().size(), count, seed));
    Particles particles(count);
    for (std::size_t i = 0; i < count; ++i) {
        particles[i].at = coordinates_of(points[i]);
    }
    evaluate_many(particles);
    return particles;
}

} // namespace cordon::search
