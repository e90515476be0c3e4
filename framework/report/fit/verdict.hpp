// How far a fit can be trusted, in plain words.
#pragma once

#include "study/result.hpp"

#include <string>
#include <vector>

namespace cordon::report {

/// Whether the fitted values are a posterior's means.
bool is_bayesian(const Result& result);

/// A sentence or two for each finding. Empty if the study has no fit.
std::vector<std::string> fit_verdict(const Result& result);

/// The calibrated paths that belong among the headlines. The items of a long list have their own
/// figure, and a value that is only its prior is no result.
std::vector<std::string> leading_fitted(const Result& result);

/// What must be said before any number of the study, followed by a space. Most often nothing.
std::string fit_caveat(const Result& result);

} // namespace cordon::report
