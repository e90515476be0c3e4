#include "common/days.hpp"
#include "common/timetable.hpp"

#include <cordon/sdk/policy.hpp>

using namespace cordon;

class Schedule {
public:
    static constexpr auto about =
        About{"schedule", "Levels by the calendar, in steps or ramps, written out or from data."};
    static constexpr std::array settings{
        Setting{"steps", Type::any, optional,
                "A list of {day, level}, in order; a day may be a date"},
        Setting{"data", Type::table, optional,
                "In place of steps: a table with a date or day column"},
        Setting{"column", Type::text, optional,
                "The table's column of levels, such as stringency; by default level"},
        Setting{"ramp", Type::boolean, false,
                "Move in a straight line from each level to the next"},
        Setting{"counts", Type::boolean, optional, counts_help}};

    CORDON_PARAMETERS((scale, 1, any_number, "Factor on every level; 0.01 for an index out of 100"),
                      (shift, 0, any_number, "Delay of the whole schedule", "days"));
    CORDON_MEMORY((passed, "Steps passed so far"), (origin, "The time of the last one"),
                  (value, "The level then, or idle"), (slope, "Its change per day since"));

    Schedule(const Setup& setup, Layout& layout)
        : steps_(setup, layout,
                 {"", setup["steps"], setup["data"], setup["column"], setup["counts"],
                  setup["ramp"], "level", setup["scale"].number() == 1 ? any_level : any_number,
                  false}),
          ramp_(setup["ramp"].boolean()) {
        layout.continuous = ramp_;
        // Written steps are pairs of a day and a level, after the two declared parameters.
        std::vector<Variable>& rows = layout.parameters;
        for (std::size_t day = Parameters::declared_rows.size(); day < rows.size(); day += 2) {
            rows[day + 1].expression = '`' + rows[day].name + "` + shift";
        }
    }

    void start(auto p, auto m) const {
        steps_.check_order(p);
        m.value = idle;
    }

    double update(auto p, auto s, auto m) const {
        auto next = static_cast<std::size_t>(m.passed);
        for (; next < steps_.size() && has_come(time_of(p, next), s.t); ++next) {
            m.origin = time_of(p, next);
            m.value = level_of(p, next);
        }
        m.passed = static_cast<double>(next);
        steps_.watch_end(next == steps_.size());
        const double next_time = next < steps_.size() ? time_of(p, next) : never;
        const bool moving = ramp_ && next > 0 && next < steps_.size();
        m.slope = moving ? (level_of(p, next) - m.value) / (next_time - m.origin) : 0;
        return next_time;
    }

    double control(auto /*p*/, auto s, auto m) const {
        return m.value + m.slope * (s.t - m.origin);
    }

private:
    double time_of(const Parameters& p, std::size_t step) const {
        return steps_.day(p, step) + p.shift;
    }
    double level_of(const Parameters& p, std::size_t step) const {
        return steps_.level(p, step) * p.scale;
    }

    Timetable steps_;
    bool ramp_;
};

CORDON_PLUGIN(Schedule)
