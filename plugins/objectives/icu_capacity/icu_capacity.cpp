#include "common/citations.hpp"

#include <cordon/sdk/objective.hpp>

using namespace cordon;

struct IcuCapacity {
    static constexpr auto about = About{
        "icu_capacity", "Peak just at the capacity of intensive care, with the epidemic over.",
        cite::gallic_2022};

    CORDON_PARAMETERS((weight, 100, non_negative, "Weight of the peak's distance from capacity"));
    CORDON_SIGNALS((peak, "max(I)", "The highest load, such as max(H) in a model with beds"),
                   (capacity, "model.capacity",
                    "The load at which care is full, in the unit of peak"),
                   (rebound, "final(I) - at(I, 0)", "Prevalence at the end, over that on day 0"));

    double loss(auto p, auto s) const {
        const double gap = s.peak - s.capacity;
        return p.weight * gap * gap + s.rebound * s.rebound;
    }
};

CORDON_PLUGIN(IcuCapacity)
