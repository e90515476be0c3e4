// A finished study in the terminal.
#pragma once

#include "study/result.hpp"

namespace cordon {

/// The report's answer, and then the results and each analysis's table, cut to a screenful.
void print_result(const Result& result);

} // namespace cordon
