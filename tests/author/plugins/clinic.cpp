// Every kind of flow, in a model whose answers have closed forms.
#include <cordon/sdk/model.hpp>

using namespace cordon;

struct Clinic {
    static constexpr About about{"clinic", "Patients arrive ever faster, and leave at random."};
    static constexpr double horizon = 10;
    static constexpr bool reads_time = true;

    CORDON_PARAMETERS((growth, 2, non_negative, "Rise in the daily arrivals", "per day"),
                      (stay, 4, positive, "Mean stay", "days"),
                      (fee, 3, any_number, "Paid by each who leaves"),
                      (rent, 5, any_number, "Paid each day"),
                      (closing_day, 100, any_number, "When a flow vanishes, as none may"));
    CORDON_STATES((patients, "Patients"), (arrived, "Arrivals"), (fees, "Fees"));

    /// The last state is added here, as those of groups would be.
    static constexpr std::size_t rents = States::declared_rows.size();
    Clinic(const Setup& /*setup*/, Layout& layout) { layout.states.push_back({"rents", "Rent"}); }

    void start(auto /*p*/, auto /*y*/) const {}

    void flows(auto p, auto y, auto /*u*/, auto flow) const {
        flow.into(patients) = p.growth * y.t;
        flow.count(arrived) = 1;
        flow.out_of(patients) = y[patients] / p.stay;
        flow.count(fees) = p.fee;
        if (y.t < p.closing_day) {
            flow.steady(rents) = p.rent;
        }
    }
};

CORDON_PLUGIN(Clinic)
