#include "study/stages/optimize/best_values.hpp"

#include "core/text.hpp"
#include "search/gradient/gradient_search.hpp"
#include "study/stages/optimize/smooth_scorer.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

class RowSearch {
public:
    RowSearch(const OptimizeTask& task, CandidateScorer& scorer, Notes& notes)
        : task_(task), scorer_(scorer), notes_(notes),
          problem_{task.sums.searched(),
                   [&scorer](const search::Points& candidates, std::span<search::Score> scores) {
                       search::Points objectives(1, scores.size());
                       std::vector<double> violations(scores.size());
                       scorer(candidates, objectives, violations);
                       for (std::size_t i = 0; i < scores.size(); ++i) {
                           scores[i] = {objectives[i][0], violations[i]};
                       }
                   }} {}

    Choice by_ranking(const search::MinimizeOptions& options) const {
        search::Minimum minimum = task_.method == Optimization::Method::nelder_mead
                                      ? minimize_locally(problem_, options)
                                      : minimize(problem_, options);
        std::optional<search::Trust> trust;
        if (minimum.score.feasible()) {
            trust =
                settle(problem_, minimum, options,
                       std::max(scorer_.monte_carlo_error(minimum.point), blur_of_edge(minimum)));
        }
        task_.sums.complete(minimum.point);
        Choice choice = choice_of(minimum);
        choice.evaluations = options.evaluations;
        if (trust) {
            task_.sums.extend(*trust, minimum.point);
            if (task_.has_prices) {
                SmoothScorer smooth(task_, scorer_, minimum.point);
                const search::SmoothOptimum optimum(smooth.problem(), minimum.point);
                choice.prices = smooth.price_table(
                    minimum.point,
                    optimum.jumps_nearby() ? std::nullopt : optimum.shadow_prices(trust->slack));
            }
            choice.trust = std::move(trust);
        }
        return choice;
    }

    Choice by_gradient(search::MinimizeOptions options) const {
        SmoothScorer smooth(task_, scorer_, options.start);
        search::SmoothMinimum found = minimize_smooth(smooth.problem(), options, task_.starts);
        task_.sums.balance(found.point);
        restore_late_levels(found.point, options.start);
        const search::Minimum minimum{found.point, score_of(found.point)};
        // The global search starts from this point too, and so can only improve on it.
        options.start = found.point;
        options.evaluations = task_.ranking_evaluations;
        if (found.jump) {
            notes_.warn(fmt::format(
                "{} jumps as the values change, as it does where a policy switches at a threshold "
                "or a model moves by whole days. Gradients cannot see a jump, so the global search "
                "took over. To go there at once, write \"method: global\".",
                *found.jump == 0 ? "The objective"
                                 : "The constraint " + in_quotes(smooth.text_of(*found.jump - 1))));
            return by_ranking(options);
        }
        const bool are_few = search::count_free(problem_.ranges) <= most_ranked_values;
        if (!minimum.score.feasible()) {
            return are_few ? by_ranking(options) : choice_of(minimum);
        }
        const search::SmoothOptimum optimum(smooth.problem(), found.point);
        search::Trust trust = probe(problem_, minimum, optimum.slopes(), options.seed);
        Choice choice = choice_of(minimum);
        choice.evaluations = task_.evaluations;
        choice.at_corner =
            !found.cut_short && !(trust.converged && optimum.is_stationary(trust.slack));
        if (choice.at_corner && are_few) {
            notes_.note("The gradient method stopped at a corner, where slopes mislead, so the "
                        "global search went on from there.");
            options.evaluations = task_.corner_evaluations;
            return by_ranking(options);
        }
        if (found.found_once) {
            notes_.note("The gradient method's starts led to different optima, and only one to the "
                        "best. To look for a better one, raise optimize.starts, which is at most 8 "
                        "by default.");
        }
        const bool is_settled = trust.converged = !found.cut_short && !choice.at_corner;
        const double slack = trust.slack;
        trust.values = optimum.ties(trust.slack);
        choice.trust = std::move(trust);
        if (task_.has_prices) {
            const auto prices = optimum.shadow_prices(slack);
            choice.prices = smooth.price_table(
                found.point, prices || !is_settled ? prices : optimum.measured_prices(slack));
        }
        return choice;
    }

private:
    /// Replicates place the edge of a constraint to no better than a thousandth of a range, which
    /// would take about a million of them. This is what the objective gains over that distance.
    double blur_of_edge(const search::Minimum& minimum) const {
        if (task_.constraints.empty() || !task_.simulation.replicate_input()) {
            return 0;
        }
        double blur = 0;
        for (std::size_t k = 0; k < problem_.ranges.size(); ++k) {
            const search::Range& range = problem_.ranges[k];
            for (const double step : {-1e-3, 1e-3}) {
                search::Point moved = minimum.point;
                moved[k] = range.at(range.share_of(moved[k]) + step);
                blur = std::fmax(blur, minimum.score.objective - score_of(moved).objective);
            }
        }
        return blur;
    }

    /// Levels beyond the horizon do nothing, and would keep whatever a random start gave them. A
    /// ramp still heads for the first of them.
    void restore_late_levels(search::Point& values, const search::Point& own) const {
        if (!task_.sums.all().empty()) {
            return;
        }
        const std::vector<std::size_t> late = scorer_.late_levels(values);
        for (std::size_t kept = 0; kept < std::min<std::size_t>(late.size(), 2); ++kept) {
            search::Point restored = values;
            for (const std::size_t k : std::span(late).subspan(kept)) {
                const search::Range& range = task_.bounds.ranges[k];
                restored[k] = std::clamp(own[k], range.min, range.max);
            }
            if (!better(score_of(values), score_of(restored))) {
                values = std::move(restored);
                return;
            }
        }
    }

    search::Score score_of(const search::Point& point) const {
        search::Points one(point.size());
        one.push_back(point);
        search::Score score;
        problem_.evaluate(one, std::span(&score, 1));
        return score;
    }

    static Choice choice_of(const search::Minimum& minimum) {
        Choice choice{search::Points(minimum.point.size()), minimum.score.feasible()};
        if (!minimum.score.failed()) {
            choice.candidates.push_back(minimum.point);
        }
        return choice;
    }

    const OptimizeTask& task_;
    CandidateScorer& scorer_;
    Notes& notes_;
    search::Problem problem_;
};

} // namespace

Choice find_best(const OptimizeTask& task, CandidateScorer& scorer, std::span<const double> point,
                 Notes& notes) {
    const RowSearch row(task, scorer, notes);
    return task.method == Optimization::Method::gradient ? row.by_gradient(task.options(point))
                                                         : row.by_ranking(task.options(point));
}

} // namespace cordon
