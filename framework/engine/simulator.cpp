#include "engine/simulator.hpp"

#include "core/text.hpp"
#include "engine/run_recorder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace cordon {
namespace {

/// Routines and objectives read the records of this many runs at once.
constexpr std::size_t block_runs = usual_lanes;

template <class Work>
void for_blocks(std::span<RunState> runs, Work work) {
    for (std::size_t first = 0; first < runs.size(); first += block_runs) {
        work(runs.subspan(first, std::min(block_runs, runs.size() - first)));
    }
}

/// Lays the records of a block out [row][lane]. The last run fills any lanes that are left.
void gather_records(std::span<const RunState> runs, std::size_t rows, LaneArray& records) {
    records.resize(runs.front().record.size() * block_runs);
    std::array<const double*, block_runs> sources{};
    for (std::size_t lane = 0; lane < block_runs; ++lane) {
        sources[lane] = runs[std::min(lane, runs.size() - 1)].record.data();
    }
    for (std::size_t row = 0; row < rows; ++row) {
        for (std::size_t lane = 0; lane < block_runs; ++lane) {
            records[row * block_runs + lane] = sources[lane][row];
        }
    }
}

void run_on(Routine& routine, const LaneArray& records, LaneArray& out) {
    out.resize(std::max(out.size(), (routine.output_count() + 1) * block_runs));
    const double* const bank = records.data();
    routine.run(block_runs, &bank, out.data());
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
    LaneState lanes(system_.runs_alone() ? 1 : CORDON_LANE_MULTIPLE, system_.state_count());
    BatchEvaluator(system_, measures_, lanes).check_start(system_.completed(point));
}

Outcomes Simulator::run(std::span<const double> points, const RunOptions& options) {
    // Long records are made a part at a time, to stay in a second-level cache of 512 kB. But a
    // part's last runs leave lanes empty, so it has enough runs to fill them 16 times.
    const std::size_t width = inputs().size();
    const std::size_t part =
        std::max(16 * most_lanes, 0x10000 / (width + measures_.reductions.size()));
    Outcomes all{outputs().size()};
    for (std::size_t first = 0; first * width < points.size(); first += part) {
        std::vector<RunState> runs = start(
            points.subspan(first * width, std::min(part * width, points.size() - first * width)));
        for (RunState& run : std::span(runs).first(options.notes_moments ? runs.size() : 0)) {
            run.notes_moments = true;
        }
        advance(runs, infinity, options);
        if (options.fill_baselines) {
            options.fill_baselines(runs);
        }
        if (runs.size() * width == points.size()) {
            return outcomes(runs);
        }
        all.append(outcomes(runs), first);
    }
    return all;
}

std::vector<RunState> Simulator::start(std::span<const double> points, double trace_step) {
    std::vector<RunState> runs(points.size() / inputs().size());
    std::vector<double> completed;
    if (system_.has_followers()) {
        points = completed = system_.completed(points);
    }
    for (const double* point = points.data(); RunState & run : runs) {
        run.record.resize(inputs().size() + measures_.reductions.size(), missing);
        std::copy_n(point, inputs().size(), run.record.begin());
        point += inputs().size();
        check_inputs(run);
    }
    if (measures_.sample_days.output_count() > 0) {
        for_blocks(runs, [&](std::span<RunState> some) { plan_samples(some); });
    }
    if (trace_step > 0) {
        start_trajectories(runs, trace_step);
    }
    return runs;
}

/// For each traced column of each run, its level to mark, laid out [run][column].
std::vector<double> Simulator::references(std::span<RunState> runs) {
    std::vector<double> levels;
    for_blocks(runs, [&](std::span<RunState> some) {
        gather_records(some, inputs().size(), records_);
        run_on(measures_.references, records_, summary_);
        for (std::size_t lane = 0; lane < some.size(); ++lane) {
            for (std::size_t row = 0; row < traced().size(); ++row) {
                levels.push_back(summary_[row * block_runs + lane]);
            }
        }
    });
    return levels;
}

void Simulator::check_inputs(RunState& run) const {
    const double days = run.record[system_.horizon_row()];
    if (days > most_days_) {
        run.fail("the horizon is over " + limits::horizon.describe() + ". " +
                 limits::horizon.remedy());
    }
    if (const double replicate =
            system_.flows() != nullptr ? run.record[system_.replicate_row()] : 0;
        replicate != std::floor(replicate)) {
        run.fail(fmt::format("\"replicate\" must be a whole number, not {}", replicate));
    }
    for (const double* value = run.record.data(); const Input& input : inputs()) {
        // A borrowed parameter is a copy of another input, which is checked itself.
        if (*value != input.value && !in_range(input.range, *value) && !input.is_borrowed) {
            const std::string range = describe(input.range);
            run.fail(fmt::format("{} must be {}, not {}{}", in_quotes(input.name),
                                 range.empty() ? "a finite number" : range, *value,
                                 input.formula.empty() ? "" : ". It is " + input.formula));
        }
        ++value;
    }
}

/// Gives each run of a block its plan. Nearly always that is the plan of the run before.
void Simulator::plan_samples(std::span<RunState> runs) {
    const std::size_t count = measures_.sample_days.output_count();
    const bool computes_days = !plan_ || measures_.sample_days_vary;
    if (computes_days) {
        gather_records(runs, inputs().size(), records_);
        run_on(measures_.sample_days, records_, summary_);
    }
    planned_.resize(count + 1, missing);
    for (std::size_t lane = 0; lane < runs.size(); ++lane) {
        const double horizon = runs[lane].record[system_.horizon_row()];
        bool differs = std::exchange(planned_.back(), horizon) != horizon;
        for (std::size_t row = 0; computes_days && row < count; ++row) {
            const double day = summary_[row * block_runs + lane];
            differs |= std::exchange(planned_[row], day) != day;
        }
        if (differs) {
            plan_ = plan_for(std::span(planned_).first(count), horizon);
        }
        runs[lane].plan = plan_;
    }
}

/// `days` are those of `Measures::sample_days`.
std::shared_ptr<const SamplePlan> Simulator::plan_for(std::span<const double> days,
                                                      double horizon) const {
    const double grid = system_.scheme().grid;
    auto plan = std::make_shared<SamplePlan>();
    plan->samples.reserve(days.size() + 1);
    for (const double* next = days.data(); const std::size_t index : measures_.sampled) {
        const Reduction& reduction = measures_.reductions[index];
        const double day = *next++;
        const double slack = rounding_error(day);
        if (day >= -slack && day <= horizon + slack && std::isfinite(day)) {
            plan->samples.push_back({grid > 0 ? std::floor((day + slack) / grid) * grid
                                              : std::min(std::max(day, 0.0), horizon),
                                     static_cast<std::uint32_t>(reduction.row),
                                     static_cast<std::uint32_t>(inputs().size() + index)});
        } else {
            plan->warnings.insert(reduction.text +
                                  " is empty where its day lies before day 0 or past the horizon.");
        }
    }
    if (!std::ranges::is_sorted(plan->samples, {}, &SamplePlan::Sample::day)) {
        std::ranges::sort(plan->samples, {}, &SamplePlan::Sample::day);
    }
    plan->samples.push_back({infinity, 0, 0});
    plan->cuts = cuts_for(days.subspan(measures_.sampled.size()), horizon);
    return plan;
}

/// All stretches of one value share a peak, which starts afresh at each of their ends. A stretch
/// that holds others' ends takes the highest of its parts. One that is empty stays undefined.
std::vector<SamplePlan::Cut> Simulator::cuts_for(std::span<const double> ends,
                                                 double horizon) const {
    const auto end = [&](std::size_t index) { return std::clamp(ends[index], 0.0, horizon); };
    std::map<std::size_t, std::set<double>> days_by_peak;
    for (std::size_t index = 0; index < ends.size(); ++index) {
        if (!std::isnan(ends[index])) {
            days_by_peak[measures_.reductions[measures_.stretched[index / 2]].row].insert(
                end(index));
        }
    }
    std::vector<SamplePlan::Cut> cuts;
    for (std::size_t index = 0; index < measures_.stretched.size(); ++index) {
        const std::size_t reduction = measures_.stretched[index];
        const std::size_t peak = measures_.reductions[reduction].row;
        const std::set<double>& days = days_by_peak[peak];
        const auto first = days.upper_bound(end(2 * index));
        for (auto day = first; day != days.end() && *day <= end(2 * index + 1); ++day) {
            cuts.push_back({*day, static_cast<std::uint32_t>(peak),
                            static_cast<std::uint32_t>(inputs().size() + reduction), day == first});
        }
    }
    for (const auto& [peak, days] : days_by_peak) {
        for (const double day : days) {
            cuts.push_back({day, static_cast<std::uint32_t>(peak)});
        }
    }
    std::ranges::stable_sort(cuts, {}, &SamplePlan::Cut::day);
    return cuts;
}

void Simulator::advance(std::span<RunState> runs, double until, const RunOptions& options) {
    isolate_failures(runs,
                     [&](std::span<RunState> some) { driver_.advance(some, until, options); });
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
    add_messages(runs, all);
    for (const auto& [index, reason] : all.errors) {
        std::fill_n(all.values.data() + index * width, width, missing);
    }
    return all;
}

void Simulator::add_messages(std::span<const RunState> runs, Outcomes& all) {
    for (std::size_t index = 0; index < runs.size(); ++index) {
        const RunState& run = runs[index];
        if (run.status == RunState::Status::failed) {
            all.errors[index] = run.error;
        } else if (!run.warnings.empty()) {
            all.warnings[index] = run.warnings;
        }
        if (run.notes_moments) {
            all.moments[index] = run.moments;
        }
        if (run.out_of_steps) {
            all.out_of_steps.insert(index);
        }
    }
}

/// Writes the outputs of one block of runs, run after run.
void Simulator::summarize(std::span<RunState> runs, double* values) {
    gather_records(runs, runs.front().record.size(), records_);
    run_on(measures_.summary, records_, summary_);
    const double* const horizons = &records_[system_.horizon_row() * block_runs];
    // The summary's rows are the outputs other than objectives, and then the objectives' signals.
    const double* metric = summary_.data();
    const double* signals =
        &summary_[(outputs().size() - system_.objectives().size()) * block_runs];
    const Part* objective = system_.objectives().data();
    for (std::size_t column = 0; column < outputs().size(); ++column) {
        const Rows<double> cells{values + column, outputs().size()};
        if (outputs()[column].kind != Output::Kind::objective) {
            for (std::size_t lane = 0; lane < runs.size(); ++lane) {
                cells[lane] = std::isinf(metric[lane]) ? missing : metric[lane];
            }
            metric += block_runs;
            continue;
        }
        LaneArray losses(block_runs);
        LaneArray memory((objective->layout().memory_count + 1) * block_runs);
        const double* const parameters = &records_[objective->first.parameters * block_runs];
        objective->instance->call(objective->functions().evaluate,
                                  {sizeof(cordon_batch), 0, block_runs, horizons, parameters,
                                   horizons, signals, memory.data()},
                                  losses.data());
        for (std::size_t lane = 0; lane < runs.size(); ++lane) {
            cells[lane] = losses[lane];
            if (!std::isfinite(losses[lane])) {
                runs[lane].fail(objective->block().plugin().label() +
                                " is not a finite number. Look for a division by zero, a day "
                                "beyond the horizon, or a condition that never holds.");
            }
        }
        signals += objective->layout().signals.size() * block_runs;
        ++objective;
    }
}

} // namespace cordon
