#include "study/stages/optimize/task.hpp"

#include "core/text.hpp"
#include "search/front.hpp"
#include "search/gradient/gradient_search.hpp"
#include "study/stages/headings.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

/// The usual budget suits a small model. Where a candidate costs more, as under uncertainty, it
/// shrinks to keep the wait short, but not below what smooth objectives need.
std::size_t affordable(std::size_t usual, double cost) {
    const double share = std::clamp(16 / cost, 0.05, 1.0);
    return std::max<std::size_t>(static_cast<std::size_t>(share * static_cast<double>(usual)), 400);
}

std::vector<std::size_t> checked_objectives(const Optimization& request, const Stage& inner) {
    std::vector<std::size_t> objectives = headings_of(inner.headings(), Heading::Part::objective);
    if (objectives.empty()) {
        throw InputError(request.where, "there is no objective to optimise",
                         "Add one, as in: objective: {plugin: formula, minimize: final(D)}");
    }
    if (objectives.size() > 4) {
        throw InputError(request.where,
                         fmt::format("a front can have 4 objectives, not {}", objectives.size()),
                         "Nearly every policy would be on it. Turn the others into constraints "
                         "under subject_to.");
    }
    return objectives;
}

} // namespace

OptimizeTask::OptimizeTask(const StageSetup& setup, const PeakStretches& stretches,
                           StagePtr inner_stage)
    : simulation(setup.simulation), inner(std::move(inner_stage)),
      bounds(setup.scenario.optimize->vary, simulation),
      sums(setup.scenario.optimize->sums, bounds, simulation),
      constraints(setup.scenario, inner->headings()),
      objectives(checked_objectives(*setup.scenario.optimize, *inner)),
      rows(setup.scenario, stretches, inner->headings(), objectives.front()),
      levels(simulation, bounds.inputs),
      method(setup.scenario.optimize->method.value_or(Optimization::Method::global)),
      front_size(setup.scenario.optimize->front_size),
      starts(setup.scenario.optimize->starts.value_or(0)), seed(setup.scenario.seed) {
    const Optimization& request = *setup.scenario.optimize;
    const std::size_t n = bounds.ranges.size();
    const std::size_t usual = wants_front() ? search::default_front_evaluations(n, front_size)
                                            : search::default_evaluations(n);
    ranking_evaluations = request.evaluations.value_or(affordable(usual, inner->cost()));
    corner_evaluations = request.evaluations.value_or(std::min(ranking_evaluations, 400 * n));
    evaluations = method == Optimization::Method::gradient
                      ? request.evaluations.value_or(search::default_gradient_evaluations(n))
                      : ranking_evaluations;
    // A stochastic run has no slopes.
    has_prices = !wants_front() && !setup.scenario.solver.is_stochastic() &&
                 rows.comparisons.size() + sums.all().size() > 0;

    for (std::size_t k = 0; k < n; ++k) {
        const std::string& star = request.vary[k].star;
        families.push_back(star.empty() ? list_pattern(simulation.inputs()[bounds.inputs[k]].name)
                                        : star);
    }
    // Paths are varied in the order written, but a plugin lists its levels by their days.
    std::vector<std::size_t> dated = levels.levels;
    std::ranges::sort(dated, {}, [&](std::size_t k) { return bounds.inputs[k]; });
    std::map<std::string, std::vector<std::size_t>> lists;
    for (const std::size_t k : dated) {
        lists[list_pattern(simulation.inputs()[bounds.inputs[k]].name)].push_back(k);
    }
    lists.erase("");
    for (auto& [pattern, list] : lists) {
        curves.push_back(std::move(list));
    }
}

CandidateScorer::CandidateScorer(const OptimizeTask& task, std::span<const double> point,
                                 const Request& request)
    : task_(task), point_(point), request_{.final = false, .fitted = request.fitted},
      violation_(task.constraints.violation()) {}

template <class Take>
void CandidateScorer::run(const search::Points& candidates, Routine& routine, Take take) {
    const std::size_t width = task_.inner->headings().size();
    const std::size_t batch_size = task_.simulation.batch_size();
    const std::size_t outputs = routine.output_count();
    for (std::size_t first = 0; first < candidates.size(); first += batch_size) {
        const std::size_t count = std::min(batch_size, candidates.size() - first);
        const std::vector<double> points =
            task_.bounds.points_from(point_, candidates.part(first, count));
        const Findings found = task_.inner->run(points, request_);
        const std::vector<double> computed =
            routine.run_on_records(found.values.data(), width, count);
        for (std::size_t row = 0; row < count; ++row) {
            const auto values = std::span(found.values).subspan(row * width, width);
            const auto own = std::span(computed).subspan(row * outputs, outputs);
            const bool failed =
                found.errors.contains(row) ||
                std::ranges::any_of(own, [](double value) { return std::isnan(value); }) ||
                std::ranges::any_of(task_.objectives,
                                    [&](std::size_t k) { return !std::isfinite(values[k]); });
            if (!failed) {
                take(first + row, values, own);
            } else if (first_failure_.empty()) {
                first_failure_ =
                    fmt::format("with {}, {}",
                                describe_candidate(std::span(points).subspan(row * point_.size())),
                                failure_of(found, row));
            }
        }
    }
}

void CandidateScorer::operator()(const search::Points& candidates, search::Points& objectives,
                                 std::span<double> violations) {
    search::Points complete = candidates;
    for (std::size_t i = 0; i < complete.size(); ++i) {
        violations[i] = task_.sums.complete(complete[i]);
        std::ranges::fill(objectives[i], missing);
    }
    run(complete, violation_,
        [&](std::size_t i, std::span<const double> row, std::span<const double> violation) {
            violations[i] += violation.front();
            std::ranges::transform(task_.objectives, objectives[i].begin(),
                                   [&](std::size_t k) { return row[k]; });
        });
}

search::Points CandidateScorer::compute(const search::Points& candidates, Routine& routine) {
    search::Points computed(routine.output_count(), candidates.size(), missing);
    run(candidates, routine,
        [&](std::size_t i, std::span<const double> /*row*/, std::span<const double> outputs) {
            std::ranges::copy(outputs, computed[i].begin());
        });
    return computed;
}

double CandidateScorer::monte_carlo_error(const search::Point& candidate) {
    const std::vector<Heading>& headings = task_.inner->headings();
    const Column& objective = headings[task_.objectives.front()].column;
    const auto found = std::ranges::find_if(headings, [&](const Heading& heading) {
        return heading.part != Heading::Part::hidden && is_error_of_mean(heading.column) &&
               heading.column.subject ==
                   (objective.subject.empty() ? objective.name : objective.subject);
    });
    double error = 0;
    if (found != headings.end()) {
        search::Points one(candidate.size());
        one.push_back(candidate);
        task_.sums.complete(one[0]);
        run(one, violation_,
            [&](std::size_t /*index*/, std::span<const double> row, auto /*violation*/) {
                error = std::fmax(0.0, row[static_cast<std::size_t>(found - headings.begin())]);
            });
    }
    return error;
}

std::vector<std::size_t> CandidateScorer::late_levels(std::span<const double> candidate) const {
    std::vector<std::size_t> late;
    if (task_.levels.levels.empty()) {
        return late;
    }
    search::Points one(candidate.size());
    one.push_back(candidate);
    const std::vector<double> point = task_.bounds.points_from(point_, one);
    const std::vector<double> days = task_.levels.days(point);
    const double horizon = task_.levels.horizon(point).front();
    for (std::size_t i = 0; i < days.size(); ++i) {
        if (days[i] >= horizon) {
            late.push_back(task_.levels.levels[i]);
        }
    }
    return late;
}

std::string CandidateScorer::describe_candidate(std::span<const double> point) const {
    const std::span<const std::size_t> inputs = task_.bounds.inputs;
    const std::size_t shown = std::min(inputs.size(), most_ranked_values);
    return describe_values(task_.simulation, inputs.first(shown), point) +
           (shown < inputs.size() ? fmt::format(" and {} more values", inputs.size() - shown) : "");
}

std::string CandidateScorer::failure_of(const Findings& found, std::size_t row) const {
    if (const auto error = found.errors.find(row); error != found.errors.end()) {
        return error->second;
    }
    const std::vector<Heading>& headings = task_.inner->headings();
    const auto values = std::span(found.values).subspan(row * headings.size(), headings.size());
    for (const std::size_t objective : task_.objectives) {
        if (!std::isfinite(values[objective])) {
            return in_quotes(headings[objective].column.name) + " is undefined or infinite";
        }
    }
    return "nothing can be made of " + task_.constraints.describe_unmet(values);
}

} // namespace cordon
