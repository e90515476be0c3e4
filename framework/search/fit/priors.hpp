// What is believed of the fitted values before the data are seen.
#pragma once

#include "search/law.hpp"
#include "search/points.hpp"

#include <functional>
#include <optional>

namespace cordon::search {

/// The prior of one value. Its law is cut to the value's range and scaled back to 1.
struct Prior {
    /// Without one, the prior is flat on the range's scale.
    std::optional<Law> law{};
    /// For a step of a random walk: the value before this one. The law is then that of the step,
    /// on the range's scale.
    std::optional<std::size_t> previous{};
    /// For a law whose numbers depend on other fitted values: those, and the law for a row of
    /// `Priors::numbers_at`.
    std::vector<std::size_t> reads{};
    std::function<Law(std::span<const double> numbers)> law_at{};
};

/// For each point, the numbers of the laws that depend on fitted values. Any thread may call it.
using LawNumbers = std::function<Points(const Points& points)>;

class Priors {
public:
    /// Has no values, and a density of 1.
    Priors() = default;
    /// A prior for each range; those of fixed values are ignored. `in_order` must find an order.
    Priors(std::vector<Range> ranges, std::vector<Prior> priors, LawNumbers numbers = {});

    /// The values in an order in which each follows those that its prior depends on. Any that
    /// depend on themselves, directly or not, are missing.
    static std::vector<std::size_t> in_order(std::span<const Prior> priors);

    const std::vector<Range>& ranges() const { return ranges_; }
    /// Whether a free value has a law.
    bool has_law(std::size_t index) const { return index < priors_.size() && priors_[index].law; }
    bool is_flat() const;

    /// What the densities take as `numbers`, for many points at once.
    Points numbers_at(const Points& points) const {
        return numbers_ ? numbers_(points) : Points(0, points.size());
    }

    /// The sum over the laws, each as it is written. This is what a posterior's mode maximises
    /// beside the likelihood, and it does not depend on the scale that a law's value is searched
    /// on.
    double log_density(std::span<const double> values, std::span<const double> numbers = {}) const;
    /// The density of the values' shares of their ranges, which integrates to 1 over the unit cube.
    double log_share_density(std::span<const double> values,
                             std::span<const double> numbers = {}) const;

    /// Adds the slope of `log_density` in each share to `score`, and its curvature, where that is
    /// downward, to the square matrix `information`. No law may depend on other fitted values.
    void add_slopes(std::span<const double> values, std::span<double> score,
                    std::span<double> information) const;

    /// The values for rows of one level a value, each strictly between 0 and 1. Even levels give an
    /// even sample of the prior. A value whose law cannot be computed is NaN.
    Points at(const Points& levels) const;

private:
    /// A law given the other values, with the bounds and the value on the law's own scale.
    struct Term {
        Law law;
        double min;
        double max;
        double value;
    };
    Term term(std::size_t index, std::span<const double> values,
              std::span<const double> numbers) const;

    std::vector<Range> ranges_;
    std::vector<Prior> priors_;
    LawNumbers numbers_;
    std::vector<std::size_t> order_;
    std::vector<double> log_masses_; ///< Of each law within its range; NaN if that varies.
};

} // namespace cordon::search
