#include "study/stages/optimize/optimize.hpp"

#include "search/front.hpp"
#include "study/stages/each_point.hpp"
#include "study/stages/headings.hpp"
#include "study/stages/optimize/diagnostics.hpp"
#include "study/stages/optimize/fresh_replicates.hpp"
#include "study/stages/optimize/halved_task.hpp"
#include "study/stages/optimize/smooth_scorer.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

/// An objective is always a loss, so its low quantiles are the lucky draws.
void warn_of_best_case(const Variant& scenario, Notes& notes) {
    const Statistic chosen = scenario.uncertainty ? scenario.uncertainty->statistic : Statistic{};
    if (chosen.kind == Statistic::Kind::quantile && chosen.level < 0.5) {
        notes.warn(fmt::format(
            "The search optimises the best case: the quantile {0:g} of the objective, which is "
            "always minimised, and is the negative of what you maximise. For the worst case, write "
            "\"statistic: {{quantile: {1:g}}}\".",
            chosen.level, 1 - chosen.level));
    }
}

class OptimizeStage final : public Stage {
public:
    OptimizeStage(const StageSetup& setup, const PeakStretches& stretches, const Needs& needs,
                  StagePtr inner)
        : context_(setup.context), task_(setup, stretches, std::move(inner)) {
        if (!stretches.halved.empty()) {
            halved_.emplace(setup, stretches, needs);
        }
        for (std::size_t k = 0; k < task_.bounds.inputs.size(); ++k) {
            const Input& input = task_.simulation.inputs()[task_.bounds.inputs[k]];
            Column column{.name = input.name, .title = input.title, .unit = input.unit};
            // The items of a long list name it, so that they can be shown together.
            if (const std::string& family = task_.families[k];
                std::cmp_greater(std::ranges::count(task_.families, family), most_listed_values)) {
                const bool is_level = std::ranges::binary_search(task_.levels.levels, k);
                column.subject = is_level ? list_pattern(input.name) : family;
            }
            headings_.push_back({Heading::Part::optimized, std::move(column)});
        }
        for (Heading heading : task_.inner->headings()) {
            if (task_.wants_front() && heading.part == Heading::Part::objective) {
                heading.column.role = Role::main;
            }
            headings_.push_back(std::move(heading));
        }
        if (!task_.constraints.empty()) {
            headings_.push_back({Heading::Part::diagnostic,
                                 {.name = "feasible",
                                  .type = ColumnType::boolean,
                                  .title = "Meets the constraints"}});
        }
        if (!task_.wants_front()) {
            std::ranges::move(trust_headings(), std::back_inserter(headings_));
        }
        warn_of_best_case(setup.scenario, context_.notes);
        refuse_clashes(headings_, "optimize", setup.scenario.optimize->where);
    }

    const std::vector<Heading>& headings() const override { return headings_; }
    std::vector<Outline> outlines() const override {
        std::vector<Outline> tables = task_.inner->outlines();
        for (Outline& table : tables) {
            table.rows *= task_.wants_front() ? task_.front_size : 1;
        }
        if (!task_.wants_front()) {
            tables.push_back(trust_outline(task_));
        }
        if (task_.has_prices) {
            tables.push_back(price_outline(task_));
        }
        return tables;
    }
    double cost() const override {
        return static_cast<double>(task_.evaluations) * task_.inner->cost();
    }

    Findings run(std::span<const double> points, const Request& request) const override {
        return run_each(context_.workers, points, task_.simulation.inputs().size(),
                        [&](std::span<const double> point) { return optimize(point, request); });
    }

private:
    Findings optimize(std::span<const double> point, const Request& request) const {
        CandidateScorer scorer(task_, point, request);
        Choice choice = task_.wants_front() ? find_front(scorer, point)
                                            : find_best(task_, scorer, point, context_.notes);
        if (choice.at_corner && halved_) {
            choice = search_in_halves(std::move(choice), point, request);
        }
        if (choice.candidates.empty()) {
            return failed_row(point, headings_.size(),
                              "every candidate failed: " + scorer.first_failure());
        }
        if (!scorer.first_failure().empty()) {
            context_.notes.warn("Some candidates failed, and the search passed over them: " +
                                scorer.first_failure());
        }
        Findings found = rows_of(choice, point, request);
        if (choice.trust && request.final) {
            found.tables.emplace(0, trust_table(task_, choice, *choice.trust, point));
            warn_of_trust(task_, choice, *choice.trust, request.only_row, context_.notes);
        }
        // One such level is the end of a ramp.
        if (request.final && scorer.late_levels(choice.candidates[0]).size() > 1) {
            context_.notes.warn("Some of the varied levels take effect only after the horizon, so "
                                "the search says nothing about them. End the policy sooner, or "
                                "lengthen the horizon.");
        }
        if (choice.prices && request.final) {
            if (choice.prices->find("binding")->is_empty(0)) {
                context_.notes.note(
                    "An optimum has no shadow prices, since it lies at a jump or a "
                    "corner, or is not exact. To see what a limit costs, sweep it.");
            }
            found.tables.emplace(0, std::move(*choice.prices));
        }
        return found;
    }

    Choice search_in_halves(Choice stalled, std::span<const double> point,
                            const Request& request) const {
        const OptimizeTask& task = halved_->get();
        const std::vector<double> start = task.bounds.points_from(point, stalled.candidates);
        CandidateScorer scorer(task, start, request);
        Choice choice = find_best(task, scorer, start, context_.notes);
        return std::move(choice.feasible ? choice : stalled);
    }

    Choice find_front(CandidateScorer& scorer, std::span<const double> point) const {
        const search::FrontProblem problem{task_.sums.searched(), task_.objectives.size(),
                                           std::ref(scorer)};
        Choice choice{search::Points(problem.ranges.size())};
        for (const search::FrontPoint& member :
             search::find_front(problem, task_.front_size, task_.options(point))) {
            choice.candidates.push_back(member.point);
            task_.sums.complete(choice.candidates[choice.candidates.size() - 1]);
            choice.feasible = member.violation <= 0;
        }
        return choice;
    }

    /// Runs the chosen candidates once more, now for all that the results show.
    Findings rows_of(const Choice& choice, std::span<const double> point,
                     const Request& request) const {
        Findings found =
            task_.inner->run(task_.bounds.points_from(point, choice.candidates), request);
        const std::size_t width = task_.inner->headings().size();
        if (!choice.feasible) {
            found.errors.emplace(
                0, "no values were found that meet the constraints; the nearest miss breaks " +
                       task_.constraints.describe_unmet(found.values));
        }
        if (choice.feasible && task_.simulation.replicate_input()) {
            warn_of_fresh_misses(task_.constraints, task_.inner->headings(), found,
                                 request.only_row, context_.notes);
        }
        std::vector<double> values;
        const auto append = [&](std::span<const double> cells) {
            values.insert(values.end(), cells.begin(), cells.end());
        };
        for (std::size_t row = 0; row < found.rows(); ++row) {
            found.origins[row] = 0;
            append(choice.candidates[row]);
            append(std::span(found.values).subspan(row * width, width));
            if (!task_.constraints.empty()) {
                values.push_back(choice.feasible ? 1 : 0);
            }
            if (choice.trust) {
                append(trust_values(*choice.trust));
            }
            values.resize((row + 1) * headings_.size(), missing);
        }
        found.values = std::move(values);
        return found;
    }

    Context& context_;
    OptimizeTask task_;
    std::optional<HalvedTask> halved_;
    std::vector<Heading> headings_;
};

} // namespace

void choose_method(Variant& scenario) {
    using Method = Optimization::Method;
    Optimization& request = *scenario.optimize;
    if (request.method == Method::gradient && scenario.solver.is_stochastic()) {
        throw InputError(request.method_where,
                         "method gradient needs a smooth objective, and that of a stochastic run "
                         "jumps with each person",
                         "Remove \"method\". Or shape the policy without the stochastic solver, "
                         "and then run the answer with it.");
    }
    const auto starred = std::ranges::count_if(
        request.vary, [](const VariedPath& varied) { return !varied.star.empty(); });
    const bool suits_gradient = std::cmp_greater(starred, most_ranked_values) &&
                                scenario.objectives.size() == 1 && !scenario.solver.is_stochastic();
    request.method = request.method.value_or(suits_gradient ? Method::gradient : Method::global);
    if (request.starts && request.method != Method::gradient) {
        throw InputError(request.where, R"("starts" belongs with "method: gradient")",
                         R"(Add that method, or remove it. To search longer, set "evaluations".)");
    }
}

StagePtr add_optimize(const StageSetup& setup, const PeakStretches& stretches, const Needs& needs,
                      StagePtr inner) {
    return std::make_unique<OptimizeStage>(setup, stretches, needs, std::move(inner));
}

} // namespace cordon
