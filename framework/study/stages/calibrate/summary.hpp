// What the user is told about a fit: its columns and its tables.
#pragma once

#include "study/stages/calibrate/fitter.hpp"
#include "study/stages/stage.hpp"

#include <vector>

namespace cordon {

class FitSummary {
public:
    /// `inputs` are those that were fitted. The fitter must outlive the summary.
    FitSummary(std::vector<Input> inputs, const Fitter& fitter, double start_date);

    /// The fitted values, their standard errors, and how good the fit is.
    std::vector<Heading> headings() const;
    std::vector<double> values(const Fit& fit) const;

    /// `fit`, `fit_values`, `fit_series`, and those of a posterior.
    std::vector<Outline> outlines() const;
    std::vector<Table> tables(const Fit& fit) const;

private:
    Table value_table(const search::Estimate& estimate) const;
    Table series_table(const search::Estimate& estimate) const;

    std::vector<Input> inputs_;
    const Fitter& fitter_;
    const Observations& observations_;
    double start_date_;
};

} // namespace cordon
