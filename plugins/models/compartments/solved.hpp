// Values that no expression can give, which the model computes between its routines.
#pragma once

#include "models/compartments/allotment.hpp"
#include "models/compartments/terms.hpp"

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace cordon::compartments {

/// A call of spectral_radius. Dimensions that no matrix acts along have a radius for each label.
struct Radius {
    Term image;             ///< The matrix times a vector.
    std::size_t vector_row; ///< The first of that vector, in the solved bank.
    Axes shape;             ///< Of both.
    Axes along;
    bool changes; ///< Or else it is that of day 0.
};

struct Solved {
    std::string path;
    std::variant<Radius, Allotment> problem;
    std::size_t row = 0; ///< The first of its result, in the solved bank.
};

class Solver {
public:
    Solver(const Program& program, const Dimensions& dimensions)
        : program_(program), dimensions_(dimensions) {}

    /// Compiles what `roots` need of `all`, and returns the indices of those, in order.
    std::vector<std::size_t> prepare(std::span<const Term> roots, std::span<const Solved> all,
                                     const Terms& terms);
    /// Writes one result to `solved`, which `banks` points to as well.
    void solve(std::size_t index, const Banks& banks, std::size_t lanes, double* solved);

private:
    struct Compiled {
        Solved solved;
        int routine;
        std::optional<Allotter> allotter{};
        std::vector<std::size_t> order{}; ///< Of a radius: the cells, matrix by matrix.
        /// Neighbouring runs often have the same matrix, so the last answer is kept.
        std::vector<double> matrix{};
        double answer = 0;
    };
    /// One batch, for which a radius is wanted.
    struct Work {
        Compiled& compiled;
        const Radius& radius;
        const Banks& banks;
        std::size_t lanes;
        double* vector;
        double* result;
        std::size_t size; ///< Of one matrix.

        /// Where entry `index` of the vector of a matrix lies. Matrices count by block and then by
        /// lane.
        std::size_t place(std::size_t matrix, std::size_t index) const {
            return compiled.order[matrix / lanes * size + index] * lanes + matrix % lanes;
        }
    };

    void radius_from_entries(const Work& work);
    void radius_by_iteration(const Work& work);

    const Program& program_;
    const Dimensions& dimensions_;
    std::map<std::size_t, Compiled> compiled_;
    std::vector<double> out_;
    std::vector<double> entries_;
};

} // namespace cordon::compartments
