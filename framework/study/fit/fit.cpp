#include "study/fit/fit.hpp"

#include "document/path.hpp"
#include "study/each_point.hpp"
#include "study/fit/summary.hpp"
#include "study/fit/warnings.hpp"
#include "study/headings.hpp"
#include "study/tables.hpp"
#include "study/trial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

namespace cordon {
namespace {

search::ErrorLaw error_law_of(const Node& block) {
    const Node* name = section(block, "likelihood");
    return name == nullptr ? search::ErrorLaw::normal
                           : static_cast<search::ErrorLaw>(
                                 name->as_choice({"normal", "poisson", "negative_binomial"}));
}

/// The data are the block's own or else the scenario's, and `with` may narrow them.
Observations observations_of(const Site& site, const Node& block) {
    Node scenario = site.scenario;
    if (const Node* with = section(block, "with")) {
        for (const Assignment& assignment : read_assignments(*with)) {
            assign(scenario, assignment);
        }
    }
    if (const Node* data = section(block, "data")) {
        scenario.put("data", *data);
    }
    const Node& fit = *block.find("fit");
    if (section(scenario, "data") == nullptr) {
        fit.refuse_key("there are no data to fit", "Add, for example: data: [{file: cases.csv}]");
    }
    return {fit, *single_region(site.context, scenario), start_date_of(scenario),
            error_law_of(block), site.context.notes};
}

/// A trial runs as far as the data do, whatever the horizon. A daily model needs the day after
/// too.
Node ending_with_data(Node block, const Observations& observations) {
    Node with = section(block, "with") != nullptr ? *block.find("with") : Node::map(block.where);
    with.put("horizon", Node::scalar(to_text(std::floor(observations.last_day()) + 1),
                                     block.find("fit")->key_where));
    block.put("with", std::move(with));
    return block;
}

class FitStage final : public Stage {
public:
    FitStage(const Site& site, const Node& block, StagePtr inner)
        : context_(site.context), simulation_(site.simulation), inner_(std::move(inner)),
          bounds_(*block.find("vary"), simulation_), observations_(observations_of(site, block)),
          trial_(site, ending_with_data(block, observations_), observations_.metrics()),
          summary_(fitted_inputs(), observations_, start_date_of(site.scenario)),
          headings_(summary_.headings()), seed_(seed_of(site.scenario)),
          evaluations_(read_evaluations(block, 1500 * bounds_.inputs.size())),
          has_own_budget_(find_path(site.scenario, "solver.max_steps") != nullptr) {
        const std::size_t values = search::count_free(bounds_.ranges);
        if (observations_.count() <= values) {
            block.find("fit")->refuse_key(
                fmt::format("{} observation(s) are too few to fit {} value(s)",
                            observations_.count(), values),
                R"(Widen "period", or vary fewer values.)");
        }
        headings_.insert(headings_.end(), inner_->headings().begin(), inner_->headings().end());
        refuse_clashes(headings_, block);
    }

    const std::vector<Heading>& headings() const override { return headings_; }
    std::vector<Outline> outlines() const override {
        std::vector<Outline> tables = inner_->outlines();
        std::ranges::move(summary_.outlines(), std::back_inserter(tables));
        return tables;
    }
    double cost() const override {
        return static_cast<double>(evaluations_) * trial_.simulation().cost() + inner_->cost();
    }

    Findings run(std::span<const double> points, const Request& request) const override {
        return run_each(context_.workers, points, simulation_.inputs().size(),
                        [&](std::span<const double> point) { return fit_row(point, request); });
    }

    std::optional<FittedLaw> law_at(std::span<const double> point) const {
        std::string failure;
        const std::optional<search::Estimate> estimate = fit(trial_.point_for(point), failure);
        return estimate ? std::optional(FittedLaw{bounds_.inputs, estimate->law}) : std::nullopt;
    }

private:
    std::vector<Input> fitted_inputs() const {
        std::vector<Input> inputs;
        std::ranges::transform(bounds_.inputs, std::back_inserter(inputs),
                               [&](std::size_t index) { return simulation_.inputs()[index]; });
        return inputs;
    }

    Findings fit_row(std::span<const double> point, Request request) const {
        std::string failure;
        const std::optional<search::Estimate> estimate = fit(trial_.point_for(point), failure);
        if (!estimate) {
            return failed_row(point, headings_.size(), "every run of the fit failed: " + failure);
        }
        if (!failure.empty()) {
            context_.notes.warn("Some runs failed, and the fit passed over them: " + failure);
        }
        warn_of_fit(*estimate, fitted_inputs(), observations_, request.only_row, context_.notes);

        search::Points solution(bounds_.inputs.size());
        solution.push_back(estimate->point);
        const FittedLaw law{bounds_.inputs, estimate->law};
        request.fitted = &law;
        Findings found = inner_->run(bounds_.points_from(point, solution), request);
        prepend_values(found, summary_.values(*estimate));
        for (Table& table : summary_.tables(*estimate)) {
            found.tables.emplace(0, std::move(table));
        }
        return found;
    }

    /// Wide bounds have stiff corners, where a run would take every step that the solver allows. So
    /// the runs get a small budget, which grows until the best of them needs only a part of it.
    /// `failure` gets the first reason for which a run failed.
    std::optional<search::Estimate> fit(std::span<const double> base, std::string& failure) const {
        const double most = trial_.simulation().blueprint().solver.max_steps;
        for (double steps = has_own_budget_ ? most : 1000 + 10 * base.back();; steps *= 10) {
            bool was_stiff = false;
            const auto run = [&](const search::Points& candidates, double budget) {
                return trial_.simulation().run(trial_.bounds().points_from(base, candidates),
                                               budget);
            };
            const auto predict = [&](const search::Points& candidates,
                                     search::Points& predictions) {
                const Outcomes outcomes = run(candidates, steps);
                for (std::size_t index = 0; index < candidates.size(); ++index) {
                    observations_.predict(outcomes.of(index), predictions[index]);
                }
                for (const auto& [index, reason] : outcomes.errors) {
                    if (steps < most && outcomes.out_of_steps.contains(index)) {
                        was_stiff = true;
                    } else if (failure.empty()) {
                        failure = reason;
                    }
                }
            };
            auto found = search::estimate({bounds_.ranges, observations_.likelihood(), predict},
                                          {seed_, evaluations_, trial_.bounds().values_in(base)});
            search::Points best(bounds_.inputs.size());
            if (found) {
                best.push_back(found->point);
            }
            const Outcomes check = run(best, was_stiff ? steps / 4 : steps);
            if (was_stiff && (!found || !check.errors.empty())) {
                continue;
            }
            trial_.simulation().pass_on_warnings(check);
            if (was_stiff) {
                context_.notes.note(
                    fmt::format("Part of the bounds makes the model stiff, and the fit passed over "
                                "runs of more "
                                "than {:.0f} steps. To search there too, set solver.max_steps.",
                                steps));
            }
            if (!found && failure.empty()) {
                failure = "a signal is undefined on a day of the data";
            }
            return found;
        }
    }

    Context& context_;
    const Simulation& simulation_;
    StagePtr inner_;
    Bounds bounds_;
    Observations observations_;
    Trial trial_;
    FitSummary summary_;
    std::vector<Heading> headings_;
    std::uint64_t seed_;
    std::size_t evaluations_;
    bool has_own_budget_;
};

} // namespace

StagePtr add_fit(const Site& site, const Node& calibrate, StagePtr inner) {
    return std::make_unique<FitStage>(site, calibrate, std::move(inner));
}

std::optional<FittedLaw> fitted_law(const Site& site, std::span<const double> row_point) {
    return FitStage(site, *section(site.scenario, "calibrate"), simulate(site.simulation))
        .law_at(row_point);
}

} // namespace cordon
