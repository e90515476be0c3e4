#include "search/gradient/local_solver.hpp"

#include <nlopt.h>

#include <exception>
#include <memory>
#include <new>
#include <numeric>

namespace cordon::search {
namespace {

/// Above this, a step of SLSQP takes longer than the runs for a gradient of a small model.
constexpr std::size_t most_dense_values = 200;
/// MMA solves a dual problem with a variable for each row, and slowly if they are many.
constexpr std::size_t most_dual_rows = 30;
/// A line search of SLSQP tries up to ten points.
constexpr std::size_t most_idle_trials = 12;

class LocalRun {
public:
    LocalRun(const CubeProblem& problem, Linearization start, const LocalOptions& options)
        : problem_(problem), options_(options), now_(std::move(start)),
          result_{now_.sample, now_.sample}, origin_(now_.sample.rows[0]) {
        const std::size_t rows = problem.layout.size() - 1;
        if (options.values.size() > most_dense_values && rows <= most_dual_rows &&
            !options.multipliers.empty()) {
            algorithm_ = rows == 0 ? NLOPT_LD_LBFGS : NLOPT_LD_MMA;
        }
        sort_rows();
    }

    LocalResult run() {
        const std::size_t n = options_.values.size();
        const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> solver(
            nlopt_create(algorithm_, static_cast<unsigned>(n)), nlopt_destroy);
        if (!solver) {
            throw std::bad_alloc();
        }
        solver_ = solver.get();
        nlopt_set_lower_bounds1(solver_, 0);
        nlopt_set_upper_bounds1(solver_, 1);
        nlopt_set_min_objective(solver_, objective, this);
        for (RowSet* set : {&inequalities_, &equalities_}) {
            const Point tolerances(set->rows.size(), problem_.tolerance);
            const auto add = set == &equalities_ ? nlopt_add_equality_mconstraint
                                                 : nlopt_add_inequality_mconstraint;
            if (!set->rows.empty()) {
                add(solver_, static_cast<unsigned>(set->rows.size()), constraints, set,
                    tolerances.data());
            }
        }
        // BFGS needs about a step for each value. A run that takes far more gains by a fresh start.
        nlopt_set_maxeval(solver_, static_cast<int>(60 + 4 * std::min(n, most_dense_values)));
        nlopt_set_xtol_abs1(solver_, 1e-15);
        Point shares;
        for (const std::size_t value : options_.values) {
            shares.push_back(now_.sample.shares[value]);
        }
        // Whatever else ends the run, the samples tell how far it came.
        double lowest = 0;
        if (nlopt_optimize(solver_, shares.data(), &lowest) == NLOPT_OUT_OF_MEMORY) {
            throw std::bad_alloc();
        }
        if (thrown_) {
            std::rethrow_exception(thrown_);
        }
        return std::move(result_);
    }

private:
    struct SignedRow {
        std::size_t row;
        double sign = 1;
    };
    struct RowSet {
        LocalRun* run;
        std::vector<SignedRow> rows{};
    };

    /// SLSQP fails on an equality whose gradient is 0, or follows from those of others. Such a one
    /// becomes two inequalities.
    void sort_rows() {
        std::vector<Point> basis;
        for (const RowLayout::Constraint& constraint : problem_.layout.constraints) {
            const std::size_t first = constraint.first;
            if (!constraint.is_equality) {
                for (std::size_t row = first; row < first + constraint.count; ++row) {
                    inequalities_.rows.push_back({row});
                }
            } else if (algorithm_ == NLOPT_LD_MMA) {
                inequalities_.rows.push_back({first, options_.multipliers[first] < 0 ? -1.0 : 1.0});
            } else if (extends(basis, now_.slopes.column(first))) {
                equalities_.rows.push_back({first});
            } else {
                inequalities_.rows.insert(inequalities_.rows.end(), {{first, 1}, {first, -1}});
            }
        }
    }

    /// Adds to an orthonormal basis the part of `gradient` that is new, if there is one.
    static bool extends(std::vector<Point>& basis, Point gradient) {
        const auto dot = [&](const Point& other) {
            return std::inner_product(gradient.begin(), gradient.end(), other.begin(), 0.0);
        };
        const double whole = std::sqrt(dot(gradient));
        for (const Point& known : basis) {
            const double along = dot(known);
            std::ranges::transform(gradient, known, gradient.begin(),
                                   [&](double own, double other) { return own - along * other; });
        }
        const double rest = std::sqrt(dot(gradient));
        if (rest <= 1e-5 * whole) {
            return false;
        }
        std::ranges::for_each(gradient, [&](double& slope) { slope /= rest; });
        basis.push_back(std::move(gradient));
        return true;
    }

    /// NLopt asks for the objective and then for each set of constraints, at the same point.
    /// Returns whether `now_` holds that point's rows.
    bool move_to(const double* wanted, bool with_slopes) noexcept {
        try {
            Point shares = now_.sample.shares;
            for (std::size_t k = 0; k < options_.values.size(); ++k) {
                // NLopt leaves a value on its bound a rounding error away from it. The start must
                // stay as it is, or it would count as a step that gained nothing.
                double& share = shares[options_.values[k]];
                const double asked = std::clamp(wanted[k], 0.0, 1.0);
                const bool is_near_end =
                    std::min(asked, 1 - asked) < std::min(1e-9, problem_.tolerance);
                share = is_near_end && asked != share ? std::round(asked) : asked;
            }
            if (std::ranges::any_of(shares, [](double share) { return std::isnan(share); })) {
                stop();
            }
            const bool is_new = shares != now_.sample.shares;
            if (stopped_ || (!is_new && (!with_slopes || !now_.slopes.empty()))) {
                return !is_new && !now_.sample.failed() && (!with_slopes || !now_.slopes.empty());
            }
            now_ = problem_.linearize(std::move(shares), with_slopes ? std::span(options_.values)
                                                                     : std::span<std::size_t>());
            if (is_new) {
                record(now_.sample);
            }
            return !now_.sample.failed();
        } catch (...) {
            thrown_ = std::current_exception(); // It must not pass through C.
            stop();
            return false;
        }
    }

    void record(const Iterate& sample) {
        const Score score = problem_.score(sample.rows);
        const Score best = problem_.score(result_.best.rows);
        // Only SLSQP's steps are long enough to be judged one at a time.
        const std::size_t most_still = algorithm_ == NLOPT_LD_SLSQP ? 1 : 5;
        const double change = std::abs(score.objective - result_.last.rows[0]);
        still_ = score.feasible() && change <= options_.least_gain ? still_ + 1 : 0;
        idle_ = best.feasible() || score.violation < 0.999 * best.violation ? 0 : idle_ + 1;
        if (better(score, best)) {
            result_.best = sample;
        }
        if (!sample.failed()) {
            result_.last = sample;
        }
        if (still_ >= most_still || idle_ >= most_idle_trials || problem_.budget->is_spent()) {
            stop();
        }
    }

    void stop() {
        stopped_ = true;
        nlopt_force_stop(solver_);
    }

    /// A point that fails looks far worse than the start, so that the line search steps back.
    static double objective(unsigned count, const double* shares, double* gradient, void* data) {
        LocalRun& self = *static_cast<LocalRun*>(data);
        const bool known = self.move_to(shares, gradient != nullptr);
        const double unit = self.options_.curvature;
        for (std::size_t k = 0; gradient != nullptr && k < count; ++k) {
            gradient[k] = known ? self.now_.slopes[k][0] / unit : 0;
        }
        return known ? (self.now_.sample.rows[0] - self.origin_) / unit : 1e9;
    }

    static void constraints(unsigned /*rows*/, double* result, unsigned count, const double* shares,
                            double* gradient, void* data) {
        const RowSet& set = *static_cast<const RowSet*>(data);
        const bool known = set.run->move_to(shares, gradient != nullptr);
        const Linearization& now = set.run->now_;
        for (std::size_t i = 0; i < set.rows.size(); ++i) {
            const auto [row, sign] = set.rows[i];
            result[i] = known ? sign * now.sample.rows[row] : 1;
            for (std::size_t k = 0; gradient != nullptr && k < count; ++k) {
                gradient[i * count + k] = known ? sign * now.slopes[k][row] : 0;
            }
        }
    }

    const CubeProblem& problem_;
    const LocalOptions& options_;
    Linearization now_;
    LocalResult result_;
    double origin_; ///< The objective at the start.
    nlopt_algorithm algorithm_ = NLOPT_LD_SLSQP;
    nlopt_opt solver_ = nullptr;
    RowSet inequalities_{this};
    RowSet equalities_{this};
    std::size_t still_ = 0; ///< Feasible trials in a row that hardly changed the objective.
    std::size_t idle_ = 0;  ///< Trials in a row that came no nearer to a first feasible one.
    bool stopped_ = false;
    std::exception_ptr thrown_;
};

} // namespace

LocalResult solve_locally(const CubeProblem& problem, Linearization start,
                          const LocalOptions& options) {
    if (options.values.empty() || start.sample.failed()) {
        return {start.sample, start.sample};
    }
    return LocalRun(problem, std::move(start), options).run();
}

} // namespace cordon::search
