// A policy: from a day on, it acts for good once its signal is under 1.
#include <cordon/sdk/policy.hpp>

struct Plug {
    static constexpr auto about = cordon::About{"plug", "Stops a leak."};
    static constexpr std::size_t indicator_count = 1;

    CORDON_PARAMETERS((from, 1, cordon::any_day, "First day"),
                      (level, cordon::required, cordon::any_level, "Level"));
    CORDON_SIGNALS((watch, "X", "What to watch"));
    CORDON_MEMORY((armed, "Whether the day has come"), (on, "Whether it acts"));

    void start(auto p, auto /*m*/) const {
        if (p.level == 0) {
            throw cordon::Refusal("level", "it would do nothing", "Raise it.");
        }
    }
    double control(auto p, auto /*s*/, auto m) const { return m.on != 0 ? p.level : cordon::idle; }
    double update(auto p, auto s, auto m) const {
        m.armed = s.t >= p.from ? 1 : 0;
        m.on = m.armed != 0 && s.watch < 1 ? 1 : m.on;
        return m.armed != 0 ? cordon::never : p.from;
    }
    void indicators(auto /*p*/, auto s, auto m, auto g) const {
        g[0] = m.armed > m.on ? 1 - s.watch : -1;
    }
};
CORDON_PLUGIN(Plug)
