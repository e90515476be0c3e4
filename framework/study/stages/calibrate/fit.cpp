#include "study/stages/calibrate/fit.hpp"

#include "study/stages/bounds.hpp"
#include "study/stages/calibrate/fitter.hpp"
#include "study/stages/calibrate/summary.hpp"
#include "study/stages/calibrate/warnings.hpp"
#include "study/stages/each_point.hpp"
#include "study/stages/headings.hpp"

#include <algorithm>
#include <iterator>

namespace cordon {
namespace {

class FitStage final : public Stage {
public:
    FitStage(const StageSetup& setup, FitCache& fits, StagePtr inner)
        : context_(setup.context), simulation_(setup.simulation), inner_(std::move(inner)),
          bounds_(setup.scenario.calibrate->vary, simulation_), fitter_(setup, fits),
          summary_(fitted_inputs(), fitter_.observations(), setup.scenario.start_date),
          headings_(summary_.headings()) {
        headings_.insert(headings_.end(), inner_->headings().begin(), inner_->headings().end());
        refuse_clashes(headings_, "calibrate", setup.scenario.calibrate->where);
    }

    const std::vector<Heading>& headings() const override { return headings_; }
    std::vector<Outline> outlines() const override {
        std::vector<Outline> tables = inner_->outlines();
        std::ranges::move(summary_.outlines(), std::back_inserter(tables));
        return tables;
    }
    double cost() const override { return fitter_.cost() + inner_->cost(); }

    Findings run(std::span<const double> points, const Request& request) const override {
        return run_each(context_.workers, points, simulation_.inputs().size(),
                        [&](std::span<const double> point) { return fit_row(point, request); });
    }

    std::optional<FittedLaw> fitted_law(std::span<const double> point) const override {
        const std::optional<search::Estimate> estimate = fitter_.fit(point).estimate;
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
        const auto [estimate, failure] = fitter_.fit(point);
        if (!estimate) {
            return failed_row(point, headings_.size(), "every run of the fit failed: " + failure);
        }
        if (!failure.empty()) {
            context_.notes.warn("Some runs failed, and the fit passed over them: " + failure);
        }
        warn_of_fit(*estimate, fitted_inputs(), fitter_.observations(), request.only_row,
                    context_.notes);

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

    Context& context_;
    const Simulation& simulation_;
    StagePtr inner_;
    Bounds bounds_;
    Fitter fitter_;
    FitSummary summary_;
    std::vector<Heading> headings_;
};

} // namespace

StagePtr add_fit(const StageSetup& setup, FitCache& fits, StagePtr inner) {
    return std::make_unique<FitStage>(setup, fits, std::move(inner));
}

} // namespace cordon
