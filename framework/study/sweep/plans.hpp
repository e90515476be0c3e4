// The plan and the point of every row of a grid. Rows that differ only in numbers share a plan, and
// so run side by side; any other difference takes a plan of its own.
#pragma once

#include "study/stages/plan.hpp"

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

namespace cordon {

class Plans {
public:
    /// Builds every plan, so that any fault shows before anything runs, and gives each to `visit`
    /// in order, with the longest horizon among its rows. `scenario` and `grid` must outlive it.
    /// Throws InputError.
    Plans(Context& context, const Scenario& scenario, const Grid& grid,
          const std::function<void(const Plan&, double)>& visit);

    /// Rows with one plan.
    struct Batch {
        std::shared_ptr<const Plan> plan;
        std::vector<std::size_t> rows;
        std::vector<double> points;
    };
    /// Any thread may call it.
    std::vector<Batch> batches(std::size_t first_row, std::size_t count) const;
    /// Whether all rows share one plan.
    bool single() const { return key_count() == 1; }

    const FitCache& fits() const { return fits_; }

private:
    /// Cases that set the same paths, and differ only in what look like numbers.
    struct Family {
        std::vector<std::size_t> cases;
        std::vector<bool> numeric; ///< For each assignment.
    };

    void form_families();
    std::size_t key_of(std::size_t row) const;
    std::size_t key_count() const;
    /// The assignments that all rows of a plan share, and then the numbers that its first row sets.
    std::pair<std::vector<Assignment>, std::vector<Assignment>> changes_for(std::size_t key) const;
    std::shared_ptr<const Plan> build(std::size_t key) const;
    std::shared_ptr<const Plan> plan_for(std::size_t key) const;
    bool demote(std::size_t key, const Simulation& simulation);
    const Family& family_for(std::size_t key) const;
    void check_overlaps(std::size_t key, const Plan& plan) const;
    void check_tried_policy(std::size_t key, const Plan& plan) const;
    double check_values(std::size_t key, const Simulation& simulation) const;
    void fill_points(Batch& batch) const;

    Context& context_;
    const Scenario& scenario_;
    const Grid& grid_;
    bool keeps_draws_; ///< For an analysis that reads them.
    std::vector<bool> numeric_axes_;
    std::vector<std::string> structural_paths_; ///< Of cases, in lower case.
    std::vector<Family> families_;
    std::vector<std::size_t> family_of_;
    mutable FitCache fits_;
    mutable std::mutex mutex_;
    mutable std::map<std::size_t, std::shared_ptr<const Plan>> kept_;
};

} // namespace cordon
