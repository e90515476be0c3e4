// A study of a dynamic model: every row of its grid, a piece at a time.
#pragma once

#include "study/result.hpp"
#include "study/sweep/piece.hpp"
#include "study/sweep/plans.hpp"

#include <functional>
#include <optional>
#include <set>
#include <vector>

namespace cordon {

class Sweep {
public:
    /// Checks all that can be checked before running. Throws InputError.
    Sweep(Context& context, const Scenario& scenario);

    Context& context() const { return context_; }
    const Scenario& scenario() const { return scenario_; }
    const Grid& grid() const { return grid_; }
    const Plans& plans() const { return *plans_; }
    const OutputOptions& output() const { return scenario_.output; }
    /// The columns of the results, with no rows.
    const Table& header() const { return header_; }
    const Roles& roles() const { return roles_; }
    /// The days that are searched for and have dates. In the header each one's date comes next.
    const std::set<std::string>& dated() const { return dated_; }
    /// What varies in some rows of the grid, under the names that the header has.
    Table labels(std::size_t first_row, std::size_t count) const;
    /// Whether a row of the grid gives a row of the results for each point of a front.
    bool finds_fronts() const { return roles_.objectives.size() > 1 && !roles_.optimized.empty(); }
    /// Whether a stage's table is left out, since it came in a later release than the user's
    /// analysis of that name.
    bool gives_way(std::string_view table) const;
    /// Whether the report gets a sample of the rows and not all of them.
    bool sampled() const { return !sample_strides_.empty(); }
    /// Whether the rows differ only in what usually makes no difference to their fit.
    bool shares_one_fit() const;
    /// Whether it keeps more trajectories than anyone could look at, all with the same columns.
    bool has_many_courses() const { return many_courses_; }
    /// Whether a table's rows go to its file a piece at a time, since nothing needs them together.
    bool streams(std::string_view table) const;
    /// Those tables, with no rows. It runs a row to learn the trajectories' columns.
    std::vector<Table> streamed_tables() const;

    /// How the rows are cut depends on the study alone, never on threads or machines.
    std::size_t pieces() const { return (grid_.rows() + piece_rows_ - 1) / piece_rows_; }
    std::size_t rows_per_piece() const { return piece_rows_; }
    /// Cuts the rows as stored pieces were cut, which another release may have done differently.
    void set_rows_per_piece(std::size_t rows) { piece_rows_ = rows; }
    /// Any thread may call it.
    Piece run(std::size_t index) const;
    /// Drops the rows of streamed tables that neither an analysis nor the report needs.
    void summarize(Piece& piece) const;
    /// If there are many trajectories: replaces the piece's `traced_rows` by its `growing`.
    void count_growing(Piece& piece) const;

private:
    /// The largest that a further table gets for one row of the grid.
    struct Extent {
        std::string name;
        double rows = 0;
        std::size_t columns = 0;
    };

    void take_columns(const Plan& plan, double horizon);
    void lay_out_header();
    std::vector<Table> choose_tables();
    void check_kept_rows() const;
    std::size_t choose_piece_rows() const;
    Piece run_rows(std::size_t first_row, std::size_t count) const;
    Table shortlist(Table results) const;
    void choose_sample();
    bool in_sample(std::size_t grid_row) const;

    Context& context_;
    Scenario scenario_;
    Grid grid_;
    std::vector<Heading> headings_; ///< Of all plans together.
    std::vector<Extent> extents_;   ///< The trajectory first.
    std::set<std::string> dated_;
    double cost_ = 1;            ///< Of the dearest row.
    double run_cost_ = 1;        ///< Of the dearest run, of which a row may have many.
    bool has_stages_ = false;    ///< Whether any row is more than one run.
    std::vector<Traced> traced_; ///< Of the first plan.
    std::optional<Plans> plans_;
    Table header_;
    Roles roles_;
    std::size_t piece_rows_ = 1;
    bool traces_ = false;
    bool many_courses_ = false;
    bool streams_courses_ = false;
    std::vector<std::size_t> sample_strides_; ///< For each axis, then for the cases.
};

} // namespace cordon
