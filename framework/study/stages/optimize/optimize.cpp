#include "study/stages/optimize/optimize.hpp"

#include "search/front.hpp"
#include "study/stages/each_point.hpp"
#include "study/stages/headings.hpp"
#include "study/stages/optimize/diagnostics.hpp"
#include "study/stages/optimize/fresh_replicates.hpp"

namespace cordon {
namespace {

/// What the search of one row chose.
struct Choice {
    search::Points candidates; ///< None if every run failed.
    bool feasible = false;     ///< If not, the one candidate is the nearest miss.
    std::optional<search::Trust> trust{};
};

class OptimizeStage final : public Stage {
public:
    OptimizeStage(const StageSetup& setup, StagePtr inner)
        : context_(setup.context), task_(setup, std::move(inner)) {
        for (const std::size_t index : task_.bounds.inputs) {
            const Input& input = task_.simulation.inputs()[index];
            headings_.push_back({Heading::Part::optimized,
                                 {.name = input.name, .title = input.title, .unit = input.unit}});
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
        Choice choice = task_.wants_front() ? find_front(scorer, point) : find_best(scorer, point);
        if (choice.candidates.empty()) {
            return failed_row(point, headings_.size(),
                              "every candidate failed: " + scorer.first_failure());
        }
        if (!scorer.first_failure().empty()) {
            context_.notes.warn("Some candidates failed, and the search passed over them: " +
                                scorer.first_failure());
        }
        for (std::size_t row = 0; row < choice.candidates.size(); ++row) {
            task_.sums.complete(choice.candidates[row]);
        }
        if (choice.trust) {
            task_.sums.extend(*choice.trust, choice.candidates.copy(0));
        }
        Findings found = rows_of(choice, point, request);
        if (choice.trust && request.final) {
            const search::Point optimum = choice.candidates.copy(0);
            found.tables.emplace(0, trust_table(task_, optimum, *choice.trust));
            warn_of_trust(task_, optimum, *choice.trust, request.only_row, context_.notes);
        }
        return found;
    }

    Choice find_best(CandidateScorer& scorer, std::span<const double> point) const {
        const search::Problem problem{task_.sums.searched(), [&](const search::Points& candidates,
                                                                 std::span<search::Score> scores) {
                                          search::Points objectives(1, scores.size());
                                          std::vector<double> violations(scores.size());
                                          scorer(candidates, objectives, violations);
                                          for (std::size_t i = 0; i < scores.size(); ++i) {
                                              scores[i] = {objectives[i][0], violations[i]};
                                          }
                                      }};
        const search::MinimizeOptions options = task_.options(point);
        search::Minimum minimum =
            task_.local ? minimize_locally(problem, options) : minimize(problem, options);
        Choice choice{search::Points(problem.ranges.size()), minimum.score.feasible()};
        if (choice.feasible) {
            choice.trust = settle(problem, minimum, options);
        }
        if (!minimum.score.failed()) {
            choice.candidates.push_back(minimum.point);
        }
        return choice;
    }

    Choice find_front(CandidateScorer& scorer, std::span<const double> point) const {
        const search::FrontProblem problem{task_.sums.searched(), task_.objectives.size(),
                                           std::ref(scorer)};
        Choice choice{search::Points(problem.ranges.size())};
        for (const search::FrontPoint& member :
             search::find_front(problem, task_.front_size, task_.options(point))) {
            choice.candidates.push_back(member.point);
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
    std::vector<Heading> headings_;
};

} // namespace

StagePtr add_optimize(const StageSetup& setup, StagePtr inner) {
    return std::make_unique<OptimizeStage>(setup, std::move(inner));
}

} // namespace cordon
