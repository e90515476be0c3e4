#include "expression/compile.hpp"

#include "core/limits.hpp"
#include "expression/functions.hpp"
#include "expression/routine.hpp"
#include "expression/schedule.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <optional>
#include <stdexcept>
#include <utility>

namespace cordon {
namespace {

using Register = Bytecode::Register;
using PassKind = Bytecode::Pass::Kind;

Register shifted(Register place, std::size_t rows) {
    return {place.bank, static_cast<std::uint32_t>(place.row + rows)};
}

/// Turns a schedule into instructions, reusing the scratch of values that are no longer needed.
class Compiler {
public:
    /// `values` holds the cells of the terms in `known`, one after another.
    Compiler(const Graph& graph, std::span<const Term> outputs, std::uint32_t instruction_set,
             std::span<const Term> known = {}, const double* values = nullptr)
        : graph_(graph), schedule_(graph, outputs, known), places_(graph.size()),
          reads_(graph.size()) {
        for (const Term term : known) {
            const double* const first = std::exchange(values, values + graph.cells(term));
            place_of(term) = graph.shape(term) == 0
                                 ? add_constant(*first)
                                 : add_array(graph.pool().share(LaneArray(first, values)));
        }
        for (Term term = 0; term < static_cast<Term>(graph.size()); ++term) {
            if (schedule_.uses(term) > 0 && !place_of(term)) {
                place_leaf(term);
            }
        }
        for (const std::vector<Term>& step : schedule_.steps()) {
            reserve_memory(step.front());
            for (const Term term : step) {
                if (schedule_[term].operation == Operation::divide &&
                    instruction_set != CORDON_ISA_PORTABLE) {
                    add_inverse(schedule_[term].operands[1]);
                }
            }
        }
        code.scratch_rows = code.constant_bits.size();

        std::vector<std::pair<Term, Register>> copied;
        for (const Term term : outputs) {
            const Register row = shifted({Bytecode::output_bank, 0}, code.output_rows);
            code.output_rows += graph.cells(term);
            if (place_of(term)) {
                copied.emplace_back(term, row);
            } else {
                place_of(term) = row;
            }
        }
        for (const std::vector<Term>& step : schedule_.steps()) {
            emit_step(step);
        }
        for (const auto& [term, row] : copied) {
            begin_loop(graph.shape(term));
            emit_move(Operation::copy, row, term);
        }
        if (std::max(code.output_rows, code.scratch_rows) > INT32_MAX) {
            throw over_limit(limits::cells, {}, "the arrays in the expressions together are");
        }
    }

    Bytecode code;

private:
    std::optional<Register>& place_of(Term term) { return places_[static_cast<std::size_t>(term)]; }

    Register add_constant(double value) {
        code.constant_bits.push_back(std::bit_cast<std::uint64_t>(value));
        return shifted({Bytecode::scratch_bank, 0}, code.constant_bits.size() - 1);
    }

    Register add_array(SharedValues values) {
        code.arrays.push_back(std::move(values));
        return shifted({Bytecode::array_bank, 0}, code.arrays.size() - 1);
    }

    void place_leaf(Term term) {
        const Graph::Vertex& vertex = graph_[term];
        if (vertex.operation == Operation::input) {
            const auto bank = static_cast<std::uint32_t>(vertex.operands[0]);
            place_of(term) = {bank, static_cast<std::uint32_t>(vertex.operands[1])};
            code.bank_count = std::max<std::size_t>(code.bank_count, bank + 1);
        } else if (vertex.operation == Operation::array) {
            place_of(term) = add_array(graph_.values(vertex));
        } else if (const auto value = graph_.constant_value(term)) {
            place_of(term) = add_constant(*value);
        }
    }

    /// Gives a costly operation rows of its own, for its result and then its last arguments. They
    /// start as NaN, which each of those operations gives for NaN.
    void reserve_memory(Term term) {
        // Half a megabyte a lane. Beyond that, operations share the scratch like any others.
        constexpr std::size_t most_rows = 1U << 16U;
        const Operation operation = schedule_[term].operation;
        const std::size_t first = code.constant_bits.size();
        const std::size_t end =
            first + graph_.cells(term) * static_cast<std::size_t>(1 + operand_count(operation));
        if (is_costly(operation) && end <= most_rows) {
            place_of(term) = shifted({Bytecode::scratch_bank, 0}, first);
            code.constant_bits.resize(end, std::bit_cast<std::uint64_t>(missing));
        }
    }

    void add_inverse(Term divisor) {
        const std::optional<double> value = graph_.constant_value(divisor);
        if (const auto parts = value ? split_inverse(*value) : std::nullopt;
            parts && !inverses_.contains(divisor)) {
            inverses_[divisor] = {add_constant(parts->first), add_constant(parts->second)};
        }
    }

    bool is_reserved(Register place) const {
        return place.bank == Bytecode::scratch_bank && place.row < code.constant_bits.size();
    }

    void emit_step(std::span<const Term> step) {
        const Graph::Vertex& vertex = schedule_[step.front()];
        if (vertex.operation == Operation::place) {
            emit_place(step.front());
        } else if (vertex.operation == Operation::sum || vertex.operation == Operation::product) {
            emit_along(step.front());
        } else if (is_costly(vertex.operation)) {
            emit_call(step.front());
        } else {
            begin_loop(vertex.shape);
            for (const Term term : step) {
                emit_in_loop(term);
            }
        }
        // Until its last block, a loop still reads every array that it has read in the first.
        for (const Term term : std::exchange(spent_, {})) {
            free_arrays_.emplace(graph_.cells(term), place_of(term).value());
        }
    }

    void begin_loop(Axes shape) {
        if (shape != 0 || code.passes.empty() || code.passes.back().kind != PassKind::singles) {
            code.passes.push_back({.kind = shape != 0 ? PassKind::loop : PassKind::singles,
                                   .first = code.instructions.size(),
                                   .cells = graph_.extents().cells(shape)});
        }
    }

    void emit_in_loop(Term term) {
        const Graph::Vertex& vertex = schedule_[term];
        const int count = operand_count(vertex.operation);
        Bytecode::Instruction instruction{.operation = vertex.operation, .result{}, .operands{}};
        for (int index = 0; index < 3; ++index) {
            const Term operand = vertex.operands[index < count ? index : 0];
            instruction.operands[index] = place_of(operand).value();
            instruction.singles |= graph_.shape(operand) == 0 ? 1U << index : 0;
        }
        if (vertex.operation == Operation::spread || vertex.operation == Operation::pick) {
            const Axes whole = graph_.shape(vertex.operands[0]);
            const bool in_order = whole == 0 || (vertex.operation == Operation::pick &&
                                                 Extents::is_contiguous(vertex.shape, whole));
            instruction.operation = in_order ? Operation::copy : Operation::pick;
            instruction.table = in_order ? 0 : table(vertex.shape, whole);
            instruction.operands.fill(shifted(instruction.operands[0], vertex.bits));
        }
        if (vertex.operation == Operation::divide && inverses_.contains(vertex.operands[1])) {
            instruction = by_inverse(instruction, vertex);
        }
        release_operands(vertex);
        instruction.result = result_of(term, !schedule_.escapes(term));
        instruction.escapes =
            schedule_.escapes(term) || instruction.result.bank == Bytecode::output_bank;
        emit(instruction);
    }

    /// Emits x times the small part of the inverse, and returns the instruction that adds the rest.
    Bytecode::Instruction by_inverse(const Bytecode::Instruction& division,
                                     const Graph::Vertex& vertex) {
        const auto [high, low] = inverses_.at(vertex.operands[1]);
        const Register x = division.operands[0];
        const bool is_single = vertex.shape == 0;
        std::vector<Register>& unused = is_single ? free_rows_ : free_blocks_;
        const Register small = is_single ? take(unused, Bytecode::scratch_bank, code.scratch_rows)
                                         : take(unused, Bytecode::block_bank, code.block_count);
        unused.push_back(small);
        emit({Operation::multiply, division.singles, false, 0, small, {x, low, x}});
        return {Operation::multiply_add, division.singles, false, 0, {}, {x, high, small}};
    }

    void emit_call(Term term) {
        const Graph::Vertex& vertex = schedule_[term];
        const std::size_t cells = graph_.cells(term);
        Bytecode::Instruction instruction{
            .operation = vertex.operation, .result = result_of(term, false), .operands{}};
        std::vector<Register> repeated;
        for (int index = 0; index < operand_count(vertex.operation); ++index) {
            const Term operand = vertex.operands[index];
            Register place = place_of(operand).value();
            // A call reads a value for each cell and lane.
            if (place.bank == Bytecode::array_bank || graph_.shape(operand) != vertex.shape) {
                place = repeated.emplace_back(take_array(cells));
                begin_loop(vertex.shape);
                emit_move(Operation::copy, place, operand);
            }
            std::fill(instruction.operands.begin() + index, instruction.operands.end(), place);
        }
        const bool remembers = is_reserved(instruction.result);
        if (remembers) {
            instruction.operands[2] = shifted(instruction.result, cells);
        }
        code.passes.push_back({.kind = PassKind::call,
                               .first = code.instructions.size(),
                               .cells = cells,
                               .remembers = remembers});
        emit(instruction);
        release_operands(vertex);
        for (const Register place : repeated) {
            free_arrays_.emplace(cells, place);
        }
    }

    void emit_along(Term term) {
        const Graph::Vertex& vertex = schedule_[term];
        const Term operand = vertex.operands[0];
        const Axes along = graph_.along(vertex);
        const bool is_sum = vertex.operation == Operation::sum;
        code.passes.push_back({.kind = is_sum ? PassKind::sum : PassKind::product,
                               .first = code.instructions.size(),
                               .cells = graph_.cells(operand),
                               .labels = graph_.extents().cells(along),
                               .stride = graph_.extents().stride(along, graph_.shape(operand)),
                               .matrix = is_sum ? nullptr : graph_.matrix(vertex)});
        emit_move(vertex.operation, result_of(term, false), operand);
        release_operands(vertex);
    }

    void emit_place(Term term) {
        const Graph::Vertex& vertex = schedule_[term];
        const auto& [along, parts, starts] = graph_.placement(vertex);
        const Register result = result_of(term, false);
        if (parts.size() < graph_.extents().cells(along)) {
            begin_loop(vertex.shape);
            emit_move(Operation::copy, result, vertex.operands[0]);
        }
        const Axes rest = vertex.shape & ~along;
        const bool in_order = Extents::is_contiguous(rest, vertex.shape);
        begin_loop(rest);
        for (std::size_t index = 0; index < parts.size(); ++index) {
            emit_move(in_order ? Operation::copy : Operation::place, shifted(result, starts[index]),
                      parts[index], in_order ? 0 : table(rest, vertex.shape));
        }
        release_operands(vertex);
    }

    void emit_move(Operation operation, Register result, Term source, std::uint16_t cells = 0) {
        const Register from = place_of(source).value();
        const std::uint8_t singles = graph_.shape(source) == 0 ? 0b111 : 0;
        emit({operation, singles, true, cells, result, {from, from, from}});
    }

    void emit(const Bytecode::Instruction& instruction) {
        code.instructions.push_back(instruction);
        ++code.passes.back().count;
    }

    /// The number of the table that finds each cell of `part` in an array of `whole`.
    std::uint16_t table(Axes part, Axes whole) {
        const auto [entry, added] = tables_.try_emplace({part, whole}, code.tables.size());
        if (added) {
            if (code.tables.size() > UINT16_MAX) {
                throw std::logic_error("a program combines too many different shapes");
            }
            code.tables.push_back(graph_.extents().locate_all(part, whole));
        }
        return static_cast<std::uint16_t>(entry->second);
    }

    void release_operands(const Graph::Vertex& vertex) {
        graph_.for_operands(vertex, [&](Term operand) {
            if (++reads_[static_cast<std::size_t>(operand)] < schedule_.uses(operand)) {
                return;
            }
            const Register place = place_of(operand).value();
            if (place.bank == Bytecode::block_bank) {
                free_blocks_.push_back(place);
            } else if (place.bank == Bytecode::scratch_bank && !is_reserved(place)) {
                if (graph_.shape(operand) == 0) {
                    free_rows_.push_back(place);
                } else {
                    spent_.push_back(operand);
                }
            }
        });
    }

    Register result_of(Term term, bool stays_in_loop) {
        std::optional<Register>& place = place_of(term);
        if (!place) {
            if (graph_.shape(term) == 0) {
                place = take(free_rows_, Bytecode::scratch_bank, code.scratch_rows);
            } else if (stays_in_loop) {
                place = take(free_blocks_, Bytecode::block_bank, code.block_count);
            } else {
                place = take_array(graph_.cells(term));
            }
        }
        return *place;
    }

    static Register take(std::vector<Register>& unused, std::uint32_t bank, std::size_t& count) {
        if (unused.empty()) {
            return shifted({bank, 0}, count++);
        }
        const Register place = unused.back();
        unused.pop_back();
        return place;
    }

    Register take_array(std::size_t cells) {
        if (const auto found = free_arrays_.find(cells); found != free_arrays_.end()) {
            return free_arrays_.extract(found).mapped();
        }
        // With one lane, this starts the array on a cache line.
        const std::size_t first = lanes_for(code.scratch_rows);
        code.scratch_rows = first + cells;
        return shifted({Bytecode::scratch_bank, 0}, first);
    }

    const Graph& graph_;
    TermSchedule schedule_;
    std::vector<std::optional<Register>> places_;
    std::vector<std::size_t> reads_;
    std::vector<Register> free_rows_;
    std::vector<Register> free_blocks_;
    std::multimap<std::size_t, Register> free_arrays_; ///< By their number of cells.
    std::vector<Term> spent_; ///< Arrays that this step is the last to read.
    std::map<std::pair<Axes, Axes>, std::size_t> tables_;
    std::map<Term, std::pair<Register, Register>> inverses_; ///< Of divisors, in two parts.
};

/// The largest parts of `outputs` that read no input, and that the graph has not folded already.
std::vector<Term> constant_parts(const Graph& graph, std::span<const Term> outputs) {
    const std::vector<std::size_t> uses = graph.uses(outputs);
    std::vector<bool> varies(graph.size());
    std::vector<Term> parts;
    const auto note = [&](Term term) {
        if (!varies[static_cast<std::size_t>(term)] && operand_count(graph[term].operation) > 0) {
            parts.push_back(term);
        }
    };
    for (std::size_t term = 0; term < graph.size(); ++term) {
        if (uses[term] == 0) {
            continue;
        }
        const Graph::Vertex& vertex = graph[static_cast<Term>(term)];
        bool reads_input = vertex.operation == Operation::input;
        graph.for_operands(vertex, [&](Term operand) {
            reads_input |= varies[static_cast<std::size_t>(operand)];
        });
        if (reads_input) {
            varies[term] = true;
            graph.for_operands(vertex, note);
        }
    }
    std::ranges::for_each(outputs, note);
    std::ranges::sort(parts);
    parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
    return parts;
}

} // namespace

Bytecode compile(const Graph& graph, std::span<const Term> outputs, std::uint32_t instruction_set) {
    const std::vector<Term> known = constant_parts(graph, outputs);
    LaneArray values;
    if (!known.empty()) {
        // Portable instructions, as for the constants that the graph folds.
        Routine once(
            std::make_shared<const Bytecode>(Compiler(graph, known, CORDON_ISA_PORTABLE).code),
            CORDON_ISA_PORTABLE);
        values.resize(once.output_count());
        once.run(1, nullptr, values.data());
    }
    return Compiler(graph, outputs, instruction_set, known, values.data()).code;
}

} // namespace cordon
