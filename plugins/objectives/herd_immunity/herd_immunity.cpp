#include "common/citations.hpp"

#include <cordon/sdk/objective.hpp>

using namespace cordon;

struct HerdImmunity {
    static constexpr auto about =
        About{"herd_immunity", "End at the threshold of herd immunity, with the epidemic over.",
              cite::gallic_2022};

    CORDON_SIGNALS((susceptible, "final(S)", "The share susceptible at the end"),
                   (threshold, "min(1, 1 / r0)", "The share susceptible at herd immunity"),
                   (rebound, "final(I) - at(I, 0)", "Prevalence at the end, over that on day 0"));

    double loss(auto /*p*/, auto s) const {
        // The margin is for models with births, whose shares of the first population may pass 1.
        constexpr double no_share = 10;
        if (s.threshold <= 1 && std::max(s.susceptible, std::abs(s.rebound)) > no_share) {
            throw Refusal("", "herd_immunity needs shares, but this model counts people",
                          "Divide by the population: {susceptible: final(S) / N, "
                          "rebound: \"(final(I) - at(I, 0)) / N\"}");
        }
        const double gap = s.susceptible - s.threshold;
        return gap * gap + s.rebound * s.rebound;
    }
};

CORDON_PLUGIN(HerdImmunity)
