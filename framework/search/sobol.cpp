#include "search/sobol.hpp"

#include "search/random.hpp"

#include <boost/random/sobol.hpp>

#include <bit>

namespace cordon::search {
namespace {

/// Owen's scramble: each of the leading `digits` bits is flipped or not according to the bits
/// before it, which keeps the strata. The bits after them are drawn afresh.
double scramble(std::uint64_t bits, unsigned digits, std::uint64_t key) {
    std::uint64_t prefix = 1; // The leading 1 tells prefixes of different lengths apart.
    std::uint64_t stratum = 0;
    for (unsigned digit = 0; digit < digits; ++digit) {
        const std::uint64_t bit = (bits >> (63U - digit)) & 1U;
        stratum = (stratum << 1U) | (bit ^ (Random(key + prefix).bits() & 1U));
        prefix = (prefix << 1U) | bit;
    }
    const double share =
        std::ldexp(static_cast<double>(stratum) + Random(key + prefix).uniform(), -int(digits));
    return std::clamp(share, 0x1p-53, 1 - 0x1p-53);
}

} // namespace

Points sobol_points(std::size_t dimensions, std::size_t count, std::uint64_t seed) {
    Points points(dimensions, count);
    if (dimensions == 0 || count == 0) {
        return points;
    }
    Random random(seed);
    std::vector<std::uint64_t> keys(dimensions);
    std::ranges::generate(keys, [&] { return random.bits(); });

    boost::random::sobol sequence(dimensions);
    const auto digits = static_cast<unsigned>(std::bit_width(count - 1));
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t k = 0; k < dimensions; ++k) {
            // Boost leaves out the origin, without which the strata are not equally full.
            points[i][k] = scramble(i == 0 ? 0 : sequence(), digits, keys[k]);
        }
    }
    return points;
}

Points scan_points(std::size_t dimensions, std::size_t count, std::uint64_t seed) {
    constexpr std::size_t most_numbers = std::size_t{1} << 22U;
    Points points = sobol_points(
        dimensions, std::min(count, most_numbers / std::max<std::size_t>(dimensions, 4)), seed);
    for (std::size_t i = 0; i < points.size(); ++i) {
        for (double& share : points[i]) {
            share = std::clamp(1.02 * share - 0.01, 0.0, 1.0);
        }
    }
    return points;
}

} // namespace cordon::search
