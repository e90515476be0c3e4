#include "common/days.hpp"

#include <cordon/sdk/policy.hpp>

#include <optional>

using namespace cordon;

class Feedback {
public:
    static constexpr auto about =
        About{"feedback", "A level that follows the state of the epidemic, by your own formula."};
    static constexpr bool continuous = true;

    static constexpr std::array settings{Setting{"length", Type::number, optional,
                                                 "How long the rule holds; by default to the end",
                                                 non_negative, "days"}};

    CORDON_PARAMETERS((start, 0, calendar_day, "Start of the rule", "day"));
    CORDON_SIGNALS((level, required, "The level at each moment, such as 1 - 1 / (r0 * S)"));
    CORDON_MEMORY((in_force, "1 while the rule holds"));

    Feedback(const Setup& setup, Layout& layout) {
        if (setup["length"].given()) {
            length_row_ =
                layout.add_parameter(setup["length"], non_negative, "Length of the rule", "days");
        }
    }

    double update(auto p, auto s, auto m) const {
        const double end = length_row_ ? p.start + p[*length_row_] : never;
        const bool has_started = has_come(p.start, s.t);
        const bool has_ended = has_come(end, s.t);
        m.in_force = has_started && !has_ended ? 1 : 0;
        if (has_ended) {
            return never;
        }
        return has_started ? end : p.start;
    }

    double control(auto /*p*/, auto s, auto m) const {
        const double level = s.level;
        return m.in_force != 0 ? level : idle;
    }

private:
    std::optional<std::size_t> length_row_;
};

CORDON_PLUGIN(Feedback)
