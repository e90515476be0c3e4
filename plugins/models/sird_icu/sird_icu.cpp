#include "common/citations.hpp"

#include <cordon/sdk/model.hpp>

using namespace cordon;

struct SirdIcu {
    static constexpr auto about =
        About{"sird_icu", "SIRD epidemic in which more die once intensive care is full.",
              cite::gallic_2022};
    static constexpr double horizon = 300;

    CORDON_PARAMETERS((r0, 2.5, non_negative, "Basic reproduction number"),
                      (i0, 9.39e-5, share, "Share infectious on day 0"),
                      (gamma, 0.1, positive, "Rate of removal", "per day"),
                      (fatality, 0.009, share, "Share of cases who die while there is room"),
                      (capacity, 0.05, share, "Share infectious at which intensive care is full"),
                      (overload, 0.2, non_negative, "Extra fatality per unit of I over capacity"),
                      (efficiency, 1, share, "Share of the mitigation that cuts transmission"));
    CORDON_STATES((S, "Susceptible", "share of population", counts_susceptible, "1 / r0"),
                  (I, "Infectious", "share of population", counts_infected, "capacity"),
                  (R, "Recovered", "share of population", tally),
                  (D, "Dead", "share of population", tally));
    CORDON_CONTROLS((mitigation, "Cut in transmission", 0, share, Combine::remainder),
                    (extra_capacity, "Added capacity", 0, share, Combine::sum));
    static constexpr std::array metrics{
        Metric{"deaths", "final(D)", "Deaths", "share of population"},
        Metric{"peak", "max(I)", "Peak prevalence", "share of population"},
        Metric{"production_loss", "integral(1 - (1 - mitigation) * S - R)", "Production loss",
               "days of output"},
        Metric{"life_cost", "20 * integral(D)", "Cost of lives lost", "days of output"},
        Metric{"overshoot", "min(1, 1 / r0) - final(S)", "Infections beyond herd immunity",
               "share of population"}};

    void start(auto p, auto y) const {
        y[S] = 1 - p.i0;
        y[I] = p.i0;
    }

    void flows(auto p, auto y, auto u, auto flow) const {
        const double removals = p.gamma * y[I];
        const double excess = std::max(0.0, flow.corner(y[I] - p.capacity - u.extra_capacity));
        const double deaths = std::min(1.0, p.fatality + p.overload * excess) * removals;
        flow(S, I) = p.r0 * p.gamma * (1 - p.efficiency * u.mitigation) * y[S] * y[I];
        flow(I, R) = removals - deaths;
        flow(I, D) = deaths;
    }
};

CORDON_PLUGIN(SirdIcu)
