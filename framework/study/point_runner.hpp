// A scenario's model, policies and objectives at points that a caller chooses, as one who brings
// their own sampler or optimiser does. The scenario's cases, sweep and stages are left out.
#pragma once

#include "study/stages/simulation.hpp"
#include "study/sweep/piece.hpp"

namespace cordon {

class PointRunner {
public:
    /// The caller has given values to `set_paths`. Throws InputError, as do the next two.
    PointRunner(Context& context, const Scenario& scenario, std::span<const std::string> paths,
                std::span<const std::string> set_paths);

    /// A row for each of `points`: the metrics, the objectives and `error`. Its columns go by their
    /// names if those are the paths, or their last parts, and else by their order.
    Table results(const Table& points, Notes& notes, const Progress& progress) const;
    /// The trajectories of all, one below the other, after a column `point` that counts from 0.
    Table trajectories(const Table& points, Notes& notes, const Progress& progress) const;

private:
    void build(const Variant& row, std::span<const std::string> paths,
               std::span<const Assignment> study_varies);
    void tell_what_is_left_out(const Scenario& scenario,
                               std::span<const Assignment> study_varies) const;
    std::vector<const Column*> columns_in(const Table& points) const;
    /// Calls `make` on any thread with the whole points of each piece, and `take` in order.
    template <class Make, class Take>
    void for_pieces(const Table& points, std::size_t longest, Make make, Take take,
                    const Progress& progress) const;

    Context& context_;
    std::optional<Simulation> simulation_;
    std::vector<std::size_t> inputs_;
};

} // namespace cordon
