#include <cordon/sdk/objective.hpp>

struct Objective {
    static constexpr cordon::About about{"my_plugin", "Harm plus the price of the measures."};

    CORDON_PARAMETERS((price, 0.002, cordon::non_negative,
                       "Harm that a day of full mitigation is worth"));
    CORDON_SIGNALS((harm, "1 - final(S)", "The harm that the epidemic does"),
                   (effort, "integral(mitigation)", "Days of full mitigation"));

    // Judges one finished run. Less is better.
    double loss(auto p, auto s) const { return s.harm + p.price * s.effort; }
};

CORDON_PLUGIN(Objective)
