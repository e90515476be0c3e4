#include "study/stages/calibrate/particle_filter.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "engine/particles.hpp"
#include "search/fit/particle_weights.hpp"
#include "study/inputs/cell_limit.hpp"
#include "study/stages/calibrate/series_reader.hpp"

#include <fmt/format.h>

#include <bit>

namespace cordon {
namespace {

std::vector<ObservedSeries> all_series(const Observations& observations,
                                       std::span<const ObservedSeries> future) {
    std::vector<ObservedSeries> all = observations.series();
    all.insert(all.end(), future.begin(), future.end());
    return all;
}

std::uint64_t hash_of(std::uint64_t seed, const FilterRequest& request) {
    std::uint64_t hash = search::Random(search::Random(seed).bits() ^ request.repeat).bits();
    for (const double value : request.values) {
        hash = search::Random(hash ^ std::bit_cast<std::uint64_t>(value)).bits();
    }
    return hash;
}

} // namespace

/// One run of the filter.
class ParticleFilter::Pass {
public:
    Pass(const ParticleFilter& filter, const FilterRequest& request, Particles& particles,
         std::uint64_t seed)
        : filter_(filter), request_(request), particles_(particles), random_(seed),
          weights_(request.particles, random_.bits()), fitted_(filter.observations_.count()) {
        for (std::size_t series = 0; series < filter.series_.size(); ++series) {
            for (const Observation& one : filter.series_[series].observations) {
                reports_.push_back({series, &one});
            }
        }
    }

    Filtered run(bool explains) {
        if (prepare(explains) && follow_reports() && request_.paths > 0) {
            draw_paths();
        }
        result_.warnings = particles_.warnings();
        return std::move(result_);
    }

private:
    using Term = Predictor::Term;

    struct Report {
        std::size_t series;
        const Observation* observation;
        std::size_t terms_left = 0;
        /// For each particle. It is empty before the first term, and later unless paths are drawn.
        std::vector<double> predicted{};
        std::size_t generation = 0; ///< The resamplings before its last term.
    };

    bool fail(double log_likelihood, std::string reason) {
        result_.log_likelihood = log_likelihood;
        result_.failure = std::move(reason);
        return false;
    }

    std::string describe(const Report& report) const {
        return fmt::format(
            "{} on {}", in_quotes(filter_.series_[report.series].name),
            name_of_day(report.observation->day, filter_.trial_.scenario().start_date));
    }

    /// Finds the delays and the noises, which are the same for all particles.
    bool prepare(bool explains) {
        const Simulation& simulation = filter_.trial_.simulation();
        const Predictor& predictor = filter_.predictor_;
        particles_.advance(0);
        if (!particles_.error().empty()) {
            return fail(missing, particles_.error());
        }
        std::vector<double> constants;
        for (std::size_t k = filter_.series_.size(); k < simulation.outputs().size(); ++k) {
            constants.push_back(particles_.output(k).front());
        }
        const std::vector<double> metrics = predictor.with_constants(constants);
        if (explains) {
            predictor.check_delays(metrics);
        }
        terms_ = predictor.terms(metrics);
        for (Term& term : terms_) {
            term.time = simulation.is_daily() ? std::floor(term.time) : term.time;
            ++reports_[term.report].terms_left;
        }
        predicted_noises_ = predictor.noises(metrics);
        std::size_t free = filter_.trial_.bounds().inputs.size();
        for (std::size_t next = 0; const ObservedSeries& series : filter_.observations_.series()) {
            const search::Noise& kind = series.noise;
            noises_.push_back(kind.is_fitted()    ? request_.values[free++]
                              : kind.is_predicted ? predicted_noises_[next++]
                                                  : kind.given);
            if (kind.has_parameter() && !(noises_.back() > 0)) {
                return fail(missing, fmt::format("the noise of {} must be above 0, but is {}",
                                                 in_quotes(series.name), noises_.back()));
            }
        }
        return !terms_.empty() || fail(missing, "a delay is negative, or its law is impossible");
    }

    bool follow_reports() {
        std::size_t weighed = 0;
        for (auto term = terms_.begin(); term != terms_.end();) {
            const double time = term->time;
            const std::size_t before = weighed;
            particles_.advance(time);
            if (!particles_.error().empty()) {
                return fail(missing, particles_.error());
            }
            for (; term != terms_.end() && term->time == time; ++term) {
                if (add(*term) && term->report < fitted_) {
                    ++weighed;
                    if (!weigh(term->report)) {
                        return false;
                    }
                }
            }
            if (weighed == before) {
                continue;
            }
            if (weighed == fitted_) {
                result_.log_likelihood = weights_.log_likelihood();
                result_.standard_error = weights_.standard_error();
            }
            // Resampling adds noise, so it waits until half the particles' worth is lost.
            if (weighed == fitted_
                    ? request_.paths > 0
                    : weights_.effective() < 0.5 * static_cast<double>(request_.particles)) {
                resample();
            }
        }
        return true;
    }

    /// True if that completes the term's report.
    bool add(const Term& term) {
        Report& report = reports_[term.report];
        if (report.predicted.empty()) {
            report.predicted.resize(request_.particles);
            open_.push_back(term.report);
        }
        const std::span<const double> signal = particles_.output(term.series);
        for (std::size_t i = 0; i < report.predicted.size(); ++i) {
            report.predicted[i] += term.factor * signal[i];
        }
        if (--report.terms_left > 0) {
            return false;
        }
        std::erase(open_, term.report);
        report.generation = parents_.size();
        return true;
    }

    bool weigh(std::size_t index) {
        Report& report = reports_[index];
        if (!std::ranges::all_of(report.predicted, [](double y) { return std::isfinite(y); })) {
            return fail(missing, fmt::format("in some particles the signal {} is undefined, for {}",
                                             in_quotes(filter_.series_[report.series].signal),
                                             describe(report)));
        }
        filter_.likelihood_.add_log_densities(report.series, index, noises_[report.series],
                                              report.predicted, weights_.logs());
        if (!weights_.update()) {
            const auto [least, most] = std::ranges::minmax(report.predicted);
            return fail(
                -infinity,
                fmt::format(
                    "none of the {} particles can explain {}: the report is {}, and "
                    "they predict {}. Check the start date, the delay and the first "
                    "infections, or raise calibrate.particles.",
                    request_.particles, describe(report), format_number(report.observation->value),
                    least == most ? format_number(least, 3)
                                  : format_number(least, 3) + " to " + format_number(most, 3)));
        }
        if (request_.paths == 0) {
            report.predicted = std::vector<double>();
        } else if (weights_.effective() < result_.fewest) {
            result_.fewest = weights_.effective();
            result_.hardest_report = describe(report);
        }
        return true;
    }

    void resample() {
        const std::span<const std::uint32_t> parents = weights_.resample();
        particles_.resample(parents);
        for (const std::size_t index : open_) {
            std::vector<double>& predicted = reports_[index].predicted;
            scratch_.resize(parents.size());
            std::ranges::transform(parents, scratch_.begin(),
                                   [&](std::uint32_t parent) { return predicted[parent]; });
            predicted.swap(scratch_);
        }
        if (request_.paths > 0) {
            parents_.emplace_back(parents.begin(), parents.end());
        }
    }

    /// Takes evenly spaced particles, whose weights are equal by now, and follows their ancestors.
    void draw_paths() {
        const bool is_forecast = filter_.series_.size() > noises_.size();
        const std::size_t first = is_forecast ? fitted_ : 0;
        // Each future series has the same noise as its fitted one, so the last half are theirs.
        const auto noises =
            std::span(predicted_noises_).last(predicted_noises_.size() / (is_forecast ? 2 : 1));
        if (!is_forecast) {
            particles_.advance(filter_.predictor_.last_report());
            if (!particles_.error().empty()) {
                fail(missing, particles_.error());
                return;
            }
        }
        result_.predicted = search::Points(reports_.size() - first + noises.size(), request_.paths);
        const std::size_t offset = random_.below(request_.particles);
        std::vector<std::size_t> lineage(parents_.size() + 1);
        for (std::size_t path = 0; path < request_.paths; ++path) {
            lineage.back() = (offset + path * request_.particles) / request_.paths;
            for (std::size_t generation = parents_.size(); generation-- > 0;) {
                lineage[generation] = parents_[generation][lineage[generation + 1]];
            }
            auto cell = result_.predicted[path].begin();
            for (const Report& report : std::span(reports_).subspan(first)) {
                *cell++ = report.predicted[lineage[report.generation]];
            }
            std::ranges::copy(noises, cell);
            if (!is_forecast) {
                result_.origins.push_back(particles_.origin(lineage.back()));
            }
        }
    }

    const ParticleFilter& filter_;
    const FilterRequest& request_;
    Particles& particles_;
    search::Random random_;
    search::ParticleWeights weights_;
    std::size_t fitted_; ///< How many of the reports, from the first.
    std::vector<Report> reports_;
    std::vector<Term> terms_;
    std::vector<double> noises_; ///< Of each fitted series.
    std::vector<double> predicted_noises_;
    std::vector<std::size_t> open_; ///< The reports that have some of their terms.
    std::vector<std::vector<std::uint32_t>> parents_; ///< At each resampling, if paths are drawn.
    std::vector<double> scratch_;
    Filtered result_;
};

ParticleFilter::ParticleFilter(const StageSetup& setup, const Observations& observations,
                               std::span<const ObservedSeries> future)
    : observations_(observations), likelihood_(observations.likelihood()),
      series_(all_series(observations, future)), predictor_(series_, setup.scenario.calendar()),
      trial_(setup, ending_after(setup.scenario.calibrate.value(), predictor_.last_report()),
             predictor_.filter_metrics()),
      seed_(setup.scenario.seed) {
    check_cells(predictor_.most_terms() * sizeof(Predictor::Term) / sizeof(double),
                setup.scenario.calibrate.value().fit_where,
                "in a filter, the reports times the days of their delays are",
                R"(Narrow "period", or give the delay a compartment in the model.)");
}

Filtered ParticleFilter::run(const FilterRequest& request, bool explains) const {
    const Simulation& simulation = trial_.simulation();
    search::Points values(request.values.size());
    values.push_back(request.values);
    std::vector<double> point = trial_.bounds().points_from(request.base, values);
    // The particles take consecutive streams, from a place among 2^50 that no scenario's reach.
    const std::uint64_t hash = hash_of(seed_, request);
    point[simulation.replicate_input().value()] = 0x1p50 + static_cast<double>(hash >> 14U);
    Filtered result;
    simulation.with_particles(point, request.particles, [&](Particles& particles) {
        result = Pass(*this, request, particles, hash).run(explains);
    });
    return result;
}

bool needs_filter(const Variant& scenario) {
    return scenario.with(scenario.calibrate.value().with).solver.is_stochastic();
}

} // namespace cordon
