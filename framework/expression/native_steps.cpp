#include "expression/native_steps.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <span>
#include <utility>

namespace cordon {
namespace {

/// The counterpart of DoubleArithmetic, whose numbers are the indices of steps.
class StepRecorder {
public:
    using N = std::size_t;
    using Kind = NativeStep::Kind;

    void record(const Bytecode::Instruction& instruction, bool in_loop) {
        using enum NativePlace::Access;
        const Operation operation = instruction.operation;
        const auto place = [&](Bytecode::Register at, bool is_single, bool is_listed) {
            return is_listed ? NativePlace{at.bank, at.row, listed, instruction.table}
                             : NativePlace{at.bank, at.row, in_loop && !is_single ? cell : single};
        };
        std::array<N, 3> in{};
        for (int index = 0; index < operand_count(operation); ++index) {
            const bool is_single = (instruction.singles >> index & 1) != 0;
            in[index] =
                read(place(instruction.operands[index], is_single, operation == Operation::pick));
        }
        N result = 0;
        if (operation == Operation::sin || operation == Operation::cos) {
            step(Kind::note_angle, {abs(in[0])});
            result = operation == Operation::cos ? detail::wave<true>(*this, in[0])
                                                 : detail::wave<false>(*this, in[0]);
        } else {
            with_operation(operation, *this, [&](auto f) { result = f(in[0], in[1], in[2]); });
        }
        // A copy is taken at once, since the scratch that it reads may be written again.
        result = steps[result].kind == Kind::load ? step(Kind::move, {result}) : result;
        const NativePlace target = place(instruction.result, false, operation == Operation::place);
        values_[target] = result;
        if (instruction.escapes) {
            steps.push_back({Kind::store, {result}, target});
        }
    }

    N constant(double value) { return pattern(std::bit_cast<std::uint64_t>(value)); }
    N add(N a, N b) { return step(Kind::add, {a, b}); }
    N subtract(N a, N b) { return step(Kind::subtract, {a, b}); }
    N multiply(N a, N b) { return step(Kind::multiply, {a, b}); }
    N divide(N a, N b) { return step(Kind::divide, {a, b}); }
    N negate(N a) { return step(Kind::bit_xor, {a, pattern(sign_bit)}); }
    N abs(N a) { return step(Kind::bit_and, {a, pattern(~sign_bit)}); }
    N sqrt(N a) { return step(Kind::sqrt, {a}); }
    N floor(N a) { return step(Kind::floor, {a}); }
    N lesser(N a, N b) { return step(Kind::lesser, {a, b}); }
    N greater(N a, N b) { return step(Kind::greater, {a, b}); }
    N clamp(N a, N low, N high) { return lesser(high, greater(low, a)); }
    N multiply_add(N a, N b, N c) { return step(Kind::multiply_add, {a, b, c}); }
    N multiply_subtract(N a, N b, N c) { return step(Kind::multiply_subtract, {a, b, c}); }
    N subtract_product(N a, N b, N c) { return step(Kind::subtract_product, {a, b, c}); }
    N negate_if_odd(N a, N shifted) {
        return step(Kind::bit_xor, {a, step(Kind::lowest_bit_to_sign, {shifted})});
    }
    template <Comparison Test>
    N choose(N a, N b, N yes, N no) {
        steps.push_back({.kind = Kind::choose, .operands = {a, b, yes, no}, .test = Test});
        return steps.size() - 1;
    }

    std::vector<NativeStep> steps;

private:
    static constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63U;

    N step(Kind kind, std::vector<N> operands) {
        steps.push_back({kind, std::move(operands)});
        return steps.size() - 1;
    }

    N read(const NativePlace& place) {
        const auto [entry, added] = values_.try_emplace(place, steps.size());
        if (added) {
            steps.push_back({.kind = Kind::load, .place = place});
        }
        return entry->second;
    }

    N pattern(std::uint64_t bits) {
        const auto [entry, added] = constants_.try_emplace(bits, steps.size());
        if (added) {
            steps.push_back({.kind = Kind::constant, .bits = bits});
        }
        return entry->second;
    }

    std::map<NativePlace, N> values_;
    std::map<std::uint64_t, N> constants_;
};

} // namespace

std::vector<NativeStep> steps_of(const Bytecode& code, const Bytecode::Pass& pass) {
    StepRecorder recorder;
    for (const auto& instruction : std::span(code.instructions).subspan(pass.first, pass.count)) {
        recorder.record(instruction, pass.kind == Bytecode::Pass::Kind::loop);
    }
    return std::move(recorder.steps);
}

std::size_t most_alive(const std::vector<NativeStep>& steps) {
    std::vector<bool> is_alive(steps.size());
    std::size_t alive = 0;
    std::size_t most = 0;
    for (std::size_t index = steps.size(); index-- > 0;) {
        alive -= is_alive[index] ? 1 : 0;
        for (const std::size_t operand : steps[index].operands) {
            if (!is_alive[operand] && steps[operand].kind != NativeStep::Kind::constant) {
                is_alive[operand] = true;
                most = std::max(most, ++alive);
            }
        }
    }
    return most;
}

std::vector<NativeStep> side_by_side(const std::vector<NativeStep>& steps, std::size_t count) {
    std::vector<NativeStep> all;
    for (const NativeStep& step : steps) {
        for (std::size_t vector = 0; vector < count; ++vector) {
            NativeStep& copy = all.emplace_back(step);
            copy.place.vector = vector;
            for (std::size_t& operand : copy.operands) {
                const bool is_shared = steps[operand].kind == NativeStep::Kind::constant ||
                                       steps[operand].place.bank == Bytecode::array_bank;
                operand = operand * count + (is_shared ? 0 : vector);
            }
        }
    }
    return all;
}

} // namespace cordon
