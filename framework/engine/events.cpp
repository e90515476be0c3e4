#include "engine/events.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {

Fault Events::fire(const cordon_batch& batch, std::size_t lane, bool& fired) {
    moves_.clear();
    counts_.clear();
    settings_.clear();
    const cordon_event_sink sink{
        sizeof(cordon_event_sink),
        0,
        this,
        [](void* self, std::size_t from, std::size_t to, double amount) {
            static_cast<Events*>(self)->moves_.push_back({from, to, amount});
        },
        [](void* self, std::size_t row, double weight) {
            Events& events = *static_cast<Events*>(self);
            events.counts_.push_back({events.moves_.size() - 1, row, weight});
        },
        [](void* self, std::size_t row, double value) {
            static_cast<Events*>(self)->settings_.push_back({row, value});
        }};
    Instance& model = *system_.model().instance;
    const char* name = nullptr;
    if (model.invoke(fire_, &batch, lane, &sink, &name) != CORDON_OK) {
        return model.take_failure();
    }
    fired = name != nullptr;
    Fault fault = fired ? check(lane) : std::nullopt;
    if (fired && !fault) {
        if (draws_) {
            draws_->draw(batch, lane, moves_);
        }
        fault = apply(lane);
        if (draws_) {
            draws_->round(batch, lane);
        }
    }
    if (fault) {
        return fmt::format("on day {}, the event {} {}", format_number(lanes_.time[lane]),
                           in_quotes(printable(name)), *fault);
    }
    return std::nullopt;
}

Fault Events::check(std::size_t lane) {
    const std::vector<Variable>& states = system_.model().layout().states;
    const auto is_end = [&](std::size_t row) {
        return row < states.size() || row == FlowTable::outside;
    };
    if (!std::ranges::all_of(moves_,
                             [&](const Move& m) { return is_end(m.from) && is_end(m.to); }) ||
        !std::ranges::all_of(
            counts_,
            [&](const Count& c) { return c.row < states.size() && c.move < moves_.size(); }) ||
        !std::ranges::all_of(settings_, [&](const Setting& s) { return s.row < states.size(); })) {
        return "names a state that the model lacks. The fault is the plugin's.";
    }
    taken_.assign(states.size(), 0);
    for (const auto& [from, to, amount] : moves_) {
        const std::size_t row = from != FlowTable::outside ? from : std::min(to, states.size() - 1);
        if (!(amount >= 0 && amount < infinity)) {
            return fmt::format(
                "moves {} people {} {}. An amount must be a number, and not negative.", amount,
                from == row ? "from" : "to", in_quotes(states[row].name));
        }
        // Shares that add up to the whole state may miss it by some rounding errors.
        const double there = state(row, lane) - states[row].range.minimum;
        taken_[row] += from == row ? amount : 0;
        if (taken_[row] > there * (1 + 1e-12) + system_.solver().atol) {
            return fmt::format("takes {} from {}, which holds {}. Cap the amount with min(AMOUNT, "
                               "COMPARTMENT).",
                               format_number(taken_[row]), in_quotes(states[row].name),
                               format_number(there));
        }
    }
    return std::nullopt;
}

Fault Events::apply(std::size_t lane) {
    const std::vector<Variable>& states = system_.model().layout().states;
    for (const auto& [from, to, amount] : moves_) {
        if (from != FlowTable::outside) {
            state(from, lane) = std::max(state(from, lane) - amount, states[from].range.minimum);
        }
    }
    for (const auto& [from, to, amount] : moves_) {
        if (to != FlowTable::outside) {
            state(to, lane) += amount;
        }
    }
    for (const auto& [move, row, weight] : counts_) {
        state(row, lane) += weight * moves_[move].amount;
    }
    for (const auto& [row, value] : settings_) {
        if (!std::isfinite(value) || value < states[row].range.minimum) {
            return fmt::format("sets {} to {}. It must be a number of at least {}.",
                               in_quotes(states[row].name), value, states[row].range.minimum);
        }
        state(row, lane) = value;
    }
    return std::nullopt;
}

} // namespace cordon
