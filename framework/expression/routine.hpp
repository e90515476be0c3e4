// Terms of a graph, compiled to instructions that each work on all lanes.
#pragma once

#include "core/lanes.hpp"
#include "expression/graph.hpp"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace cordon {

class NativeCode;

/// Machine code for one pass. It returns false if it has met an angle that is too large for it.
using NativePass = bool (*)(const double* const* banks, double* scratch, double* out);

/// An interpreter that dispatches each instruction once for all lanes and a block of cells. Once it
/// has run for a while, it turns to machine code that gives the same digits. One thread at a time
/// may run it; copies share their code.
class Routine {
public:
    Routine() = default;
    /// Writes `outputs`, a row a cell. The default instructions give the same digits on any
    /// machine.
    Routine(const Graph& graph, std::span<const Term> outputs,
            std::uint32_t instruction_set = CORDON_ISA_PORTABLE);
    Routine(std::shared_ptr<const Bytecode> code, std::uint32_t instruction_set);

    /// Banks and `out` are laid out [row][lane]; `lanes` is 1 or a multiple of
    /// CORDON_LANE_MULTIPLE.
    void run(std::size_t lanes, const double* const* banks, double* out) {
        const bool is_done = lanes == frame_.lanes && frame_.only_pass != nullptr &&
                             frame_.only_pass(banks, frame_.scratch.data(), out);
        if (!is_done && output_count_ > 0) {
            execute(lanes, banks, out);
        }
    }

    /// Whether this build writes machine code at all.
    static const bool writes_native_code;
    /// Turns to machine code for so many lanes without waiting. False if there can be none.
    bool make_native(std::size_t lanes);

    /// For `count` records that lie one after another: reads the inputs of bank 0 from records
    /// `width` apart, and returns the outputs likewise, record by record.
    std::vector<double> run_on_records(const double* records, std::size_t width, std::size_t count);

    /// The rows that it writes.
    std::size_t output_count() const { return output_count_; }
    const Bytecode* code() const { return code_.get(); }

private:
    /// What depends on the number of lanes.
    struct Frame {
        std::size_t lanes = 0;
        NativePass only_pass = nullptr; ///< If `native` has the whole routine in one.
        LaneArray scratch;
        std::shared_ptr<const NativeCode> native;
        std::size_t runs_to_native = 0; ///< 0 once that has been tried.
    };

    void execute(std::size_t lanes, const double* const* banks, double* out);
    void lay_out(std::size_t lanes);
    /// Without `native` it interprets, and cannot fail.
    bool run_passes(const double* const* banks, double* out, const NativeCode* native);

    Frame frame_;
    /// Kept for one lane while in a batch and the other way round, since a model often runs a lane
    /// alone between two batches.
    Frame other_frame_;
    std::shared_ptr<const Bytecode> code_;
    std::size_t output_count_ = 0;
    std::uint32_t instruction_set_ = CORDON_ISA_PORTABLE;
    LaneArray blocks_;    ///< For the interpreter's loops.
    LaneArray workspace_; ///< For matrix products.
};

} // namespace cordon
