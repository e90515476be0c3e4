#include "study/stages/calibrate/targets.hpp"

#include "scenario/fields.hpp"
#include "search/minimize.hpp"
#include "search/root.hpp"
#include "study/stages/calibrate/trial.hpp"
#include "study/stages/each_point.hpp"
#include "study/stages/headings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

std::vector<Expression> metrics_of(const Calibration& calibration) {
    std::vector<Expression> metrics;
    std::ranges::transform(calibration.targets, std::back_inserter(metrics), &Target::metric);
    return metrics;
}

/// Adjusts values until each of some metrics equals its target.
class TargetStage final : public Stage {
public:
    TargetStage(const StageSetup& setup, const Calibration& calibration, StagePtr inner)
        : context_(setup.context), simulation_(setup.simulation), inner_(std::move(inner)),
          bounds_(calibration.vary, simulation_),
          trial_(setup, calibration.with, metrics_of(calibration)), seed_(setup.scenario.seed) {
        if (trial_.simulation().replicate_input()) {
            throw InputError(calibration.where, "a stochastic run cannot meet \"targets\" exactly",
                             "Meet them with the deterministic model, by adding under calibrate: "
                             "with: {solver: {method: dop853}}");
        }
        for (const Target& target : calibration.targets) {
            targets_.push_back(number_or_day(target.value, trial_.simulation().calendar()));
        }
        for (const std::size_t index : bounds_.inputs) {
            const Input& input = simulation_.inputs()[index];
            headings_.push_back({Heading::Part::calibrated,
                                 {.name = input.name, .title = input.title, .unit = input.unit}});
        }
        headings_.insert(headings_.end(), inner_->headings().begin(), inner_->headings().end());
        if (targets_.size() < bounds_.inputs.size()) {
            context_.notes.warn(
                "calibrate has more values than targets, so other values would meet them too.");
        }
    }

    const std::vector<Heading>& headings() const override { return headings_; }
    std::vector<Outline> outlines() const override { return inner_->outlines(); }
    double cost() const override { return 500 * trial_.simulation().cost() + inner_->cost(); }

    Findings run(std::span<const double> points, const Request& request) const override {
        return run_each(context_.workers, points, simulation_.inputs().size(),
                        [&](std::span<const double> point) { return calibrate(point, request); });
    }

private:
    Findings calibrate(std::span<const double> point, const Request& request) const {
        const std::vector<double> base = trial_.point_for(point);
        search::Points solution(bounds_.inputs.size());
        solution.push_back(bounds_.inputs.size() == 1 && targets_.size() == 1 ? find_root(base)
                                                                              : fit(base));
        if (std::string miss = describe_miss(base, solution); !miss.empty()) {
            return failed_row(point, headings_.size(), std::move(miss));
        }
        Findings found = inner_->run(bounds_.points_from(point, solution), request);
        prepend_values(found, solution[0]);
        return found;
    }

    Outcomes try_values(std::span<const double> base, const search::Points& candidates) const {
        return trial_.run(base, candidates);
    }

    /// Relative to the target, unless that is zero.
    double residual(std::span<const double> metrics, std::size_t target) const {
        return (metrics[target] - targets_[target]) /
               (targets_[target] != 0 ? std::abs(targets_[target]) : 1);
    }

    search::Point find_root(std::span<const double> base) const {
        const search::Root root = search::find_root(
            [&](std::span<const double> values, std::span<double> residuals) {
                search::Points candidates(1, values.size());
                for (std::size_t index = 0; index < values.size(); ++index) {
                    candidates[index][0] = values[index];
                }
                const Outcomes outcomes = try_values(base, candidates);
                for (std::size_t index = 0; index < values.size(); ++index) {
                    residuals[index] = residual(outcomes.of(index), 0);
                }
            },
            bounds_.ranges[0], trial_.bounds().values_in(base)[0]);
        if (root.status == search::Root::Status::found && root.crossings > 1) {
            context_.notes.warn("More than one value of " + headings_[0].column.name +
                                " meets the target; the nearest to the scenario's own was taken. "
                                "Narrow its bounds to choose.");
        }
        return {std::isnan(root.value) ? bounds_.ranges[0].min : root.value};
    }

    search::Point fit(std::span<const double> base) const {
        const search::Problem problem{
            bounds_.ranges, [&](const search::Points& candidates, std::span<search::Score> scores) {
                const Outcomes outcomes = try_values(base, candidates);
                for (std::size_t index = 0; index < scores.size(); ++index) {
                    scores[index].objective = 0;
                    for (std::size_t target = 0; target < targets_.size(); ++target) {
                        scores[index].objective +=
                            std::pow(residual(outcomes.of(index), target), 2);
                    }
                }
            }};
        const search::Minimum rough = search::minimize(
            problem, {seed_, 3000 * bounds_.inputs.size(), trial_.bounds().values_in(base)});
        return search::minimize_locally(problem, {seed_, 0, rough.point}).point;
    }

    /// Empty if every target holds.
    std::string describe_miss(std::span<const double> base, const search::Points& solution) const {
        const double tolerance = std::max(1e-5, 100 * trial_.simulation().blueprint().solver.rtol);
        const Outcomes outcomes = try_values(base, solution);
        trial_.simulation().pass_on_warnings(outcomes);
        if (!outcomes.errors.empty()) {
            return "calibration failed: " + outcomes.errors.begin()->second;
        }
        for (std::size_t target = 0; target < targets_.size(); ++target) {
            if (!(std::abs(residual(outcomes.of(0), target)) <= tolerance)) {
                return fmt::format(
                    "calibration cannot bring {} to {}; the nearest is {:.6g}, with {}. Widen the "
                    "bounds under \"vary\", or change the target.",
                    trial_.simulation().outputs()[target].name, targets_[target],
                    outcomes.of(0)[target],
                    describe_values(trial_.simulation(), trial_.bounds().inputs,
                                    trial_.bounds().points_from(base, solution)));
            }
        }
        return {};
    }

    Context& context_;
    const Simulation& simulation_;
    StagePtr inner_;
    Bounds bounds_;
    TrialSimulation trial_;
    std::uint64_t seed_;
    std::vector<double> targets_;
    std::vector<Heading> headings_;
};

} // namespace

StagePtr add_targets(const StageSetup& setup, StagePtr inner) {
    return std::make_unique<TargetStage>(setup, *setup.scenario.calibrate, std::move(inner));
}

} // namespace cordon
