// A model that uses each of the SDK's declarations.
#include <cordon/sdk/model.hpp>

struct Leak {
    static constexpr auto about = cordon::About{"leak", "Decay.", "No one", "2.0"};
    static constexpr double horizon = 10;
    static constexpr std::array metrics{
        cordon::Metric{"left", "final(half) * 2", "Left", "people"}};

    CORDON_PARAMETERS((rate, 0.1, cordon::positive, "Rate", "per day"), (size, 2, {0, 10}, "Size"));
    CORDON_STATES((X, "Inside", "people", cordon::counts_infected, "size"),
                  (Y, "Gone", "people", cordon::tally));
    CORDON_CONTROLS((mitigation, "Cut", 0, cordon::share, cordon::Combine::remainder),
                    (extra, "More", 0, cordon::non_negative, cordon::Combine::sum));
    CORDON_OUTPUTS((half, "Half", "people"));

    void start(auto p, auto y) const { y[X] = p.size; }
    void derivatives(auto p, auto y, auto u, auto dy) const {
        dy[Y] = (cordon::exp(cordon::log(p.rate)) * (1 - u.mitigation) + u.extra) * y[X];
        dy[X] = -dy[Y];
    }
    void outputs(auto /*p*/, auto y, auto /*u*/, auto out) const { out.half = y[X] / 2; }
};
CORDON_PLUGIN(Leak)
