// The arrays that the model's routines read.
#pragma once

#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/program.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cordon::compartments {

/// The first five come from the host. The solved bank holds values which no expression can give,
/// and which the model solves for before it runs a routine: guards, and spectral radii that change.
enum Bank : std::uint8_t {
    time_bank,
    parameter_bank,
    state_bank,
    control_bank,
    memory_bank,
    solved_bank,
    symbol_bank ///< Stand-ins in terms that are only taken apart, and never run.
};

using Banks = std::array<const double*, solved_bank + 1>;

inline Banks banks_of(const cordon_batch& batch) {
    return {batch.time, batch.parameters, batch.states, batch.inputs, batch.memory, nullptr};
}

/// Runs routines for one lane. A routine takes whole vectors, so the lane is copied to the first
/// place of the narrowest batch, which costs less than running the host's full one.
class OneLane {
public:
    static constexpr std::size_t width = CORDON_LANE_MULTIPLE;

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

    Banks& banks() { return banks_; }

    /// The routine's `count` rows, which last until the next run.
    Rows<const double> run(const Program& program, int routine, std::size_t count) {
        if (out_.size() < count * width) {
            out_.resize(count * width);
        }
        program.run(routine, width, banks_.data(), out_.data());
        return {out_.data(), width};
    }

private:
    std::array<std::vector<double>, solved_bank> arrays_;
    Banks banks_{};
    std::vector<double> out_;
};

} // namespace cordon::compartments
