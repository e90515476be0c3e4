#include <cordon/sdk/model.hpp>

using namespace cordon;

struct Seirs {
    static constexpr About about{"flu", "SEIR epidemic with waning immunity."};
    static constexpr double horizon = 730;
    static constexpr bool in_shares = true;

    CORDON_PARAMETERS((r0, 1.8, non_negative, "Basic reproduction number"),
                      (sigma, 0.5, positive, "Rate of becoming infectious", "per day"),
                      (gamma, "1/3", positive, "Rate of recovery", "per day"),
                      (omega, "1/365", non_negative, "Rate of losing immunity", "per day"));
    CORDON_STATES((S, "Susceptible"), (E, "Exposed"), (I, "Infectious"), (R, "Recovered"));
    static constexpr std::array metrics{Metric{"peak", "max(I)"}, Metric{"immune", "final(R)"}};

    void start(auto /*p*/, auto y) const {
        y[S] = 0.9999;
        y[I] = 0.0001;
    }

    void flows(auto p, auto y, auto u, auto flow) const {
        flow(S, E) = p.r0 * p.gamma * (1 - u.mitigation) * y[S] * y[I];
        flow(E, I) = p.sigma * y[E];
        flow(I, R) = p.gamma * y[I];
        flow(R, S) = p.omega * y[R];
    }
};

CORDON_PLUGIN(Seirs)
