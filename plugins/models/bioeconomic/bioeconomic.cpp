// The daily equations. Loops over groups stand outside `each`, so that its body vectorises.
#include "common/citations.hpp"
#include "common/lane_block.hpp"
#include "models/bioeconomic/rows.hpp"

#include <algorithm>
#include <vector>

namespace cordon::bioeconomic {
namespace {

/// Below this force of infection, the series for 1 - exp(-force) is exact to the last digits. It is
/// quicker, and unlike the difference it keeps those digits as an epidemic dies down.
constexpr double weak_force = 1.0 / 16;

double weak_chance(double force) {
    return force * detail::polynomial(force, 1, -1.0 / 2, 1.0 / 6, -1.0 / 24, 1.0 / 120, -1.0 / 720,
                                      1.0 / 5040, -1.0 / 40320);
}

double chance_of(double force) {
    const double series = weak_chance(force);
    const double difference = 1 - cordon::exp(-force);
    return force < weak_force ? series : difference;
}

/// The mean factor on the death rate when the patients beyond `beds` die `factor` times as fast.
double crowding(double patients, double beds, double factor) {
    const double crowded = 1 + (factor - 1) * (patients - beds) / patients;
    return patients > beds ? crowded : 1;
}

double mild_share(const Clinical& c) {
    return std::max(0.0, 1 - c.p_paucisymptomatic - c.p_severe);
}

class Bioeconomic : public Declarations {
public:
    static constexpr auto about =
        About{"bioeconomic",
              "Daily epidemic in a city's social groups, with hospital beds and lost production.",
              cite::ferchiou_2020};

    Bioeconomic(const Setup& setup, Layout& layout)
        : city_(setup, layout), today_(city_.groups.size()) {
        for (const Group& group : city_.groups) {
            declare_group(group.name, layout);
        }
    }

    void start(const Lane& lane) const {
        const auto p = named<Parameters>(lane.parameters);
        check(lane, p);
        for (std::size_t i = 0; i < city_.groups.size(); ++i) {
            const double population = city_.groups[i].population;
            const Rows<double> y = of_group(lane.out, i);
            y[E] = population * (p.seed_exposed / city_.population);
            y[S] = population - y[E];
        }
        lane.out[E] = p.seed_exposed;
        lane.out[S] = city_.population - p.seed_exposed;
    }

    void next_day(const Batch& batch) const {
        for_blocks(batch, [&](const LaneBlock& block) {
            find_risks(block);
            move_people(block);
        });
    }

    FlowTable flow_table() const { return city_flows(city_); }

    /// In the order of `city_flows`.
    void rates(const Batch& batch) const {
        for_blocks(batch, [&](const LaneBlock& block) {
            find_risks(block);
            const Exits exits = exits_in(block);
            std::array<PerLane, compartments> sums;
            for (std::size_t i = 0; i < city_.groups.size(); ++i) {
                block.each([&](const Lane& lane) { write_moves(lane, i, exits); });
                for (std::size_t k = 0; k < compartments; ++k) {
                    block.each(
                        [&](const Lane& lane) { sums[k][lane] += of_group(lane.states, i)[k]; });
                }
            }
            const std::size_t first = city_.groups.size() * transitions.size() * rows_of_transition;
            for (std::size_t k = 0; k < compartments; ++k) {
                block.each([&](const Lane& lane) {
                    lane.out[first + k] = sums[k][lane] - lane.states[k];
                });
            }
        });
    }

    void outputs(const Batch& batch) const {
        for_blocks(batch, [&](const LaneBlock& block) {
            PerLane locked;
            PerLane lost;
            for (std::size_t i = 0; i < city_.groups.size(); ++i) {
                const double population = city_.groups[i].population;
                block.each([&](const Lane& lane) {
                    locked[lane] += population * (1 - regime_of(lane, i).release);
                });
                if (city_.groups[i].gdp > 0) {
                    add_lost_output(block, i, lost);
                }
            }
            block.each([&](const Lane& lane) {
                const auto p = named<Parameters>(lane.parameters);
                const Rows<const double> y = lane.states;
                const auto out = named<Outputs>(lane.out);
                out.locked = locked[lane];
                out.I = y[Ip] + y[Ia] + y[Ips] + y[Ims] + y[Iss];
                out.daily_loss =
                    p.working_day_share * lost[lane] + p.mitigation_price * mitigation_of(lane);
            });
        });
    }

private:
    /// One group's figures in the block at hand. Its size is a power of two, for quick indexing.
    struct alignas(4 * sizeof(PerLane)) Today {
        PerLane prevalence; ///< Its share who are infectious, weighted.
        PerLane mixing;
        PerLane risk; ///< Its exposure, then the force of infection, then the chance.
    };

    /// The same in every group. The first four are the shares of a compartment that leave in a day.
    struct Exits {
        PerLane onset;
        PerLane symptoms;
        PerLane removal;
        PerLane cure;
        PerLane ward_crowding;
        PerLane icu_crowding;
    };

    /// The people of one group who leave each compartment in a day.
    struct Moves {
        double infected, infectious, declared, ill, admitted;
        double ward_exits, ward_deaths, icu_exits, icu_deaths, cured;
    };

    /// Finds each group's chance of infection.
    void find_risks(const LaneBlock& block) const {
        find_exposures(block);
        const bool all_weak = std::ranges::max(find_forces(block).cells) < weak_force;
        for (Today& group : today_) {
            PerLane& risk = group.risk;
            if (all_weak) {
                block.each([&](const Lane& lane) { risk[lane] = weak_chance(risk[lane]); });
            } else {
                block.each([&](const Lane& lane) { risk[lane] = chance_of(risk[lane]); });
            }
        }
    }

    /// Finds each group's daily contacts with the infectious.
    void find_exposures(const LaneBlock& block) const {
        for (std::size_t i = 0; i < city_.groups.size(); ++i) {
            const double per_person = city_.groups[i].per_person;
            const double within = city_.groups[i].own_contacts;
            PerLane own;
            PerLane mixing;
            PerLane met;
            block.each([&](const Lane& lane) {
                const auto p = named<Parameters>(lane.parameters);
                const Rows<const double> y = of_group(lane.states, i);
                own[lane] = per_person * (p.relative_infectiousness * (y[Ip] + y[Ia] + y[Ips]) +
                                          y[Ims] + p.severe_contact_factor * y[Iss]);
                mixing[lane] = regime_of(lane, i).mixing;
                met[lane] = within * own[lane];
            });
            for (const Meeting& meeting : city_.groups[i].meetings) {
                Today& other = today_[meeting.other];
                const double there = meeting.there;
                const double back = meeting.back;
                block.each([&](const Lane& lane) {
                    // A contact between two groups needs both, so the stricter one decides.
                    const double kept = std::min(mixing[lane], other.mixing[lane]);
                    met[lane] += there * kept * other.prevalence[lane];
                    other.risk[lane] += back * kept * own[lane];
                });
            }
            Today& group = today_[i];
            block.each([&](const Lane& lane) {
                group.prevalence[lane] = own[lane];
                group.mixing[lane] = mixing[lane];
                group.risk[lane] = met[lane];
            });
        }
    }

    /// Turns those into the force of infection on each group, and returns the strongest.
    PerLane find_forces(const LaneBlock& block) const {
        PerLane absence; // Of those who mind children.
        for (std::size_t i = 0; i < city_.groups.size(); ++i) {
            if (const double pupil_share = city_.groups[i].pupil_share; pupil_share > 0) {
                block.each([&](const Lane& lane) {
                    absence[lane] += named<Parameters>(lane.parameters).school_absence *
                                     pupil_share * (1 - regime_of(lane, i).release);
                });
            }
        }
        PerLane contagion;
        block.each([&](const Lane& lane) {
            const auto p = named<Parameters>(lane.parameters);
            const double before = p.coef_contact;
            const double after = p.coef_contact_lift;
            const double habits = lane.t < p.contact_change_day ? before : after;
            contagion[lane] = p.transmission * habits * (1 - mitigation_of(lane));
        });
        PerLane strongest;
        for (std::size_t i = 0; i < city_.groups.size(); ++i) {
            const double minds_children = city_.groups[i].minds_children;
            PerLane& force = today_[i].risk;
            block.each([&](const Lane& lane) {
                const double present = 1 - minds_children * absence[lane];
                force[lane] *= contagion[lane] * regime_of(lane, i).release * present;
                strongest[lane] = strongest[lane] < force[lane] ? force[lane] : strongest[lane];
            });
        }
        return strongest;
    }

    static Exits exits_in(const LaneBlock& block) {
        Exits exits;
        block.each([&](const Lane& lane) {
            const auto p = named<Parameters>(lane.parameters);
            exits.onset[lane] = 1 / (p.incubation_period - p.prodromal_period);
            exits.symptoms[lane] = 1 / p.prodromal_period;
            exits.removal[lane] = 1 / (p.serial_interval - p.incubation_period);
            exits.cure[lane] = 1 / p.rep_days;
            exits.ward_crowding[lane] =
                crowding(lane.states[H], p.hospital_beds, p.saturation_mortality_factor);
            exits.icu_crowding[lane] =
                crowding(lane.states[ICU], p.icu_beds, p.saturation_mortality_factor);
        });
        return exits;
    }

    static Moves moves_of(const Lane& lane, Rows<const double> y, const Clinical& c, double risk,
                          const Exits& exits) {
        const double declared = exits.symptoms[lane] * y[Ip];
        return {.infected = risk * y[S],
                .infectious = exits.onset[lane] * y[E],
                .declared = declared,
                .ill = (1 - named<Parameters>(lane.parameters).p_asymptomatic) * declared,
                .admitted = exits.removal[lane] * y[Iss],
                .ward_exits = c.hospital_recovery_rate * y[H],
                .ward_deaths = exits.ward_crowding[lane] * c.hospital_death_rate * y[H],
                .icu_exits = c.icu_recovery_rate * y[ICU],
                .icu_deaths = exits.icu_crowding[lane] * c.icu_death_rate * y[ICU],
                .cured = exits.cure[lane] * y[REp]};
    }

    void write_moves(const Lane& lane, std::size_t group, const Exits& exits) const {
        const auto p = named<Parameters>(lane.parameters);
        const Clinical c = clinical_of(lane, city_.groups[group].first_parameter);
        const Rows<const double> y = of_group(lane.states, group);
        const Moves m = moves_of(lane, y, c, today_[group].risk[lane], exits);
        const double removal = exits.removal[lane];
        const std::array<double, transitions.size()> people{m.infected,
                                                            m.infectious,
                                                            p.p_asymptomatic * m.declared,
                                                            c.p_paucisymptomatic * m.ill,
                                                            mild_share(c) * m.ill,
                                                            c.p_severe * m.ill,
                                                            removal * y[Ia],
                                                            removal * y[Ips],
                                                            removal * y[Ims],
                                                            (1 - c.p_icu) * m.admitted,
                                                            c.p_icu * m.admitted,
                                                            m.ward_exits,
                                                            m.ward_deaths,
                                                            m.icu_exits,
                                                            m.icu_deaths,
                                                            p.p_susceptible_again * m.cured,
                                                            (1 - p.p_susceptible_again) * m.cured};
        for (std::size_t row = group * people.size() * rows_of_transition;
             const double moved : people) {
            lane.out[row] = moved;
            lane.out[row + 1] = -1;
            lane.out[row + 2] = 1;
            row += rows_of_transition;
        }
    }

    void move_people(const LaneBlock& block) const {
        const Exits exits = exits_in(block);
        std::array<PerLane, compartments> totals;
        for (std::size_t i = 0; i < city_.groups.size(); ++i) {
            const std::size_t first_parameter = city_.groups[i].first_parameter;
            const PerLane& risk = today_[i].risk;
            block.each([&](const Lane& lane) {
                const auto p = named<Parameters>(lane.parameters);
                const Clinical c = clinical_of(lane, first_parameter);
                const Rows<const double> y = of_group(lane.states, i);
                const auto next = [&](State state, double people) {
                    of_group(lane.out, i)[state] = people;
                    totals[state][lane] += people;
                };
                const auto [infected, infectious, declared, ill, admitted, ward_exits, ward_deaths,
                            icu_exits, icu_deaths, cured] = moves_of(lane, y, c, risk[lane], exits);
                const double p_mild = mild_share(c);
                const double staying = 1 - exits.removal[lane];
                const double recovered = exits.removal[lane] * (y[Ia] + y[Ips] + y[Ims]);

                next(S, y[S] - infected + p.p_susceptible_again * cured);
                next(E, y[E] - infectious + infected);
                next(Ip, y[Ip] - declared + infectious);
                next(Ia, staying * y[Ia] + p.p_asymptomatic * declared);
                next(Ips, staying * y[Ips] + c.p_paucisymptomatic * ill);
                next(Ims, staying * y[Ims] + p_mild * ill);
                next(Iss, staying * y[Iss] + c.p_severe * ill);
                next(H, y[H] - ward_exits - ward_deaths + (1 - c.p_icu) * admitted);
                next(ICU, y[ICU] - icu_exits - icu_deaths + c.p_icu * admitted);
                next(REp, y[REp] - cured + recovered + ward_exits + icu_exits);
                next(REc, y[REc] + (1 - p.p_susceptible_again) * cured);
                next(D, y[D] + ward_deaths + icu_deaths);
            });
        }
        for (std::size_t state = 0; state < compartments; ++state) {
            block.put(state, totals[state]);
        }
    }

    void add_lost_output(const LaneBlock& block, std::size_t i, PerLane& lost) const {
        const double population = city_.groups[i].population;
        const double gdp = city_.groups[i].gdp;
        const double at_stake = 1 - city_.groups[i].lockdown_share;
        block.each([&](const Lane& lane) {
            const auto p = named<Parameters>(lane.parameters);
            const Rows<const double> y = of_group(lane.states, i);
            const double idle = at_stake * (1 - regime_of(lane, i).output);
            const double absent = y[Ims] + y[Iss] + y[H] + y[ICU] + y[REp] + y[D];
            lost[lane] += gdp * (idle * population + p.sick_absence * (1 - idle) * absent);
        });
    }

    /// An inflow could hide an outflow that is larger than its compartment, so none may be.
    void check(const Lane& lane, const Parameters& p) const {
        constexpr double slack = 1e-12;
        const std::string why = "A day's outflow must not exceed the compartment's size.";
        if (p.seed_exposed > city_.population) {
            throw Refusal("seed_exposed",
                          "seed_exposed is above the population, " + to_text(city_.population));
        }
        if (p.incubation_period - p.prodromal_period < 1 - slack) {
            throw Refusal("incubation_period",
                          "incubation_period must be at least a day above prodromal_period", why);
        }
        if (p.serial_interval - p.incubation_period < 1 - slack) {
            throw Refusal("serial_interval",
                          "serial_interval must be at least a day above incubation_period", why);
        }
        const double worst = std::max(1.0, p.saturation_mortality_factor);
        for (const auto& [name, first_parameter] : city_.classes) {
            const Clinical c = clinical_of(lane, first_parameter);
            if (c.p_paucisymptomatic + c.p_severe > 1 + slack) {
                throw Refusal("clinical." + name,
                              "p_paucisymptomatic and p_severe of \"" + name +
                                  "\" exceed 1 together",
                              "Both are shares of the cases with symptoms; the rest are mild.");
            }
            if (c.hospital_recovery_rate + worst * c.hospital_death_rate > 1 + slack ||
                c.icu_recovery_rate + worst * c.icu_death_rate > 1 + slack) {
                throw Refusal("clinical." + name,
                              "the recovery and death rates of \"" + name +
                                  "\" exceed 1 a day together when beds are lacking",
                              why);
            }
        }
    }

    City city_;
    mutable std::vector<Today> today_;
};

} // namespace
} // namespace cordon::bioeconomic

CORDON_PLUGIN(cordon::bioeconomic::Bioeconomic)
