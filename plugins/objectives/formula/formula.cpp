#include <cordon/sdk/objective.hpp>

using namespace cordon;

struct Formula {
    static constexpr auto about = About{"formula", "The least value of your own expression."};

    CORDON_SIGNALS((minimize, required, "An expression of metrics; negate it to maximise"));

    double loss(auto /*p*/, auto s) const { return s.minimize; }
};

CORDON_PLUGIN(Formula)
