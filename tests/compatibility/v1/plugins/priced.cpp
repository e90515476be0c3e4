// An objective.
#include <cordon/sdk/objective.hpp>

struct Priced {
    static constexpr auto about = cordon::About{"priced", "What is left, at a price."};

    CORDON_PARAMETERS((price, 3, cordon::any_number, "Price"));
    CORDON_SIGNALS((amount, "left", "What is priced"));

    double loss(auto p, auto s) const { return p.price * s.amount; }
};
CORDON_PLUGIN(Priced)
