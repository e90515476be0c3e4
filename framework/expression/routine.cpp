#include "expression/routine.hpp"

#include <algorithm>
#include <optional>

namespace cordon {
namespace {

using Register = Routine::Register;

/// Turns the needed terms into instructions, fusing products and reusing rows of scratch.
class Compiler {
public:
    Compiler(const Graph& graph, std::span<const Term> outputs)
        : graph_(graph), uses_(graph.uses(outputs)), places_(graph.size()) {
        for (std::size_t term = 0; term < graph.size(); ++term) {
            vertices_.push_back(graph[static_cast<Term>(term)]);
            if (uses_[term] > 0) {
                fuse(vertices_.back());
                place_leaf(term);
            }
        }
        scratch_rows = constants.size();
        std::vector<std::size_t> copied;
        for (std::size_t row = 0; row < outputs.size(); ++row) {
            std::optional<Register>& place = places_[static_cast<std::size_t>(outputs[row])];
            if (place) {
                copied.push_back(row);
            } else {
                place = output(row);
            }
        }
        for (std::size_t term = 0; term < graph.size(); ++term) {
            if (uses_[term] > 0 && operand_count(vertices_[term].operation) > 0) {
                emit(term);
            }
        }
        for (const std::size_t row : copied) {
            const Register from = *places_[static_cast<std::size_t>(outputs[row])];
            instructions.push_back({Operation::copy, output(row), {from, from, from}});
        }
    }

    std::vector<Routine::Instruction> instructions;
    std::vector<double> constants;
    std::size_t scratch_rows = 0;
    std::size_t bank_count = 0;

private:
    static Register output(std::size_t row) {
        return {Routine::output_bank, static_cast<std::uint32_t>(row)};
    }

    /// Merges an operand that is a product used nowhere else, so that a * b + c is one instruction.
    void fuse(Graph::Vertex& vertex) {
        using enum Operation;
        const Operation outer = vertex.operation;
        if (outer != add && outer != subtract && outer != multiply) {
            return;
        }
        for (const int side : {1, 0}) {
            const auto inner = static_cast<std::size_t>(vertex.operands[side]);
            if (vertices_[inner].operation == multiply && uses_[inner] == 1) {
                const Operation difference = side == 0 ? multiply_subtract : subtract_product;
                const Operation sum = outer == add ? multiply_add : difference;
                vertex = {outer == multiply ? multiply_twice : sum,
                          {vertices_[inner].operands[0], vertices_[inner].operands[1],
                           vertex.operands[1 - side]}};
                uses_[inner] = 0;
                return;
            }
        }
    }

    void place_leaf(std::size_t term) {
        const Graph::Vertex& vertex = vertices_[term];
        if (vertex.operation == Operation::input) {
            places_[term] = {static_cast<std::uint32_t>(vertex.operands[0]),
                             static_cast<std::uint32_t>(vertex.operands[1])};
            bank_count = std::max<std::size_t>(bank_count, places_[term]->bank + 1);
        } else if (const auto value = graph_.constant_value(static_cast<Term>(term))) {
            places_[term] = {Routine::scratch_bank, static_cast<std::uint32_t>(constants.size())};
            constants.push_back(*value);
        }
    }

    void emit(std::size_t term) {
        const Graph::Vertex& vertex = vertices_[term];
        const int count = operand_count(vertex.operation);
        Routine::Instruction instruction{vertex.operation, {}, {}};
        for (int index = 0; index < 3; ++index) {
            const auto operand =
                static_cast<std::size_t>(vertex.operands[index < count ? index : 0]);
            const Register place = instruction.operands[index] = *places_[operand];
            if (index < count && --uses_[operand] == 0 && place.bank == Routine::scratch_bank &&
                place.row >= constants.size()) {
                free_rows_.push_back(place.row);
            }
        }
        if (!places_[term]) {
            if (free_rows_.empty()) {
                free_rows_.push_back(static_cast<std::uint32_t>(scratch_rows++));
            }
            places_[term] = {Routine::scratch_bank, free_rows_.back()};
            free_rows_.pop_back();
        }
        instruction.result = *places_[term];
        instructions.push_back(instruction);
    }

    const Graph& graph_;
    std::vector<std::size_t> uses_;
    std::vector<std::optional<Register>> places_;
    std::vector<Graph::Vertex> vertices_;
    std::vector<std::uint32_t> free_rows_;
};

} // namespace

Routine::Routine(const Graph& graph, std::span<const Term> outputs, std::uint32_t instruction_set)
    : output_count_(outputs.size()), instruction_set_(instruction_set) {
    Compiler compiler(graph, outputs);
    instructions_ = std::move(compiler.instructions);
    constants_ = std::move(compiler.constants);
    scratch_rows_ = compiler.scratch_rows;
    bank_count_ = compiler.bank_count;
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
