#include "common/days.hpp"

#include <cordon/sdk/policy.hpp>

using namespace cordon;

struct Trigger {
    static constexpr auto about =
        About{"trigger", "A measure that starts and stops when a signal passes two thresholds."};

    CORDON_PARAMETERS((start_above, required, any_number, "Start when the signal rises above this"),
                      (stop_below, required, any_number, "Stop when the signal falls below this"),
                      (level, required, any_level, "Level of the measure"),
                      (delay, 0, non_negative, "Time from passing start_above to the start",
                       "days"),
                      (min_length, 0, non_negative, "Shortest time in force", "days"));
    CORDON_SIGNALS((watch, "I", "The signal to watch"));
    CORDON_MEMORY((phase, "One of Phase"), (until, "The end of a timed phase"),
                  (switches, "Starts and stops so far"));
    CORDON_OUTPUTS((switches, "Starts and stops so far", "", untraced));
    static constexpr std::size_t indicator_count = 1;

    struct Phase {
        static constexpr double off = 0;
        static constexpr double announced = 1; // Decided, and waiting out the delay.
        static constexpr double held = 2;      // In force, within its shortest length.
        static constexpr double on = 3;
    };

    void start(auto p, auto /*m*/) const {
        if (p.stop_below > p.start_above && p.delay + p.min_length == 0) {
            throw Refusal("stop_below",
                          "stop_below is above start_above, so the measure would stop as it starts",
                          "Lower stop_below, or set a min_length.");
        }
    }

    double update(auto p, auto s, auto m) const {
        if (m.phase == Phase::off && s.watch > p.start_above) {
            m.phase = Phase::announced;
            m.until = s.t + p.delay;
        }
        if (m.phase == Phase::announced && has_come(m.until, s.t)) {
            m.phase = Phase::held;
            m.until = s.t + p.min_length;
            m.switches += 1;
        }
        if (m.phase == Phase::held && has_come(m.until, s.t)) {
            m.phase = Phase::on;
            m.until = never;
        }
        if (m.phase == Phase::on && s.watch < p.stop_below) {
            m.phase = Phase::off;
            m.switches += 1;
        }
        return m.phase == Phase::off ? never : m.until;
    }

    void indicators(auto p, auto s, auto m, auto g) const {
        const double rise = s.watch - p.start_above;
        const double fall = p.stop_below - s.watch;
        const double otherwise = m.phase == Phase::on ? fall : -1;
        g[0] = m.phase == Phase::off ? rise : otherwise;
    }

    double control(auto p, auto /*s*/, auto m) const {
        const double in_force = p.level;
        return m.phase >= Phase::held ? in_force : idle;
    }

    void outputs(auto /*p*/, auto /*s*/, auto m, auto out) const { out.switches = m.switches; }
};

CORDON_PLUGIN(Trigger)
