#include "common/citations.hpp"

#include <cordon/sdk/policy.hpp>

using namespace cordon;

class Ladder {
public:
    static constexpr auto about =
        About{"ladder", "The strongest level as soon as it may start, then down a rung at a time.",
              cite::chaigneau_2020};
    static constexpr std::array settings{Setting{.name = "levels",
                                                 .type = Type::number,
                                                 .fallback = required,
                                                 .help = "The rungs, taken strongest first",
                                                 .shape = Shape::list}};

    CORDON_SIGNALS((start_limit, "can_start", "The strongest level that may start now"),
                   (continue_limit, "can_continue", "The strongest level that may continue now"));
    CORDON_MEMORY((top, "The strongest level"), (rung, "The level in force, or idle"),
                  (switches, "Changes of level so far"));
    CORDON_OUTPUTS((switches, "Changes of level so far", "", untraced));
    static constexpr std::size_t indicator_count = 2;

    Ladder(const Setup& setup, Layout& layout) {
        for (const Value& item : setup["levels"].items()) {
            layout.add_parameter(item, any_level, "Rung " + item.path());
            ++count_;
        }
        if (count_ == 0) {
            setup["levels"].refuse("a ladder needs a level", "For example: levels: [0.45, 0.17]");
        }
    }

    void start(auto p, auto m) const {
        m.top = strongest_below(p, infinity);
        m.rung = idle;
    }

    double update(auto p, auto s, auto m) const {
        const double before = m.rung;
        if (m.rung < m.top && s.start_limit >= m.top) {
            m.rung = m.top;
        } else {
            while (s.continue_limit < m.rung) {
                m.rung = strongest_below(p, m.rung);
            }
        }
        m.switches += m.rung != before ? 1 : 0;
        return never;
    }

    void indicators(auto /*p*/, auto s, auto m, auto g) const {
        const double room = s.start_limit - m.top;
        g[0] = m.rung < m.top ? room : -1;
        g[1] = std::max(m.rung, -1e300) - s.continue_limit;
    }

    double control(auto /*p*/, auto /*s*/, auto m) const { return m.rung; }

    void outputs(auto /*p*/, auto /*s*/, auto m, auto out) const { out.switches = m.switches; }

private:
    /// Idle if no level is below `limit`.
    double strongest_below(Rows<const double> levels, double limit) const {
        double strongest = idle;
        for (std::size_t rung = 0; rung < count_; ++rung) {
            strongest = levels[rung] < limit ? std::max(strongest, levels[rung]) : strongest;
        }
        return strongest;
    }

    std::size_t count_ = 0;
};

CORDON_PLUGIN(Ladder)
