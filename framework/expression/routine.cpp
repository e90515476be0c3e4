#include "expression/routine.hpp"

#include "expression/compile.hpp"

#include <algorithm>
#include <array>

namespace cordon {

Routine::Routine(const Graph& graph, std::span<const Term> outputs, std::uint32_t instruction_set)
    : Routine(graph.pool().share(compile(graph, outputs)), instruction_set) {}

Routine::Routine(std::shared_ptr<const Bytecode> code, std::uint32_t instruction_set)
    : code_(std::move(code)), output_count_(code_->output_rows), instruction_set_(instruction_set) {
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
