// What a Routine runs. It does not change once compiled, and suits any number of lanes.
#pragma once

#include "expression/matrix.hpp"
#include "expression/operation.hpp"
#include "expression/program_pool.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace cordon {

struct Bytecode {
    /// The routine's own banks come after the caller's.
    static constexpr std::uint32_t scratch_bank = CORDON_MAX_BANKS;
    static constexpr std::uint32_t output_bank = CORDON_MAX_BANKS + 1;
    /// Its row is the number of a buffer, which holds only the block of cells that a loop is on.
    static constexpr std::uint32_t block_bank = CORDON_MAX_BANKS + 2;
    /// Its row is an index of `arrays`, whose cells have no lanes.
    static constexpr std::uint32_t array_bank = CORDON_MAX_BANKS + 3;

    /// A row, or the first of an array's.
    struct Register {
        std::uint32_t bank = scratch_bank;
        std::uint32_t row = 0;

        bool operator==(const Register&) const = default;
    };

    /// In a loop, `pick` reads the cells that its table lists, and `place` writes them.
    struct Instruction {
        Operation operation = Operation::copy;
        std::uint8_t singles = 0; ///< In a loop: a bit for each operand that is a single value.
        bool escapes = true; ///< Whether the result is an output, or may be read by another pass.
        std::uint16_t table = 0;
        Register result;
        std::array<Register, 3> operands;

        bool operator==(const Instruction&) const = default;
    };

    /// Consecutive instructions that run in one way. A call, a sum or a product has one.
    struct Pass {
        enum class Kind : std::uint8_t { singles, loop, call, sum, product };

        Kind kind = Kind::singles;
        std::size_t first = 0;
        std::size_t count = 0;
        std::size_t cells = 1;  ///< Of a loop, or of the operand of another kind.
        std::size_t labels = 1; ///< Of the dimension along which a sum or a product works,
        std::size_t stride = 1; ///< and the cells from one of them to the next.
        std::shared_ptr<const LabelMatrix> matrix{};
        /// A call whose result stays in the scratch, and its arguments at its third operand.
        bool remembers = false;

        bool operator==(const Pass&) const = default;
    };

    std::vector<Instruction> instructions;
    std::vector<Pass> passes;
    std::vector<std::uint64_t> constant_bits; ///< What the first rows of the scratch start as.
    std::vector<SharedValues> arrays;
    std::vector<std::vector<std::uint32_t>> tables;
    std::size_t scratch_rows = 0;
    std::size_t block_count = 0;
    std::size_t bank_count = 0;
    std::size_t output_rows = 0;

    bool operator==(const Bytecode&) const = default;
};

} // namespace cordon
