#include "engine/simulator.hpp"

#include "engine/runners.hpp"

#include <algorithm>
#include <iterator>

namespace cordon {
namespace {

/// As many lanes as keep a step's arrays near the first-level cache. A daily model has only two
/// arrays of states, and gains more from sharing the cost of each day's calls.
std::size_t lanes_to_use(const System& system, std::size_t runs) {
    const std::size_t rows = system.state_count() * 16 + system.inputs().size();
    const std::size_t most = rows <= 320 || system.daily() ? usual_lanes : usual_lanes / 2;
    return std::min(lanes_for(runs), most);
}

} // namespace

Simulator::Simulator(const Blueprint& blueprint, const Environment& environment)
    : system_(blueprint, environment), measures_(system_, blueprint, environment.notes) {}

double Simulator::cost() const {
    const double horizon = system_.inputs()[system_.horizon_row()].value;
    const bool euler = system_.solver().method == Solver::Method::euler;
    const double adaptive = 600 + 12.0 * static_cast<double>(measures_.sample_days.output_count());
    const double stepped = euler ? 3 * horizon / system_.solver().step : adaptive;
    const double calls = system_.daily() ? 2 * horizon : stepped;
    return std::max(1.0, calls * static_cast<double>(system_.state_count()) / 2400);
}

void Simulator::check(std::span<const double> point) {
    LaneSet lanes(system_, measures_, CORDON_LANE_MULTIPLE);
    lanes.check_start(point);
}

Outcomes Simulator::run(std::span<const double> points, const RunOptions& options) {
    return simulate(points, 0, options).outcomes;
}

std::vector<Table> Simulator::trace(std::span<const double> points, double step,
                                    const RunOptions& options) {
    return simulate(points, step, options).trajectories;
}

Simulator::Batch Simulator::simulate(std::span<const double> points, double trace_step,
                                     const RunOptions& options) {
    const std::size_t runs = points.size() / inputs().size();
    if (runs == 0) {
        return {{outputs().size()}, {}};
    }
    LaneSet lanes(system_, measures_, lanes_to_use(system_, runs));
    Ledger ledger(system_, measures_, lanes, points, trace_step);
    try {
        (system_.daily() ? run_days : run_flows)(system_, measures_, lanes, ledger, options);
        return {ledger.outcomes(),
                trace_step > 0 ? ledger.take_trajectories() : std::vector<Table>()};
    } catch (const PluginFailure& failure) {
        if (runs > 1) {
            return isolate(points, trace_step, options);
        }
        return {{outputs().size(), std::vector(outputs().size(), missing), {{0, failure.what()}}},
                ledger.take_trajectories()};
    }
}

/// A plugin that fails across lanes does not say in which. Halving finds the runs at fault.
Simulator::Batch Simulator::isolate(std::span<const double> points, double trace_step,
                                    const RunOptions& options) {
    const std::size_t half = points.size() / inputs().size() / 2;
    Batch batch = simulate(points.first(half * inputs().size()), trace_step, options);
    Batch rest = simulate(points.subspan(half * inputs().size()), trace_step, options);
    batch.outcomes.append(std::move(rest.outcomes), half);
    std::ranges::move(rest.trajectories, std::back_inserter(batch.trajectories));
    return batch;
}

} // namespace cordon
