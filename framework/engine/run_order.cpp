#include "engine/run_order.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace cordon {
namespace {

/// An input along which the points' box is halved, once for each bit of a key.
struct Halved {
    std::size_t input;
    double low;
    double width;
    /// For each of its slices, in order, the bits that it sets in a key.
    std::vector<std::uint32_t> keys{0};
};

/// Each time, the side that is widest for the size of its values is halved.
std::vector<Halved> halve(std::span<const RunState> runs, std::size_t inputs, unsigned bits) {
    const auto first = runs.front().record.begin();
    std::vector<double> low(first, first + static_cast<std::ptrdiff_t>(inputs));
    std::vector<double> high = low;
    // Any box gives a valid order, so a sample will do. An odd stride meets all of a grid's axes.
    for (std::size_t run = 0; run < runs.size(); run += (runs.size() / 256) | 1U) {
        for (std::size_t input = 0; input < inputs; ++input) {
            low[input] = std::min(low[input], runs[run].record[input]);
            high[input] = std::max(high[input], runs[run].record[input]);
        }
    }
    std::vector<double> spreads(inputs);
    for (std::size_t input = 0; input < inputs; ++input) {
        const double spread =
            (high[input] - low[input]) / std::max(std::abs(low[input]), std::abs(high[input]));
        spreads[input] = std::isfinite(spread) ? spread : 0;
    }
    std::vector<Halved> sides;
    while (bits-- > 0) {
        const auto widest = std::ranges::max_element(spreads);
        if (*widest == 0) {
            break;
        }
        *widest /= 2;
        const auto input = static_cast<std::size_t>(widest - spreads.begin());
        auto side = std::ranges::find(sides, input, &Halved::input);
        if (side == sides.end()) {
            side = sides.insert(side, {input, low[input], high[input] - low[input]});
        }
        std::vector<std::uint32_t> finer;
        for (const std::uint32_t key : side->keys) {
            finer.insert(finer.end(), {key, key | (1U << bits)});
        }
        side->keys = std::move(finer);
    }
    return sides;
}

} // namespace

std::vector<RunState*> in_given_order(std::span<RunState> runs) {
    std::vector<RunState*> order(runs.size());
    std::iota(order.begin(), order.end(), runs.data());
    return order;
}

std::vector<RunState*> similar_together(std::span<RunState> runs, std::size_t inputs) {
    const auto bits =
        static_cast<unsigned>(std::bit_width(std::min<std::size_t>(runs.size() / 8, 4095)));
    const std::vector<Halved> sides = halve(runs, inputs, bits);
    std::vector<std::uint32_t> keys(runs.size());
    std::vector<std::size_t> starts((std::size_t{1} << bits) + 1);
    for (std::size_t run = 0; run < runs.size(); ++run) {
        for (const Halved& side : sides) {
            const auto slices = static_cast<double>(side.keys.size());
            const double slice = (runs[run].record[side.input] - side.low) / side.width * slices;
            keys[run] |=
                side.keys[static_cast<std::size_t>(slice > 0 ? std::min(slice, slices - 1) : 0)];
        }
        ++starts[keys[run] + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<RunState*> order(runs.size());
    for (std::size_t run = 0; run < runs.size(); ++run) {
        order[starts[keys[run]]++] = &runs[run];
    }
    return order;
}

} // namespace cordon
