// What the model declares. The city's totals come first, and then each group's own rows.
#pragma once

#include "common/days.hpp"
#include "models/bioeconomic/city.hpp"

#include <cordon/sdk/model.hpp>

#include <array>

namespace cordon::bioeconomic {

struct Declarations {
    static constexpr double horizon = 300;
    static constexpr Range whole_day{1, infinity};

    static constexpr std::array settings{
        Setting{"groups", Type::table, required,
                "Columns group, risk_class, population, gdp_eur_per_day, lockdown_productivity, "
                "at_school, minds_children"},
        Setting{"contacts", Type::table, required,
                "Daily contacts of one person of the row's group with the column's group"},
        Setting{"risk_classes", Type::table, required,
                "Columns risk_class, p_paucisymptomatic, p_severe, p_icu, and "
                "{hospital,icu}_{recovery,death}_rate"},
        Setting{.name = "clinical",
                .type = Type::any,
                .fallback = optional,
                .help = "Changes to risk_classes, as {senior: {p_icu: 0.3}}; studies may vary each",
                .shape = Shape::map}};

    CORDON_PARAMETERS(
        (transmission, 0.125, non_negative, "Transmission rate", "per contact"),
        (seed_exposed, 29, non_negative, "Infected on day 0, spread over the groups", "people"),
        (coef_contact, 1, non_negative, "Factor on all contacts before contact_change_day"),
        (coef_contact_lift, 0.45, non_negative, "Factor on all contacts from that day on"),
        (contact_change_day, 64, calendar_day, "When habits change, whatever the policy", "day"),
        (school_absence, 0.05, share, "Fall in carers' contacts while schools are closed"),
        (incubation_period, 5.2, positive, "Time from infection to symptoms", "days"),
        (prodromal_period, 1.5, whole_day, "The infectious end of the incubation", "days"),
        (serial_interval, 7.5, positive, "Time from infection to recovery or admission", "days"),
        (p_asymptomatic, 0.2, share, "Share of cases who never have symptoms"),
        (relative_infectiousness, 0.51, non_negative, "Infectiousness with few or no symptoms"),
        (severe_contact_factor, 0.25, non_negative, "Share of contacts that severe cases keep"),
        (rep_days, 14, whole_day, "Time spent convalescent", "days"),
        (p_susceptible_again, 0.1, share, "Share of convalescents who gain no immunity"),
        (hospital_beds, 1000, non_negative, "Beds in wards", "beds"),
        (icu_beds, 300, non_negative, "Beds in intensive care", "beds"),
        (saturation_mortality_factor, 3, non_negative, "Factor on the death rate without a bed"),
        (hospital_price, 500, non_negative, "Cost of a patient in a ward", "euros per day"),
        (icu_price, 1500, non_negative, "Cost of a patient in intensive care", "euros per day"),
        (mitigation_price, 0, non_negative, "Production lost at a mitigation of 1",
         "euros per day"),
        (sick_absence, 0, share, "Share of their output that the ill and the dead lose"),
        (working_day_share, 1, share, "Share of days on which gdp_eur_per_day is produced"));

    CORDON_STATES((S, "Susceptible", "people", counts_susceptible),
                  (E, "Exposed", "people", counts_infected),
                  (Ip, "Infectious before symptoms", "people", counts_infected),
                  (Ia, "Asymptomatic", "people", counts_infected),
                  (Ips, "Slight symptoms", "people", counts_infected),
                  (Ims, "Mild symptoms", "people", counts_infected),
                  (Iss, "Severe symptoms", "people", counts_infected),
                  (H, "In hospital wards", "people", 0, "hospital_beds"),
                  (ICU, "In intensive care", "people", 0, "icu_beds"),
                  (REp, "Convalescent", "people"), (REc, "Immune", "people"),
                  (D, "Dead", "people"));
    static constexpr std::size_t compartments = States::declared_rows.size();

    CORDON_OUTPUTS((locked, "Locked down", "people"), (I, "Infectious", "people", untraced),
                   (daily_loss, "Production lost", "euros per day", untraced));

    static constexpr std::array metrics{
        Metric{"deaths", "final(D)", "Deaths", "people"},
        Metric{"peak_hospital", "max(H)", "Peak in hospital wards", "people"},
        Metric{"peak_icu", "max(ICU)", "Peak in intensive care", "people"},
        Metric{"saturation_days", "days(H > hospital_beds or ICU > icu_beds)",
               "Time with too few beds", "days"},
        Metric{"bed_days_lacking", "integral(max(0, H - hospital_beds) + max(0, ICU - icu_beds))",
               "Beds lacking", "bed-days"},
        Metric{"person_days_locked", "integral(locked)", "Time locked down", "person-days"},
        Metric{"total_cost", "production_loss + care_cost", "Total cost", "euros"},
        Metric{"production_loss", "integral(daily_loss)", "Production loss", "euros"},
        Metric{"care_cost", "integral(hospital_price * H + icu_price * ICU)", "Cost of care",
               "euros"}};

    /// Each group's controls, which follow `mitigation`. All are 1 in an open city.
    struct Regime {
        double release;
        double mixing;
        double output;
    };

    static double mitigation_of(const Lane& lane) { return lane.inputs[0]; }

    static Regime regime_of(const Lane& lane, std::size_t group) {
        return {lane.inputs[1 + 3 * group], lane.inputs[2 + 3 * group], lane.inputs[3 + 3 * group]};
    }

    template <class Number>
    static Rows<Number> of_group(Rows<Number> states, std::size_t group) {
        return {&states[(1 + group) * compartments], states.row_stride};
    }

    static Clinical clinical_of(const Lane& lane, std::size_t first_parameter) {
        return named<Clinical>(
            Rows<const double>{&lane.parameters[first_parameter], lane.parameters.row_stride});
    }

    /// Where a group's people go.
    static constexpr std::array<std::pair<State, State>, 17> transitions{{{S, E},
                                                                          {E, Ip},
                                                                          {Ip, Ia},
                                                                          {Ip, Ips},
                                                                          {Ip, Ims},
                                                                          {Ip, Iss},
                                                                          {Ia, REp},
                                                                          {Ips, REp},
                                                                          {Ims, REp},
                                                                          {Iss, H},
                                                                          {Iss, ICU},
                                                                          {H, REp},
                                                                          {H, D},
                                                                          {ICU, REp},
                                                                          {ICU, D},
                                                                          {REp, S},
                                                                          {REp, REc}}};
    /// The flow, and the counters that take it from one of the city's totals and add it to another.
    static constexpr std::size_t rows_of_transition = 3;

    static FlowTable city_flows(const City& city) {
        constexpr std::size_t outside = FlowTable::outside;
        const auto name_of = [](std::size_t state) -> std::string {
            return States::declared_rows[state].name;
        };
        FlowTable table;
        std::vector<FlowTable::Flow>& flows = table.flows;
        for (std::size_t first = compartments; const Group& group : city.groups) {
            for (const auto& [from, to] : transitions) {
                const std::size_t counted = flows.size();
                flows.push_back(
                    {name_of(from) + '.' + group.name + " -> " + name_of(to) + '.' + group.name,
                     first + from, first + to});
                for (const State total : {from, to}) {
                    flows.push_back({"-> " + name_of(total), outside, total,
                                     FlowTable::Kind::counter, counted});
                }
            }
            first += compartments;
        }
        // A stochastic run rounds each group to whole people. These then bring the city's totals in
        // line with the groups.
        for (std::size_t total = 0; total < compartments; ++total) {
            flows.push_back({"-> " + name_of(total), outside, total, FlowTable::Kind::steady});
        }
        table.reads_time = true;
        return table;
    }

    static void declare_group(const std::string& name, Layout& layout) {
        for (const auto& state : States::declared_rows) {
            layout.states.push_back(
                {state.name + ('.' + name), state.title + (" (" + name + ')'), "people", untraced});
        }
        for (const auto& [prefix, title] :
             {std::pair{"release.", "Share of contacts kept"},
              std::pair{"mixing.", "Share of contacts with other groups kept"},
              std::pair{"output.", "Share of the output lost in lockdown that is regained"}}) {
            layout.controls.push_back(
                control(prefix + name, title + (" (" + name + ')'), 1, share, Combine::product));
            // The releases tell when a group is locked down, which figures shade.
            layout.controls.back().flags = std::string_view(prefix) == "release." ? 0 : untraced;
        }
    }
};

} // namespace cordon::bioeconomic
