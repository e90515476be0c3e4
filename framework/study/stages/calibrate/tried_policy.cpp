#include "study/stages/calibrate/tried_policy.hpp"

#include "core/team.hpp"
#include "core/text.hpp"
#include "data/findings.hpp"
#include "search/sobol.hpp"
#include "search/unit_problem.hpp"
#include "study/stages/calibrate/observations.hpp"
#include "study/stages/calibrate/trial.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// Of the fitted values, and of the tried ones. A measure that acts at all shows in most of them.
constexpr std::size_t policy_probes = 8;

bool is_policy_path(std::string_view path) {
    const std::string top = lower(split(path, '.').front());
    return top == "policy" || top == "policies";
}

/// Predicts the reports with the policies and without, all over the bounds of the fit.
class PolicyProbe {
public:
    struct Predictions {
        search::Points with;
        search::Points without;
    };

    explicit PolicyProbe(const StageSetup& setup)
        : observations_(setup), trial_(setup, overrides(setup.scenario), both_metrics()),
          probes_(search::values_at(trial_.bounds().ranges,
                                    search::sobol_points(trial_.bounds().ranges.size(),
                                                         policy_probes, setup.scenario.seed))) {}

    Predictions at(std::span<const double> row_point) const {
        // As in the fit, a run in a stiff corner of the bounds is cut short.
        const Outcomes outcomes =
            trial_.run(trial_.point_for(row_point), probes_, 1000 + 10 * observations_.last_day());
        const search::Points blank(observations_.width(), probes_.size(), missing);
        Predictions found{blank, blank};
        const std::size_t count = observations_.metrics().size();
        for (std::size_t run = 0; run < probes_.size(); ++run) {
            if (!outcomes.errors.contains(run)) {
                observations_.predict(outcomes.of(run).first(count), found.with[run]);
                observations_.predict(outcomes.of(run).last(count), found.without[run]);
            }
        }
        return found;
    }

    /// Whether some series moves by over a thousandth, which is far above a solver's error.
    bool differ(const search::Points& one, const search::Points& other) const {
        for (std::size_t run = 0; run < one.size(); ++run) {
            std::size_t first = 0;
            for (const ObservedSeries& series : observations_.series()) {
                const auto own = one[run].subspan(first, series.observations.size());
                if (search::squared_distance(own, other[run].subspan(first, own.size())) >
                    1e-6 * search::squared_distance(own, search::Point(own.size()))) {
                    return true;
                }
                first += own.size();
            }
        }
        return false;
    }

private:
    std::vector<Assignment> overrides(const Variant& scenario) const {
        std::vector<Assignment> with = ending_after(*scenario.calibrate, observations_.last_day());
        // A switch that changes nothing still splits a fixed step, and so moves the path.
        const Solver solver = scenario.with(with).solver;
        if (solver.is_stochastic() || solver.method == Solver::Method::euler) {
            with.push_back({"solver", Node{}, scenario.calibrate->where});
        }
        return with;
    }

    std::vector<Expression> both_metrics() const {
        std::vector<Expression> metrics = observations_.metrics();
        for (const Expression& metric : observations_.metrics()) {
            const std::string& text = metric.text();
            metrics.emplace_back(text.starts_with("at(") ? "no_policy(" + text + ')' : text,
                                 metric.where());
        }
        return metrics;
    }

    Observations observations_;
    TrialSimulation trial_;
    search::Points probes_;
};

void warn_that_fit_feels(const StageSetup& setup, const char* cause,
                         std::span<const std::string> paths, bool is_of_policy = true) {
    data::Listing listing(4);
    for (const std::string& path : paths) {
        listing.add(path);
    }
    const std::string for_nothing =
        fmt::format(R"("with: {{{}: null}}" for nothing, or )",
                    setup.scenario.has("policies") ? "policies" : "policy");
    setup.context.notes.warn(fmt::format(
        "{} {}, but the measure acts while the data last, and the fit takes it to have happened "
        "as written. If it did not, every fitted value is wrong. Under \"calibrate\", say what was "
        "really in force: {}\"with: {{{}: VALUE{}}}\".",
        cause, listing.text(), is_of_policy ? for_nothing : "", paths.front(),
        paths.size() > 1 ? ", ..." : ""));
}

void check_searched(const StageSetup& setup, const PolicyProbe& probe,
                    const PolicyProbe::Predictions& own) {
    const Simulation& simulation = setup.simulation;
    const Bounds bounds(setup.scenario.optimize->vary, simulation);
    std::vector<std::string> paths;
    bool sets_model = false; // A measure in the model, such as a coverage, is off at 0.
    for (const std::size_t input : bounds.inputs) {
        paths.push_back(simulation.inputs()[input].name);
        sets_model |= !is_policy_path(paths.back()) && simulation.point()[input] != 0;
    }
    const bool policy_acts = probe.differ(own.with, own.without);
    if (!policy_acts && !sets_model) {
        return;
    }
    const search::Points candidates = search::values_at(
        bounds.ranges, search::sobol_points(paths.size(), policy_probes, setup.scenario.seed));
    for (std::size_t index = 0; index < candidates.size(); ++index) {
        const auto other =
            probe.at(bounds.points_from(simulation.point(), candidates.part(index, 1)));
        const bool is_in_model = probe.differ(own.without, other.without);
        if (is_in_model ? sets_model : policy_acts && probe.differ(own.with, other.with)) {
            warn_that_fit_feels(setup, "The search varies", paths, !is_in_model);
            return;
        }
    }
}

/// Rows may well refit the model under other assumptions, so only what acts through a policy
/// counts.
void check_rows(const StageSetup& setup, const PolicyProbe& probe,
                std::span<const RowValues> by_rows) {
    const Simulation& simulation = setup.simulation;
    std::vector<double> point = simulation.point();
    for (const RowValues& varied : by_rows) {
        point[varied.input] = varied.values.front();
    }
    const PolicyProbe::Predictions first = probe.at(point);
    std::vector<const RowValues*> levers;
    std::vector<std::string> paths;
    for (const RowValues& varied : by_rows) {
        const std::string& path = simulation.inputs()[varied.input].name;
        std::vector<double> moved = point;
        moved[varied.input] = varied.values.back();
        if (is_policy_path(path) || (path.starts_with("parameters.") &&
                                     !probe.differ(first.without, probe.at(moved).without))) {
            levers.push_back(&varied);
            paths.push_back(path);
        }
    }
    if (levers.empty()) {
        return;
    }
    const search::Points shares =
        search::sobol_points(levers.size(), policy_probes, setup.scenario.seed);
    for (std::size_t index = 0; index < shares.size(); ++index) {
        for (std::size_t k = 0; k < levers.size(); ++k) {
            const std::vector<double>& values = levers[k]->values;
            point[levers[k]->input] = values[static_cast<std::size_t>(
                shares[index][k] * static_cast<double>(values.size()))];
        }
        if (probe.differ(first.with, probe.at(point).with)) {
            warn_that_fit_feels(setup, "The rows differ in", paths);
            return;
        }
    }
}

} // namespace

void warn_of_tried_policy(const StageSetup& setup, std::span<const RowValues> by_rows,
                          std::span<const std::string> replaced) {
    const Variant& scenario = setup.scenario;
    const auto is_stated = [&](const std::string& path) {
        return std::ranges::any_of(scenario.calibrate->with, [&](const Assignment& change) {
            return (lower(path) + '.').starts_with(lower(change.path) + '.');
        });
    };
    std::vector<std::string> swapped;
    std::ranges::copy_if(replaced, std::back_inserter(swapped), [&](const std::string& path) {
        return is_policy_path(path) && !is_stated(path);
    });
    const bool rows_may_try = !scenario.policies.empty() && !(by_rows.empty() && swapped.empty());
    if (!scenario.optimize && !rows_may_try) {
        return;
    }
    const TeamScope alone(nullptr);
    try {
        const PolicyProbe probe(setup);
        const PolicyProbe::Predictions own = probe.at(setup.simulation.point());
        if (scenario.optimize) {
            check_searched(setup, probe, own);
        }
        if (rows_may_try && !by_rows.empty()) {
            check_rows(setup, probe, by_rows);
        }
        if (!swapped.empty() && probe.differ(own.with, own.without)) {
            warn_that_fit_feels(setup, "The rows differ in", swapped);
        }
    } catch (const InputError&) {
        // The scenario itself is sound, but its signals need a policy, or its model needs chance.
        if (scenario.calibrate->with.empty()) {
            setup.context.notes.note("The fit takes the policy to have happened as written. If it "
                                     "did not, say what was in force under calibrate.with.");
        }
    }
}

} // namespace cordon
