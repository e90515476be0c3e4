#include "chance/network.hpp"

#include <utility>

namespace cordon::chance {

Network::Network(std::size_t state_count, std::vector<Flow> all)
    : flows(std::move(all)), exits(state_count), whole(state_count) {
    for (std::size_t index = 0; index < flows.size(); ++index) {
        const Flow& flow = flows[index];
        if (flow.kind != Flow::Kind::people) {
            (flow.kind == Flow::Kind::steady ? steady : counters).push_back(index);
            continue;
        }
        people.push_back(index);
        if (flow.from != outside) {
            exits[flow.from].push_back(index);
            whole[flow.from] = 1;
        }
        if (flow.to != outside) {
            whole[flow.to] = 1;
        }
    }
    for (const Flow& flow : flows) {
        for (const std::size_t row : {flow.from, flow.to}) {
            if (flow.kind != Flow::Kind::people && row != outside && exits[row].empty()) {
                whole[row] = 0;
            }
        }
    }
}

std::optional<std::size_t> Network::flow_of_fractions() const {
    const auto is_whole = [&](std::size_t row) { return row != outside && whole[row] != 0; };
    for (std::size_t index = 0; index < flows.size(); ++index) {
        const Flow& flow = flows[index];
        if ((flow.kind != Flow::Kind::people && is_whole(flow.from)) ||
            (flow.kind == Flow::Kind::steady && is_whole(flow.to))) {
            return index;
        }
    }
    return std::nullopt;
}

} // namespace cordon::chance
