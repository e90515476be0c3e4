// The people whom the model follows: their groups, their risks and their contacts.
#pragma once

#include <cordon/sdk/declare.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cordon::bioeconomic {

/// The parameters of one risk class. Symptoms that are neither slight nor severe are mild.
CORDON_PARAMETERS(
    (p_paucisymptomatic, required, share, "Share of cases with symptoms in whom they are slight"),
    (p_severe, required, share, "Share of cases with symptoms who go to hospital"),
    (p_icu, required, share, "Share of admissions that are to intensive care"),
    (hospital_recovery_rate, required, share, "Share of a ward's patients who recover", "per day"),
    (hospital_death_rate, required, share, "Share of a ward's patients who die", "per day"),
    (icu_recovery_rate, required, share, "Share in intensive care who recover", "per day"),
    (icu_death_rate, required, share, "Share in intensive care who die", "per day"));
using Clinical = Parameters;

struct RiskClass {
    std::string name;
    std::size_t first_parameter; ///< The row at which its Clinical parameters start.
};

/// Daily contacts a person, in both directions, with a group that is listed earlier.
struct Meeting {
    std::size_t other;
    double there;
    double back;
};

struct Group {
    std::string name;
    std::size_t first_parameter; ///< Its risk class's.
    double population;
    double per_person;       ///< 1 / population, or 0 for an empty group.
    double gdp;              ///< Per person and day.
    double lockdown_share;   ///< Of that, what a full lockdown leaves.
    double pupil_share;      ///< Its share of all who are at school.
    double minds_children;   ///< The share of it that a school closure concerns.
    double own_contacts = 0; ///< Within the group.
    std::vector<Meeting> meetings{};
};

/// Reads the tables, and adds each risk class's parameters to the layout.
struct City {
    City(const Setup& setup, Layout& layout);

    std::vector<RiskClass> classes;
    std::vector<Group> groups;
    double population = 0;
};

} // namespace cordon::bioeconomic
