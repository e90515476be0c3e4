#include "search/bayes/chains.hpp"

#include "core/lanes.hpp"
#include "core/team.hpp"

namespace cordon::search {
namespace {

/// The chains that one thread moves, a batch of proposals at a time.
class ChainGroup {
public:
    ChainGroup(const Target& target, const Mixture& mixture, std::span<Particle> chains,
               std::span<Random> randoms, std::span<Tally> tallies)
        : target_(target), mixture_(mixture), chains_(chains), randoms_(randoms), tallies_(tallies),
          proposals_(chains.begin(), chains.end()), densities_(chains.size()),
          jumped_(chains.size()) {
        for (std::size_t i = 0; i < chains.size(); ++i) {
            mixture.measure(chains[i].at, densities_[i]);
        }
    }

    void move(const Moves& moves, double power) {
        for (std::size_t i = 0; i < chains_.size(); ++i) {
            propose(i, moves);
        }
        target_.evaluate(proposals_);
        for (std::size_t i = 0; i < chains_.size(); ++i) {
            decide(i, power);
        }
    }

private:
    void propose(std::size_t i, const Moves& moves) {
        Random& random = randoms_[i];
        jumped_[i] = random.uniform() < moves.jump_share;
        if (jumped_[i]) {
            return mixture_.draw(random, proposals_[i].at);
        }
        // Sizes range over a factor of 33, since the narrow parts of a posterior need short steps.
        const double size = std::min(1.0, moves.step_size * std::exp(1 - 3.5 * random.uniform()));
        mixture_.step(random, chains_[i].at, densities_[i], size, proposals_[i].at);
    }

    void decide(std::size_t i, double power) {
        Tally& tally = tallies_[i];
        Particle& proposal = proposals_[i];
        ++(jumped_[i] ? tally.jumps : tally.steps);
        if (proposal.failed() && !jumped_[i]) {
            ++tally.steps_failed;
            tally.failed_at = proposal.at;
        }
        mixture_.measure(proposal.at, proposed_);
        const double log_ratio = proposal.log_density(power) - proposed_.log -
                                 (chains_[i].log_density(power) - densities_[i].log);
        if (std::log(1 - randoms_[i].uniform()) < log_ratio) {
            ++(jumped_[i] ? tally.jumps_taken : tally.steps_taken);
            std::swap(chains_[i], proposal);
            std::swap(densities_[i], proposed_);
        }
    }

    const Target& target_;
    const Mixture& mixture_;
    std::span<Particle> chains_;
    std::span<Random> randoms_;
    std::span<Tally> tallies_;
    Particles proposals_;
    std::vector<Mixture::Density> densities_;
    Mixture::Density proposed_;
    std::vector<bool> jumped_;
};

/// What became of one chain in a leg.
struct ChainRecord {
    Particles kept;
    Tally tally;
};

/// The threads meet only at the end of the leg.
std::vector<ChainRecord> run_leg(const Target& target, const Mixture& mixture, const Moves& moves,
                                 const Leg& leg, std::span<Particle> chains,
                                 std::span<Random> randoms) {
    const std::size_t count = chains.size();
    std::vector<ChainRecord> records(count);
    // A team that is larger than its share of the chains divides each move's runs instead.
    const std::size_t threads = Team::current() != nullptr ? 1 : target.workers().available();
    const std::size_t width = lanes_for((count + threads - 1) / threads);
    target.workers().for_each((count + width - 1) / width, [&](std::size_t part) {
        const std::size_t first = part * width;
        const std::size_t size = std::min(width, count - first);
        std::vector<Tally> tallies(size);
        ChainGroup group(target, mixture, chains.subspan(first, size), randoms.subspan(first, size),
                         tallies);
        for (std::size_t state = 0; state < leg.kept; ++state) {
            for (std::size_t move = 0; move < leg.thinning; ++move) {
                group.move(moves, leg.power);
            }
            for (std::size_t chain = first; chain < first + size; ++chain) {
                records[chain].kept.push_back(chains[chain]);
            }
        }
        for (std::size_t i = 0; i < size; ++i) {
            records[first + i].tally = std::move(tallies[i]);
        }
    });
    return records;
}

} // namespace

void Tally::add(const Tally& more) {
    jumps += more.jumps;
    jumps_taken += more.jumps_taken;
    steps += more.steps;
    steps_taken += more.steps_taken;
    steps_failed += more.steps_failed;
    if (failed_at.empty()) {
        failed_at = more.failed_at;
    }
}

void Moves::adapt(const Tally& tally, bool is_noisy) {
    // The longer steps are then taken about as often as is best for a random walk, 0.234 of the
    // time: Roberts, Gelman and Gilks (1997).
    // Noise in the likelihood turns down about half of even the shortest steps.
    const double wanted = is_noisy ? 0.2 : 0.4;
    const double taken = (tally.steps_taken + wanted) / (tally.steps + 1);
    step_size = std::clamp(step_size * std::exp(3 * (taken - wanted)), 1e-6, 1.0);
    // Neither kind is ever given up: each gets a chain out of traps that hold the other.
    jump_share = std::clamp(3 * tally.jumps_taken / (tally.jumps + 1), 0.1, is_noisy ? 0.85 : 0.6);
}

Tally advance_chains(const Target& target, const Mixture& mixture, const Moves& moves,
                     const Leg& leg, Particles& chains, Particles& kept) {
    const std::size_t count = chains.size();
    std::vector<Random> randoms;
    for (Random seeds(leg.seed); randoms.size() < count;) {
        randoms.emplace_back(seeds.bits());
    }
    // A filter fills the lanes by itself.
    const std::size_t least = target.is_noisy() ? 1 : CORDON_LANE_MULTIPLE;
    std::vector<ChainRecord> records =
        share_out(count, least, [&](std::size_t first, std::size_t own) {
            return run_leg(target, mixture, moves, leg, std::span(chains).subspan(first, own),
                           std::span(randoms).subspan(first, own));
        });
    Tally total;
    for (std::size_t chain = 0; chain < count; ++chain) {
        chains[chain] = records[chain].kept.back();
        total.add(records[chain].tally);
    }
    for (std::size_t state = 0; state < leg.kept; ++state) {
        for (ChainRecord& record : records) {
            kept.push_back(std::move(record.kept[state]));
        }
    }
    return total;
}

} // namespace cordon::search
