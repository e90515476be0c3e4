// The points that no other point beats, by divide and conquer (Kung, Luccio and Preparata 1975).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

namespace cordon::pareto {

/// Takes time of order n log n for two goals, and n (log n)^(d - 1) for d goals.
class Front {
public:
    /// A list of numbers for each of two or more goals. Less is better.
    explicit Front(std::span<const std::vector<double>> goals) : goals_(goals) {}

    /// Those of `rows` that are on the front, in rising order. Equal points are all kept, or none.
    std::vector<std::size_t> among(std::vector<std::size_t> rows) const {
        drop_beaten_by_compromise(rows);
        std::sort(rows.begin(), rows.end(), [&](auto a, auto b) { return precedes(a, b); });
        const auto repeats = [&](std::size_t place) {
            return place > 0 && !precedes(rows[place - 1], rows[place]);
        };
        Rows distinct;
        for (std::size_t place = 0; place < rows.size(); ++place) {
            if (!repeats(place)) {
                distinct.push_back(rows[place]);
            }
        }
        std::vector<bool> beaten(goals_[0].size());
        mark(distinct, beaten);
        for (std::size_t place = 0; place < rows.size(); ++place) {
            if (repeats(place)) {
                beaten[rows[place]] = beaten[rows[place - 1]];
            }
        }
        std::erase_if(rows, [&](std::size_t row) { return beaten[row]; });
        std::sort(rows.begin(), rows.end());
        return rows;
    }

private:
    using Rows = std::vector<std::size_t>;

    bool precedes(std::size_t a, std::size_t b) const {
        for (const std::vector<double>& goal : goals_) {
            if (goal[a] != goal[b]) {
                return goal[a] < goal[b];
            }
        }
        return false;
    }

    /// Whether `a` is as good as `b` in this goal and all later ones.
    bool covers(std::size_t a, std::size_t b, std::size_t first_goal) const {
        return std::ranges::all_of(goals_.subspan(first_goal),
                                   [&](const auto& goal) { return goal[a] <= goal[b]; });
    }

    /// One well-balanced point usually beats most others, which then need not be sorted.
    void drop_beaten_by_compromise(Rows& rows) const {
        if (rows.empty()) {
            return;
        }
        std::vector<double> worst(rows.size()); // The point's highest place in any goal's range.
        for (const std::vector<double>& goal : goals_) {
            const auto [low, high] = std::ranges::minmax(rows, {}, [&](auto r) { return goal[r]; });
            for (std::size_t place = 0; place < rows.size(); ++place) {
                const double height = (goal[rows[place]] - goal[low]) / (goal[high] - goal[low]);
                worst[place] = height > worst[place] ? height : worst[place];
            }
        }
        const std::size_t best =
            rows[static_cast<std::size_t>(std::ranges::min_element(worst) - worst.begin())];
        std::erase_if(rows, [&](auto row) { return covers(best, row, 0) && precedes(best, row); });
    }

    /// `rows` are distinct and sorted, so only an earlier one can beat a later one.
    void mark(std::span<const std::size_t> rows, std::vector<bool>& beaten) const {
        if (rows.size() < 2) {
            return;
        }
        const auto earlier = rows.first(rows.size() / 2);
        const auto later = rows.subspan(earlier.size());
        mark(earlier, beaten);
        mark(later, beaten);
        mark_covered(standing(earlier, beaten), standing(later, beaten), 1, beaten);
    }

    static Rows standing(std::span<const std::size_t> rows, const std::vector<bool>& beaten) {
        Rows left;
        std::ranges::copy_if(rows, std::back_inserter(left), [&](auto r) { return !beaten[r]; });
        return left;
    }

    /// Marks the `targets` that some rival covers. In the goals before `goal`, all rivals do.
    void mark_covered(Rows rivals, Rows targets, std::size_t goal,
                      std::vector<bool>& beaten) const {
        constexpr std::size_t few = 8;
        const std::vector<double>& value = goals_[goal];
        const auto less = [&](std::size_t a, std::size_t b) { return value[a] < value[b]; };
        if (!rivals.empty() && goal + 1 == goals_.size()) {
            rivals = {std::ranges::min(rivals, less)};
        }
        if (rivals.size() <= few || targets.size() <= few) {
            for (const std::size_t target : targets) {
                beaten[target] = std::ranges::any_of(
                    rivals, [&](std::size_t rival) { return covers(rival, target, goal); });
            }
            return;
        }
        // Halve the rivals at their median. A target below it is out of the upper half's reach. For
        // any other, the lower half has settled this goal.
        const auto middle = rivals.begin() + static_cast<std::ptrdiff_t>(rivals.size() / 2);
        std::nth_element(rivals.begin(), middle, rivals.end(), less);
        const auto split = std::partition(targets.begin(), targets.end(),
                                          [&](std::size_t row) { return less(row, *middle); });
        const Rows lower(rivals.begin(), middle);
        const Rows high_targets(split, targets.end());
        mark_covered(lower, Rows(targets.begin(), split), goal, beaten);
        mark_covered(lower, high_targets, goal + 1, beaten);
        mark_covered(Rows(middle, rivals.end()), standing(high_targets, beaten), goal, beaten);
    }

    std::span<const std::vector<double>> goals_;
};

} // namespace cordon::pareto
