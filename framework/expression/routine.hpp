// Terms of a graph, compiled to instructions that each work on all lanes.
#pragma once

#include "core/lanes.hpp"
#include "expression/graph.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace cordon {

/// An interpreter that dispatches each instruction once for all lanes, so that with many lanes it
/// comes close to compiled code. One thread at a time may run it.
class Routine {
public:
    Routine() = default;
    /// Writes `outputs`, a row each. The default instructions give the same digits on any machine.
    Routine(const Graph& graph, std::span<const Term> outputs,
            std::uint32_t instruction_set = CORDON_ISA_PORTABLE);

    /// Banks and `out` are laid out [row][lane]; `lanes` is a multiple of CORDON_LANE_MULTIPLE.
    void run(std::size_t lanes, const double* const* banks, double* out) {
        if (!instructions_.empty()) {
            execute(lanes, banks, out);
        }
    }

    /// For `count` records that lie one after another: reads the inputs of bank 0 from records
    /// `width` apart, and returns the outputs likewise, record by record.
    std::vector<double> run_on_records(const double* records, std::size_t width, std::size_t count);

    std::size_t output_count() const { return output_count_; }

    /// The numbers of the routine's own two banks, which come after the caller's.
    static constexpr std::uint32_t scratch_bank = CORDON_MAX_BANKS;
    static constexpr std::uint32_t output_bank = CORDON_MAX_BANKS + 1;

    struct Register {
        std::uint32_t bank = scratch_bank;
        std::uint32_t row = 0;
    };
    struct Instruction {
        Operation operation;
        Register result;
        std::array<Register, 3> operands;
    };

private:
    void execute(std::size_t lanes, const double* const* banks, double* out);

    std::vector<Instruction> instructions_;
    std::vector<double> constants_; ///< The first rows of the scratch.
    std::size_t scratch_rows_ = 0;
    std::size_t bank_count_ = 0;
    std::size_t output_count_ = 0;
    std::uint32_t instruction_set_ = CORDON_ISA_PORTABLE;
    std::size_t lanes_ = 0; ///< For which the scratch is laid out.
    LaneArray scratch_;
};

} // namespace cordon
