// Fits the model to the data for one row of a study.
#pragma once

#include "study/stages/calibrate/filter_fit.hpp"
#include "study/stages/calibrate/fit_cache.hpp"
#include "study/stages/calibrate/fit_priors.hpp"
#include "study/stages/calibrate/observations.hpp"
#include "study/stages/calibrate/trial.hpp"

namespace cordon {

class Fitter {
public:
    /// Throws InputError.
    Fitter(const StageSetup& setup, FitCache& cache);

    const Observations& observations() const { return observations_; }
    /// Of the fitted values, and under `method: bayes` of each free noise after them.
    const std::vector<std::string>& names() const { return priors_.names(); }
    /// Only under `method: bayes`.
    const std::optional<DrawLayout>& layout() const { return layout_; }
    std::size_t evaluations() const { return evaluations_; }
    /// Whether the run that is fitted is stochastic.
    bool has_filter() const { return filter_ != nullptr; }
    /// In the unit of Simulation::cost.
    double cost() const;

    /// Rows that differ only in values which the predictions do not feel, such as a policy that
    /// starts after the data end, share one fit.
    Fit fit(std::span<const double> row_point) const;

private:
    Fit cached(const std::vector<double>& base) const;
    search::SamplerOptions sampler_options(std::span<const double> base,
                                           const DrawLayout& layout) const;
    Fit search_from(std::span<const double> base) const;
    Fit sample_from(std::span<const double> base, const std::string& key) const;
    std::string reason_for(std::span<const double> base, const search::FailedRuns& failed,
                           double steps) const;
    void note_stiffness(double steps) const;
    Prediction predict_from(std::span<const double> base, const Fit& fit) const;
    std::string why_undefined(std::span<const double> base, const search::Point& values) const;
    double first_budget() const;
    Outcomes predict(std::span<const double> base, const search::Points& candidates, double steps,
                     search::Points& predictions) const;
    bool predict_alike(std::span<const double> one, std::span<const double> other,
                       const search::Points& candidates, double tolerance) const;

    Context& context_;
    const Simulation& main_;
    FitCache& cache_;
    Observations observations_;
    std::unique_ptr<const FilterFit> filter_;
    std::unique_ptr<const TrialSimulation> own_trial_; ///< A filter has its own.
    const TrialSimulation& trial_;
    FitPriors priors_;
    std::optional<DrawLayout> layout_;
    std::string identity_;
    std::uint64_t seed_;
    std::size_t evaluations_;
};

} // namespace cordon
