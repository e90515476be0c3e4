// What a study found, in words.
#pragma once

#include "report/page/page.hpp"
#include "study/result.hpp"

#include <string>
#include <vector>

namespace cordon::report {

/// A sentence or two: the best policy and how it compares with no policy, or the latest
/// estimate, or the range of the results.
std::string answer(const Result& result);

/// The numbers of the study's only row or best row, each beside its value with no policy.
std::vector<Fact> headlines(const Result& result);

} // namespace cordon::report
