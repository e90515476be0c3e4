// Populations of points, and the ranges that they lie in.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace cordon::search {

using Point = std::vector<double>;

/// Rows of equal length, stored together: `points[i][k]` is value k of point i.
class Points {
public:
    explicit Points(std::size_t dimensions, std::size_t count = 0, double fill = 0)
        : dimensions_(dimensions), count_(count), values_(dimensions * count, fill) {}

    std::size_t dimensions() const { return dimensions_; }
    std::size_t size() const { return count_; }
    bool empty() const { return count_ == 0; }

    std::span<double> operator[](std::size_t i) {
        return {values_.data() + i * dimensions_, dimensions_};
    }
    std::span<const double> operator[](std::size_t i) const {
        return {values_.data() + i * dimensions_, dimensions_};
    }
    Point copy(std::size_t i) const { return {(*this)[i].begin(), (*this)[i].end()}; }
    /// Value `k` of every point.
    std::vector<double> column(std::size_t k) const {
        std::vector<double> values(count_);
        for (std::size_t i = 0; i < count_; ++i) {
            values[i] = (*this)[i][k];
        }
        return values;
    }
    Points part(std::size_t first, std::size_t count) const {
        Points some(dimensions_, count);
        std::copy_n(values_.data() + first * dimensions_, count * dimensions_, some.values_.data());
        return some;
    }

    /// `point` must not be one of this population's own rows.
    void push_back(std::span<const double> point) {
        values_.insert(values_.end(), point.begin(), point.end());
        ++count_;
    }

private:
    std::size_t dimensions_;
    std::size_t count_;
    std::vector<double> values_;
};

/// The values that one variable may take. Searches work on its share of the range, from 0 to 1.
struct Range {
    double min = 0;
    double max = 1;
    bool log = false; ///< Equal shares are equal ratios. Needs `min` > 0.

    bool operator==(const Range&) const = default;

    /// Equal bounds hold a value fixed.
    bool is_free() const { return min < max; }

    /// Shares of 0 and 1, or beyond, give the bounds exactly.
    double at(double share) const {
        if (share <= 0 || share >= 1) {
            return share <= 0 ? min : max;
        }
        const double value = log ? std::exp(std::lerp(std::log(min), std::log(max), share))
                                 : std::lerp(min, max, share);
        return std::clamp(value, min, max);
    }

    /// The change in a value for a unit change in its share.
    double stretch(double value) const {
        return log ? value * (std::log(max) - std::log(min)) : max - min;
    }

    double share_of(double value) const {
        if (value <= min || value >= max) {
            return value <= min ? 0 : 1;
        }
        return log ? (std::log(value) - std::log(min)) / (std::log(max) - std::log(min))
                   : (value / 2 - min / 2) / (max / 2 - min / 2); // Halves cannot overflow.
    }
};

inline std::size_t count_free(std::span<const Range> ranges) {
    return static_cast<std::size_t>(std::ranges::count_if(ranges, &Range::is_free));
}

inline double squared_distance(std::span<const double> a, std::span<const double> b) {
    double sum = 0;
    for (std::size_t k = 0; k < a.size(); ++k) {
        sum += (a[k] - b[k]) * (a[k] - b[k]);
    }
    return sum;
}

} // namespace cordon::search
