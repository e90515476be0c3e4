#include "engine/ledger.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {

Ledger::Ledger(const System& system, Measures& measures, LaneSet& lanes,
               std::span<const double> points, double trace_step)
    : system_(system), measures_(measures), lanes_(lanes), points_(points),
      trace_step_(system.daily() ? std::ceil(trace_step) : trace_step),
      input_count_(system.inputs().size()), count_(points.size() / input_count_),
      width_(input_count_ + measures.reductions.size()),
      records_((count_ + block - 1) / block * block * width_, missing),
      samples_(measures.samples.rows() * lanes.lanes()),
      traced_(measures.traced.size() * lanes.lanes()), next_sample_(lanes.lanes(), infinity),
      run_in_(lanes.lanes()), agendas_(lanes.lanes()), control_in_(lanes.lanes()) {
    for (std::size_t run = 0; run < count_; ++run) {
        check_inputs(run);
    }
    // The last block is filled up with a real point, as objectives will see it too.
    for (std::size_t run = 0; run * width_ < records_.size(); ++run) {
        const std::span<const double> values = point(std::min(run, count_ - 1));
        double* const first = &record(run, 0);
        for (std::size_t row = 0; row < input_count_; ++row) {
            first[row * block] = values[row];
        }
    }
    for (std::size_t index = 0; index < measures.reductions.size(); ++index) {
        if (measures.reductions[index].kind == Reduction::Kind::at) {
            at_rows_.push_back(index);
        }
    }
    sample_days_ = run_on_blocks(measures.sample_days);
    if (trace_step_ > 0) {
        Table empty{"trajectory", {{.name = "day", .title = "Day"}}};
        for (const Traced& column : measures.traced) {
            empty.add({.name = column.name, .title = column.title, .unit = column.unit});
        }
        trajectories_.assign(count_, empty);
    }
}

void Ledger::check_inputs(std::size_t run) {
    const std::span<const double> values = point(run);
    for (std::size_t row = 0; row < input_count_; ++row) {
        const Input& input = system_.inputs()[row];
        if (values[row] != input.value && !in_range(input.range, values[row])) {
            errors_[run] = fmt::format("{} must be {}, not {}", in_quotes(input.name),
                                       describe(input.range), values[row]);
        }
    }
    const double days = values[system_.horizon_row()];
    if (days > most_days_) {
        errors_[run] =
            "the horizon is over " + limits::horizon.describe() + ". " + limits::horizon.remedy();
    } else if (trace_step_ > 0 &&
               days / trace_step_ * static_cast<double>(measures_.traced.size() + 1) >
                   most_cells_) {
        errors_[run] = "the trajectory would be over " + limits::cells.describe() + ". " +
                       limits::cells.remedy("Raise output.step.");
    }
}

LaneArray Ledger::run_on_blocks(Routine& routine) const {
    const std::size_t blocks = records_.size() / (block * width_);
    LaneArray out(blocks * block * routine.output_count());
    for (std::size_t index = 0; index < blocks && !out.empty(); ++index) {
        const double* const bank = &records_[index * block * width_];
        routine.run(block, &bank, &out[index * block * routine.output_count()]);
    }
    return out;
}

bool Ledger::load(std::size_t lane, double* states, Peaks& peaks) {
    next_sample_[lane] = infinity;
    while (next_run_ < count_ || !retries_.empty()) {
        if (retries_.empty()) {
            retries_.emplace_back(next_run_++, ErrorControl::usual);
        }
        const std::size_t run = run_in_[lane] = retries_.back().first;
        control_in_[lane] = retries_.back().second;
        retries_.pop_back();
        if (errors_.contains(run)) {
            continue;
        }
        if (Fault fault = lanes_.start(lane, point(run), states)) {
            fail(lane, std::move(*fault));
            continue;
        }
        peaks.reset(lane);
        if (has_samples()) {
            plan_samples(lane);
        }
        return true;
    }
    return false;
}

void Ledger::retry(std::size_t lane, ErrorControl control) {
    const std::size_t run = run_in_[lane];
    retries_.emplace_back(run, control);
    warnings_.erase(run);
    if (trace_step_ > 0) {
        for (Column& column : trajectories_[run].columns) {
            column.numbers.clear();
        }
    }
}

Fault Ledger::check_controls(std::size_t lane) {
    std::set<std::string> warnings;
    Fault fault = lanes_.control_fault(lane, warnings);
    if (!warnings.empty()) {
        warnings_[run_in_[lane]].merge(warnings);
    }
    return fault;
}

void Ledger::pad(std::size_t lane, double* states) {
    lanes_.start(lane, point(run_in_.front()), states);
}

void Ledger::plan_samples(std::size_t lane) {
    Agenda& agenda = agendas_[lane];
    agenda.days.clear();
    agenda.next = 0;
    agenda.trace_day = trace_step_ > 0 ? 0 : infinity;
    for (std::size_t index = 0; index < at_rows_.size(); ++index) {
        const double when = sample_days_[cell(run_in_[lane], index, at_rows_.size())];
        const double slack = rounding_error(when);
        if (when >= -slack && when <= horizon(lane) + slack && std::isfinite(when)) {
            agenda.days.emplace_back(system_.daily() ? std::floor(when + slack)
                                                     : std::clamp(when, 0.0, horizon(lane)),
                                     at_rows_[index]);
        } else {
            warn(lane, measures_.reductions[at_rows_[index]].text +
                           " is empty where its day lies before day 0 or past the horizon.");
        }
    }
    std::ranges::sort(agenda.days);
    note_next_sample(lane);
}

void Ledger::note_next_sample(std::size_t lane) {
    const Agenda& agenda = agendas_[lane];
    next_sample_[lane] = agenda.next < agenda.days.size()
                             ? std::min(agenda.trace_day, agenda.days[agenda.next].first)
                             : agenda.trace_day;
}

void Ledger::measure(Moment now) {
    const bool tracing = trace_step_ > 0;
    lanes_.prepare(now,
                   measures_.samples.demand | (tracing ? measures_.trajectory.demand : Demand{}));
    lanes_.read(measures_.samples, now, samples_.data());
    if (tracing) {
        lanes_.read(measures_.trajectory, now, traced_.data());
    }
}

void Ledger::take_sample(std::size_t lane) {
    Agenda& agenda = agendas_[lane];
    const double now = next_sample_[lane];
    for (; agenda.next < agenda.days.size() && agenda.days[agenda.next].first <= now;
         ++agenda.next) {
        const std::size_t index = agenda.days[agenda.next].second;
        record(run_in_[lane], input_count_ + index) =
            samples_[measures_.reductions[index].row * lanes_.lanes() + lane];
    }
    if (agenda.trace_day <= now) {
        std::vector<Column>& columns = trajectories_[run_in_[lane]].columns;
        columns[0].numbers.push_back(now);
        for (std::size_t row = 0; row + 1 < columns.size(); ++row) {
            columns[row + 1].numbers.push_back(traced_[row * lanes_.lanes() + lane]);
        }
        // Dividing by 10 gives the 0.3 that multiplying by 0.1 does not.
        const auto rows = static_cast<double>(columns[0].numbers.size());
        agenda.trace_day = trace_step_ < 1 ? rows / (1 / trace_step_) : rows * trace_step_;
    }
    note_next_sample(lane);
}

void Ledger::finish(std::size_t lane, Moment now, const Peaks& peaks) {
    if (has_samples()) {
        next_sample_[lane] = system_.daily() ? now.time[lane] : horizon(lane);
        agendas_[lane].trace_day = trace_step_ > 0 ? next_sample_[lane] : infinity;
        take_sample(lane);
    }
    double* const reduced = &record(run_in_[lane], 0) + input_count_ * block;
    for (std::size_t index = 0; index < measures_.reductions.size(); ++index) {
        const Reduction& reduction = measures_.reductions[index];
        const std::size_t at = reduction.row * lanes_.lanes() + lane;
        double& value = reduced[index * block];
        switch (reduction.kind) {
        case Reduction::Kind::final: value = samples_[at]; break;
        case Reduction::Kind::peak:
            value = std::isnan(peaks.times[at]) ? missing : peaks.values[at];
            break;
        case Reduction::Kind::peak_time:
            value = peaks.times[at];
            review_peak_day(lane, reduction, peaks, now.time[lane] - (system_.daily() ? 1 : 0));
            break;
        case Reduction::Kind::first_day:
            value = peaks.values[at] > 0 ? peaks.times[at] : missing;
            if (std::isnan(value) && reduction.text.starts_with("arg")) {
                warn(lane, reduction.text + " is empty where that day never comes. To say that "
                                            "this is meant, use first_day(CONDITION).");
            }
            break;
        case Reduction::Kind::integral:
            value = now.states[system_.state_count() * lanes_.lanes() + at];
            break;
        case Reduction::Kind::at: break;
        }
    }
}

/// Warns of a day of an extreme that marks no event. `end` is the last time that counts.
void Ledger::review_peak_day(std::size_t lane, const Reduction& reduction, const Peaks& peaks,
                             double end) {
    const std::size_t at = reduction.row * lanes_.lanes() + lane;
    const bool lowest = reduction.text.starts_with("argmin");
    const char* doubt = nullptr;
    if (peaks.values[at] == peaks.lows[at]) {
        // What is on from the start is at its highest on day 0, and what is off at its lowest.
        doubt = (peaks.values[at] == 0) == lowest
                    ? nullptr
                    : " is day 0 where the value never changes. For a day that is then empty, use "
                      "first_day(CONDITION).";
    } else if (peaks.times[at] >= end) {
        doubt = " is the end of the run where the value has not turned by then. Its true extreme, "
                "if it has one, needs a longer horizon.";
    } else if (peaks.level[at] != 0) {
        doubt = " is decided by rounding where the value levels off. Ask when it passes a "
                "threshold, with first_day(CONDITION).";
    }
    if (doubt != nullptr) {
        warn(lane, reduction.text + doubt);
    }
}

Outcomes Ledger::outcomes() {
    const std::vector<Output>& outputs = measures_.outputs;
    Outcomes outcomes{outputs.size(), std::vector<double>(count_ * outputs.size())};
    const LaneArray summary = run_on_blocks(measures_.summary);
    std::size_t row = 0;
    for (std::size_t column = 0; column < outputs.size(); ++column) {
        if (outputs[column].kind != Output::Kind::objective) {
            for (std::size_t run = 0; run < count_; ++run) {
                const double value = summary[cell(run, row, measures_.summary.output_count())];
                outcomes.values[run * outputs.size() + column] =
                    std::isinf(value) ? missing : value;
            }
            ++row;
        }
    }
    score(summary, outcomes);
    for (const auto& [run, reason] : errors_) {
        std::fill_n(outcomes.values.data() + run * outputs.size(), outputs.size(), missing);
        warnings_.erase(run);
    }
    outcomes.out_of_steps = std::move(out_of_steps_);
    outcomes.warnings = std::move(warnings_);
    outcomes.errors = std::move(errors_);
    return outcomes;
}

void Ledger::score(const LaneArray& summary, Outcomes& outcomes) {
    const std::vector<Output>& outputs = measures_.outputs;
    auto column = static_cast<std::size_t>(
        std::ranges::find(outputs, Output::Kind::objective, &Output::kind) - outputs.begin());
    std::size_t first_signal = outputs.size() - system_.objectives().size();
    LaneArray losses(block);
    for (const Part& objective : system_.objectives()) {
        LaneArray memory((objective.layout().memory_count + 1) * block);
        for (std::size_t first = 0; first < count_; first += block) {
            const double* const horizons = &record(first, system_.horizon_row());
            const cordon_batch batch{
                sizeof(cordon_batch),
                0,
                block,
                horizons,
                &record(first, objective.first.parameters),
                horizons,
                summary.data() + cell(first, first_signal, measures_.summary.output_count()),
                memory.data()};
            objective.instance->call(objective.functions().evaluate, batch, losses.data());
            for (std::size_t run = first; run < std::min(count_, first + block); ++run) {
                outcomes.values[run * outputs.size() + column] = losses[run - first];
                if (!std::isfinite(losses[run - first]) && !errors_.contains(run)) {
                    errors_[run] = objective.block().plugin().label() +
                                   " is not a finite number. Look for a division by zero, a day "
                                   "beyond the horizon, or a condition that never holds.";
                }
            }
        }
        first_signal += objective.layout().signals.size();
        ++column;
    }
}

std::vector<Table> Ledger::take_trajectories() {
    const LaneArray levels = run_on_blocks(measures_.references);
    for (std::size_t run = 0; run < trajectories_.size(); ++run) {
        for (std::size_t row = 0; row < measures_.traced.size(); ++row) {
            trajectories_[run].columns[row + 1].reference =
                levels[cell(run, row, measures_.traced.size())];
        }
    }
    return std::move(trajectories_);
}

} // namespace cordon
