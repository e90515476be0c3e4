#include "common/citations.hpp"

#include <cordon/sdk/model.hpp>

using namespace cordon;

struct SirdSocial {
    static constexpr auto about = About{
        "sird_social", "SIRD epidemic in which people accept measures only while many are ill.",
        cite::chaigneau_2020};
    static constexpr double horizon = 1000;

    CORDON_PARAMETERS((r0, 2.65, non_negative, "Basic reproduction number"),
                      (i0, 0.001, share, "Share infectious on day 0"),
                      (gamma, "1/15", positive, "Rate of removal", "per day"),
                      (fatality, 0.005, share, "Share of cases who die"),
                      (alpha_new, 10, non_negative, "Mitigation that may start, per unit of I"),
                      (alpha_continue, 20, non_negative,
                       "Mitigation that may continue, per unit of I"));
    CORDON_STATES((S, "Susceptible", "share of population", counts_susceptible, "1 / r0"),
                  (I, "Infectious", "share of population", counts_infected),
                  (R, "Recovered", "share of population", tally),
                  (D, "Dead", "share of population", tally));
    CORDON_OUTPUTS((can_start, "Strongest mitigation that may start"),
                   (can_continue, "Strongest mitigation that may continue"));
    static constexpr std::array metrics{
        Metric{"deaths", "final(D)", "Deaths", "share of population"},
        Metric{"peak", "max(I)", "Peak prevalence", "share of population"},
        Metric{"infeasible_days", "days(mitigation > can_continue)",
               "Time under measures that people do not accept", "days"}};

    void start(auto p, auto y) const {
        y[S] = 1 - p.i0;
        y[I] = p.i0;
    }

    void flows(auto p, auto y, auto u, auto flow) const {
        const double removals = p.gamma * y[I];
        flow(S, I) = p.r0 * p.gamma * (1 - u.mitigation) * y[S] * y[I];
        flow(I, R) = (1 - p.fatality) * removals;
        flow(I, D) = p.fatality * removals;
    }

    void outputs(auto p, auto y, auto /*u*/, auto out) const {
        out.can_start = p.alpha_new * y[I];
        out.can_continue = p.alpha_continue * y[I];
    }
};

CORDON_PLUGIN(SirdSocial)
