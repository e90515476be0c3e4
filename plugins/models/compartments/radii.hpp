// The calls of spectral_radius in a model, which it computes between its routines.
#pragma once

#include "models/compartments/banks.hpp"

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cordon::compartments {

struct Radius {
    std::vector<Term> entries; ///< Of the matrix, row by row.
    bool changes;              ///< During a run.
    std::size_t row;           ///< Of the solved bank if it changes, and else of memory.
    std::string path;
};

class Radii {
public:
    Radii() = default;
    /// Each of `radii` may read those before it.
    Radii(std::span<const Radius> radii, std::size_t groups, const Program& program);

    /// Writes the fixed ones to a lane's memory. `one_lane` holds its parameters, and on return its
    /// memory too.
    void start(const Program& program, const Lane& lane, OneLane& one_lane,
               std::size_t memory_count);
    /// Writes the changing ones to `solved`, which `banks` points to as well.
    void solve(const Program& program, const Banks& banks, std::size_t lanes, double* solved);

private:
    /// Neighbouring runs often have the same matrix, so the last answer is kept.
    struct Compiled {
        std::size_t row;
        std::string path;
        int routine;
        std::vector<double> matrix{};
        double answer = 0;
    };

    double answer(Compiled& radius, Rows<const double> entries, bool changes);

    std::size_t groups_ = 0;
    std::vector<Compiled> fixed_;
    std::vector<Compiled> changing_;
    std::vector<double> entries_;
    std::vector<double> matrix_;
};

} // namespace cordon::compartments
