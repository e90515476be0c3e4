#include "study/stages/stage.hpp"

#include "study/result.hpp"

#include <algorithm>
#include <numeric>

namespace cordon {
namespace {

class SimulateStage final : public Stage {
public:
    explicit SimulateStage(const Simulation& simulation) : simulation_(simulation) {
        const std::vector<Output>& outputs = simulation.outputs();
        std::set<std::string> objectives;
        for (const Output& output : outputs) {
            if (output.kind == Output::Kind::objective) {
                objectives.insert(output.name);
            }
        }
        for (const Output& output : outputs) {
            Heading heading{Heading::Part::hidden,
                            {.name = output.name, .title = output.title, .unit = output.unit}};
            // An objective named like a metric takes that metric's place in the results.
            const bool displaced = objectives.contains(output.name);
            if (output.kind == Output::Kind::objective) {
                heading.part = Heading::Part::objective;
            } else if (output.kind == Output::Kind::metric && !displaced) {
                heading.part = Heading::Part::metric;
            }
            headings_.push_back(std::move(heading));
        }
    }

    const std::vector<Heading>& headings() const override { return headings_; }
    std::vector<Outline> outlines() const override {
        return {{"trajectory", 1, 1 + simulation_.traced().size()}};
    }
    double cost() const override { return simulation_.cost(); }

    Findings run(std::span<const double> points, const Request& request) const override {
        // Details lie at the peaks and switches, which only an earlier run can have found.
        const bool runs_once = request.trace && !request.trace_detail;
        Traces traces;
        Outcomes outcomes =
            runs_once ? simulation_.run_traced(points, request.origins, traces)
                      : simulation_.run(points, infinity, request.origins, request.trace_detail);
        Findings found{std::vector<std::size_t>(points.size() / simulation_.inputs().size()),
                       {},
                       std::move(outcomes.values),
                       std::move(outcomes.errors),
                       {},
                       std::move(outcomes.moments)};
        std::iota(found.origins.begin(), found.origins.end(), std::size_t{0});
        if (request.final) {
            simulation_.pass_on_warnings(outcomes);
            simulation_.warn_of_short_times(points);
            found.points.assign(points.begin(), points.end());
        }
        if (request.trace) {
            if (!runs_once) {
                traces = simulation_.trace(points, request.origins, found.moments);
            }
            for (std::size_t row = 0; row < found.rows(); ++row) {
                found.add_trace(row, std::move(traces.trajectories[row]),
                                std::move(traces.details[row]));
            }
        }
        return found;
    }

private:
    const Simulation& simulation_;
    std::vector<Heading> headings_;
};

} // namespace

void Findings::add_trace(std::size_t row, Table trajectory, Table detail) {
    detail.name = detail_name(trajectory.name);
    tables.emplace(row, std::move(trajectory));
    if (detail.rows() > 0) {
        tables.emplace(row, std::move(detail));
    }
}

void Findings::append(Findings more, std::size_t first_origin) {
    const std::size_t first_row = rows();
    for (const std::size_t origin : more.origins) {
        origins.push_back(first_origin + origin);
    }
    points.insert(points.end(), more.points.begin(), more.points.end());
    values.insert(values.end(), more.values.begin(), more.values.end());
    for (auto& [row, reason] : more.errors) {
        errors[first_row + row] = std::move(reason);
    }
    for (auto& [row, table] : more.tables) {
        tables.emplace(first_row + row, std::move(table));
    }
}

StagePtr simulate(const Simulation& simulation) {
    return std::make_unique<SimulateStage>(simulation);
}

} // namespace cordon
