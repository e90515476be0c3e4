#include <cordon/sdk/policy.hpp>

struct Policy {
    static constexpr cordon::About about{"my_plugin", "A break whenever a signal is too high."};

    CORDON_PARAMETERS((threshold, 0.03, cordon::any_number, "Start a break above this signal"),
                      (level, 0.7, cordon::any_level, "Level during a break"),
                      (length, 21, cordon::positive, "Length of a break", "days"));
    CORDON_SIGNALS((watch, "I", "The signal to watch"));
    CORDON_MEMORY((until, "The end of the latest break"), (active, "1 during a break"));
    static constexpr std::size_t indicator_count = 1;

    // Called on day 0, at the time that it last returned, and when an indicator rises above zero.
    double update(auto p, auto s, auto m) const {
        if (s.t >= m.until && s.watch > p.threshold) {
            m.until = s.t + p.length;
        }
        m.active = s.t < m.until ? 1 : 0;
        return m.active != 0 ? m.until : cordon::never;
    }

    void indicators(auto p, auto s, auto m, auto g) const {
        g[0] = m.active != 0 ? -1 : s.watch - p.threshold;
    }

    double control(auto p, auto /*s*/, auto m) const {
        return m.active != 0 ? p.level : cordon::idle;
    }
};

CORDON_PLUGIN(Policy)
