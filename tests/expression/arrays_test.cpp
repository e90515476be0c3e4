#include "core/limits.hpp"
#include "expression/bytecode.hpp"
#include "expression/functions.hpp"
#include "expression/routine.hpp"
#include "support/catch.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

namespace cordon::test {
namespace {

/// Builds random programs, and beside each term works out its value for every combination of
/// labels, by the definitions alone.
class RandomArrays {
public:
    explicit RandomArrays(unsigned seed) : random_(seed) {
        constexpr std::array<std::size_t, 8> choices{1, 2, 3, 5, 8, 9, 17, 70};
        do {
            std::ranges::generate(sizes_, [&] { return choices[below(choices.size())]; });
        } while (count(all) > 1300);
        for (const std::size_t size : sizes_) {
            graph.add_dimension(size);
        }
        for (int leaf = 0; leaf < 6; ++leaf) {
            add_leaf(leaf % 3 == 2);
        }
        for (int step = 0; step < 14; ++step) {
            add_term();
        }
        for (int output = 0; output < 4; ++output) {
            const Known& term = output == 0 ? known_.back() : any();
            outputs.push_back(term.term);
            std::vector<double> cells(count(term.shape));
            for (std::size_t full = 0; full < count(all); ++full) {
                cells[cell_in(term.shape, full)] = term.values[full];
            }
            expected.insert(expected.end(), cells.begin(), cells.end());
        }
    }

    Graph graph;
    std::vector<double> inputs;
    std::vector<Term> outputs;
    std::vector<double> expected;

private:
    static constexpr Axes all = 7;
    struct Known {
        Term term;
        Axes shape;
        std::vector<double> values; ///< For each cell of `all`.
    };

    std::size_t below(std::size_t end) { return random_() % end; }
    double number() { return static_cast<double>(1 + below(1000)) / 997; }
    const Known& any() {
        return known_[known_.size() - 1 - below(std::min<std::size_t>(known_.size(), 8))];
    }

    std::size_t count(Axes shape) const {
        return cell_in(shape, sizes_[0] * sizes_[1] * sizes_[2] - 1) + 1;
    }
    std::array<std::size_t, 3> labels(std::size_t full) const {
        return {full / sizes_[2] / sizes_[1], full / sizes_[2] % sizes_[1], full % sizes_[2]};
    }
    std::size_t cell_in(Axes shape, std::size_t full) const {
        std::size_t cell = 0;
        for (unsigned d = 0; d < 3; ++d) {
            cell = (shape >> d & 1U) != 0 ? cell * sizes_[d] + labels(full)[d] : cell;
        }
        return cell;
    }
    /// The cell of `all` that is like `full`, but at this cell of `along`.
    std::size_t moved(std::size_t full, Axes along, std::size_t cell) const {
        std::array at = labels(full);
        for (unsigned d = 3; d-- > 0;) {
            if ((along >> d & 1U) != 0) {
                at[d] = cell % sizes_[d];
                cell /= sizes_[d];
            }
        }
        return (at[0] * sizes_[1] + at[1]) * sizes_[2] + at[2];
    }

    template <class Value>
    void add(Term term, Axes shape, Value value) {
        REQUIRE(graph.shape(term) == shape);
        std::vector<double> values(count(all));
        for (std::size_t full = 0; full < values.size(); ++full) {
            // It is the same along the dimensions that it lacks.
            const std::size_t first = moved(full, all & ~shape, 0);
            values[full] = first == full ? value(full) : values[first];
        }
        known_.push_back({term, shape, std::move(values)});
    }

    void add_leaf(bool is_constant) {
        const auto shape = static_cast<Axes>(below(all + 1));
        std::vector<double> cells(count(shape));
        std::ranges::generate(cells, [&] { return number(); });
        add(is_constant ? graph.constant(cells, shape) : graph.input(0, inputs.size(), shape),
            shape, [&](std::size_t full) { return cells[cell_in(shape, full)]; });
        inputs.insert(inputs.end(), cells.begin(), cells.end());
    }

    void add_term() {
        const Known a = any();
        const Known b = any();
        const auto along = static_cast<Axes>(below(all + 1));
        const std::size_t cell = below(count(along));
        switch (below(10)) {
        case 0:
            return add(graph.spread(a.term, along), a.shape | along,
                       [&](std::size_t full) { return a.values[full]; });
        case 1:
            return add(graph.pick(a.term, along, cell), a.shape & ~along,
                       [&](std::size_t full) { return a.values[moved(full, along, cell)]; });
        case 2:
            return add(graph.sum(a.term, along), a.shape & ~along, [&](std::size_t full) {
                double total = 0;
                for (std::size_t other = 0, end = count(along); other < end; ++other) {
                    total += a.values[moved(full, along, other)];
                }
                return total;
            });
        case 3: return add_place(a, b, along);
        case 4:
        case 5: return add_product(a, static_cast<unsigned>(below(3)));
        default:
            constexpr std::array operations{Operation::add, Operation::multiply, Operation::divide,
                                            Operation::min};
            const Operation operation = operations[below(operations.size())];
            add(graph.apply(operation, a.term, b.term), a.shape | b.shape,
                [&](std::size_t full) { return fold(operation, a.values[full], b.values[full]); });
        }
    }

    /// Puts the first few parts of `b` over `a`, in reverse.
    void add_place(const Known& a, const Known& b, Axes along) {
        const std::size_t end = count(along);
        const std::size_t placed = std::min(end, 1 + below(4));
        std::vector<std::size_t> cells;
        std::vector<Term> parts;
        for (std::size_t cell = 0; cell < placed; ++cell) {
            cells.push_back(end - 1 - cell);
            parts.push_back(graph.pick(b.term, along, cell));
        }
        add(graph.place(a.term, along, cells, parts), a.shape | b.shape | along,
            [&](std::size_t full) {
                const std::size_t from = end - 1 - cell_in(along, full);
                return from < placed ? b.values[moved(full, along, from)] : a.values[full];
            });
    }

    void add_product(const Known& a, unsigned dimension) {
        const Axes along = 1U << dimension;
        const auto size = static_cast<std::uint32_t>(sizes_[dimension]);
        const std::size_t gaps = std::array{1U, 2U, 12U}[below(3)];
        std::vector<MatrixEntry> entries;
        std::vector<std::vector<MatrixEntry>> rows(size);
        for (std::uint32_t column = 0; column < size; ++column) {
            for (std::uint32_t row = 0; row < size; ++row) {
                if (row == column || below(gaps) == 0) {
                    entries.push_back({row, column, number()});
                    rows[row].push_back(entries.back());
                }
            }
        }
        add(graph.product(graph.add_matrix(along, entries), a.term), a.shape | along,
            [&](std::size_t full) {
                double total = 0;
                for (const MatrixEntry& entry : rows[labels(full)[dimension]]) {
                    total += entry.value * a.values[moved(full, along, entry.column)];
                }
                return total;
            });
    }

    std::mt19937 random_;
    std::array<std::size_t, 3> sizes_{};
    std::vector<Known> known_;
};

/// What the last of `lanes` gives for `inputs`, while the others have something else.
std::vector<double> last_lane(Routine& routine, const std::vector<double>& inputs,
                              std::size_t lanes) {
    std::vector<double> bank(inputs.size() * lanes, 0.25);
    for (std::size_t row = 0; row < inputs.size(); ++row) {
        bank[row * lanes + lanes - 1] = inputs[row];
    }
    std::vector<double> out(routine.output_count() * lanes);
    const std::array banks{static_cast<const double*>(bank.data())};
    routine.run(lanes, banks.data(), out.data());
    std::vector<double> values;
    values.reserve(routine.output_count());
    for (std::size_t row = 0; row < routine.output_count(); ++row) {
        values.push_back(out[row * lanes + lanes - 1]);
    }
    return values;
}

bool same_numbers(const std::vector<double>& a, const std::vector<double>& b) {
    return std::ranges::equal(
        a, b, [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); });
}

/// The infections of a model of `regions` by 16 ages, in which each region meets the next.
Routine regional_infections(Graph& graph, std::uint32_t regions) {
    const Axes region = graph.add_dimension(regions);
    const Axes both = region | graph.add_dimension(16);
    std::vector<MatrixEntry> links;
    links.reserve(regions);
    for (std::uint32_t row = 0; row < regions; ++row) {
        links.push_back({row, (row + 1) % regions, 0.5});
    }
    const Term people = graph.constant(std::vector(regions, 1000.0), region);
    const Term share = graph.apply(Operation::divide, graph.input(0, 0, both), people);
    const Term met = graph.product(graph.add_matrix(region, links), share);
    const std::array outputs{graph.apply(Operation::multiply, met, graph.input(1, 0, both))};
    return {graph, outputs};
}

/// Turns to machine code wherever this build and the instruction set have it.
void turn_native(Routine& routine, std::size_t lanes, std::uint32_t set) {
    REQUIRE(routine.make_native(lanes) ==
            (Routine::writes_native_code && set != CORDON_ISA_PORTABLE));
}

} // namespace

TEST_CASE("programs of arrays give what their definitions do, with any number of lanes") {
    const unsigned seed = GENERATE(range(0U, 150U));
    CAPTURE(seed);
    const RandomArrays program(seed);
    const std::uint32_t set = seed % (best_instruction_set() + 1);
    Routine routine(program.graph, program.outputs, set);
    const std::vector<double> alone = last_lane(routine, program.inputs, 1);
    CHECK(std::ranges::equal(alone, program.expected,
                             [](double x, double y) { return std::abs(x - y) <= 1e-11 * y; }));
    for (const std::size_t lanes : {1, 8, 24, 32}) {
        CAPTURE(lanes);
        CHECK(same_numbers(last_lane(routine, program.inputs, lanes), alone));
        turn_native(routine, lanes, set);
        CHECK(same_numbers(last_lane(routine, program.inputs, lanes), alone));
    }
}

TEST_CASE("each operation gives the same digits in any cell, any lane, and as a single value") {
    constexpr std::size_t cells = 203;
    std::vector<double> inputs{0, infinity, missing, -1};
    for (std::size_t index = inputs.size(); index < 3 * cells; ++index) {
        inputs.push_back(std::tan(static_cast<double>(index)));
    }
    for (auto number = static_cast<int>(Operation::copy);
         number <= static_cast<int>(Operation::multiply_twice); ++number) {
        const auto operation = static_cast<Operation>(number);
        Graph graph;
        const Axes shape = graph.add_dimension(cells);
        const auto term = [&](std::size_t cell, Axes axes) {
            return graph.apply(operation, graph.input(0, cell, axes),
                               graph.input(0, cells + cell, axes),
                               graph.input(0, 2 * cells + cell, axes));
        };
        const std::array whole{term(0, shape)};
        std::vector<Term> singles;
        singles.reserve(cells);
        for (std::size_t cell = 0; cell < cells; ++cell) {
            singles.push_back(term(cell, 0));
        }
        for (std::uint32_t set = 0; set <= best_instruction_set(); ++set) {
            CAPTURE(number, set);
            Routine by_array(graph, whole, set);
            Routine by_cell(graph, singles, set);
            const std::vector<double> expected = last_lane(by_cell, inputs, 8);
            for (const std::size_t lanes : {1, 16, 32}) {
                for (Routine* routine : {&by_array, &by_cell}) {
                    CHECK(same_numbers(last_lane(*routine, inputs, lanes), expected));
                    turn_native(*routine, lanes, set);
                    CHECK(same_numbers(last_lane(*routine, inputs, lanes), expected));
                }
            }
        }
    }
}

TEST_CASE("machine code gives the interpreter's digits for random expressions") {
    const unsigned seed = GENERATE(range(0U, 120U));
    CAPTURE(seed);
    std::mt19937 random(seed);
    Graph graph;
    graph.add_dimension(1 + random() % 5);
    graph.add_dimension(std::array{1U, 3U, 8U, 11U}[random() % 4]);
    constexpr std::size_t rows = 200;
    std::vector<Term> terms{graph.constant(0.5), graph.constant(3)};
    for (std::size_t bank = 0; bank < CORDON_MAX_BANKS; ++bank) {
        terms.push_back(graph.input(bank, random() % 100, seed % 2 == 0 ? 0 : random() % 4));
    }
    // Operands from far back keep more values alive than there are registers. A third of the
    // programs have no costly operation, and so have long passes.
    constexpr auto first = static_cast<unsigned>(Operation::copy);
    constexpr auto last = static_cast<unsigned>(Operation::select);
    std::vector<Term> outputs;
    while (terms.size() < 250) {
        const auto drawn = static_cast<Operation>(first + random() % (last - first + 1));
        const Operation common = random() % 2 == 0 ? Operation::multiply : Operation::subtract;
        const bool is_skipped = random() % 2 == 0 || (seed % 3 == 0 && is_costly(drawn));
        std::array<Term, 3> operands{};
        std::ranges::generate(operands, [&] { return terms[random() % terms.size()]; });
        terms.push_back(
            graph.apply(is_skipped ? common : drawn, operands[0], operands[1], operands[2]));
        if (random() % 3 == 0) {
            outputs.push_back(terms.back());
        }
    }
    for (std::uint32_t set = 0; set <= best_instruction_set(); ++set) {
        for (const std::size_t lanes : {1, 16}) {
            CAPTURE(set, lanes);
            std::vector<double> values((rows + CORDON_MAX_BANKS) * lanes);
            std::array<const double*, CORDON_MAX_BANKS> banks{};
            for (std::size_t bank = 0; bank < banks.size(); ++bank) {
                banks[bank] = &values[bank * lanes];
            }
            Routine native(graph, outputs, set);
            turn_native(native, lanes, set);
            std::vector<double> got(native.output_count() * lanes);
            std::vector<double> expected(got.size());
            // Later rounds change only some inputs, so that remembered calls are partly stale.
            for (std::size_t round = 0; round < 3; ++round) {
                for (std::size_t cell = 0; cell < values.size(); cell += 1 + 6 * round) {
                    values[cell] = static_cast<double>(random() % 2000) / 500 - 1;
                }
                Routine(graph, outputs, set).run(lanes, banks.data(), expected.data());
                native.run(lanes, banks.data(), got.data());
                CHECK(same_numbers(got, expected));
            }
        }
    }
}

TEST_CASE("a matrix adds entries in the same place, and passes nothing on through a zero") {
    Graph graph;
    const Axes shape = graph.add_dimension(3);
    const std::vector<MatrixEntry> entries{{2, 2, 1}, {0, 0, 2}, {0, 1, 1}, {0, 2, 0},
                                           {1, 1, 5}, {0, 1, 2}, {2, 0, 1}};
    const std::array outputs{
        graph.product(graph.add_matrix(shape, entries), graph.input(0, 0, shape))};
    Routine routine(graph, outputs, best_instruction_set());
    for (const std::size_t lanes : {1, 8}) {
        CHECK(same_numbers(last_lane(routine, {1, 10, missing}, lanes), {32, 50, missing}));
    }
}

TEST_CASE("a graph and its code do not grow with the number of cells") {
    Graph small;
    Graph large;
    const Routine few = regional_infections(small, 4);
    const Routine many = regional_infections(large, 3200);
    CHECK(large.size() == small.size());
    CHECK(many.code()->instructions.size() == few.code()->instructions.size());
    CHECK(many.code()->scratch_rows <= 2 * many.output_count());
}

TEST_CASE("graphs with one pool hold equal code once, and tell different code apart") {
    const auto pool = std::make_shared<ProgramPool>();
    std::array graphs{Graph(pool), Graph(pool), Graph(pool)};
    const Routine first = regional_infections(graphs[0], 40);
    CHECK(regional_infections(graphs[1], 40).code() == first.code());
    CHECK(regional_infections(graphs[2], 41).code() != first.code());
}

TEST_CASE("an array with too many cells is refused before it takes memory") {
    Graph graph;
    const Term rows = graph.input(0, 0, graph.add_dimension(100'000));
    const Term columns = graph.input(1, 0, graph.add_dimension(100'000));
    CHECK_THROWS_AS(graph.apply(Operation::multiply, rows, columns), InputError);
}

} // namespace cordon::test
