#include "expression/interpret.hpp"

#include "expression/arithmetic.hpp"
#include "expression/functions.hpp"
#include "expression/vectors.hpp"

#include <cordon/sdk/lanes.hpp>

#include <algorithm>
#include <array>
#include <span>

namespace cordon {
namespace {

using Instructions = std::span<const Bytecode::Instruction>;
using OneLane = std::integral_constant<std::size_t, 1>;

/// The numbers in a block. A dozen blocks of 4 kB fit in the first-level cache.
constexpr std::size_t block_size = 512;

/// From one buffer to the next. The extra cache line keeps them out of each other's cache sets.
constexpr std::size_t block_stride(std::size_t lanes) {
    return std::max(block_size, lanes) + CORDON_LANE_MULTIPLE;
}

// The casts to `double*` are safe: a result lies in the scratch or the output, never in a caller's
// bank.

template <class Vectors, class Count>
CORDON_INLINE void perform_singles(Instructions instructions, const double* const* banks,
                                   Count lanes) {
    const auto row = [&](Bytecode::Register place) {
        return banks[place.bank] + place.row * lanes;
    };
    for (const Bytecode::Instruction& instruction : instructions) {
        auto* const result = const_cast<double*>(row(instruction.result));
        const double* const a = row(instruction.operands[0]);
        const double* const b = row(instruction.operands[1]);
        const double* const c = row(instruction.operands[2]);
        if (is_function(instruction.operation)) {
            apply_function({instruction.operation, lanes, a, b, result}, Vectors::instruction_set);
            continue;
        }
        with_operation(instruction.operation, DoubleArithmetic<Vectors::fused>(), [&](auto f) {
            if constexpr (std::is_same_v<Count, OneLane>) {
                *result = f(*a, *b, *c);
            } else {
                for_lanes(lanes, [&](std::size_t i) { result[i] = f(a[i], b[i], c[i]); });
            }
        });
    }
}

/// Takes the cells of a loop through its instructions, a block at a time. Vectors lie across the
/// lanes, or with one lane across the cells. `Count` is a constant where the lanes are 1 or usual.
template <class Vectors, class Count>
class BlockLoop {
public:
    BlockLoop(const Bytecode& code, const double* const* banks, Count lanes)
        : code_(code), banks_(banks), lanes_(lanes) {}

    CORDON_INLINE void run(Instructions instructions, std::size_t cells) {
        const std::size_t most = std::max<std::size_t>(block_size / lanes_, 1);
        for (first_ = 0; first_ < cells; first_ += most) {
            count_ = std::min(most, cells - first_);
            for (const Bytecode::Instruction& instruction : instructions) {
                if (instruction.operation == Operation::pick) {
                    gather(instruction);
                } else if (instruction.operation == Operation::place) {
                    scatter(instruction);
                } else {
                    compute(instruction);
                }
            }
        }
    }

private:
    static constexpr bool across_cells = std::is_same_v<Count, OneLane>;

    struct Operand {
        const double* values;
        std::size_t step; ///< 1, or 0 for a single value.
    };

    CORDON_INLINE double* buffer(std::size_t number) const {
        return const_cast<double*>(banks_[Bytecode::block_bank]) + number * block_stride(lanes_);
    }

    /// Where an array starts. Arrays of constants are only read in this way with one lane.
    CORDON_INLINE double* whole(Bytecode::Register place) const {
        return const_cast<double*>(place.bank == Bytecode::array_bank
                                       ? code_.arrays[place.row]->data()
                                       : banks_[place.bank] + place.row * lanes_);
    }

    CORDON_INLINE double* block(Bytecode::Register place) const {
        return place.bank == Bytecode::block_bank ? buffer(place.row)
                                                  : whole(place) + first_ * lanes_;
    }

    /// Each operand has a spare buffer, in which a value can be repeated to fill vectors.
    CORDON_INLINE Operand operand(const Bytecode::Instruction& instruction, unsigned index) const {
        const Bytecode::Register place = instruction.operands[index];
        double* const spare = buffer(code_.block_count + index);
        if ((instruction.singles >> index & 1U) != 0) {
            const double* const value = banks_[place.bank] + place.row * lanes_;
            if constexpr (across_cells) {
                std::fill_n(spare, CORDON_LANE_MULTIPLE, *value);
                return {spare, 0};
            }
            return {value, 0};
        }
        if (!across_cells && place.bank == Bytecode::array_bank) {
            const double* const values = whole(place) + first_;
            for (std::size_t cell = 0; cell < count_; ++cell) {
                for_row(
                    [&, value = values[cell]](std::size_t i) { spare[cell * lanes_ + i] = value; });
            }
            return {spare, 1};
        }
        return {block(place), 1};
    }

    /// Calls `body(lane)` for each lane.
    template <class Body>
    CORDON_INLINE void for_row(Body body) const {
        if constexpr (across_cells) {
            body(0);
        } else if constexpr (std::is_integral_v<Count>) {
            for (std::size_t first = 0; first < lanes_; first += CORDON_LANE_MULTIPLE) {
                for_vector([&](std::size_t i) { body(first + i); });
            }
        } else {
            for_lanes(lanes_, body);
        }
    }

    CORDON_INLINE void compute(const Bytecode::Instruction& instruction) const {
        const int operands = operand_count(instruction.operation);
        const Operand x = operand(instruction, 0);
        const Operand y = operands > 1 ? operand(instruction, 1) : x;
        const Operand z = operands > 2 ? operand(instruction, 2) : x;
        double* result = block(instruction.result);
        const double* a = x.values;
        const double* b = y.values;
        const double* c = z.values;
        if (is_function(instruction.operation)) {
            return apply_function({instruction.operation, count_ * lanes_, a, b, result},
                                  Vectors::instruction_set);
        }
        const auto advance = [&](std::size_t places) {
            result += places;
            a += x.step * places;
            b += y.step * places;
            c += z.step * places;
        };
        with_operation(instruction.operation, DoubleArithmetic<Vectors::fused>(), [&](auto f) {
            const auto body = [&](std::size_t i) { result[i] = f(a[i], b[i], c[i]); };
            if constexpr (across_cells) {
                for (std::size_t left = count_ / CORDON_LANE_MULTIPLE; left > 0; --left) {
                    for_vector(body);
                    advance(CORDON_LANE_MULTIPLE);
                }
            }
            for (std::size_t left = across_cells ? count_ % CORDON_LANE_MULTIPLE : count_; left > 0;
                 --left) {
                for_row(body);
                advance(lanes_);
            }
        });
    }

    CORDON_INLINE void gather(const Bytecode::Instruction& instruction) const {
        const std::uint32_t* const cells = code_.tables[instruction.table].data() + first_;
        const double* const source = whole(instruction.operands[0]);
        double* const result = block(instruction.result);
        for (std::size_t cell = 0; cell < count_; ++cell) {
            const double* const from = source + cells[cell] * lanes_;
            for_row([&](std::size_t i) { result[cell * lanes_ + i] = from[i]; });
        }
    }

    CORDON_INLINE void scatter(const Bytecode::Instruction& instruction) const {
        const std::uint32_t* const cells = code_.tables[instruction.table].data() + first_;
        const Operand source = operand(instruction, 0);
        double* const result = whole(instruction.result);
        for (std::size_t cell = 0; cell < count_; ++cell) {
            double* const to = result + cells[cell] * lanes_;
            for_row([&](std::size_t i) { to[i] = source.values[cell * source.step * lanes_ + i]; });
        }
    }

    const Bytecode& code_;
    const double* const* banks_;
    Count lanes_;
    std::size_t first_ = 0; ///< The block's first cell,
    std::size_t count_ = 0; ///< and how many it has.
};

} // namespace

std::size_t block_space(const Bytecode& code, std::size_t lanes) {
    const bool has_loops =
        std::ranges::count(code.passes, Bytecode::Pass::Kind::loop, &Bytecode::Pass::kind) > 0;
    return has_loops ? (code.block_count + 3) * block_stride(lanes) : 0;
}

void interpret(const Bytecode& code, const Bytecode::Pass& pass, const PassMemory& memory,
               std::size_t lanes, std::uint32_t instruction_set) {
    std::array<const double*, Bytecode::block_bank + 1> banks;
    for (std::size_t bank = 0; bank < CORDON_MAX_BANKS && bank < code.bank_count; ++bank) {
        banks[bank] = memory.banks[bank];
    }
    banks[Bytecode::scratch_bank] = memory.scratch;
    banks[Bytecode::output_bank] = memory.out;
    banks[Bytecode::block_bank] = memory.blocks;
    const Instructions instructions =
        Instructions(code.instructions).subspan(pass.first, pass.count);
    const auto run_with = [&, all = banks.data()]<class Count>(Count count) {
        if (pass.kind == Bytecode::Pass::Kind::singles) {
            return with_vectors(instruction_set, [=]<class Vectors>(Vectors) {
                perform_singles<Vectors>(instructions, all, count);
            });
        }
        with_vectors(instruction_set, [&]<class Vectors>(Vectors) {
            BlockLoop<Vectors, Count>(code, all, count).run(instructions, pass.cells);
        });
    };
    if (lanes == 1) {
        run_with(OneLane());
    } else {
        with_lane_count(lanes, run_with);
    }
}

} // namespace cordon
