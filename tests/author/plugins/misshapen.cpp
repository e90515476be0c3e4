// Decay in two tanks, with the one fault in its extensions that the setting `fault` names.
#include <cordon/sdk/arrays.hpp>
#include <cordon/sdk/model.hpp>

using namespace cordon;

struct Misshapen {
    static constexpr About about{"misshapen", "Decay in two tanks."};
    static constexpr std::array settings{Setting{"fault", Type::text, "none", "What is wrong"}};

    std::string fault;

    Misshapen(const Setup& setup, Layout& layout) : fault(setup["fault"].text()) {
        Arrays add(layout);
        const Dimension tank = add.dimension("tank", {"a", fault == "label" ? "b c" : "b"});
        add.state({"x"}, {tank});
        if (fault == "overlap") {
            layout.shapes.arrays.push_back({"y", RowShapes::List::states, 1, 0});
        }
        layout.memory_count = 1;
    }

    static void start(const Lane& lane) { lane.out[0] = lane.out[1] = 1; }

    double outflow(const Lane& lane, std::size_t row) const {
        const double sign = fault == "negative" ? -1 : 1;
        return sign * (fault == "seasonal" ? 0.1 + 0.001 * lane.t : 0.1) * lane.states[row];
    }

    void derivatives(const Batch& batch) const {
        const double leak = fault == "leak" || (fault == "alone" && batch.lanes == 1) ? 0.01 : 0;
        batch.each([&](const Lane& lane) {
            lane.out[0] = -outflow(lane, 0);
            lane.out[1] = -outflow(lane, 1) - leak * lane.states[1];
        });
    }

    FlowTable flow_table() const {
        return {{{"a ->", 0, outside_model}, {"b ->", fault == "stray" ? 2U : 1U, outside_model}}};
    }

    void rates(const Batch& batch) const {
        batch.each([&](const Lane& lane) {
            lane.out[0] = outflow(lane, 0);
            lane.out[1] = outflow(lane, 1);
        });
    }

    static double update(const Lane& lane) { return lane.t < 500 ? 500 : never; }

    const char* fire(const Lane& lane, EventSink sink) const {
        if (lane.t < 500 || lane.memory[0] != 0) {
            return nullptr;
        }
        lane.memory[0] = fault == "endless" ? 0 : 1;
        if (fault == "uncounted") {
            sink.count(1);
        }
        sink.move(0, fault == "nowhere" ? 7 : 1, fault == "backwards" ? -1 : 0);
        return "decant";
    }
};

CORDON_PLUGIN(Misshapen)
