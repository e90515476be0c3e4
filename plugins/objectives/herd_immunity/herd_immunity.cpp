#include "common/citations.hpp"

#include <cordon/sdk/objective.hpp>

using namespace cordon;

struct HerdImmunity {
    static constexpr auto about =
        About{"herd_immunity", "End at the threshold of herd immunity, with the epidemic over.",
              cite::gallic_2022};

    CORDON_SIGNALS((susceptible, "final(S)", "The share susceptible at the end"),
                   (threshold, "1 / r0", "The share susceptible at herd immunity"),
                   (rebound, "final(I) - at(I, 0)", "Prevalence at the end, over that on day 0"));

    double loss(auto /*p*/, auto s) const {
        const double gap = s.susceptible - s.threshold;
        return gap * gap + s.rebound * s.rebound;
    }
};

CORDON_PLUGIN(HerdImmunity)
