#include "study/stages/optimize/sums.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <set>

namespace cordon {
namespace {

/// Relative to the size of its terms, what rounding may take off a sum of a few thousand.
constexpr double sum_rounding = 1e-12;

} // namespace

Sums::Sums(std::span<const FixedSum> sums, const Bounds& bounds, const Simulation& simulation)
    : ranges_(bounds.ranges), searched_(bounds.ranges) {
    std::set<std::size_t> taken;
    for (const auto& [pattern, paths, total] : sums) {
        Sum sum{{}, 0, total.as_number(), {}};
        sum.text = fmt::format("sum of {} == {}", pattern, format_number(sum.total));
        double least = 0;
        double most = 0;
        for (const std::string& path : paths) {
            const auto input =
                std::ranges::find(bounds.inputs, simulation.input(path, total.where));
            const auto index = static_cast<std::size_t>(input - bounds.inputs.begin());
            if (!taken.insert(index).second) {
                total.refuse_key(path + " is a part of two sums", "Keep one of them.");
            }
            if (path.ends_with(".others")) {
                total.refuse_key(path + " may stand for several groups, but would count once",
                                 "Give each group a value of its own.");
            }
            sum.searched.push_back(index);
            least += ranges_[index].min;
            most += ranges_[index].max;
        }
        const double slack = sum_rounding * (std::abs(least) + std::abs(most));
        if (sum.total <= least + slack || sum.total >= most - slack || paths.size() < 2) {
            total.refuse(
                fmt::format("within their bounds the {} item(s) add up to between {} and {}, "
                            "so a sum of {} leaves nothing to choose",
                            paths.size(), format_number(least), format_number(most), total.text),
                "Widen min and max, which hold for each item, or change the sum.");
        }
        // The widest range is the least likely to be left.
        const auto widest = std::ranges::max_element(
            sum.searched, {}, [&](std::size_t k) { return ranges_[k].max - ranges_[k].min; });
        sum.remainder = *widest;
        sum.searched.erase(widest);
        searched_[sum.remainder].max = searched_[sum.remainder].min;
        sums_.push_back(std::move(sum));
    }
}

double Sums::complete(std::span<double> candidate) const {
    double miss = 0;
    for (const Sum& sum : sums_) {
        double left = sum.total;
        for (const std::size_t k : sum.searched) {
            left -= candidate[k];
        }
        const search::Range& range = ranges_[sum.remainder];
        candidate[sum.remainder] = std::clamp(left, range.min, range.max);
        const double excess = std::abs(left - candidate[sum.remainder]) / (range.max - range.min);
        miss += excess > sum_rounding ? excess : 0;
    }
    return miss;
}

double Sums::Sum::excess(std::span<const double> values) const {
    double sum = values[remainder];
    for (const std::size_t k : searched) {
        sum += values[k];
    }
    return sum - total;
}

void Sums::balance(search::Point& values) const {
    const auto room = [&](std::size_t k) {
        return std::min(values[k] - ranges_[k].min, ranges_[k].max - values[k]);
    };
    for (const Sum& sum : sums_) {
        const std::size_t freest =
            std::ranges::max(std::ranges::max(sum.searched, {}, room), sum.remainder, {}, room);
        const double excess = sum.excess(values);
        if (std::abs(excess) <= room(freest)) {
            values[freest] -= excess;
        } else if (std::abs(excess) > sum_rounding * std::abs(sum.total)) {
            values = nearby(std::move(values));
        }
    }
}

search::Point Sums::nearby(search::Point values) const {
    for (const Sum& sum : sums_) {
        std::vector<std::size_t> items = sum.searched;
        items.push_back(sum.remainder);
        double gap = sum.total;
        for (const std::size_t k : items) {
            gap -= values[k] = std::clamp(values[k], ranges_[k].min, ranges_[k].max);
        }
        // Each value goes the same share of the way to its bound.
        const auto room = [&](std::size_t k) {
            return (gap > 0 ? ranges_[k].max : ranges_[k].min) - values[k];
        };
        double all_room = 0;
        for (const std::size_t k : items) {
            all_room += room(k);
        }
        for (const std::size_t k : items) {
            values[k] += gap / all_room * room(k);
        }
    }
    return values;
}

void Sums::extend(search::Trust& trust, const search::Point& optimum) const {
    for (const Sum& sum : sums_) {
        const search::Range& range = ranges_[sum.remainder];
        const double place = range.share_of(optimum[sum.remainder]);
        // It may move if a value that it makes up for does, but how far is not measured.
        const bool loose =
            std::ranges::any_of(sum.searched, [&](std::size_t k) { return trust.values[k].loose; });
        trust.values[sum.remainder] = {std::min(place, 1 - place) < 1e-4, loose, missing, missing};
    }
}

} // namespace cordon
