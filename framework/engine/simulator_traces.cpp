// The simulator's trajectories, from the rows that each run keeps to tables.
#include "core/team.hpp"
#include "engine/simulator.hpp"
#include "engine/trace_days.hpp"

#include <algorithm>

namespace cordon {
namespace {

void keep_rows_on(std::shared_ptr<const std::vector<double>> days, std::size_t values,
                  RunState& run) {
    run.trajectory.resize(days->size() * (values + 1));
    run.trace_days = std::move(days);
}

/// The runs' trajectories, one below the other.
Table stacked(std::span<const RunState> runs, std::span<const Traced> traced) {
    Table table{"trajectory", {{.name = "day", .title = "Day"}}};
    table.columns.reserve(traced.size() + 1);
    for (const Traced& column : traced) {
        table.add({.name = column.name, .title = column.title, .unit = column.unit});
    }
    std::size_t rows = 0;
    for (const RunState& run : runs) {
        rows += run.traced_rows;
    }
    for (Column& column : table.columns) {
        column.numbers.resize(rows);
    }
    const std::size_t width = table.columns.size();
    for (std::size_t first = 0; const RunState& run : runs) {
        for (std::size_t column = 0; column < width; ++column) {
            double* const cells = table.columns[column].numbers.data() + first;
            for (std::size_t row = 0; row < run.traced_rows; ++row) {
                cells[row] = run.trajectory[row * width + column];
            }
        }
        first += run.traced_rows;
    }
    return table;
}

} // namespace

void Simulator::start_trajectories(std::span<RunState> runs, double step) const {
    const TraceDays days(step, system_.scheme().grid);
    std::shared_ptr<const std::vector<double>> shared;
    double shared_horizon = missing;
    for (RunState& run : runs) {
        const double horizon = run.record[system_.horizon_row()];
        if (horizon / days.step() * static_cast<double>(traced().size() + 1) > most_cells_) {
            run.fail("the trajectory would be over " + limits::cells.describe() + ". " +
                     limits::cells.remedy("Raise output.step."));
        } else if (run.status == RunState::Status::open) {
            if (std::exchange(shared_horizon, horizon) != horizon) {
                shared = std::make_shared<const std::vector<double>>(days.all({}, horizon));
            }
            keep_rows_on(shared, traced().size(), run);
        }
    }
}

std::vector<Table> Simulator::take_trajectories(std::span<RunState> runs) {
    const std::vector<double> levels = references(runs);
    std::vector<Table> tables;
    tables.reserve(runs.size());
    for (const double* level = levels.data(); RunState & run : runs) {
        Table& table = tables.emplace_back(stacked({&run, 1}, traced()));
        for (Column& column : std::span(table.columns).subspan(1)) {
            column.reference = *level++;
        }
        run.trajectory = std::vector<double>();
        run.traced_rows = 0;
    }
    return tables;
}

std::vector<Table> Simulator::trace(std::span<const double> points, double step,
                                    const RunOptions& options) {
    return trace(points, step, {}, options).trajectories;
}

Traces Simulator::trace(std::span<const double> points, double step, const MomentsByRun& moments,
                        const RunOptions& options) {
    const TraceDays days(step, system_.scheme().grid);
    std::vector<RunState> runs = start(points, step);
    const auto horizon = [&](const RunState& run) {
        return run.status == RunState::Status::open ? run.record[system_.horizon_row()] : 0;
    };
    // A row of the results may spend about a millisecond on its detail. Even a large model gets
    // enough for a few peaks and switches.
    const std::size_t sharing = moments.size() > 1 ? 1 : std::max<std::size_t>(runs.size(), 1);
    const std::size_t most_rows = std::max<std::size_t>(
        16, 100'000 / (sharing * std::max(traced().size() + 1, system_.state_count())));
    std::vector<std::vector<double>> details(moments.size() > 1 ? runs.size() : 1);
    for (const auto& [run, own] : moments) {
        const double last = horizon(
            moments.size() > 1 ? runs.at(run) : *std::ranges::max_element(runs, {}, horizon));
        details[run % details.size()] = days.detail(own, last, most_rows);
    }
    for (std::size_t run = 0; !moments.empty() && run < runs.size(); ++run) {
        keep_rows_on(std::make_shared<const std::vector<double>>(
                         days.all(details[run % details.size()], horizon(runs[run]))),
                     traced().size(), runs[run]);
    }
    return share_out(runs.size(), CORDON_LANE_MULTIPLE, [&](std::size_t first, std::size_t count) {
        const std::span<RunState> own = std::span(runs).subspan(first, count);
        advance(own, infinity, options);
        Traces traces{take_trajectories(own), {}};
        for (std::size_t run = first; Table & table : traces.trajectories) {
            traces.details.push_back(take_detail(table, details[run++ % details.size()]));
        }
        return traces;
    });
}

StackedTraces Simulator::trace_stacked(std::span<const double> points, double step,
                                       const RunOptions& options) {
    std::vector<RunState> runs = start(points, step);
    advance(runs, infinity, options);
    StackedTraces traces{stacked(runs, traced()), std::vector<std::size_t>(runs.size()), {}};
    std::ranges::transform(runs, traces.rows.begin(), &RunState::traced_rows);
    add_messages(runs, traces.outcomes);
    return traces;
}

} // namespace cordon
