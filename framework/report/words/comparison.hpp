// The best row against the same row with no policy.
#pragma once

#include "study/result.hpp"

#include <string>

namespace cordon::report {

/// A sentence on what the measures lower and what they raise, which is the gain and the price.
/// Empty if they change nothing, or if there is no run without them.
std::string comparison(const Result& result);

} // namespace cordon::report
