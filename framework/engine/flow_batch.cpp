#include "engine/flow_batch.hpp"

#include "chance/rows.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {

FlowBatch::FlowBatch(Workspace& work)
    : system_(work.system), model_(*work.system.flows()), lanes_(work.lanes),
      evaluator_(work.evaluator), width_(work.lane_count),
      rates_((network().flows.size() + 1) * width_) {
    for (const std::size_t index : network().steady) {
        steady_states_.push_back(network().flows[index].from);
        steady_states_.push_back(network().flows[index].to);
    }
    std::erase(steady_states_, chance::outside);
    std::ranges::sort(steady_states_);
    steady_states_.erase(std::unique(steady_states_.begin(), steady_states_.end()),
                         steady_states_.end());
}

void FlowBatch::start(std::size_t lane) {
    population_[lane] = model_.population({evaluator_.parameter(0) + lane, width_});
}

void FlowBatch::fail_unsound() {
    for_each_lane(lanes_.occupied(), [&](std::size_t lane) {
        Fault fault;
        for (std::size_t index = 0; !fault && index < network().flows.size(); ++index) {
            fault = fault_of_flow(index, lane);
        }
        for (std::size_t row = 0; !fault && row < network().state_count(); ++row) {
            fault = fault_of_state(row, lane);
        }
        if (fault) {
            lanes_.fail(lane, std::move(*fault));
        }
    });
}

Fault FlowBatch::fault_of_flow(std::size_t index, std::size_t lane) {
    const chance::Flow& flow = network().flows[index];
    const double rate = rates_[index * width_ + lane];
    const auto fault = [&](const std::string& what, const std::string& remedy) {
        return fmt::format("the flow {} {} on day {}. {}",
                           in_quotes(model_.table().flows[index].name), what,
                           format_number(lanes_.time[lane]), remedy);
    };
    if (!std::isfinite(rate)) {
        return fault("is NaN or infinite",
                     "Look for a division by zero, as by the size of a group that has emptied.");
    }
    if (flow.kind != chance::Flow::Kind::people) {
        const bool is_whole = flow.to != chance::outside && network().whole[flow.to] != 0;
        if (is_whole && (rate != std::floor(rate) || chance::is_unsound(rate) != 0)) {
            return fault(fmt::format("adds {} for each person", format_number(rate)),
                         "People leave the state that it fills, so it must add whole people. Let "
                         "a flow of its own take that share of them there.");
        }
        return std::nullopt;
    }
    const double people = rate * population_[lane];
    if (people < -chance::rate_slack) {
        return fault(fmt::format("is negative ({})", format_number(rate)),
                     "A stochastic run moves people one way only. Write a flow for each way, each "
                     "with a rate of 0 or more.");
    }
    if (people > chance::most_people) {
        return fault(fmt::format("moves over {:g} people a day", chance::most_people),
                     "Check its rate.");
    }
    return std::nullopt;
}

Fault FlowBatch::fault_of_state(std::size_t row, std::size_t lane) {
    if (network().exits[row].empty()) {
        return std::nullopt;
    }
    const double state = lanes_.states[row * width_ + lane];
    const std::string name = in_quotes(system_.model().layout().states[row].name);
    const std::string day = format_number(lanes_.time[lane]);
    if (chance::is_unsound(state * population_[lane]) != 0) {
        return fmt::format("state {} holds over {:g} people on day {}. Check its inflows.", name,
                           chance::most_people, day);
    }
    double leaving = 0;
    for (const std::size_t index : network().exits[row]) {
        leaving += rates_[index * width_ + lane];
    }
    if (system_.model().layout().daily && state > 0 && leaving > state * (1 + 1e-9)) {
        return fmt::format("the flows out of {} add up to {} times its size on day {}. A day's "
                           "outflow must not exceed the compartment's size.",
                           name, format_number(leaving / state), day);
    }
    return std::nullopt;
}

void FlowBatch::check_steady_states(const char* remedy) {
    for (const std::size_t row : steady_states_) {
        const Variable& state = system_.model().layout().states[row];
        const double minimum = state.range.minimum;
        double* const values = &lanes_.states[row * width_];
        LaneMask suspects = 0;
        chance::with_lanes(system_.instruction_set(), width_, [&](auto lanes) {
            LaneMask bits = 0;
            chance::across(lanes, [&](std::size_t i) {
                const bool sound = (values[i] >= minimum) & (std::abs(values[i]) < infinity);
                bits |= static_cast<LaneMask>(!sound) << i;
            });
            suspects = bits;
        });
        for_each_lane(suspects & lanes_.occupied(), [&](std::size_t lane) {
            const bool finite = std::isfinite(values[lane]);
            // A state that empties at a switch passes 0 by its rate times the switch's tolerance.
            if (finite && values[lane] >= minimum - 1e-6) {
                values[lane] = minimum;
                return;
            }
            lanes_.fail(lane,
                        fmt::format("state {} {} on day {}. {}", in_quotes(state.name),
                                    finite ? fmt::format("falls below {}", minimum) : "explodes",
                                    format_number(lanes_.time[lane]), remedy));
        });
    }
}

} // namespace cordon
