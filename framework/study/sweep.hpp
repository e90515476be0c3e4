// A study of a dynamic model: every row of its grid, a piece at a time.
#pragma once

#include "scenario/blueprint.hpp"
#include "study/piece.hpp"
#include "study/plans.hpp"
#include "study/result.hpp"

#include <functional>
#include <optional>
#include <vector>

namespace cordon {

class Sweep {
public:
    /// Checks all that can be checked before running. Throws InputError.
    Sweep(Context& context, const Node& scenario);

    Context& context() const { return context_; }
    const Node& scenario() const { return scenario_; }
    const Grid& grid() const { return grid_; }
    const Plans& plans() const { return *plans_; }
    const OutputOptions& output() const { return output_; }
    /// The columns of the results, with no rows.
    const Table& header() const { return header_; }
    const Roles& roles() const { return roles_; }
    /// Whether the report gets a sample of the rows and not all of them.
    bool sampled() const { return !sample_strides_.empty(); }

    /// How the rows are cut depends on the study alone, never on threads or machines.
    std::size_t pieces() const { return (grid_.rows() + piece_rows_ - 1) / piece_rows_; }
    std::size_t rows_per_piece() const { return piece_rows_; }
    /// Any thread may call it.
    Piece run(std::size_t index) const;

private:
    void take_columns(const Plan& plan);
    void lay_out_header();
    void choose_sample();
    bool in_sample(std::size_t grid_row) const;

    Context& context_;
    Node scenario_;
    Grid grid_;
    OutputOptions output_;
    std::vector<Heading> headings_; ///< Of all plans together.
    double cost_ = 1;
    std::optional<Plans> plans_;
    Table header_;
    Roles roles_;
    std::size_t piece_rows_ = 1;
    bool traces_ = false;
    std::vector<std::size_t> sample_strides_; ///< For each axis, then for the cases.
};

} // namespace cordon
