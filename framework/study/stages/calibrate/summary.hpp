// What the user is told about a fit: its columns and its tables.
#pragma once

#include "search/fit/estimate.hpp"
#include "study/stages/calibrate/observations.hpp"
#include "study/stages/stage.hpp"

#include <vector>

namespace cordon {

class FitSummary {
public:
    /// `inputs` are those that were fitted. The observations must outlive the summary.
    FitSummary(std::vector<Input> inputs, const Observations& observations, double start_date);

    /// The fitted values, their standard errors, and how good the fit is.
    std::vector<Heading> headings() const;
    std::vector<double> values(const search::Estimate& estimate) const;

    /// `fit`, `fit_values` and `fit_series`.
    std::vector<Outline> outlines() const;
    std::vector<Table> tables(const search::Estimate& estimate) const;

private:
    Table course_table(const search::Estimate& estimate) const;
    Table value_table(const search::Estimate& estimate) const;
    Table series_table(const search::Estimate& estimate) const;

    std::vector<Input> inputs_;
    const Observations& observations_;
    double start_date_;
};

} // namespace cordon
