#include "common/citations.hpp"
#include "common/days.hpp"

#include <cordon/sdk/policy.hpp>

#include <algorithm>

using namespace cordon;

struct Lockdown {
    static constexpr auto about = About{
        "lockdown", "One period of restrictions, then a lasting lighter level.", cite::gallic_2022};

    CORDON_PARAMETERS((start, required, calendar_day, "Start of the lockdown", "day"),
                      (severity, required, any_level, "Severity of the lockdown"),
                      (length, required, non_negative, "Length of the lockdown", "days"),
                      (follow_up, 0, any_level, "Level kept afterwards; 0 is no measure"));
    CORDON_MEMORY((setting, "The level in force"));

    Lockdown(const Setup& setup, Layout& layout) {
        const std::vector<Variable>& given = layout.parameters;
        const auto value = [&](const char* name) {
            return std::ranges::find(given, name, &Variable::name)->value;
        };
        if (value("start") < 0 && value("start") + value("length") <= 0 &&
            value("follow_up") == 0) {
            setup.warn("the lockdown is over by day 0, so it does nothing. Check its start against "
                       "start_date.");
        }
    }

    double update(auto p, auto s, auto m) const {
        const double end = p.start + p.length;
        if (!has_come(p.start, s.t)) {
            m.setting = idle;
            return p.start;
        }
        if (!has_come(end, s.t)) {
            m.setting = p.severity;
            return end;
        }
        m.setting = p.follow_up != 0 ? p.follow_up : idle;
        return never;
    }

    double control(auto /*p*/, auto /*s*/, auto m) const { return m.setting; }
};

CORDON_PLUGIN(Lockdown)
