#include "engine/simulator.hpp"

#include "core/text.hpp"
#include "engine/driver.hpp"
#include "engine/run_recorder.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// Routines and objectives read the records of this many runs at once.
constexpr std::size_t block = usual_lanes;

template <class Work>
void for_blocks(std::span<RunState> runs, Work work) {
    for (std::size_t first = 0; first < runs.size(); first += block) {
        work(runs.subspan(first, std::min(block, runs.size() - first)));
    }
}

/// The records of a block, laid out [row][lane]. The last run fills any lanes that are left.
LaneArray records_of(std::span<const RunState> runs) {
    LaneArray records(runs.front().record.size() * block);
    for (std::size_t lane = 0; lane < block; ++lane) {
        const std::vector<double>& record = runs[std::min(lane, runs.size() - 1)].record;
        for (std::size_t row = 0; row < record.size(); ++row) {
            records[row * block + lane] = record[row];
        }
    }
    return records;
}

LaneArray run_on(Routine& routine, const LaneArray& records) {
    LaneArray out((routine.output_count() + 1) * block);
    const double* const bank = records.data();
    routine.run(block, &bank, out.data());
    return out;
}

/// A plugin that fails across lanes does not say in which. Halving finds the runs at fault.
template <class Work>
void isolate_failures(std::span<RunState> runs, const Work& work) {
    try {
        work(runs);
    } catch (const PluginFailure& failure) {
        if (runs.size() == 1) {
            return runs.front().fail(failure.what());
        }
        isolate_failures(runs.first(runs.size() / 2), work);
        isolate_failures(runs.subspan(runs.size() / 2), work);
    }
}

} // namespace

Simulator::Simulator(const Blueprint& blueprint, const Environment& environment)
    : system_(blueprint, environment), measures_(system_, blueprint, environment.notes) {}

double Simulator::cost() const {
    const double calls =
        system_.scheme().evaluations(system_.solver(), inputs()[system_.horizon_row()].value,
                                     static_cast<double>(measures_.sample_days.output_count()));
    // The unit is 600 evaluations of 4 states.
    return std::max(1.0, calls * static_cast<double>(system_.state_count()) / 2400);
}

void Simulator::check(std::span<const double> point) {
    LaneState lanes(CORDON_LANE_MULTIPLE, system_.state_count());
    BatchEvaluator(system_, measures_, lanes).check_start(system_.completed(point));
}

Outcomes Simulator::run(std::span<const double> points, const RunOptions& options) {
    std::vector<RunState> runs = start(points);
    advance(runs, infinity, options);
    return outcomes(runs);
}

std::vector<Table> Simulator::trace(std::span<const double> points, double step,
                                    const RunOptions& options) {
    std::vector<RunState> runs = start(points, step);
    advance(runs, infinity, options);
    std::vector<Table> trajectories(runs.size());
    std::ranges::transform(runs, trajectories.begin(),
                           [](RunState& run) { return std::move(run.trajectory); });
    return trajectories;
}

std::vector<RunState> Simulator::start(std::span<const double> points, double trace_step) {
    const double grid = system_.scheme().grid;
    std::vector<RunState> runs(points.size() / inputs().size());
    std::vector<double> completed;
    if (system_.has_followers()) {
        points = completed = system_.completed(points);
    }
    for (const double* point = points.data(); RunState & run : runs) {
        run.record.resize(inputs().size() + measures_.reductions.size(), missing);
        std::copy_n(point, inputs().size(), run.record.begin());
        point += inputs().size();
        run.trace_step = grid > 0 ? std::ceil(trace_step / grid) * grid : trace_step;
        check_inputs(run);
    }
    if (trace_step == 0 && measures_.sample_days.output_count() == 0) {
        return runs;
    }
    for_blocks(runs, [&](std::span<RunState> some) {
        const LaneArray records = records_of(some);
        const LaneArray days = run_on(measures_.sample_days, records);
        const LaneArray levels =
            trace_step > 0 ? run_on(measures_.references, records) : LaneArray();
        for (std::size_t lane = 0; lane < some.size(); ++lane) {
            plan_samples(some[lane], {&days[lane], block});
            if (trace_step > 0) {
                Table& table =
                    some[lane].trajectory = {"trajectory", {{.name = "day", .title = "Day"}}};
                for (std::size_t row = 0; const Traced& column : traced()) {
                    table.add({.name = column.name, .title = column.title, .unit = column.unit});
                    table.columns.back().reference = levels[row++ * block + lane];
                }
            }
        }
    });
    return runs;
}

void Simulator::check_inputs(RunState& run) const {
    const double days = run.record[system_.horizon_row()];
    if (days > most_days_) {
        run.fail("the horizon is over " + limits::horizon.describe() + ". " +
                 limits::horizon.remedy());
    } else if (run.trace_step > 0 &&
               days / run.trace_step * static_cast<double>(traced().size() + 1) > most_cells_) {
        run.fail("the trajectory would be over " + limits::cells.describe() + ". " +
                 limits::cells.remedy("Raise output.step."));
    }
    for (const double* value = run.record.data(); const Input& input : inputs()) {
        // A borrowed parameter is a copy of another input, which is checked itself.
        if (*value != input.value && !in_range(input.range, *value) && !input.is_borrowed) {
            run.fail(fmt::format("{} must be {}, not {}{}", in_quotes(input.name),
                                 describe(input.range), *value,
                                 input.formula.empty() ? "" : ". It is " + input.formula));
        }
        ++value;
    }
}

/// `days` has a row for each reduction of kind `at`.
void Simulator::plan_samples(RunState& run, Rows<const double> days) const {
    const double horizon = run.record[system_.horizon_row()];
    const double grid = system_.scheme().grid;
    for (std::size_t index = 0, row = 0; index < measures_.reductions.size(); ++index) {
        if (measures_.reductions[index].kind != Reduction::Kind::at) {
            continue;
        }
        const double day = days[row++];
        const double slack = rounding_error(day);
        if (day >= -slack && day <= horizon + slack && std::isfinite(day)) {
            run.samples.emplace_back(grid > 0 ? std::floor((day + slack) / grid) * grid
                                              : std::min(std::max(day, 0.0), horizon),
                                     index);
        } else {
            run.warnings.insert(measures_.reductions[index].text +
                                " is empty where its day lies before day 0 or past the horizon.");
        }
    }
    std::ranges::sort(run.samples);
}

void Simulator::advance(std::span<RunState> runs, double until, const RunOptions& options) {
    isolate_failures(
        runs, [&](std::span<RunState> some) { drive(system_, measures_, some, until, options); });
}

Outcomes Simulator::outcomes(std::span<RunState> runs) {
    const std::size_t width = outputs().size();
    Outcomes all{width, std::vector<double>(runs.size() * width)};
    for_blocks(runs, [&](std::span<RunState> whole) {
        isolate_failures(whole, [&](std::span<RunState> some) {
            summarize(some, all.values.data() +
                                static_cast<std::size_t>(some.data() - runs.data()) * width);
        });
    });
    for (std::size_t index = 0; index < runs.size(); ++index) {
        const RunState& run = runs[index];
        if (run.status == RunState::Status::failed) {
            std::fill_n(all.values.data() + index * width, width, missing);
            all.errors[index] = run.error;
        } else if (!run.warnings.empty()) {
            all.warnings[index] = run.warnings;
        }
        if (run.out_of_steps) {
            all.out_of_steps.insert(index);
        }
    }
    return all;
}

/// Writes the outputs of one block of runs, run after run.
void Simulator::summarize(std::span<RunState> runs, double* values) {
    const LaneArray records = records_of(runs);
    const LaneArray summary = run_on(measures_.summary, records);
    const double* const horizons = &records[system_.horizon_row() * block];
    // The summary's rows are the outputs other than objectives, and then the objectives' signals.
    const double* metric = summary.data();
    const double* signals = &summary[(outputs().size() - system_.objectives().size()) * block];
    const Part* objective = system_.objectives().data();
    for (std::size_t column = 0; column < outputs().size(); ++column) {
        const Rows<double> cells{values + column, outputs().size()};
        if (outputs()[column].kind != Output::Kind::objective) {
            for (std::size_t lane = 0; lane < runs.size(); ++lane) {
                cells[lane] = std::isinf(metric[lane]) ? missing : metric[lane];
            }
            metric += block;
            continue;
        }
        LaneArray losses(block);
        LaneArray memory((objective->layout().memory_count + 1) * block);
        const double* const parameters = &records[objective->first.parameters * block];
        objective->instance->call(objective->functions().evaluate,
                                  {sizeof(cordon_batch), 0, block, horizons, parameters, horizons,
                                   signals, memory.data()},
                                  losses.data());
        for (std::size_t lane = 0; lane < runs.size(); ++lane) {
            cells[lane] = losses[lane];
            if (!std::isfinite(losses[lane])) {
                runs[lane].fail(objective->block().plugin().label() +
                                " is not a finite number. Look for a division by zero, a day "
                                "beyond the horizon, or a condition that never holds.");
            }
        }
        signals += objective->layout().signals.size() * block;
        ++objective;
    }
}

} // namespace cordon
