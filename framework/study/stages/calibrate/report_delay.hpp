// A series' `delay` where it is a distribution, whose numbers may be expressions.
#pragma once

#include "core/notes.hpp"
#include "document/node.hpp"
#include "expression/syntax.hpp"

#include <memory>
#include <mutex>
#include <span>
#include <vector>

namespace cordon {

/// Any thread may call it.
class ReportDelay {
public:
    using Weights = std::shared_ptr<const std::vector<double>>;

    /// No weight is wanted beyond `days`. Throws InputError.
    ReportDelay(Node law, std::size_t days);

    const std::vector<Expression>& formulas() const { return formulas_; }

    /// For each whole day of delay, at a value for each formula. Null if there is no such law.
    Weights weights(std::span<const double> numbers) const;
    /// Throws the InputError that says why there is none.
    void check(std::span<const double> numbers) const { compute(numbers); }

    /// Says how a law with no formulas was read, since programs disagree on what its numbers mean.
    void describe(const std::string& series, Notes& notes) const;

private:
    std::vector<double> compute(std::span<const double> numbers) const;

    Node law_;
    std::size_t days_;
    std::vector<Expression> formulas_;
    /// The latest result is kept, since most fits never change the numbers.
    mutable std::mutex mutex_;
    mutable std::vector<double> latest_numbers_;
    mutable Weights latest_;
};

} // namespace cordon
