// Colours that readers with any common colour blindness can tell apart.
#pragma once

#include <cstddef>
#include <string>

namespace cordon::chart::colour {

constexpr const char* ink = "#1c2128";
constexpr const char* soft_ink = "#57606a";
constexpr const char* muted = "#8c959f"; ///< For context, such as the course with no policy.
constexpr const char* faint = "#c3c9d0";
constexpr const char* grid = "#e7eaed";
constexpr const char* shading = "#e69f00";

constexpr std::size_t distinct = 8;
/// For things with no order. They repeat after `distinct`.
std::string nth(std::size_t index);
/// From dark at 0 to light at 1, in even steps of lightness.
std::string ramp(double position);

} // namespace cordon::chart::colour
