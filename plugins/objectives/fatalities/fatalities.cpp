#include "common/citations.hpp"

#include <cordon/sdk/objective.hpp>

using namespace cordon;

struct Fatalities {
    static constexpr auto about =
        About{"fatalities", "The fewest deaths by the horizon.", cite::chaigneau_2020};

    CORDON_SIGNALS((deaths, "final(D)", "The deaths to count"));

    double loss(auto /*p*/, auto s) const { return s.deaths; }
};

CORDON_PLUGIN(Fatalities)
