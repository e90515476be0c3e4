// The scenario that fits an SEIR model to a surveyed series, and finds a policy for what follows.
#pragma once

#include "starter/survey.hpp"

#include <string>
#include <vector>

namespace cordon {

struct FittedStudy {
    std::string text;
    std::vector<std::string> assumptions; ///< They head the text too, as comments.
};

/// `immunity` is in days, or NaN if it lasts. Throws InputError if the reports are too few, or more
/// than the population could give.
FittedStudy fitted_study(const Survey& survey, double immunity);

} // namespace cordon
