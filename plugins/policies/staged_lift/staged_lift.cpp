// The city is always in some blend of three regimes: locked down, under the plan, and open.
#include "common/citations.hpp"
#include "common/days.hpp"
#include "common/lane_block.hpp"
#include "policies/staged_lift/plan.hpp"

#include <cordon/sdk/policy.hpp>

#include <algorithm>

namespace cordon::staged_lift {
namespace {

/// How far a move that starts on day `start` and lasts `days` has come by the end of day `t`.
double progress(double t, double start, double days) {
    return t - start + 1 >= days ? 1 : (t - start + 1) / days;
}

class StagedLift {
public:
    static constexpr auto about =
        About{"staged_lift",
              "A lockdown, a release group by group, and then a full lift that may be revoked.",
              cite::ferchiou_2020};
    static constexpr std::array settings{
        Setting{"plans", Type::table, required,
                "Columns plan, group, release (0 to 1) and containment (none, wc or hwc)"},
        Setting{"economies", Type::table, required,
                "Columns economy, group, follows_release (0 or 1) and offset"},
        Setting{"plan", Type::text, required, "The plan that follows the lockdown, such as L9"},
        Setting{.name = "option",
                .type = Type::text,
                .fallback = "O3",
                .help = "Reach the plan at once (O1), in 4 weeks (O2) or in 8 (O3); then also lift "
                        "fully for good (O34) or with re-lockdowns (O35)",
                .choices = "O1|O2|O3|O34|O35"},
        Setting{"economy", Type::text, "E1", "How output recovers with the release"},
        Setting{"lockdown_plan", Type::text, "L0", "The plan that is the lockdown"},
        Setting{"relock_target", Type::text, "L0",
                "What a re-lockdown returns to: L0 for the lockdown, or scenario for the plan",
                any_number, "", "L0|scenario"},
        Setting{"ramp_days", Type::number, optional,
                "Time taken to reach the plan, in place of the option's", non_negative, "days"},
        Setting{"release", Type::number, optional,
                "Releases by group, in place of the plan's; studies may vary each", share, "", "",
                Shape::map},
        Setting{"mixing", Type::number, optional,
                "By group, the share kept of contacts with other groups, in place of the plan's",
                share, "", "", Shape::map}};

    CORDON_PARAMETERS(
        (start, 10, calendar_day, "Start of the lockdown", "day"),
        (length, 54, non_negative, "Length of the lockdown, before the move to the plan", "days"),
        (wc_factor, 0, share, "Share of contacts with other groups kept under containment (wc)"),
        (hwc_factor, 0.5, share, "The same under half containment (hwc)"),
        (calm_days, 14, non_negative, "Days of falling, unsaturated hospitals before a full lift",
         "days"),
        (phase3_ramp_days, 56, non_negative, "Time taken by a full lift", "days"),
        (relock_threshold, 0.6, non_negative, "Share of beds in use that brings a re-lockdown"));
    CORDON_SIGNALS((hospital, "H", "Patients in wards"), (icu, "ICU", "Patients in intensive care"),
                   (severe, "Iss", "Severe cases not yet admitted"),
                   (hospital_beds, "hospital_beds", "Beds in wards"),
                   (icu_beds, "icu_beds", "Beds in intensive care"));
    CORDON_MEMORY((tomorrow, "The first day not yet decided"),
                  (planned, "The plan's weight in today's blend"), (open, "The open city's"),
                  (relocked, "Whether the regime that is held is the lockdown"),
                  (lifted, "Whether a full lift is under way, or done"), (lift_start, "Its day"),
                  (calm, "Calm days in a row"), (patients, "Yesterday's patients"),
                  (severe, "Yesterday's severe cases"), (first_lift, "Day of the first, or -1"),
                  (relockdowns, "So far"));
    CORDON_OUTPUTS((phase3_day, "First day of the full lift", "day", untraced),
                   (relockdowns, "Re-lockdowns so far", "", untraced));
    static constexpr std::array metrics{
        Metric{"phase3_day", "final(phase3_day)", "Start of the full lift (-1 if none)", "day"},
        Metric{"relockdowns", "final(relockdowns)", "Re-lockdowns"}};

    StagedLift(const Setup& setup, Layout& layout) : plan_(read_plan(setup, layout)) {
        const std::string option = setup["option"].text();
        const bool abrupt = plan_.kind == Plan::Kind::open;
        lifts_ = !abrupt && (option == "O34" || option == "O35");
        relocks_ = option == "O35";
        const double gradual = option == "O2" ? 28 : 56;
        const double usual = abrupt || option == "O1" ? 1 : gradual;
        ramp_row_ = layout.add_parameter(
            "ramp_days", setup["ramp_days"].given() ? setup["ramp_days"].number() : usual,
            non_negative, "Time taken to reach the plan", "days");
        back_to_plan_ = setup["relock_target"].text() == "scenario";
        for (const Group& group : plan_.groups) {
            for (const char* prefix : {"release.", "mixing.", "output."}) {
                layout.controls.push_back({prefix + group.name});
            }
        }
    }

    void start(auto /*p*/, auto m) const { m.first_lift = -1; }

    [[gnu::flatten]] double update(const Lane& lane) const {
        // This runs for every lane on every day, and half of its work would be finding its rows.
        double next = never;
        with_lane_count(lane.memory.row_stride, [&](auto stride) {
            next = decide(named<Parameters>(Rows<const double>{lane.parameters.first_row, stride}),
                          named<Signals>(Now{{lane.inputs.first_row, stride}, lane.t}),
                          named<Memory>(Rows<double>{lane.memory.first_row, stride}));
        });
        return next;
    }

    void controls(const Batch& batch) const {
        for_blocks(batch, [&](const LaneBlock& block) {
            Weights weights;
            block.each([&](const Lane& lane) {
                const auto m = named<Memory>(lane.memory);
                weights.open[lane] = m.open;
                weights.planned[lane] = m.planned;
                weights.down[lane] = 1 - m.open - m.planned;
            });
            for (std::size_t i = 0; i < plan_.groups.size(); ++i) {
                blend(block, weights, i);
            }
        });
    }

    void outputs(auto /*p*/, auto /*s*/, auto m, auto out) const {
        out.phase3_day = m.first_lift;
        out.relockdowns = m.relockdowns;
    }

private:
    struct Weights {
        PerLane open;
        PerLane planned;
        PerLane down;
    };

    double decide(const Parameters& p, const Signals& s, const Memory& m) const {
        // It decides once a day, however often a continuous model asks.
        if (s.t < m.tomorrow) {
            return m.tomorrow;
        }
        m.tomorrow = s.t + 1;
        const double lift_day = p.start + p.length;
        if (lifts_ && has_come(lift_day + p[ramp_row_], s.t)) {
            watch_hospitals(p, s, m);
        }
        m.patients = s.hospital + s.icu;
        m.severe = s.severe;

        const bool held_down = !has_come(lift_day, s.t) || m.relocked != 0;
        const double planned = held_down ? 0 : progress(s.t, lift_day, p[ramp_row_]);
        const double lifted = m.lifted != 0 ? progress(s.t, m.lift_start, p.phase3_ramp_days) : 0;
        m.open = has_come(p.start, s.t) ? lifted : 1;
        m.planned = (1 - m.open) * planned;
        return m.tomorrow;
    }

    void watch_hospitals(const Parameters& p, const Signals& s, const Memory& m) const {
        const auto above = [&](double load) {
            return s.hospital > load * s.hospital_beds || s.icu > load * s.icu_beds;
        };
        const double patients = s.hospital + s.icu;
        if (m.lifted == 0 && m.calm >= p.calm_days) {
            m.lifted = 1;
            m.lift_start = s.t;
            m.first_lift = m.first_lift < 0 ? s.t : m.first_lift;
        } else if (m.lifted == 0) {
            const bool calm = !above(1) && patients < m.patients && s.severe < m.severe;
            m.calm = calm ? m.calm + 1 : 0;
        } else if (relocks_ && patients > m.patients && above(p.relock_threshold)) {
            m.lifted = 0;
            m.calm = 0;
            m.relocked = back_to_plan_ ? 0 : 1;
            m.relockdowns += 1;
        }
    }

    void blend(const LaneBlock& block, const Weights& weights, std::size_t i) const {
        const Group& group = plan_.groups[i];
        const std::size_t release_row = group.release_row;
        const std::size_t mixing_row = group.mixing_row.value_or(0);
        const double contained = group.mixing_row ? 1 : 0;
        const double locked = group.locked;
        const double follows = group.follows;
        const double offset = group.offset;
        // Under the lockdown's own plan, a group regains nothing unless its release was raised.
        const double barren = plan_.kind == Plan::Kind::lockdown ? locked : -1;
        block.each([&](const Lane& lane) {
            const double open = weights.open[lane];
            const double planned = weights.planned[lane];
            const double release = lane.parameters[release_row];
            const double mixing = lane.parameters[mixing_row];
            const double regained = follows * std::min(1.0, std::max(0.0, release + offset));
            lane.out[3 * i] = std::min(1.0, open + planned * release + weights.down[lane] * locked);
            lane.out[3 * i + 1] = 1 - planned * contained * (1 - mixing);
            lane.out[3 * i + 2] = open + planned * (release > barren ? regained : 0);
        });
    }

    Plan plan_;
    std::size_t ramp_row_ = 0;
    bool lifts_ = false;
    bool relocks_ = false;
    bool back_to_plan_ = false;
};

} // namespace
} // namespace cordon::staged_lift

CORDON_PLUGIN(cordon::staged_lift::StagedLift)
