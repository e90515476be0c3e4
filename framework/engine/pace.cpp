#include "engine/pace.hpp"

#include <algorithm>
#include <array>

namespace cordon {
namespace {

/// States that stand in for a run's own, and the rates at them.
struct StandIn {
    LaneArray states;
    LaneArray rates;
};

} // namespace

// Many compartments start empty, so the rates are taken with at least one person in each; then with
// one more; and then with each as large as the largest.
std::vector<Pace> find_paces(Workspace& work, const FlowBatch& flows, LaneMask lanes) {
    const chance::Network& network = flows.network();
    const std::size_t width = work.lane_count;
    const StandIn own{work.lanes.states, LaneArray((network.flows.size() + 1) * width)};
    std::array stand_ins{own, own, own};
    auto& [filled, raised, crowded] = stand_ins;
    for_each_lane(lanes, [&](std::size_t lane) {
        const double person = 1 / flows.population(lane);
        double largest = person;
        for (std::size_t row = 0; row < network.state_count(); ++row) {
            largest = std::max(largest, network.whole[row] * own.states[row * width + lane]);
        }
        for (std::size_t row = 0; row < network.state_count(); ++row) {
            if (const std::size_t cell = row * width + lane; network.whole[row] != 0) {
                stand_ins[0].states[cell] = std::max(own.states[cell], person);
                stand_ins[1].states[cell] = stand_ins[0].states[cell] + person;
                stand_ins[2].states[cell] = largest;
            }
        }
    });
    for (StandIn& stand_in : stand_ins) {
        work.evaluator.rates({work.lanes.time.data(), stand_in.states.data()},
                             stand_in.rates.data());
    }
    std::vector<Pace> paces(width);
    for (LaneMask left = lanes; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        const auto outflow = [&](const StandIn& stand_in, std::size_t row) {
            double sum = 0;
            for (const std::size_t flow : network.exits[row]) {
                sum += stand_in.rates[flow * width + lane];
            }
            return std::isfinite(sum) ? sum : 0;
        };
        Pace& pace = paces[lane];
        for (const RowSpan& rows : flows.model().compartments()) {
            double added = 0;
            for (std::size_t row = rows.first; row < rows.first + rows.count; ++row) {
                // The first overstates a fixed supply such as doses, and the second an infection.
                const std::size_t cell = row * width + lane;
                const double hazard = std::min(outflow(filled, row) / filled.states[cell],
                                               outflow(crowded, row) / crowded.states[cell]);
                if (hazard > pace.leaving) {
                    pace.leaving = hazard;
                    pace.row = row;
                }
                added += outflow(raised, row) - outflow(filled, row);
            }
            // A small group's one person may infect many in a large group, so groups are averaged.
            pace.transmission = std::max(pace.transmission, added * flows.population(lane) /
                                                                static_cast<double>(rows.count));
        }
    }
    return paces;
}

} // namespace cordon
