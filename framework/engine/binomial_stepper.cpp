// A chain binomial on a fixed grid. A switch splits a step, and nothing else does.
#include "chance/binomial_step.hpp"
#include "chance/streams.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "engine/jump_stepper.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

// A stay lasts h / (1 - exp(-h)) times as long as it should, where h is its rate times the step.
/// The default step keeps h below this, for a bias of at most 1.5%.
constexpr double default_hazard = 0.03;
/// From here on, with a bias of 4%, a step gets a warning.
constexpr double doubtful_hazard = 0.08;
/// The default step is halved no further than this share of the longest. Beyond it, the user should
/// choose between the time and the bias.
constexpr double shortest_default = 1.0 / 256;
/// A time within this share of a step of a grid point is on it, but for rounding.
constexpr double on_grid = 1e-6;

class BinomialStepper final : public JumpStepper {
public:
    explicit BinomialStepper(Workspace& work)
        : JumpStepper(work),
          kernel_(flows_.network(), width_, system_.instruction_set(), solver_.seed) {}

    void reseed(std::uint64_t seed) override {
        JumpStepper::reseed(seed);
        kernel_.reseed(seed);
    }

private:
    void begin(LaneMask fresh) override {
        const std::vector<double> hazards = typical_hazards();
        for_each_lane(fresh, [&](std::size_t lane) {
            const auto first = hazards.begin() + static_cast<std::ptrdiff_t>(lane * states());
            const auto fastest =
                std::max_element(first, first + static_cast<std::ptrdiff_t>(states()));
            const double step = step_[lane] =
                solver_.step > 0 ? solver_.step : default_step(*fastest);
            began_[lane] = lanes_.time[lane];
            if (*fastest * step > doubtful_hazard) {
                warn_of_stay(lane, static_cast<std::size_t>(fastest - first), *fastest);
            }
            // Like Euler's, its steps are cheap. The streams count them in 32 bits.
            const double most = std::min(100 * solver_.max_steps, 0x1p32 - 1);
            if (evaluator_.horizons()[lane] / step > most) {
                lanes_.fail(lane, fmt::format("the run would take over {} steps. Lengthen "
                                              "solver.step, or raise solver.max_steps.",
                                              most));
            }
        });
    }

    std::size_t states() const { return system_.state_count(); }

    /// Each compartment's rate of leaving for each person in it, laid out [lane][state].
    ///
    /// Many compartments start empty, so the rates are taken with at least one person in each, and
    /// again with each as large as the largest. The lower counts: the first overstates a fixed
    /// supply such as doses, and the second a force of infection.
    std::vector<double> typical_hazards() {
        const chance::Network& network = flows_.network();
        std::vector<double> hazards(width_ * states(), infinity);
        LaneArray trial = lanes_.states;
        LaneArray least(width_);
        for (std::size_t lane = 0; lane < width_; ++lane) {
            least[lane] = 1 / flows_.population(lane);
        }
        LaneArray rates((network.flows.size() + 1) * width_);
        for (int turn = 0; turn < 2; ++turn) {
            LaneArray largest = least;
            for (std::size_t row = 0; row < states(); ++row) {
                for (std::size_t lane = 0; network.whole[row] != 0 && lane < width_; ++lane) {
                    double& size = trial[row * width_ + lane];
                    size = std::max(size, least[lane]);
                    largest[lane] = std::max(largest[lane], size);
                }
            }
            least = largest;
            // The controls of a new run are still neutral, so all policies get the same step.
            evaluator_.rates({lanes_.time.data(), trial.data()}, rates.data());
            for (std::size_t row = 0; row < states(); ++row) {
                for (std::size_t lane = 0; lane < width_; ++lane) {
                    double leaving = 0;
                    for (const std::size_t flow : network.exits[row]) {
                        leaving += rates[flow * width_ + lane];
                    }
                    const double hazard = leaving / trial[row * width_ + lane];
                    double& lowest = hazards[lane * states() + row];
                    lowest = std::min(lowest, hazard > 0 && hazard < infinity ? hazard : 0);
                }
            }
        }
        return hazards;
    }

    /// A power of two, so that whole days lie on the grid.
    double default_step(double hazard) const {
        double step = flows_.model().longest_step();
        const double shortest = step * shortest_default;
        while (hazard * step > default_hazard && step > shortest) {
            step /= 2;
        }
        return step;
    }

    void warn_of_stay(std::size_t lane, std::size_t row, double hazard) {
        warned_[lane] = 1;
        const std::string& name = system_.model().layout().states[row].name;
        lanes_.run(lane).warnings.insert(fmt::format(
            "solver.step is long for {}: its rate of leaving times the step is over {}, so people "
            "stay there over 4% too long, which also biases R0. Set solver.step to {} or less, or "
            "use \"method: gillespie\".",
            in_quotes(name.substr(0, name.find('.'))), doubtful_hazard,
            std::exp2(std::floor(std::log2(default_hazard / hazard)))));
    }

    void propose() override {
        in_lanes([&](auto lanes) {
            const double* const began = began_.data();
            const double* const step = step_.data();
            const double* const stop = stop_.data();
            double* const number = number_.data();
            double* const until = until_.data();
            chance::across(lanes, [&](std::size_t i) {
                number[i] = std::floor(began[i] / step[i] + on_grid);
                const double grid = (number[i] + 1) * step[i];
                until[i] = stop[i] < grid + on_grid * step[i] ? stop[i] : grid;
            });
        });
    }

    void jump(LaneMask looking) override {
        LaneMask overcut = 0;
        in_lanes([&](auto lanes) {
            const double* const active = lanes_.active();
            const double* const began = began_.data();
            const double* const step = step_.data();
            const double* const until = until_.data();
            double* const length = length_.data();
            double* const middle = middle_.data();
            chance::across(lanes, [&](std::size_t i) {
                const double passed = until[i] - began[i];
                length[i] = ((passed > on_grid * step[i]) & (active[i] != 0)) ? passed : 0;
                middle[i] = began[i] + passed / 2;
            });
        });
        for_each_lane(looking, [&](std::size_t lane) { length_[lane] = 0; });
        // Rates that change with time are taken at the middle of the step.
        flows_.evaluate({middle_.data(), lanes_.states.data()});
        check_strays();
        const chance::Crowd crowd = flows_.crowd(lanes_.states.data());
        const chance::BinomialStep::Steps steps{length_.data(), number_.data(), part_.data()};
        if (!kernel_.prepare(crowd, steps)) {
            flows_.fail_unsound();
        }
        kernel_.move(crowd, steps);
        kernel_.tally(left_.data(), left_coarsely_.data());
        in_lanes([&](auto lanes) {
            const double* const length = length_.data();
            const double* const number = number_.data();
            const double* const step = step_.data();
            const double* const until = until_.data();
            double* const began = began_.data();
            double* const part = part_.data();
            LaneMask bits = 0;
            chance::across(lanes, [&](std::size_t i) {
                const bool moved = length[i] > 0;
                const bool ended = until[i] >= (number[i] + (1 - 2 * on_grid)) * step[i];
                const double old_part = part[i];
                const double old_began = began[i];
                const double grid = (number[i] + 1) * step[i];
                // A step that ends a rounding error short of the grid must not be numbered again.
                const double end = (ended & (until[i] < grid)) ? grid : until[i];
                part[i] = moved ? (ended ? 0 : old_part + 1) : old_part;
                began[i] = moved ? end : old_began;
                bits |= static_cast<LaneMask>(part[i] >= chance::most_parts) << i;
            });
            overcut = bits;
        });
        for_each_lane(overcut & lanes_.occupied(), [&](std::size_t lane) {
            lanes_.fail(lane, fmt::format("the run switches {} times in one step, near day {}. "
                                          "Shorten solver.step.",
                                          chance::most_parts, format_number(until_[lane])));
        });
        flows_.check_steady_states("Shorten solver.step, or check its outflows.");
    }

    /// Rates may rise during a run, as a force of infection does.
    void end(std::size_t lane) override {
        if (warned_[lane] == 0 && left_coarsely_[lane] > 0.1 * left_[lane]) {
            lanes_.run(lane).warnings.insert(fmt::format(
                "solver.step is long for this run: over a tenth of all moves were made where a "
                "rate times the step was over {}, which delays them. Shorten solver.step until "
                "the results no longer change, or use \"method: gillespie\".",
                chance::BinomialStep::coarse));
        }
    }

    chance::BinomialStep kernel_;
    LaneArray& step_ = lanes_.add(1, 1);
    LaneArray& began_ = lanes_.add(1); ///< The time up to which people have been moved.
    LaneArray& part_ = lanes_.add(1);
    LaneArray& left_ = lanes_.add(1);
    LaneArray& left_coarsely_ = lanes_.add(1);
    LaneArray& warned_ = lanes_.add(1);
    LaneArray number_ = LaneArray(width_);
    LaneArray length_ = LaneArray(width_);
    LaneArray middle_ = LaneArray(width_);
};

} // namespace

// With its draws, a step costs about eight evaluations. The default is often an eighth of a day.
const Scheme binomial_scheme{
    .make_stepper = make_stepper<BinomialStepper>,
    .evaluations = [](const Solver& solver, double horizon,
                      double) { return 8 * horizon / (solver.step > 0 ? solver.step : 0.125); },
    .locates_comparisons = true};

} // namespace cordon
