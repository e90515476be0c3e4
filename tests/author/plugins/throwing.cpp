// Exponential decay that throws where its settings say.
#include <cordon/sdk/model.hpp>

struct Throwing {
    static constexpr cordon::About about{"throwing", "Exponential decay that throws."};

    CORDON_PARAMETERS((rate, 0.1, cordon::positive, "Rate of decay"),
                      (fault, 1, cordon::any_number, "1 in create, 2 in start, 3 in derivatives"));
    CORDON_STATES((x, "What is left"));
    static constexpr std::array metrics{cordon::Metric{"left", "final(x)"}};

    explicit Throwing(const cordon::Setup& setup) { throw_if(setup["fault"].number() == 1); }

    void start(auto p, auto y) const {
        throw_if(p.fault == 2);
        y[x] = 2;
    }

    void derivatives(auto p, auto y, auto /*u*/, auto dy) const {
        throw_if(p.fault == 3 && y.t > 5);
        dy[x] = -p.rate * y[x];
    }

    static void throw_if(bool due) {
        if (due) {
            throw std::runtime_error("a spanner in the works");
        }
    }
};

CORDON_PLUGIN(Throwing)
