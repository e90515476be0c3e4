// Users' text made safe for markup, and measured without a font at hand.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace cordon::chart {

/// Safe as content, or in double quotes, in HTML and XML. Broken UTF-8 and control characters,
/// which XML forbids, are replaced.
std::string escape(std::string_view text);

struct Font {
    double size = 12;
    bool bold = false;

    double line_height() const { return size * 1.25; }
};

/// A slight overestimate, in pixels, for Helvetica and the fonts that share its widths.
double text_width(std::string_view text, Font font);
/// Cut to `width`, with an ellipsis if anything was lost.
std::string shorten(std::string_view text, Font font, double width);
/// The same with the middle left out, since long labels often differ only at their ends.
std::string abridge(std::string_view text, Font font, double width);
/// Broken into lines within `width`; the last is abridged if there would be too many.
std::vector<std::string> wrap(std::string_view text, Font font, double width,
                              std::size_t most_lines);

} // namespace cordon::chart
