#include "engine/run_recorder.hpp"

#include <algorithm>

namespace cordon {

void RunRecorder::plan_sample(std::size_t lane) {
    static constexpr SamplePlan::Sample none{infinity, 0, 0};
    RunState& run = lanes_.run(lane);
    Cursor& cursor = cursors_[lane];
    cursor = {run.plan ? &run.plan->samples[static_cast<std::size_t>(samples_taken_[lane])] : &none,
              run.record.data(), &none.day};
    if (run.trace_days) {
        // An attempt that was given up may have left later rows.
        const auto passed = static_cast<std::size_t>(rows_traced_[lane]);
        run.traced_rows = passed - run.skipped_rows;
        cursor.trace_day = &(*run.trace_days)[passed];
    }
    next_sample_[lane] = std::min(*cursor.trace_day, cursor.next->day);
    const LaneMask bit = lane_bit(lane);
    sampling_ = next_sample_[lane] < infinity ? sampling_ | bit : sampling_ & ~bit;
    tracing_ = run.trace_days ? tracing_ | bit : tracing_ & ~bit;
    noting_ = run.notes_moments ? noting_ | bit : noting_ & ~bit;
}

void RunRecorder::add_moment(std::size_t lane, double day) {
    // More than a figure could show.
    constexpr std::size_t most = 1000;
    std::vector<double>& moments = lanes_.run(lane).moments;
    if (moments.size() < most && (moments.empty() || moments.back() != day)) {
        moments.push_back(day);
    }
}

/// The peaks of hundreds of groups must not crowd out the switches, so only a few go before them.
void RunRecorder::note_peaks(std::size_t lane) {
    constexpr std::size_t most_leading = 4;
    std::vector<double>& moments = lanes_.run(lane).moments;
    for (std::size_t peak = 0; peak < peaks.timed.size(); ++peak) {
        moments.insert(peak < most_leading ? moments.begin() : moments.end(),
                       peaks.times[peak * lanes_.count() + lane]);
    }
}

void RunRecorder::skip_to_start(std::size_t lane) {
    RunState& run = lanes_.run(lane);
    const double start = lanes_.time[lane] - rounding_error(lanes_.time[lane]);
    if (run.plan) {
        samples_taken_[lane] = static_cast<double>(std::ranges::count_if(
            run.plan->samples, [&](const SamplePlan::Sample& one) { return one.day < start; }));
    }
    if (samples_taken_[lane] > 0) {
        run.warnings.insert("at() is empty for days before the run starts from fitted states.");
    }
    if (const auto* const days = run.trace_days.get()) {
        run.skipped_rows =
            static_cast<std::size_t>(std::ranges::lower_bound(*days, start) - days->begin());
        rows_traced_[lane] = static_cast<double>(run.skipped_rows);
    }
}

void RunRecorder::evaluate(LaneMask lanes, StateView at, Dependencies further) {
    const bool tracing = (lanes & tracing_) != 0;
    evaluator_.prepare(at, measures_.samples.needs | further |
                               (tracing ? measures_.trajectory.needs : Dependencies{}));
    evaluator_.read(measures_.samples, at, sampled_.data());
    if (tracing) {
        traced_.resize(measures_.traced.size() * lanes_.count());
        evaluator_.read(measures_.trajectory, at, traced_.data());
    }
}

/// Stores the evaluated values of a lane's samples up to `day`. Returns the day of the next.
inline double RunRecorder::store_samples(std::size_t lane, double day) {
    const SamplePlan::Sample* const first = cursors_[lane].next;
    double* const record = cursors_[lane].record;
    const SamplePlan::Sample* next = first;
    for (; next->day <= day; ++next) {
        record[next->cell] = sampled_[next->row * lanes_.count() + lane];
    }
    cursors_[lane].next = next;
    samples_taken_[lane] += static_cast<double>(next - first);
    return next->day;
}

inline void RunRecorder::store_trace_row(std::size_t lane, double day) {
    const std::size_t values = measures_.trajectory.rows();
    const std::size_t width = lanes_.count();
    RunState& run = lanes_.run(lane);
    double* const row = &run.trajectory[run.traced_rows++ * (values + 1)];
    const double* const traced = traced_.data() + lane;
    row[0] = day;
    for (std::size_t value = 0; value < values; ++value) {
        row[value + 1] = traced[value * width];
    }
    rows_traced_[lane] += 1;
    ++cursors_[lane].trace_day;
}

LaneMask RunRecorder::sample(LaneMask lanes, StateView at, const double* before) {
    evaluate(lanes, at);
    LaneMask due = 0;
    const auto plan = [&](std::size_t lane, double day) {
        next_sample_[lane] = day;
        due |= static_cast<LaneMask>(day < before[lane]) << lane;
    };
    for_each_lane(lanes & ~tracing_,
                  [&](std::size_t lane) { plan(lane, store_samples(lane, next_sample_[lane])); });
    for_each_lane(lanes & tracing_, [&](std::size_t lane) {
        const double day = next_sample_[lane];
        const Cursor& cursor = cursors_[lane];
        if (*cursor.trace_day <= day) {
            store_trace_row(lane, day);
        }
        if (cursor.next->day <= day) {
            store_samples(lane, day);
        }
        plan(lane, std::min(cursor.next->day, *cursor.trace_day));
    });
    return due;
}

double RunRecorder::pass_cuts(std::size_t lane) {
    RunState& run = lanes_.run(lane);
    const double t = lanes_.time[lane];
    const std::vector<SamplePlan::Cut>& cuts = run.plan->cuts;
    auto next = static_cast<std::size_t>(cuts_passed_[lane]);
    for (; next < cuts.size() && cuts[next].day <= t + rounding_error(t); ++next) {
        const SamplePlan::Cut& cut = cuts[next];
        double& peak = peaks.values[cut.peak * lanes_.count() + lane];
        if (cut.cell) {
            double& kept = run.record[*cut.cell];
            kept = cut.is_first ? peak : std::max(kept, peak);
        } else {
            note_moment(lane, peaks.times[cut.peak * lanes_.count() + lane]);
            peak = -infinity;
        }
    }
    cuts_passed_[lane] = static_cast<double>(next);
    const double day = next < cuts.size() ? cuts[next].day : infinity;
    return day < evaluator_.horizons()[lane] ? day : infinity;
}

void RunRecorder::finish(LaneMask lanes) {
    if (lanes == 0) {
        return;
    }
    const StateView end{lanes_.time.data(), lanes_.states.data()};
    evaluate(lanes, end, measures_.finals.needs);
    evaluator_.read(measures_.finals, end, finals_.data());
    for_each_lane(lanes, [&](std::size_t lane) {
        RunState& run = lanes_.run(lane);
        // On a grid, a run ends at the first point that reaches its horizon.
        const double day =
            system_.scheme().grid > 0 ? lanes_.time[lane] : evaluator_.horizons()[lane];
        store_samples(lane, day);
        if (run.trace_days) {
            store_trace_row(lane, day);
        }
        if (!measures_.stretched.empty()) {
            pass_cuts(lane);
        }
        if ((noting_ & lane_bit(lane)) != 0) {
            note_peaks(lane);
        }
        for (const std::size_t index : measures_.closing) {
            run.record[system_.inputs().size() + index] = reduce(measures_.reductions[index], lane);
        }
        if (run.plan) {
            run.warnings.insert(run.plan->warnings.begin(), run.plan->warnings.end());
        }
        run.status = RunState::Status::finished;
        lanes_.release(lane);
    });
}

void RunRecorder::reduce_now(double* records) {
    const StateView now{lanes_.time.data(), lanes_.states.data()};
    const std::size_t width = lanes_.count();
    evaluator_.prepare(now, measures_.finals.needs);
    evaluator_.read(measures_.finals, now, finals_.data());
    for (const std::size_t index : measures_.closing) {
        const Reduction& reduction = measures_.reductions[index];
        double* const row = records + (system_.inputs().size() + index) * width;
        if (reduction.kind == Reduction::Kind::final) {
            std::copy_n(&finals_[reduction.row * width], width, row);
        } else {
            for_each_lane(lanes_.occupied(),
                          [&](std::size_t lane) { row[lane] = reduce(reduction, lane); });
        }
    }
}

double RunRecorder::reduce(const Reduction& reduction, std::size_t lane) {
    const std::size_t cell = reduction.row * lanes_.count() + lane;
    std::set<std::string>& warnings = lanes_.run(lane).warnings;
    switch (reduction.kind) {
    case Reduction::Kind::final: return finals_[cell];
    case Reduction::Kind::integral:
        return lanes_.states[system_.state_count() * lanes_.count() + cell];
    case Reduction::Kind::peak: return std::isnan(peaks.times[cell]) ? missing : peaks.values[cell];
    case Reduction::Kind::peak_time:
        if (const char* const warning = peak_day_warning(reduction, lane)) {
            warnings.insert(reduction.text + warning);
        }
        return peaks.times[cell];
    case Reduction::Kind::first_day:
        if (peaks.values[cell] <= 0 && reduction.text.starts_with("arg")) {
            warnings.insert(reduction.text + " is empty where that day never comes. To say that "
                                             "this is meant, use first_day(CONDITION).");
        }
        return peaks.values[cell] > 0 ? peaks.times[cell] : missing;
    case Reduction::Kind::at:
    case Reduction::Kind::stretch_peak:
    case Reduction::Kind::baseline: break;
    }
    return missing;
}

/// What to say of the day of an extreme if it marks no event, or else null.
const char* RunRecorder::peak_day_warning(const Reduction& reduction, std::size_t lane) const {
    const std::size_t cell = reduction.row * lanes_.count() + lane;
    if (peaks.values[cell] == peaks.lows[cell]) {
        // What is on from the start is at its highest on day 0, and what is off at its lowest.
        return (peaks.values[cell] == 0) == reduction.text.starts_with("argmin")
                   ? nullptr
                   : " is day 0 where the value never changes. For a day that is then empty, use "
                     "first_day(CONDITION).";
    }
    if (peaks.times[cell] >= lanes_.time[lane] - system_.scheme().grid) {
        return " is the end of the run where the value has not turned by then. Its true extreme, "
               "if it has one, needs a longer horizon.";
    }
    return peaks.plateau[cell] == 0
               ? nullptr
               : " is decided by rounding where the value levels off. Ask when "
                 "it passes a threshold, with first_day(CONDITION).";
}

} // namespace cordon
