// The sentences on which strategy to take, how sure that is, and what is most worth learning.
#pragma once

#include "study/result.hpp"

#include <string>

namespace cordon::report {

/// Empty if no analysis has compared strategies.
std::string advice(const Result& result);

} // namespace cordon::report
