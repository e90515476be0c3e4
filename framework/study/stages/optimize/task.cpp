#include "study/stages/optimize/task.hpp"

#include "core/text.hpp"
#include "search/front.hpp"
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

} // namespace

OptimizeTask::OptimizeTask(const StageSetup& setup, StagePtr inner_stage)
    : simulation(setup.simulation), inner(std::move(inner_stage)),
      bounds(setup.scenario.optimize->vary, simulation),
      sums(setup.scenario.optimize->sums, bounds, simulation),
      constraints(setup.scenario, inner->headings()),
      objectives(headings_of(inner->headings(), Heading::Part::objective)),
      local(setup.scenario.optimize->method == Optimization::Method::nelder_mead),
      front_size(setup.scenario.optimize->front_size), seed(setup.scenario.seed) {
    const Optimization& request = *setup.scenario.optimize;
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
    const std::size_t n = bounds.ranges.size();
    const std::size_t usual = wants_front() ? search::default_front_evaluations(n, front_size)
                                            : search::default_evaluations(n);
    evaluations = request.evaluations.value_or(affordable(usual, inner->cost()));
}

CandidateScorer::CandidateScorer(const OptimizeTask& task, std::span<const double> point,
                                 const Request& request)
    : task_(task), point_(point), request_{.final = false, .fitted = request.fitted},
      violation_(task.constraints.violation()) {}

void CandidateScorer::operator()(const search::Points& candidates, search::Points& objectives,
                                 std::span<double> violations) {
    // A whole point may have hundreds of values, so a large scan runs a part at a time.
    constexpr std::size_t most_at_once = 8192;
    const std::size_t width = task_.inner->headings().size();
    for (std::size_t first = 0; first < candidates.size(); first += most_at_once) {
        const std::size_t count = std::min(most_at_once, candidates.size() - first);
        search::Points part = candidates.part(first, count);
        std::vector<double> misses(count);
        for (std::size_t row = 0; row < count; ++row) {
            misses[row] = task_.sums.complete(part[row]);
        }
        const std::vector<double> points = task_.bounds.points_from(point_, part);
        const Findings found = task_.inner->run(points, request_);
        std::ranges::copy(violation_.run_on_records(found.values.data(), width, count),
                          violations.subspan(first).begin());
        for (std::size_t row = 0; row < count; ++row) {
            violations[first + row] += misses[row];
            bool failed = found.errors.contains(row) || std::isnan(violations[first + row]);
            const std::span<double> scores = objectives[first + row];
            for (std::size_t k = 0; k < scores.size(); ++k) {
                scores[k] = found.values[row * width + task_.objectives[k]];
                failed = failed || !std::isfinite(scores[k]);
            }
            if (failed) {
                std::ranges::fill(scores, missing);
            }
            if (failed && first_failure_.empty()) {
                first_failure_ =
                    fmt::format("with {}, {}",
                                describe_values(task_.simulation, task_.bounds.inputs,
                                                std::span(points).subspan(row * point_.size())),
                                failure_of(found, row));
            }
        }
    }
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
