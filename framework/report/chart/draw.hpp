// A figure laid out for one width, as SVG.
#pragma once

#include "report/chart/figure.hpp"

#include <string>

namespace cordon::chart {

/// An element for a page that gives the title itself. Text keeps its size at any width: the panels
/// are rearranged. Each plotting area is marked for the page's script, which shows values on hover.
std::string draw_inline(const Figure& figure, int width);

/// A file that stands alone, with its title.
std::string draw_file(const Figure& figure, int width = 720);

/// The figure's values as JSON, for that script: a list with one entry for each panel.
std::string hover_values(const Figure& figure);

} // namespace cordon::chart
