#include "common/citations.hpp"

#include <cordon/sdk/objective.hpp>

using namespace cordon;

struct TotalCost {
    static constexpr auto about =
        About{"total_cost", "The least sum of lost production, care and, if priced, deaths.",
              cite::ferchiou_2020};

    CORDON_PARAMETERS((value_of_life, 0, non_negative,
                       "Cost of one death, in the unit of the other costs"));
    CORDON_SIGNALS((production_loss, "production_loss", "The production lost"),
                   (care_cost, "care_cost", "The cost of care"),
                   (deaths, "final(D)", "The deaths to price"));

    double loss(auto p, auto s) const {
        return s.production_loss + s.care_cost + p.value_of_life * s.deaths;
    }
};

CORDON_PLUGIN(TotalCost)
