#include "engine/run_recorder.hpp"

#include <algorithm>

namespace cordon {

double RunRecorder::next_trace_day(std::size_t lane) const {
    const double step = lanes_.run(lane).trace_step;
    if (step == 0) {
        return infinity;
    }
    // Dividing by 10 gives the 0.3 that multiplying by 0.1 does not.
    return step < 1 ? rows_traced_[lane] / (1 / step) : rows_traced_[lane] * step;
}

void RunRecorder::plan_sample(std::size_t lane) {
    const auto& samples = lanes_.run(lane).samples;
    const auto next = static_cast<std::size_t>(samples_taken_[lane]);
    const double day =
        std::min(next_trace_day(lane), next < samples.size() ? samples[next].first : infinity);
    next_sample_[lane] = day;
    sampling_ = day < infinity ? sampling_ | lane_bit(lane) : sampling_ & ~lane_bit(lane);
}

void RunRecorder::evaluate(LaneMask lanes, StateView at) {
    bool tracing = false;
    for_each_lane(lanes, [&](std::size_t lane) { tracing |= lanes_.run(lane).trace_step > 0; });
    evaluator_.prepare(at, measures_.samples.needs |
                               (tracing ? measures_.trajectory.needs : Dependencies{}));
    evaluator_.read(measures_.samples, at, sampled_.data());
    if (tracing) {
        traced_.resize(measures_.traced.size() * lanes_.count());
        evaluator_.read(measures_.trajectory, at, traced_.data());
    }
}

/// Stores the evaluated values for all that a lane's run wants up to `day`.
void RunRecorder::store_sample(std::size_t lane, double day, bool traced) {
    RunState& run = lanes_.run(lane);
    auto next = static_cast<std::size_t>(samples_taken_[lane]);
    for (; next < run.samples.size() && run.samples[next].first <= day; ++next) {
        const std::size_t index = run.samples[next].second;
        run.record[system_.inputs().size() + index] =
            sampled_[measures_.reductions[index].row * lanes_.count() + lane];
    }
    samples_taken_[lane] = static_cast<double>(next);
    for (std::size_t column = 0; traced && column < run.trajectory.columns.size(); ++column) {
        std::vector<double>& numbers = run.trajectory.columns[column].numbers;
        // An attempt that was given up may have left later rows.
        numbers.resize(static_cast<std::size_t>(rows_traced_[lane]));
        numbers.push_back(column == 0 ? day : traced_[(column - 1) * lanes_.count() + lane]);
    }
    rows_traced_[lane] += traced ? 1 : 0;
}

void RunRecorder::sample(LaneMask lanes, StateView at) {
    evaluate(lanes, at);
    for_each_lane(lanes, [&](std::size_t lane) {
        store_sample(lane, next_sample_[lane], next_trace_day(lane) <= next_sample_[lane]);
        plan_sample(lane);
    });
}

void RunRecorder::finish(LaneMask lanes) {
    if (lanes == 0) {
        return;
    }
    evaluate(lanes, {lanes_.time.data(), lanes_.states.data()});
    for_each_lane(lanes, [&](std::size_t lane) {
        RunState& run = lanes_.run(lane);
        // On a grid, a run ends at the first point that reaches its horizon.
        store_sample(lane,
                     system_.scheme().grid > 0 ? lanes_.time[lane] : evaluator_.horizons()[lane],
                     true);
        double* value = run.record.data() + system_.inputs().size();
        for (const Reduction& reduction : measures_.reductions) {
            *value = reduce(reduction, lane, *value);
            ++value;
        }
        run.status = RunState::Status::finished;
        lanes_.release(lane);
    });
}

double RunRecorder::reduce(const Reduction& reduction, std::size_t lane, double sampled) {
    const std::size_t cell = reduction.row * lanes_.count() + lane;
    std::set<std::string>& warnings = lanes_.run(lane).warnings;
    switch (reduction.kind) {
    case Reduction::Kind::final: return sampled_[cell];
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
    case Reduction::Kind::at: break;
    }
    return sampled;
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
    return peaks.level[cell] == 0 ? nullptr
                                  : " is decided by rounding where the value levels off. Ask when "
                                    "it passes a threshold, with first_day(CONDITION).";
}

} // namespace cordon
