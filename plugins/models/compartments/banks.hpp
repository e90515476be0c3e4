// The arrays that the model's routines read.
#pragma once

#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/program.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cordon::compartments {

/// The first five come from the host. The next two hold values which no expression can give, and
/// which the model solves for before it runs a routine.
enum Bank : std::uint8_t {
    time_bank,
    parameter_bank,
    state_bank,
    control_bank,
    memory_bank,
    guard_bank,
    solved_bank, ///< Spectral radii and allotments.
    symbol_bank  ///< Stand-ins in terms that are only taken apart, and never run.
};

using Banks = std::array<const double*, symbol_bank>;

inline Banks banks_of(const cordon_batch& batch) {
    return {batch.time, batch.parameters, batch.states, batch.inputs, batch.memory};
}

/// Runs routines for one lane, which costs less than running the host's full batch.
class OneLane {
public:
    /// Takes `count` rows of one bank. If they lie side by side already, they are not copied.
    template <class Number>
    void load(Bank bank, Rows<Number> from, std::size_t count) {
        std::vector<double>& copy = copies_[bank];
        copy.resize(from.row_stride == 1 ? 0 : count);
        for (std::size_t row = 0; row < copy.size(); ++row) {
            copy[row] = from[row];
        }
        banks_[bank] = from.row_stride == 1 ? from.first_row : copy.data();
    }

    Banks& banks() { return banks_; }

    /// The routine's `count` rows, which last until the next run.
    Rows<const double> run(const Program& program, int routine, std::size_t count) {
        out_.resize(count + 1); // Never null.
        program.run(routine, 1, banks_.data(), out_.data());
        return {out_.data(), 1};
    }

private:
    std::array<std::vector<double>, guard_bank> copies_;
    Banks banks_{};
    std::vector<double> out_;
};

} // namespace cordon::compartments
