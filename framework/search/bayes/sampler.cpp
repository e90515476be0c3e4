#include "search/bayes/sampler.hpp"

#include "core/team.hpp"
#include "search/bayes/modes.hpp"
#include "search/bayes/peaks.hpp"
#include "search/bayes/proposal.hpp"
#include "search/bayes/tempering.hpp"

namespace cordon::search {
namespace {

class Sampler {
public:
    Sampler(const BayesProblem& problem, const SamplerOptions& options, Workers& workers,
            SamplerState state)
        : target_(problem, workers), ranges_(problem.priors.ranges()), noisy_(problem.noisy),
          options_(options), state_(std::move(state)) {
        if (noisy_) {
            set_particles(std::max(state_.particles, noisy_->least_particles));
        }
    }

    Posterior run() {
        while (state_.phase != Phase::finished) {
            if (state_.phase == Phase::starting) {
                start();
            } else if (state_.phase == Phase::tempering) {
                temper();
            } else {
                sample();
            }
            if (options_.observe) {
                options_.observe(state_);
            }
        }
        return conclude();
    }

private:
    using Phase = SamplerState::Phase;

    /// The states that each chain keeps in a leg of the tempering.
    static constexpr std::size_t kept_per_leg = 8;
    /// The states that a long round keeps for each draw, and the most for each half.
    static constexpr std::size_t between_draws = 4;
    static constexpr std::size_t most_visited = 10'000;

    /// Enough for several components, each with a covariance of all the values. Noise spoils what a
    /// closer proposal would gain, and each of its evaluations is dear.
    std::size_t half_size() const {
        return (noisy_ ? 64 : 256) *
               std::clamp<std::size_t>((target_.dimensions() + 11) / 6, 2, 16);
    }
    std::size_t draw_count() const { return options_.chains * options_.draws_per_chain; }
    std::uint64_t seed_of(std::size_t leg) const {
        return Random(Random(options_.seed).bits() + leg).bits();
    }
    std::uint64_t next_seed() { return seed_of(++state_.legs); }

    void start() {
        // Where most runs fail, further samples are drawn until a quarter as many have not.
        constexpr int most_samples = 16;
        const std::size_t count = 2 * half_size();
        Particles possible;
        double failed = 0;
        for (int sample = 0; sample < most_samples && possible.size() < count / 4; ++sample) {
            for (Particle& particle : target_.from_prior(count, next_seed())) {
                if (particle.failed() && failed++ == 0) {
                    state_.prior_failed_at = particle.at;
                } else if (std::isfinite(particle.log_density())) {
                    possible.push_back(std::move(particle));
                }
            }
            state_.evaluations += static_cast<double>(count);
        }
        // A small filter may lose all its particles everywhere, where a larger one would not.
        constexpr std::size_t fair_size = 256;
        if (noisy_ && possible.size() < 2 &&
            state_.particles < std::min(fair_size, noisy_->most_particles)) {
            state_.evaluations = 0;
            return set_particles(std::min(fair_size, noisy_->most_particles));
        }
        state_.prior_failures = failed / state_.evaluations;
        state_.log_evidence = std::log(static_cast<double>(possible.size()) / state_.evaluations);
        state_.phase = possible.size() < 2 ? Phase::finished : Phase::tempering;
        if (state_.phase == Phase::tempering) {
            const auto middle = possible.begin() + std::ssize(possible) / 2;
            state_.halves = {Particles(possible.begin(), middle),
                             Particles(middle, possible.end())};
            if (!noisy_) {
                state_.peaks = find_peaks(target_, climb_starts(possible), state_.evaluations);
            }
        }
    }

    void set_particles(std::size_t count) {
        state_.particles = count;
        target_.set_particles(count);
    }

    /// Takes a larger filter if the likelihood is too noisy at the present power. True if it did.
    bool grow_filter(const NoisyLikelihood& noisy) {
        // Chains gain most for their work at a variance of about 1 (Doucet, Pitt, Deligiannidis and
        // Kohn 2015, Biometrika 102:295). The aim is lower, since the tails are noisier.
        constexpr double aim = 0.6;
        constexpr double tolerated = 1.2;
        // Far from the posterior no filter is good, so the tempering puts up with more.
        constexpr double least_power = 0.2;
        constexpr double tolerated_early = 4;
        constexpr std::size_t lanes = 32;
        const bool may_grow = state_.particles < noisy.most_particles;
        if (state_.power < (may_grow ? least_power : 1)) {
            return false;
        }
        const double variance = target_.noise_variance(joined(state_.halves), state_.evaluations);
        state_.noise = std::sqrt(variance);
        const bool is_early = state_.power < 1;
        if (!may_grow ||
            state_.power * state_.power * variance <= (is_early ? tolerated_early : tolerated)) {
            return false;
        }
        const double wanted =
            static_cast<double>(state_.particles) * (is_early ? 2 : std::min(variance / aim, 4.0));
        set_particles(std::min(static_cast<std::size_t>(std::ceil(wanted / lanes)) * lanes,
                               noisy.most_particles));
        // The old estimates are too high, since luck kept them, and would hold the chains.
        for (Particles& half : state_.halves) {
            Particles anew = half;
            target_.evaluate_many(anew);
            state_.evaluations += static_cast<double>(anew.size());
            std::erase_if(anew,
                          [](const Particle& one) { return !std::isfinite(one.log_density()); });
            half = anew.empty() ? half : anew;
        }
        return true;
    }

    /// The user's guess, the best particles of some parts of the prior's sample, and as many that
    /// are not chosen at all, since the best tend to lie around the widest peak.
    Particles climb_starts(const Particles& prior) const {
        const std::size_t count = std::min<std::size_t>(prior.size(), 31);
        const std::size_t part = prior.size() / count;
        Particles starts;
        for (std::size_t i = 0; i < count; ++i) {
            starts.push_back(
                *std::ranges::max_element(std::span(prior).subspan(i * part, i % 2 == 0 ? part : 1),
                                          {}, &Particle::log_likelihood));
        }
        if (!options_.start.empty()) {
            Particle guess{target_.coordinates_of(options_.start)};
            target_.evaluate({&guess, 1});
            if (std::isfinite(guess.log_density())) {
                starts.push_back(std::move(guess));
            }
        }
        return starts;
    }

    /// The peaks, each weighted by its share of the evidence. None while the power is under 1.
    std::vector<Bump> peak_shares() const {
        std::vector<Bump> peaks = state_.power < 1 ? std::vector<Bump>() : state_.peaks;
        for (Bump& peak : peaks) {
            peak.log_weight = std::min(peak.log_weight - state_.log_evidence, 0.0);
        }
        return peaks;
    }

    /// Raises the power, and moves the particles under it. The last legs leave it at 1, so that
    /// particles can cross to the peaks.
    void temper() {
        constexpr std::size_t settling_legs = 2;
        // A likelihood too sharp for floating point would be tempered for ever.
        const bool hurries = state_.evaluations > options_.evaluations / 2;
        const double kept_share = state_.legs > 2000 ? 0 : hurries ? 0.2 : 0.5;
        const Particles all = joined(state_.halves);
        const double rise = greatest_rise(all, 1 - state_.power, kept_share);
        state_.power = rise == 1 - state_.power ? 1 : state_.power + rise;
        state_.log_evidence += log_mean_weight(all, rise);
        state_.thinning = hurries ? 1 : state_.thinning;

        const double memory = move_halves(rise);
        // Memory fades exponentially with the moves. The next leg aims to leave this much.
        const double wanted_memory = 0.2;
        const double factor = std::log(wanted_memory) / std::log(std::clamp(memory, 0.01, 0.99));
        state_.thinning = std::clamp<std::size_t>(scaled_thinning(std::clamp(factor, 0.5, 2.0)), 1,
                                                  2 + target_.dimensions() / (noisy_ ? 4 : 1));
        if (noisy_ && grow_filter(*noisy_)) {
            state_.settled = 0;
        } else if (state_.power == 1 && ++state_.settled > settling_legs) {
            for (std::size_t chain = 0; chain < options_.chains; ++chain) {
                const std::size_t ends = half_size() / kept_per_leg;
                state_.chains.push_back(
                    state_.halves[chain % 2][half_size() - 1 - chain * ends / options_.chains]);
            }
            state_.phase = Phase::sampling;
            // R-hat needs chains of so many moves, however many of their states are kept.
            constexpr double in_thinnings = 375;
            begin_round(in_thinnings / static_cast<double>(options_.draws_per_chain));
        }
    }

    /// Each half moves by a proposal that is fitted to the other. One that is fitted to the very
    /// particles that it moves is too dense where they are, and from leg to leg they would draw
    /// together. Returns how much the particles remember of where they were.
    double move_halves(double rise) {
        Random random(next_seed());
        std::array<Particles, 2> samples;
        std::array<Particles, 2> starts;
        std::array<Leg, 2> legs{};
        for (std::size_t half = 0; half < 2; ++half) {
            samples[half] = resample(state_.halves[half], rise, half_size(), random);
            starts[half] = resample(state_.halves[half], rise, half_size() / kept_per_leg, random);
            legs[half] = {state_.power, kept_per_leg, state_.thinning, random.bits()};
        }
        struct Moved {
            Particles chains;
            Particles kept{};
            Tally tally{};
        };
        std::vector<Moved> moved = share_each(target_.workers(), 2, [&](std::size_t half) {
            const Mixture proposal =
                proposal_for_particles(samples[1 - half], samples[half], peak_shares());
            Moved own{starts[half]};
            own.tally =
                advance_chains(target_, proposal, state_.moves, legs[half], own.chains, own.kept);
            return own;
        });
        state_.halves = {std::move(moved[0].kept), std::move(moved[1].kept)};
        Tally& tally = moved[0].tally;
        tally.add(moved[1].tally);
        state_.evaluations += tally.jumps + tally.steps;
        state_.moves.adapt(tally, noisy_.has_value());
        return memory_of(joined(starts), joined({moved[0].chains, moved[1].chains}));
    }

    std::size_t scaled_thinning(double factor) const {
        return static_cast<std::size_t>(
            std::ceil(static_cast<double>(state_.thinning) * factor - 0.25));
    }

    /// The thinning that the rest of the budget allows a round.
    std::size_t affordable_thinning() const {
        return static_cast<std::size_t>(std::max(options_.evaluations - state_.evaluations, 0.0)) /
               draw_count();
    }

    void begin_round(double growth) {
        state_.thinning =
            std::max<std::size_t>(std::min(scaled_thinning(growth), affordable_thinning()), 1);
        state_.thinning -=
            state_.thinning > 2 * between_draws ? state_.thinning % between_draws : 0;
        ++state_.round;
        state_.visited = {};
        state_.draws.clear();
        state_.tally = {};
        round_proposal_.reset();
    }

    const Mixture& round_proposal() {
        if (!round_proposal_) {
            round_proposal_.emplace(proposal_for_chains(state_.halves, peak_shares()));
        }
        return *round_proposal_;
    }

    /// One leg of a round, short enough that progress is seen and little is lost by a stop.
    void sample() {
        const std::size_t moves_per_leg = noisy_ ? 16 : 512;
        const std::size_t left = options_.draws_per_chain - state_.draws.size() / options_.chains;
        const std::size_t states =
            std::clamp<std::size_t>(moves_per_leg / state_.thinning, 1, left);
        // States between the draws are kept too, since a better proposal needs a large sample.
        const std::size_t parts = state_.thinning % between_draws == 0 ? between_draws : 1;
        Particles kept;
        const Tally tally = advance_chains(
            target_, round_proposal(), state_.moves,
            {1, states * parts, state_.thinning / parts, next_seed()}, state_.chains, kept);
        for (std::size_t i = 0; i < kept.size(); ++i) {
            if (i / options_.chains % parts == parts - 1) {
                state_.draws.push_back(kept[i]);
            }
            if (state_.visited[i % options_.chains % 2].size() < most_visited) {
                state_.visited[i % options_.chains % 2].push_back(std::move(kept[i]));
            }
        }
        state_.evaluations += tally.jumps + tally.steps;
        state_.tally.add(tally);
        if (states == left) {
            end_round();
        }
    }

    void end_round() {
        mixing_ = measure_mixing();
        const double shortfall = std::ranges::max(mixing_, {}, &Mixing::shortfall).shortfall();
        state_.last_rhat = 1;
        for (const Mixing& one : mixing_) {
            state_.last_rhat = std::fmax(state_.last_rhat, one.rhat);
        }
        constexpr double hopeless_noise = 3; // Under 4% of even the best proposals are then taken.
        if (std::ranges::all_of(mixing_, &Mixing::is_enough) || state_.noise > hopeless_noise ||
            affordable_thinning() < state_.thinning) {
            state_.phase = Phase::finished;
            return;
        }
        state_.moves.adapt(state_.tally, noisy_.has_value());
        // The older sample stays, for the places that these chains did not reach.
        Random random(next_seed());
        for (std::size_t half = 0; half < 2; ++half) {
            Particles& older = state_.halves[half];
            older = joined({resample(older, 0, older.size() / 2, random), state_.visited[half]});
        }
        begin_round(std::clamp(1.3 * shortfall, 1.5, 2.0));
    }

    /// Where draw `i`, counted chain after chain, lies among the round's.
    const Particle& draw(std::size_t i) const {
        return state_
            .draws[i % options_.draws_per_chain * options_.chains + i / options_.draws_per_chain];
    }

    Points drawn_values() const {
        Points values(ranges_.size());
        for (std::size_t i = 0; i < state_.draws.size(); ++i) {
            values.push_back(target_.values_at(draw(i).at));
        }
        return values;
    }

    std::vector<Mixing> measure_mixing() const {
        const Points values = drawn_values();
        return share_each(target_.workers(), ranges_.size(), [&](std::size_t k) {
            return ranges_[k].is_free() ? mixing_of(values.column(k), options_.chains) : Mixing{};
        });
    }

    /// Tempering's own estimate errs by whole units where values are many. The proposal is by now
    /// close to the posterior, so a bridge between the two is good to a few hundredths.
    Evidence evidence(std::span<const Particle> draws) {
        const Mixture& proposal = round_proposal();
        Random random(seed_of(0));
        Particles proposals(4 * half_size(), Particle{Point(target_.dimensions())});
        for (Particle& particle : proposals) {
            proposal.draw(random, particle.at);
        }
        target_.evaluate_many(proposals);
        state_.evaluations += static_cast<double>(proposals.size());
        return bridge_evidence(log_ratios(proposal, proposals), log_ratios(proposal, draws),
                               options_.chains);
    }

    Posterior conclude() {
        const auto values_at = [&](const Point& at) {
            return at.empty() ? at : target_.values_at(at);
        };
        Posterior posterior{drawn_values(), options_.chains};
        posterior.in_prior = {state_.prior_failures, values_at(state_.prior_failed_at)};
        posterior.particles = state_.particles;
        posterior.noise = state_.noise;
        if (state_.draws.empty()) {
            return posterior;
        }
        Particles draws;
        for (std::size_t i = 0; i < draw_count(); ++i) {
            draws.push_back(draw(i));
            posterior.log_likelihoods.push_back(draw(i).log_likelihood);
        }
        posterior.mixing = mixing_.empty() ? measure_mixing() : mixing_;
        posterior.evidence = evidence(draws);
        Modes modes = modes_of(draws);
        posterior.modes = std::move(modes.members);
        for (std::size_t k = 0, coordinate = 0; k < ranges_.size(); ++k) {
            if (ranges_[k].is_free() && std::ranges::count(modes.apart_in, coordinate++) > 0) {
                posterior.apart_in.push_back(k);
            }
        }
        posterior.evaluations = state_.evaluations;
        posterior.nearby = {state_.tally.steps_failed / state_.tally.steps,
                            values_at(state_.tally.failed_at)};
        return posterior;
    }

    Target target_;
    const std::vector<Range>& ranges_;
    const std::optional<NoisyLikelihood>& noisy_;
    const SamplerOptions& options_;
    SamplerState state_;
    // Both follow from the state, and are kept only to save time.
    std::optional<Mixture> round_proposal_;
    std::vector<Mixing> mixing_;
};

} // namespace

Posterior sample_posterior(const BayesProblem& problem, const SamplerOptions& options,
                           Workers& workers, SamplerState state) {
    return Sampler(problem, options, workers, std::move(state)).run();
}

} // namespace cordon::search
