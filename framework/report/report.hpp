// A finished study as report.html and figures/NAME.svg.
#pragma once

#include "report/page/page.hpp"
#include "study/result.hpp"
#include "study/sweep/sweep.hpp"

#include <string>
#include <vector>

namespace cordon::report {

inline constexpr const char* page_name = "report.html";

struct File {
    std::string name; ///< Within the results' folder.
    std::string text;
};

/// These refuse all that can be known to be wrong in `plots` before the study runs.
void check_plots(const Sweep& sweep);
void check_plots(Context& context, const Scenario& scenario);

/// A plot that cannot be drawn is left out with a warning: the results must not be lost
/// for it.
std::vector<File> make_report(const Result& result, std::vector<Fact> provenance, Context& context);

} // namespace cordon::report
