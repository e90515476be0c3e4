// The arrays that the model's routines read.
#pragma once

#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/program.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cordon::compartments {

enum Bank : std::uint8_t { time_bank, parameter_bank, state_bank, control_bank, memory_bank };

using Banks = std::array<const double*, memory_bank + 1>;

inline Banks banks_of(const cordon_batch& batch) {
    return {batch.time, batch.parameters, batch.states, batch.inputs, batch.memory};
}

/// Runs routines for one lane. A routine takes whole vectors, so the lane is copied to the first
/// place of the narrowest batch, which costs less than running the host's full one.
class OneLane {
public:
    /// Copies `count` rows of one bank.
    template <class Number>
    void load(Bank bank, Rows<Number> from, std::size_t count) {
        std::vector<double>& to = arrays_[bank];
        to.resize(count * width);
        for (std::size_t row = 0; row < count; ++row) {
            to[row * width] = from[row];
        }
        banks_[bank] = to.data();
    }

    /// The routine's `count` rows, which last until the next run.
    Rows<const double> run(const Program& program, int routine, std::size_t count) {
        if (out_.size() < count * width) {
            out_.resize(count * width);
        }
        program.run(routine, width, banks_.data(), out_.data());
        return {out_.data(), width};
    }

private:
    static constexpr std::size_t width = CORDON_LANE_MULTIPLE;

    std::array<std::vector<double>, memory_bank + 1> arrays_;
    Banks banks_{};
    std::vector<double> out_;
};

} // namespace cordon::compartments
