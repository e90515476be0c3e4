// A chain binomial on a fixed grid. A switch splits a step, and nothing else does.
#include "chance/binomial_step.hpp"
#include "chance/streams.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "engine/jump_stepper.hpp"
#include "engine/pace.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

// A stay lasts h / (1 - exp(-h)) times as long as it should, where h is its rate times the step.
/// The default step keeps h below this, for a bias of at most 1.5%.
constexpr double default_hazard = 0.03;
/// From here on, with a bias of 4%, a step gets a warning.
constexpr double doubtful_hazard = 0.08;
// Growth at the rate r is too slow by about r step / 2 of itself. At an R0 of 2, r is half the rate
// of transmission; so these bounds on that rate times the step are for 1.5% and 6%.
constexpr double default_transmission = 0.06;
constexpr double doubtful_transmission = 0.24;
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
        const std::vector<Pace> paces = find_paces(work_, flows_, fresh);
        for_each_lane(fresh, [&](std::size_t lane) {
            const Pace& pace = paces[lane];
            const double step = step_[lane] =
                solver_.step > 0
                    ? solver_.step
                    : std::max(step_for(pace), shortest_default * flows_.model().longest_step());
            began_[lane] = lanes_.time[lane];
            warn_if_long(lane, pace);
            // Like Euler's, its steps are cheap. The streams count them in 32 bits.
            const double most = std::min(100 * solver_.max_steps, 0x1p32 - 1);
            if (evaluator_.horizons()[lane] / step > most) {
                lanes_.fail(lane, fmt::format("the run would take over {} steps. Lengthen "
                                              "solver.step, or raise solver.max_steps.",
                                              most));
            }
        });
    }

    /// A power of two, so that whole days lie on the grid.
    double step_for(const Pace& pace) const {
        const double most = std::min({flows_.model().longest_step(), default_hazard / pace.leaving,
                                      default_transmission / pace.transmission});
        return std::ldexp(1.0, std::ilogb(most));
    }

    void warn_if_long(std::size_t lane, const Pace& pace) {
        const bool stays_long = pace.leaving * step_[lane] > doubtful_hazard;
        if (!stays_long && !(pace.transmission * step_[lane] > doubtful_transmission)) {
            return;
        }
        warned_[lane] = 1;
        // Writing the text would take as long as a short run.
        if (const auto advice = std::pair(step_for(pace), stays_long ? pace.row : chance::outside);
            std::exchange(advice_, advice) != advice) {
            const std::string& name = system_.model().layout().states[pace.row].name;
            const std::string cause =
                stays_long
                    ? fmt::format(
                          "{}: its rate of leaving times the step is over {}, so people stay "
                          "there over 4% too long, which also biases R0",
                          in_quotes(name.substr(0, name.find('.'))), doubtful_hazard)
                    : fmt::format("the spread: the rate of transmission times the step is over {}, "
                                  "so the epidemic grows too slowly",
                                  doubtful_transmission);
            warning_ = fmt::format("solver.step is long for {}. Set solver.step to {} or less, or "
                                   "use \"method: gillespie\".",
                                   cause, advice.first);
        }
        lanes_.run(lane).warnings.insert(warning_);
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
    /// The last warning of a long step, and the step and the row that it names.
    std::string warning_;
    std::pair<double, std::size_t> advice_{};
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
