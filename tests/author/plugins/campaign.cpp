#include <cordon/sdk/model.hpp>

using namespace cordon;

struct Campaign {
    static constexpr About about{"campaign", "SIR epidemic with vaccination."};
    static constexpr bool in_shares = true;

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

    void flows(auto p, auto y, auto u, auto flow) const {
        flow(S, I) = infections(p, y, u);
        flow(I, R) = p.gamma * y[I];
        flow(S, R) = u.vaccination * y[S];
    }

    void outputs(auto p, auto y, auto u, auto out) const { out.incidence = infections(p, y, u); }
};

CORDON_PLUGIN(Campaign)
