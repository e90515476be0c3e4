#include <cordon/sdk/arrays.hpp>
#include <cordon/sdk/model.hpp>

using namespace cordon;

struct Towns {
    static constexpr About about{"towns", "SIR epidemic in towns, with a yearly campaign."};
    static constexpr std::array settings{
        Setting{"people", Type::any, required, "The size of each town, by its name"},
        Setting{"seeds", Type::any, 10, "Infectious on day 0: one number, or one a town"}};
    CORDON_PARAMETERS((beta, 0.3, non_negative, "Rate of transmission", "per day"),
                      (gamma, 0.1, positive, "Rate of recovery", "per day"),
                      (travel, 0.01, share, "Share of contacts made across the country"),
                      (campaign, 30, any_day, "Day of the first campaign"),
                      (coverage, 0.2, share, "Share of the susceptible that it reaches"));

    Dimension town;
    Array people, seeds, S, I, R, closure, prevalence;

    Towns(const Setup& setup, Layout& layout) {
        Arrays add(layout);
        town = add.dimension("town", setup["people"]);
        people = add.parameter(setup["people"], positive, {town});
        seeds = add.parameter(setup["seeds"], non_negative, {town});
        S = add.state({"S", "Susceptible"}, {town});
        I = add.state({"I", "Infectious"}, {town});
        R = add.state({"R", "Immune"}, {town});
        closure = add.control(control("closure", "Closure", 0, share, Combine::remainder), {town});
        prevalence = add.ratio({"prevalence", "Share infectious"}, {town});
    }

    void start(auto p, auto y) const {
        for (const Label k : town) {
            y[I(k)] = p[seeds(k)];
            y[S(k)] = p[people(k)] - y[I(k)];
        }
    }

    void flows(auto p, auto y, auto u, auto flow) const {
        double infectious = 0;
        double everybody = 0;
        for (const Label k : town) {
            infectious += y[I(k)];
            everybody += p[people(k)];
        }
        for (const Label k : town) {
            const double met = std::lerp(y[I(k)] / p[people(k)], infectious / everybody, p.travel);
            flow(S(k), I(k)) = p.beta * (1 - u.mitigation) * (1 - u[closure(k)]) * y[S(k)] * met;
            flow(I(k), R(k)) = p.gamma * y[I(k)];
        }
    }

    void events(auto p, auto y, auto /*u*/, auto event) const {
        if (event.on("campaign", p.campaign, 365)) {
            for (const Label k : town) {
                event.move(S(k), R(k), p.coverage * y[S(k)]);
            }
        }
    }

    void outputs(auto p, auto y, auto /*u*/, auto out) const {
        for (const Label k : town) {
            out[prevalence(k)] = y[I(k)] / p[people(k)];
        }
    }
};

CORDON_PLUGIN(Towns)
