#include "search/survival.hpp"

#include <numeric>

namespace cordon::search {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// The objectives, each scaled to run from 0 to 1.
Points scaled(std::span<const FrontPoint> points) {
    Points result(points.front().objectives.size(), points.size());
    for (std::size_t k = 0; k < result.dimensions(); ++k) {
        Range range{infinity, -infinity};
        for (const FrontPoint& point : points) {
            range = {std::min(range.min, point.objectives[k]),
                     std::max(range.max, point.objectives[k])};
        }
        for (std::size_t i = 0; i < points.size(); ++i) {
            result[i][k] = range.share_of(points[i].objectives[k]);
        }
    }
    return result;
}

/// How far another point must improve to dominate this one, and which comes closest. This is the
/// shifted distance of Li, Yang and Liu (2014): small for crowded points and for lagging ones.
struct Lead {
    double squared = infinity;
    std::size_t over = 0;
};

Lead lead_of(const Points& objectives, std::span<const std::size_t> kept, std::size_t i) {
    Lead lead;
    for (const std::size_t j : kept) {
        double squared = 0;
        for (std::size_t k = 0; k < objectives.dimensions(); ++k) {
            // Twice the positive part, without a branch that could not be predicted.
            const double gap = objectives[j][k] - objectives[i][k];
            squared += (gap + std::abs(gap)) * (gap + std::abs(gap));
        }
        if (squared < lead.squared && j != i) {
            lead = {squared, j};
        }
    }
    return lead;
}

/// The indices of the `size` points of a front that are to stay.
std::vector<std::size_t> thin(const Points& objectives, std::size_t size) {
    std::vector<std::size_t> kept(objectives.size());
    std::iota(kept.begin(), kept.end(), std::size_t{0});
    std::vector<Lead> leads;
    leads.reserve(kept.size());
    for (const std::size_t i : kept) {
        leads.push_back(lead_of(objectives, kept, i));
    }
    // Each objective's best point stays. Of near ties, it is the one that is best in the others.
    for (std::size_t k = 0; k < objectives.dimensions(); ++k) {
        const std::size_t end = std::ranges::min(kept, {}, [&](std::size_t i) {
            return objectives[i][k] +
                   1e-6 * std::accumulate(objectives[i].begin(), objectives[i].end(), 0.0);
        });
        leads[end] = {infinity, end};
    }
    while (kept.size() > size) {
        const std::size_t dropped =
            std::ranges::min(kept, {}, [&](std::size_t i) { return leads[i].squared; });
        std::erase(kept, dropped);
        for (const std::size_t i : kept) {
            if (leads[i].over == dropped) {
                leads[i] = lead_of(objectives, kept, i);
            }
        }
    }
    return kept;
}

} // namespace

std::size_t keep_fittest(std::vector<FrontPoint>& population, std::size_t size) {
    // In this order only an earlier point can dominate a later one. A repeat counts as dominated.
    std::ranges::stable_sort(population, [](const FrontPoint& a, const FrontPoint& b) {
        return a.violation != b.violation ? a.violation < b.violation : a.objectives < b.objectives;
    });
    std::vector<std::size_t> dominators(population.size());
    for (std::size_t i = 0; i < population.size(); ++i) {
        if (population[i].violation > 0) {
            dominators[i] = i;
            continue;
        }
        const Point& mine = population[i].objectives;
        for (std::size_t j = 0; j < i; ++j) {
            std::size_t dominates = 1;
            for (std::size_t k = 1; k < mine.size(); ++k) {
                dominates &= static_cast<std::size_t>(population[j].objectives[k] <= mine[k]);
            }
            dominators[i] += dominates;
        }
    }
    std::vector<std::size_t> order(population.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return dominators[i]; });
    const auto front = static_cast<std::size_t>(std::ranges::count(dominators, 0U));

    const auto keep = [&](std::span<const std::size_t> indices) {
        std::vector<FrontPoint> kept;
        for (const std::size_t i : indices) {
            kept.push_back(std::move(population[i]));
        }
        population = std::move(kept);
    };
    keep(std::span(order).first(std::min(order.size(), std::max(front, size))));
    if (front > size) {
        keep(thin(scaled(population), size));
    }
    return std::min(front, size);
}

} // namespace cordon::search
