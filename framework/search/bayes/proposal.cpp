#include "search/bayes/proposal.hpp"

namespace cordon::search {
namespace {

Mixture with_peaks(const Bend& bend, const std::vector<Bump>& bumps, std::span<const Bump> peaks) {
    const Mixture fitted(bend, bumps);
    std::vector<Bump> missed;
    Mixture::Density density;
    for (const Bump& peak : peaks) {
        // A component is lower than a peak that it covers, by more the more values there are.
        const double slack = 3 + static_cast<double>(peak.mean.size()) / 2;
        fitted.measure(peak.mean, density);
        // The shares are rough, so a peak that seems to hold a 20,000th is still tried.
        if (peak.log_weight > -10 && density.log < peak.log_weight + peak.log_height() - slack) {
            missed.emplace_back(peak).log_weight =
                std::log(std::clamp(std::exp(peak.log_weight), 0.02, 0.2));
        }
    }
    return {bend, bumps, missed};
}

std::vector<Bump> bumps_of_both(const Bend& bend, std::array<Particles, 2> halves) {
    for (Particles& half : halves) {
        half = bend.straightened(std::move(half));
    }
    return refit_bumps(fit_bumps(halves[0], halves[1]), joined(halves));
}

/// The share of the particles at which the proposal falls furthest short of the posterior.
Particles worst_covered(const Mixture& proposal, const Particles& particles, double share) {
    const std::vector<double> ratios = log_ratios(proposal, particles);
    std::vector<double> sorted = ratios;
    std::ranges::sort(sorted);
    const double least =
        sorted[static_cast<std::size_t>((1 - share) * static_cast<double>(sorted.size()))];
    Particles worst;
    for (std::size_t i = 0; i < particles.size(); ++i) {
        if (ratios[i] >= least) {
            worst.push_back(particles[i]);
        }
    }
    return worst;
}

} // namespace

Particles joined(const std::array<Particles, 2>& halves) {
    Particles all = halves[0];
    all.insert(all.end(), halves[1].begin(), halves[1].end());
    return all;
}

std::vector<double> log_ratios(const Mixture& proposal, std::span<const Particle> particles) {
    std::vector<double> ratios;
    Mixture::Density density;
    for (const Particle& particle : particles) {
        proposal.measure(particle.at, density);
        ratios.push_back(particle.log_density() - density.log);
    }
    return ratios;
}

Mixture proposal_for_particles(const Particles& sample, const Particles& held_out,
                               std::span<const Bump> peaks) {
    const Bend bend(sample, held_out);
    return with_peaks(bend, fit_bumps(bend.straightened(sample), bend.straightened(held_out)),
                      peaks);
}

Mixture proposal_for_chains(const std::array<Particles, 2>& halves, std::span<const Bump> peaks) {
    const Bend bend(halves[0], halves[1]);
    std::vector<Bump> bumps = bumps_of_both(bend, halves);
    const auto add = [&](std::vector<Bump> more, double weight) {
        for (Bump& bump : more) {
            bump.log_weight += std::log(weight);
            bumps.push_back(std::move(bump));
        }
    };
    const Mixture first(bend, bumps);
    add(bumps_of_both(bend,
                      {worst_covered(first, halves[0], 0.2), worst_covered(first, halves[1], 0.2)}),
        0.5);
    // The furthest places were each seen by one chain, so no other sample can bear them out.
    const Particles furthest =
        bend.straightened(worst_covered(Mixture(bend, bumps), joined(halves), 0.06));
    add(fit_bumps(furthest, furthest), 0.4);
    return with_peaks(bend, bumps, peaks);
}

} // namespace cordon::search
