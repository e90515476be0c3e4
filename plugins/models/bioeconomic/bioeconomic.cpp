// The daily equations. Loops over groups stand outside `each`, so that its body vectorises.
#include "common/citations.hpp"
#include "common/fixed_width.hpp"
#include "models/bioeconomic/rows.hpp"

#include <algorithm>
#include <vector>

namespace cordon::bioeconomic {
namespace {

/// 1 - exp(-force). The difference loses its digits as an epidemic dies down; the series does not.
double chance_of(double force) {
    const double series = force * (1 - force * 0.5 * (1 - force * (1.0 / 3)));
    const double difference = 1 - cordon::exp(-force);
    return force < 1e-4 ? series : difference;
}

/// The mean factor on the death rate when the patients beyond `beds` die `factor` times as fast.
double crowding(double patients, double beds, double factor) {
    const double crowded = 1 + (factor - 1) * (patients - beds) / patients;
    return patients > beds ? crowded : 1;
}

class Bioeconomic : public Declarations {
public:
    static constexpr auto about =
        About{"bioeconomic",
              "Daily epidemic in a city's social groups, with hospital beds and lost production.",
              cite::ferchiou_2020};

    Bioeconomic(const Setup& setup, Layout& layout) : city_(setup, layout) {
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

    void next_day(const Batch& all) const {
        scratch_.resize((shared_rows + 2 * city_.groups.size()) * all.lanes);
        with_fixed_width(all, [&](const Batch& batch) {
            const Scratch scratch{scratch_.data(), batch.lanes};
            find_rates(batch, scratch);
            find_risks(batch, scratch);
            move_people(batch, scratch);
        });
    }

    void outputs(const Batch& all) const {
        with_fixed_width(all, [&](const Batch& batch) {
            batch.each([](const Lane& lane) {
                const Rows<const double> y = lane.states;
                const auto out = named<Outputs>(lane.out);
                out.locked = 0;
                out.I = y[Ip] + y[Ia] + y[Ips] + y[Ims] + y[Iss];
                out.daily_loss =
                    named<Parameters>(lane.parameters).mitigation_price * lane.inputs[0];
            });
            for (std::size_t i = 0; i < city_.groups.size(); ++i) {
                add_losses(batch, i);
            }
        });
    }

private:
    /// Today's rates that all groups share, and then two rows for each group.
    enum Shared : std::uint8_t {
        contagion,
        closed,
        onset,
        symptoms,
        removal,
        cure,
        ward_crowding,
        icu_crowding,
        shared_rows
    };

    struct Scratch {
        double* cells;
        std::size_t lanes;

        Rows<double> of(const Lane& lane) const { return {cells + lane.index, lanes}; }
        double& prevalence(const Lane& lane, std::size_t i) const {
            return of(lane)[shared_rows + 2 * i];
        }
        double& risk(const Lane& lane, std::size_t i) const {
            return of(lane)[shared_rows + 2 * i + 1];
        }
    };

    void find_rates(const Batch& batch, Scratch scratch) const {
        batch.each([&](const Lane& lane) {
            const auto p = named<Parameters>(lane.parameters);
            const Rows<double> rate = scratch.of(lane);
            const double before = p.coef_contact;
            const double after = p.coef_contact_lift;
            const double mitigation = lane.inputs[0];
            rate[contagion] = p.transmission * (lane.t < p.contact_change_day ? before : after) *
                              (1 - mitigation);
            rate[closed] = 0;
            rate[onset] = 1 / (p.incubation_period - p.prodromal_period);
            rate[symptoms] = 1 / p.prodromal_period;
            rate[removal] = 1 / (p.serial_interval - p.incubation_period);
            rate[cure] = 1 / p.rep_days;
            rate[ward_crowding] =
                crowding(lane.states[H], p.hospital_beds, p.saturation_mortality_factor);
            rate[icu_crowding] =
                crowding(lane.states[ICU], p.icu_beds, p.saturation_mortality_factor);
        });
        for (std::size_t j = 0; j < city_.groups.size(); ++j) {
            const double per_person = city_.groups[j].per_person;
            const double pupil_share = city_.groups[j].pupil_share;
            batch.each([&](const Lane& lane) {
                const auto p = named<Parameters>(lane.parameters);
                const Rows<const double> y = of_group(lane.states, j);
                scratch.prevalence(lane, j) =
                    per_person * (p.relative_infectiousness * (y[Ip] + y[Ia] + y[Ips]) + y[Ims] +
                                  p.severe_contact_factor * y[Iss]);
                scratch.risk(lane, j) = 0;
                scratch.of(lane)[closed] += pupil_share * (1 - regime_of(lane, j).release);
            });
        }
    }

    /// Each group's chance of being infected today.
    void find_risks(const Batch& batch, Scratch scratch) const {
        const std::size_t count = city_.groups.size();
        for (std::size_t j = 0; j < count; ++j) {
            for (std::size_t i = 0; i < count; ++i) {
                const double contacts = city_.contacts(i, j);
                const double least = i == j ? 1 : 0;
                batch.each([&](const Lane& lane) {
                    // A contact between two groups needs both, so the stricter one decides.
                    const double mixing =
                        std::min(regime_of(lane, i).mixing, regime_of(lane, j).mixing);
                    scratch.risk(lane, i) +=
                        contacts * std::max(least, mixing) * scratch.prevalence(lane, j);
                });
            }
        }
        for (std::size_t i = 0; i < count; ++i) {
            const double minds_children = city_.groups[i].minds_children;
            batch.each([&](const Lane& lane) {
                const auto p = named<Parameters>(lane.parameters);
                const Rows<double> rate = scratch.of(lane);
                const double present = 1 - p.school_absence * minds_children * rate[closed];
                scratch.risk(lane, i) = chance_of(rate[contagion] * regime_of(lane, i).release *
                                                  present * scratch.risk(lane, i));
            });
        }
    }

    void move_people(const Batch& batch, Scratch scratch) const {
        for_lanes(compartments * batch.lanes, [&](std::size_t cell) { batch.out[cell] = 0; });
        for (std::size_t i = 0; i < city_.groups.size(); ++i) {
            const std::size_t first_parameter = city_.groups[i].first_parameter;
            batch.each([&](const Lane& lane) {
                const auto p = named<Parameters>(lane.parameters);
                const Clinical c = clinical_of(lane, first_parameter);
                const Rows<double> rate = scratch.of(lane);
                const Rows<const double> y = of_group(lane.states, i);
                const auto next = [&](State state, double people) {
                    of_group(lane.out, i)[state] = people;
                    lane.out[state] += people;
                };
                const double infected = scratch.risk(lane, i) * y[S];
                const double infectious = rate[onset] * y[E];
                const double declared = rate[symptoms] * y[Ip];
                const double ill = (1 - p.p_asymptomatic) * declared;
                const double p_mild = std::max(0.0, 1 - c.p_paucisymptomatic - c.p_severe);
                const double staying = 1 - rate[removal];
                const double recovered = rate[removal] * (y[Ia] + y[Ips] + y[Ims]);
                const double admitted = rate[removal] * y[Iss];
                const double ward_exits = c.hospital_recovery_rate * y[H];
                const double ward_deaths = rate[ward_crowding] * c.hospital_death_rate * y[H];
                const double icu_exits = c.icu_recovery_rate * y[ICU];
                const double icu_deaths = rate[icu_crowding] * c.icu_death_rate * y[ICU];
                const double cured = rate[cure] * y[REp];
                const double relapsed = p.p_susceptible_again * cured;

                next(S, y[S] - infected + relapsed);
                next(E, y[E] - infectious + infected);
                next(Ip, y[Ip] - declared + infectious);
                next(Ia, staying * y[Ia] + (declared - ill));
                next(Ips, staying * y[Ips] + c.p_paucisymptomatic * ill);
                next(Ims, staying * y[Ims] + p_mild * ill);
                next(Iss, staying * y[Iss] + c.p_severe * ill);
                next(H, y[H] - ward_exits - ward_deaths + (1 - c.p_icu) * admitted);
                next(ICU, y[ICU] - icu_exits - icu_deaths + c.p_icu * admitted);
                next(REp, y[REp] - cured + recovered + ward_exits + icu_exits);
                next(REc, y[REc] + (cured - relapsed));
                next(D, y[D] + ward_deaths + icu_deaths);
            });
        }
    }

    void add_losses(const Batch& batch, std::size_t i) const {
        const double population = city_.groups[i].population;
        const double gdp = city_.groups[i].gdp;
        const double at_stake = 1 - city_.groups[i].lockdown_share;
        batch.each([&](const Lane& lane) {
            named<Outputs>(lane.out).locked += population * (1 - regime_of(lane, i).release);
        });
        if (gdp == 0) {
            return;
        }
        batch.each([&](const Lane& lane) {
            const auto p = named<Parameters>(lane.parameters);
            const Rows<const double> y = of_group(lane.states, i);
            const double idle = at_stake * (1 - regime_of(lane, i).output);
            const double absent = y[Ims] + y[Iss] + y[H] + y[ICU] + y[REp] + y[D];
            named<Outputs>(lane.out).daily_loss +=
                p.working_day_share * gdp *
                (idle * population + p.sick_absence * (1 - idle) * absent);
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
    mutable std::vector<double> scratch_;
};

} // namespace
} // namespace cordon::bioeconomic

CORDON_PLUGIN(cordon::bioeconomic::Bioeconomic)
