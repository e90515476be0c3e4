// The fit of a stochastic run: its posterior by particle MCMC, or its likelihood at fixed values.
#pragma once

#include "study/stages/calibrate/fit_cache.hpp"
#include "study/stages/calibrate/particle_filter.hpp"

namespace cordon {

class FilterFit {
public:
    /// `observations` must outlive it. Throws InputError.
    FilterFit(const StageSetup& setup, const Observations& observations);

    const TrialSimulation& trial() const { return filter_.trial(); }
    /// Whether any value or noise is free.
    bool samples() const { return samples_; }
    /// The paths that a fit at fixed values keeps, which depends on what they are for.
    std::size_t fixed_paths() const { return fixed_paths_; }
    /// Roughly the runs of one filter.
    std::size_t usual_particles() const { return particles_.value_or(samples_ ? 100 : 4000); }

    /// `base` is a point of the trial, and `key` names the fit's checkpoint.
    Fit sample(std::span<const double> base, const search::Priors& priors,
               const search::SamplerOptions& options, const std::string& key) const;
    Fit at_fixed_values(std::span<const double> base) const;

    /// Whether small filters give the very same likelihood at two points of the trial, for some of
    /// the `candidates` for the varied values. It must not be 0 for them all.
    bool filter_alike(std::span<const double> one, std::span<const double> other,
                      const search::Points& candidates) const;

private:
    Filtered closely_at(std::span<const double> base, std::span<const double> values,
                        std::size_t pilot_size, std::size_t paths, std::size_t& particles) const;
    Fit conclude(search::Estimate estimate, const search::Points& draws, std::size_t particles,
                 std::span<Filtered> filters) const;
    std::string reason_at(std::span<const double> base, std::span<const double> values,
                          std::size_t particles) const;

    Context& context_;
    const Observations& observations_;
    ParticleFilter filter_;
    std::optional<std::size_t> particles_;
    std::uint64_t seed_;
    std::size_t fixed_paths_;
    bool samples_;
    std::size_t width_; ///< The numbers that a particle holds, with its predictions and forecasts.
};

/// Says how noisy the likelihood of a fit is, with its numbers if it is the `only_row`.
void warn_of_filter(const Fit& fit, bool only_row, Notes& notes);

} // namespace cordon
