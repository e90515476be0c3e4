#include "models/compartments/radii.hpp"

#include "models/compartments/spectral_radius.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::compartments {

Radii::Radii(std::span<const Radius> radii, std::size_t groups, const Program& program)
    : groups_(groups) {
    for (const Radius& radius : radii) {
        (radius.changes ? changing_ : fixed_)
            .push_back({radius.row, radius.path, program.compile(radius.entries)});
    }
}

void Radii::start(const Program& program, const Lane& lane, OneLane& one_lane,
                  std::size_t memory_count) {
    one_lane.load(memory_bank, lane.memory, memory_count);
    for (Compiled& radius : fixed_) {
        const double value =
            answer(radius, one_lane.run(program, radius.routine, groups_ * groups_), false);
        if (std::isnan(value)) {
            throw Refusal(radius.path,
                          "the matrix in spectral_radius has a negative or undefined entry",
                          "Look for a negative parameter, or a division by zero.");
        }
        lane.memory[radius.row] = value;
        one_lane.load(memory_bank, lane.memory, memory_count);
    }
}

void Radii::solve(const Program& program, const Banks& banks, std::size_t lanes, double* solved) {
    for (Compiled& radius : changing_) {
        entries_.resize(groups_ * groups_ * lanes);
        program.run(radius.routine, lanes, banks.data(), entries_.data());
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            solved[radius.row * lanes + lane] = answer(radius, {&entries_[lane], lanes}, true);
        }
    }
}

/// NaN if an entry is negative or undefined.
double Radii::answer(Compiled& radius, Rows<const double> entries, bool changes) {
    matrix_.resize(groups_ * groups_);
    double largest = 0;
    for (std::size_t cell = 0; cell < matrix_.size(); ++cell) {
        matrix_[cell] = entries[cell];
        largest = std::max(largest, matrix_[cell]);
    }
    // The solver looks a little past the moment at which a compartment empties.
    const double least = changes ? -1e-6 * std::max(largest, 1.0) : 0;
    for (double& entry : matrix_) {
        if (!(entry >= least && entry < infinity)) {
            return missing;
        }
        entry = std::max(entry, 0.0);
    }
    if (matrix_ != radius.matrix) {
        const auto quick = changes ? radius_by_power_method(matrix_, groups_) : std::nullopt;
        radius.answer = quick ? *quick : spectral_radius(matrix_, groups_);
        radius.matrix = matrix_;
    }
    return radius.answer;
}

} // namespace cordon::compartments
