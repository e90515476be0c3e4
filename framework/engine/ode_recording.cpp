// What accepted Runge-Kutta steps give to the recorder: samples and peaks.
#include "engine/ode_stepper.hpp"

#include <limits>

namespace cordon {

/// The lanes whose next sample lies before `sampled_before_`.
LaneMask OdeStepper::due_samples() const {
    LaneMask due = 0;
    in_vectors([&](auto lanes) {
        const double* const days = recorder_.next_samples();
        const double* const before = sampled_before_.data();
        due = lanes_where(lanes, [&](std::size_t i) { return days[i] < before[i]; });
    });
    return due & recorder_.sampling();
}

/// Gets the values inside accepted steps from dense output, which leaves the steps as they are.
void OdeStepper::take_samples() {
    if (recorder_.sampling() == 0) {
        return;
    }
    // A value that is wanted at the moment of a switch is the one after it, so a sample that is too
    // close to tell from a switch waits for the next step. That of day 0 never waits.
    in_vectors([&](auto lanes) {
        const double* const accepted = accepted_.data();
        const double* const until = until_.data();
        const double* const switch_end = switch_end_.data();
        double* const before = sampled_before_.data();
        double* const at_switch = selected_.data();
        const double resolution = locator_.resolution();
        for_lanes(lanes, [&](std::size_t i) { at_switch[i] = until[i] <= switch_end[i] ? 1 : 0; });
        for_each_lane(switching_, [&](std::size_t lane) { at_switch[lane] = 1; });
        for_lanes(lanes, [&](std::size_t i) {
            const double end = until[i] - at_switch[i] * resolution;
            const double least = until[i] > 0 ? std::numeric_limits<double>::min() : 0;
            const double bound = end > least ? end : least;
            before[i] = accepted[i] != 0 ? bound : 0;
        });
    });
    LaneMask due = due_samples();
    if (due == 0) {
        return;
    }
    // A call of a plugin may read any state; a bare expression reads only those that it names.
    const bool calls_plugins =
        recorder_.is_tracing() || evaluator_.calls_plugins(measures_.samples.needs);
    const RowSpan states{0, system_.state_count()};
    if (!interpolating_) {
        dense().fit(method_.last_step(now()),
                    calls_plugins ? std::span(&states, 1)
                                  : std::span<const RowSpan>(measures_.sampled_states));
    }
    while (due != 0) {
        due = recorder_.sample(due, dense().at(recorder_.next_samples()), sampled_before_.data());
    }
    // The policies' updates need the signals of the step's end, which the samples have replaced.
    if (switching_ != 0) {
        evaluator_.observe(end(), locator_.end_values());
    }
}

/// A value that lasts no time, between two switches at one moment, is no peak. So the value after
/// a switch counts only with the step that leaves it, or on the run's first or last day.
void OdeStepper::raise_peaks() {
    in_vectors([&](auto lanes) {
        const double* const accepted = accepted_.data();
        const double* const time = lanes_.time.data();
        const double* const until = until_.data();
        const double* const switch_end = switch_end_.data();
        double* const counted = selected_.data();
        for_lanes(lanes, [&](std::size_t i) {
            const double taken = accepted[i];
            counted[i] =
                ((until[i] > time[i]) & ((until[i] > switch_end[i]) | (time[i] == 0))) ? taken : 0;
        });
        recorder_.peaks.raise(counted, time, locator_.start_peak_values());
        for_lanes(lanes, [&](std::size_t i) {
            const double taken = accepted[i];
            counted[i] = until[i] > switch_end[i] ? taken : 0;
        });
        for_each_lane(finishing_, [&](std::size_t lane) { counted[lane] = accepted[lane]; });
        recorder_.peaks.raise(counted, until, locator_.end_peak_values());
    });
}

} // namespace cordon
