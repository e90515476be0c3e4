#include <cordon/sdk/model.hpp>

using namespace cordon;

struct Campaign {
    static constexpr About about{"campaign", "SIR epidemic with vaccination."};

    CORDON_PARAMETERS((beta, 0.3, non_negative, "Rate of transmission", "per day"),
                      (gamma, 0.1, positive, "Rate of recovery", "per day"));
    CORDON_STATES((S, "Susceptible"), (I, "Infectious"), (R, "Immune"));
    CORDON_CONTROLS((mitigation, "Cut in transmission", 0, share, Combine::remainder),
                    (vaccination, "Share vaccinated a day", 0, share, Combine::sum));
    CORDON_OUTPUTS((incidence, "New infections", "per day"));

    static double infections(auto p, auto y, auto u) {
        return p.beta * (1 - u.mitigation) * y[S] * y[I];
    }

    void start(auto /*p*/, auto y) const {
        y[S] = 0.999;
        y[I] = 0.001;
    }

    void derivatives(auto p, auto y, auto u, auto dy) const {
        dy[S] = -infections(p, y, u) - u.vaccination * y[S];
        dy[I] = infections(p, y, u) - p.gamma * y[I];
        dy[R] = p.gamma * y[I] + u.vaccination * y[S];
    }

    void outputs(auto p, auto y, auto u, auto out) const { out.incidence = infections(p, y, u); }
};

CORDON_PLUGIN(Campaign)
