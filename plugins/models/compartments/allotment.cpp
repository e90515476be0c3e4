#include "models/compartments/allotment.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::compartments {

Allotter::Allotter(const Allotment& allotment, const Dimensions& dimensions)
    : sharing_(dimensions.cells(allotment.along)),
      order_(dimensions.blocks(allotment.shape, allotment.along)) {}

double Allotter::add_up(Rows<const double> inputs, Allotment::Input input,
                        std::span<const std::size_t> tier) const {
    double sum = 0;
    for (const std::size_t cell : tier) {
        sum += read(inputs, input, cell);
    }
    return sum;
}

template <class Visit>
bool Allotter::for_each_tier(Rows<const double> inputs, Visit visit) {
    const auto priority = [&](std::size_t cell) { return read(inputs, Allotment::priority, cell); };
    if (std::ranges::any_of(order_, [&](std::size_t cell) { return std::isnan(priority(cell)); })) {
        return false;
    }
    for (std::size_t first = 0; first < order_.size(); first += sharing_) {
        std::span<std::size_t> rest = std::span(order_).subspan(first, sharing_);
        // Ties go by their cells, so that no sum depends on the order that another lane has left.
        std::ranges::sort(rest, {},
                          [&](std::size_t cell) { return std::pair(priority(cell), cell); });
        for (double left = read(inputs, Allotment::supply, rest.front()); !rest.empty();) {
            const auto size = static_cast<std::size_t>(
                std::ranges::upper_bound(rest, priority(rest.front()), {}, priority) -
                rest.begin());
            visit(rest.first(size), left);
            rest = rest.subspan(size);
        }
    }
    return true;
}

void Allotter::share(Rows<const double> inputs, Rows<double> out) {
    const bool is_defined =
        for_each_tier(inputs, [&](std::span<const std::size_t> tier, double& left) {
            const double wanted = add_up(inputs, Allotment::take, tier);
            const double people = add_up(inputs, Allotment::pool, tier);
            // In a daily model, the day's other flows may leave a cell less than its share by the
            // pools.
            const bool fits = people > 0 && std::ranges::all_of(tier, [&](std::size_t cell) {
                                  return left * (read(inputs, Allotment::pool, cell) / people) <=
                                         read(inputs, Allotment::take, cell);
                              });
            for (const std::size_t cell : tier) {
                const double take = read(inputs, Allotment::take, cell);
                out[cell] = wanted <= left
                                ? take
                                : left * (fits ? read(inputs, Allotment::pool, cell) / people
                                               : take / wanted);
            }
            left = std::max(left - wanted, 0.0);
        });
    for (std::size_t cell = 0; !is_defined && cell < order_.size(); ++cell) {
        out[cell] = missing;
    }
}

bool Allotter::line_up(const Queue& queue, Rows<const double> inputs, Rows<double> memory) {
    bool changed = false;
    const bool is_defined =
        for_each_tier(inputs, [&](std::span<const std::size_t> tier, double& left) {
            // The indicators allow half this level and twice this margin, so each switch moves the
            // front.
            const double spare = Queue::margin / 2 * read(inputs, Allotment::supply, tier.front());
            const double wanted = add_up(inputs, Allotment::take, tier);
            const bool is_empty = add_up(inputs, Allotment::pool, tier) <=
                                  2 * read(inputs, Allotment::level, tier.front());
            const Queue::Place place =
                left < 0 ? Queue::waiting
                         : (is_empty && wanted <= left - spare ? Queue::served : Queue::front);
            left = place == Queue::served ? left - wanted : -1;
            for (const std::size_t cell : tier) {
                const double priority = read(inputs, Allotment::priority, cell);
                changed |=
                    std::exchange(memory[queue.places + cell], place) != static_cast<double>(place);
                changed |= std::exchange(memory[queue.priorities + cell], priority) != priority;
            }
        });
    if (!is_defined) {
        throw Refusal(queue.path, "a priority in allot is undefined",
                      "Look for a division by zero.");
    }
    return changed;
}

} // namespace cordon::compartments
