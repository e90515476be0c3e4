#include "report/chart/colour.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace cordon::chart::colour {

std::string nth(std::size_t index) {
    // Okabe and Ito's set without its yellow and black, then two of Paul Tol's.
    constexpr std::array<const char*, distinct> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                        "#e69f00", "#56b4e9", "#332288", "#882255"};
    return colours[index % distinct];
}

std::string ramp(double position) {
    // Nine even samples of viridis, by Stéfan van der Walt and Nathaniel Smith (CC0).
    constexpr std::array<unsigned, 9> stops{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                            0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
    const double place = std::clamp(position, 0.0, 1.0) * (stops.size() - 1);
    const std::size_t before = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    const auto channel = [&](unsigned shift) {
        return std::lround(std::lerp(stops[before] >> shift & 0xFFU,
                                     stops[before + 1] >> shift & 0xFFU,
                                     place - static_cast<double>(before)));
    };
    return fmt::format("#{:02x}{:02x}{:02x}", channel(16), channel(8), channel(0));
}

} // namespace cordon::chart::colour
