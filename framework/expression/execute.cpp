// The inner loop of a Routine.
#include "expression/routine.hpp"

#include <cordon/sdk/lanes.hpp>

#include <algorithm>

namespace cordon {
namespace {

template <class Count>
void perform(std::span<const Routine::Instruction> instructions, const double* const* banks,
             Count lanes) {
    const auto row = [&](Routine::Register place) { return banks[place.bank] + place.row * lanes; };
    for (const Routine::Instruction& instruction : instructions) {
        // The cast is safe: a result lies in the scratch or the output, never in a caller's bank.
        auto* const result = const_cast<double*>(row(instruction.result));
        const double* const a = row(instruction.operands[0]);
        const double* const b = row(instruction.operands[1]);
        const double* const c = row(instruction.operands[2]);
        with_operation(instruction.operation, [&](auto f) {
            for_lanes(lanes, [&](std::size_t i) { result[i] = f(a[i], b[i], c[i]); });
        });
    }
}

} // namespace

void Routine::execute(std::size_t lanes, const double* const* banks, double* out) {
    if (lanes != lanes_) {
        lanes_ = lanes;
        scratch_.resize(scratch_rows_ * lanes);
        for (std::size_t row = 0; row < constants_.size(); ++row) {
            std::fill_n(&scratch_[row * lanes], lanes, constants_[row]);
        }
    }
    std::array<const double*, output_bank + 1> all;
    for (std::size_t bank = 0; bank < CORDON_MAX_BANKS && bank < bank_count_; ++bank) {
        all[bank] = banks[bank];
    }
    all[scratch_bank] = scratch_.data();
    all[output_bank] = out;
    // A lambda with only two captures is passed in registers, which speeds up short routines.
    with_instructions(instruction_set_, [this, rows = all.data()] {
        with_lane_count(lanes_, [&](auto count) { perform(instructions_, rows, count); });
    });
}

} // namespace cordon
