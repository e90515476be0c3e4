#include "common/citations.hpp"

#include <cordon/sdk/policy.hpp>

using namespace cordon;

struct Lockdown {
    static constexpr auto about = About{
        "lockdown", "One period of restrictions, then a lasting lighter level.", cite::gallic_2022};

    CORDON_PARAMETERS((start, required, any_day, "Start of the lockdown", "day"),
                      (severity, required, any_level, "Severity of the lockdown"),
                      (length, required, non_negative, "Length of the lockdown", "days"),
                      (follow_up, 0, any_level, "Level kept afterwards; 0 is no measure"));
    CORDON_MEMORY((setting, "The level in force"));

    double update(auto p, auto s, auto m) const {
        const double end = p.start + p.length;
        if (s.t < p.start) {
            m.setting = idle;
            return p.start;
        }
        if (s.t < end) {
            m.setting = p.severity;
            return end;
        }
        m.setting = p.follow_up != 0 ? p.follow_up : idle;
        return never;
    }

    double control(auto /*p*/, auto /*s*/, auto m) const { return m.setting; }
};

CORDON_PLUGIN(Lockdown)
