// A model written for one run, with each kind of flow, event and array.
#include <cordon/sdk/arrays.hpp>
#include <cordon/sdk/model.hpp>

using namespace cordon;

struct Wards {
    static constexpr About about{"wards", "Wards that empty."};
    static constexpr bool reads_time = true;
    static constexpr bool in_shares = false;
    static constexpr std::array settings{Setting{"beds", Type::any, required, "By ward"}};
    CORDON_PARAMETERS((rate, 0.1, non_negative, "Of discharge"));
    CORDON_STATES((home, "Home"), (fees, "Fees"), (late, "Late"), (waves, "Waves"),
                  (fading, "Fading"), (warned, "Day of the alarm"), (moved, "Moved"));
    CORDON_OUTPUTS((stay, "Mean stay", "days", unchanging));

    Dimension ward, floor;
    Array beds, X, hold, twice, full;

    Wards(const Setup& setup, Layout& layout) {
        Arrays add(layout);
        ward = add.dimension("ward", setup["beds"]);
        floor = add.dimension("storey", {"ground"});
        beds = add.parameter(setup["beds"], positive, {ward});
        X = add.state({"X", "Patients"}, {ward, floor});
        hold = add.control(control("hold", "Hold", 0, share, Combine::remainder), {ward});
        twice = add.count({"twice", "Twice"}, {ward});
        full = add.ratio({"full", "Full"}, {ward});
    }

    void start(auto p, auto y) const {
        y[fading] = 1;
        for (const Label k : ward) {
            y[X(k, floor[0])] = p[beds(k)];
        }
    }

    void flows(auto p, auto y, auto u, auto flow) const {
        for (const Label k : ward) {
            flow(X(k, floor[0]), home) = p.rate * (1 - u[hold(k)]) * y[X(floor[0], k)];
            flow.count(fees) = 2;
        }
        flow.steady(late) = std::max(0.0, flow.corner(y.t - 4));
        flow.into(waves) = 2 + cordon::cos(y.t) + cordon::sin(y.t);
        flow.out_of(fading) = p.rate * y[fading];
    }

    void events(auto /*p*/, auto y, auto /*u*/, auto event) const {
        if (event.on("transfer", 2, 5)) {
            event.move(X(ward[0], floor[0]), outside_model, y[X(ward[0], floor[0])] / 2);
            event.count(moved);
        }
        if (event.when("alarm", y[late] - 2)) {
            event.set(warned, y.t);
        }
    }

    void outputs(auto p, auto y, auto /*u*/, auto out) const {
        out.stay = 1 / p.rate;
        for (const Label k : ward) {
            out[twice(k)] = 2 * y[X(k, floor[0])];
            out[full(k)] = y[X(k, floor[0])] / p[beds(k)];
        }
    }
};
CORDON_PLUGIN(Wards)
