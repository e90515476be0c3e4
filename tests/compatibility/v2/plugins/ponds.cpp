// A model that takes whole batches, with arrays in a program. The upper of two ponds starts at 100,
// and runs into the lower at the scenario's `speed`. On a date, the lower is halved.
#include <cordon/sdk/model.hpp>
#include <cordon/sdk/program.hpp>

using namespace cordon;

struct Ponds {
    static constexpr About about{"ponds", "One pond runs into another."};
    static constexpr std::array settings{
        Setting{"pipes", Type::table, required, "A matrix, by columns"},
        Setting{"halved", Type::any, required, "A date"}};

    Program program;
    double halved;
    int change = 0;
    int rate = 0;
    std::vector<std::string> unread{"spare_part"};

    Ponds(const Setup& setup, Layout& layout)
        : program(setup), halved(setup.time_of(setup["halved"].date())) {
        setup.note(setup.time_unit() + "s a year: " + to_text(setup.units_per_year()));
        layout.any_time_unit = true;
        layout.memory_count = 1;
        layout.states = {{"x.upper"}, {"x.lower"}};
        layout.shapes = {{{"pond", {"upper", "lower"}}}, {{"x", RowShapes::List::states, 1, 0}}};

        const Axes pond = program.dimension(2);
        const Term x = program.input(1, 0, pond);
        const Term speed = program.input(0, layout.borrow(setup, "speed", "pipes").value());
        const Table pipes = setup.table(setup["pipes"], std::array{"colour"});
        const std::array entries{MatrixEntry{0, 0, pipes.columns[0].numbers[0]},
                                 MatrixEntry{1, 0, pipes.columns[0].numbers[1]}};
        const Term out = program.combine(program.spread(speed, program.shape(x)), '*', x);
        change = program.compile(std::array{program.product(program.matrix(pond, entries), out)});

        // The upper pond's outflow, by way of each further operation.
        const std::array<std::size_t, 1> cells{0};
        const Term upper = program.place(program.constant(std::array{5.0, 0.0}, pond), pond, cells,
                                         std::array{program.pick(out, pond, 0)});
        rate = program.compile(std::array{program.sum(upper, pond)});
    }

    static void start(const Lane& lane) { lane.out[0] = 100; }
    void derivatives(const Batch& batch) const { run(change, batch); }

    static FlowTable flow_table() { return {{{"upper -> lower", 0, 1, FlowTable::Kind::people}}}; }
    void rates(const Batch& batch) const { run(rate, batch); }

    double update(const Lane& lane) const { return lane.t < halved ? halved : never; }
    static bool has_events() { return true; }
    const char* fire(const Lane& lane, EventSink sink) const {
        if (lane.t < halved || lane.memory[0] != 0) {
            return nullptr;
        }
        lane.memory[0] = 1;
        sink.move(1, outside_model, lane.states[1] / 2);
        return "halving";
    }

    static std::string explain(const Lane& /*lane*/, std::uint32_t /*symptom*/, std::size_t row) {
        return "Pond " + std::to_string(row) + " ran backwards.";
    }
    const std::vector<std::string>& unread_names() const { return unread; }

    void run(int routine, const Batch& batch) const {
        const std::array banks{batch.parameters, batch.states};
        program.run(routine, batch.lanes, banks.data(), batch.out);
    }
};
CORDON_PLUGIN(Ponds)
