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

/// An interpreter that dispatches each instruction once for all lanes and a block of cells, so that
/// it comes close to compiled code. One thread at a time may run it; copies share their code.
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
        if (output_count_ > 0) {
            execute(lanes, banks, out);
        }
    }

    /// For `count` records that lie one after another: reads the inputs of bank 0 from records
    /// `width` apart, and returns the outputs likewise, record by record.
    std::vector<double> run_on_records(const double* records, std::size_t width, std::size_t count);

    /// The rows that it writes.
    std::size_t output_count() const { return output_count_; }
    const Bytecode* code() const { return code_.get(); }

private:
    void execute(std::size_t lanes, const double* const* banks, double* out);
    void lay_out(std::size_t lanes);
    void run_passes(const double* const* banks);

    std::shared_ptr<const Bytecode> code_;
    std::size_t output_count_ = 0;
    std::uint32_t instruction_set_ = CORDON_ISA_PORTABLE;
    std::size_t lanes_ = 0; ///< For which the scratch is laid out.
    LaneArray scratch_;
    /// Kept for one lane while in a batch and the other way round, since a model often runs a lane
    /// alone between two batches.
    std::size_t other_lanes_ = 0;
    LaneArray other_scratch_;
    LaneArray blocks_;
    LaneArray workspace_; ///< For matrix products.
};

} // namespace cordon
