#include <cordon/sdk/model.hpp>

struct Model {
    static constexpr cordon::About about{"my_plugin", "Susceptible, infectious, recovered."};
    static constexpr double horizon = 365;

    CORDON_PARAMETERS((r0, 2.5, cordon::non_negative, "Basic reproduction number"),
                      (gamma, 0.1, cordon::positive, "Rate of recovery", "per day"),
                      (i0, 1e-4, cordon::share, "Share infectious on day 0"));
    CORDON_STATES((S, "Susceptible", "share of population", cordon::counts_susceptible),
                  (I, "Infectious", "share of population", cordon::counts_infected),
                  (R, "Recovered", "share of population"));
    static constexpr std::array metrics{cordon::Metric{"peak", "max(I)", "Peak prevalence"},
                                        cordon::Metric{"infected", "1 - final(S)", "Attack rate"}};

    void start(auto p, auto y) const {
        y[S] = 1 - p.i0;
        y[I] = p.i0;
    }

    // Who moves where, and how many a day. Every solver works from this, stochastic ones too.
    void flows(auto p, auto y, auto u, auto flow) const {
        flow(S, I) = p.r0 * p.gamma * (1 - u.mitigation) * y[S] * y[I];
        flow(I, R) = p.gamma * y[I];
    }
};

CORDON_PLUGIN(Model)
