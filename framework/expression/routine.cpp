#include "expression/routine.hpp"

#include "expression/compile.hpp"
#include "expression/functions.hpp"
#include "expression/interpret.hpp"
#include "expression/native_code.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace cordon {

Routine::Routine(const Graph& graph, std::span<const Term> outputs, std::uint32_t instruction_set)
    : Routine(graph.pool().share(compile(graph, outputs, instruction_set)), instruction_set) {}

Routine::Routine(std::shared_ptr<const Bytecode> code, std::uint32_t instruction_set)
    : code_(std::move(code)), output_count_(code_->output_rows), instruction_set_(instruction_set) {
}

void Routine::lay_out(std::size_t lanes) {
    if (lanes != frame_.lanes && (lanes == 1 || frame_.lanes == 1)) {
        std::swap(frame_, other_frame_);
    }
    if (lanes == frame_.lanes) {
        return;
    }
    frame_.only_pass = nullptr;
    frame_.native = nullptr;
    frame_.scratch.resize(code_->scratch_rows * lanes);
    for (std::size_t row = 0; row < code_->constant_bits.size(); ++row) {
        std::fill_n(&frame_.scratch[row * lanes], lanes,
                    std::bit_cast<double>(code_->constant_bits[row]));
    }
    blocks_.resize(std::max(blocks_.size(), block_space(*code_, lanes)));
    // Writing machine code takes about as long as interpreting it for so many vectors.
    constexpr std::size_t vectors_to_native = 4096;
    std::size_t cells = 1;
    for (const Bytecode::Pass& pass : code_->passes) {
        cells = std::max(cells, pass.cells);
    }
    frame_.runs_to_native = 2 + vectors_to_native * CORDON_LANE_MULTIPLE / lanes_for(cells * lanes);
    frame_.lanes = lanes;
}

bool Routine::make_native(std::size_t lanes) {
    lay_out(lanes);
    frame_.runs_to_native = 0;
    frame_.only_pass = nullptr;
    std::shared_ptr native = NativeCode::write(*code_, lanes, instruction_set_);
    if (native) {
        frame_.scratch.resize(native->scratch_size());
        frame_.only_pass = code_->passes.size() == 1 ? native->pass(0) : nullptr;
    }
    frame_.native = std::move(native);
    return frame_.native != nullptr;
}

void Routine::execute(std::size_t lanes, const double* const* banks, double* out) {
    if (lanes != frame_.lanes) {
        lay_out(lanes);
    }
    if (frame_.runs_to_native == 1) {
        make_native(lanes);
    } else if (frame_.runs_to_native > 1) {
        --frame_.runs_to_native;
    }
    if (!frame_.native || !run_passes(banks, out, frame_.native.get())) {
        run_passes(banks, out, nullptr);
    }
}

bool Routine::run_passes(const double* const* banks, double* out, const NativeCode* native) {
    using enum Bytecode::Pass::Kind;
    const Bytecode& code = *code_;
    const std::size_t lanes = frame_.lanes;
    double* const scratch = frame_.scratch.data();
    const auto target = [&](Bytecode::Register place) {
        return (place.bank == Bytecode::output_bank ? out : scratch) + place.row * lanes;
    };
    const auto source = [&](Bytecode::Register place) -> const double* {
        if (place.bank < CORDON_MAX_BANKS) {
            return banks[place.bank] + place.row * lanes;
        }
        return place.bank == Bytecode::array_bank ? code.arrays[place.row]->data() : target(place);
    };
    std::size_t next = 0;
    for (const Bytecode::Pass& pass : code.passes) {
        const std::size_t index = next++;
        if (pass.kind == singles || pass.kind == loop) {
            if (native == nullptr) {
                interpret(code, pass, {banks, scratch, out, blocks_.data()}, lanes,
                          instruction_set_);
            } else if (!native->pass(index)(banks, scratch, out)) {
                return false;
            }
            continue;
        }
        const Bytecode::Instruction& instruction = code.instructions[pass.first];
        const double* const in = source(instruction.operands[0]);
        double* const result = target(instruction.result);
        if (pass.kind == call) {
            apply_function({instruction.operation, pass.cells * lanes, in,
                            source(instruction.operands[1]), result,
                            pass.remembers ? target(instruction.operands[2]) : nullptr},
                           instruction_set_);
            continue;
        }
        const Fibres fibres{pass.cells / (pass.labels * pass.stride), pass.labels,
                            pass.stride * lanes};
        if (pass.kind == sum) {
            sum_along(fibres, in, result, instruction_set_);
        } else {
            multiply_along(*pass.matrix, fibres, in, result, workspace_, instruction_set_);
        }
    }
    return true;
}

std::vector<double> Routine::run_on_records(const double* records, std::size_t width,
                                            std::size_t count) {
    constexpr std::size_t lanes = 32;
    LaneArray in(width * lanes);
    LaneArray out(output_count_ * lanes);
    std::vector<double> results(count * output_count_);
    const std::array<const double*, CORDON_MAX_BANKS> banks{in.data()};
    for (std::size_t first = 0; first < count; first += lanes) {
        const std::size_t used = std::min(lanes, count - first);
        for (std::size_t lane = 0; lane < used; ++lane) {
            for (std::size_t row = 0; row < width; ++row) {
                in[row * lanes + lane] = records[(first + lane) * width + row];
            }
        }
        run(lanes, banks.data(), out.data());
        for (std::size_t lane = 0; lane < used; ++lane) {
            for (std::size_t row = 0; row < output_count_; ++row) {
                results[(first + lane) * output_count_ + row] = out[row * lanes + lane];
            }
        }
    }
    return results;
}

} // namespace cordon
