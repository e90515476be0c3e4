// What a statistical model found, in words.
#pragma once

#include "study/result.hpp"

#include <string>

namespace cordon::report {

/// The latest estimate of its main result, or the range of that over regions or cases.
std::string estimate_answer(const Result& result);

} // namespace cordon::report
