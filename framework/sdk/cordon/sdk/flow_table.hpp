// Who moves where in a model, at a rate or at an instant; see <cordon/abi/flows.h> and
// <cordon/abi/events.h>. The host uses the same types.
#pragma once

#include <cordon/abi/flows.h>
#include <cordon/sdk/layout.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

/// In place of a state: where people come from at birth, and go when they leave.
inline constexpr std::size_t outside_model = CORDON_OUTSIDE;

struct FlowTable {
    /// In place of a row: outside the model, or none.
    static constexpr std::size_t outside = outside_model;

    enum class Kind : std::uint8_t {
        people = CORDON_FLOW_PEOPLE,
        steady = CORDON_FLOW_STEADY,
        counter = CORDON_FLOW_COUNTER,
    };
    struct Flow {
        std::string name;
        std::size_t from;
        std::size_t to;
        Kind kind = Kind::people;
        std::size_t counted = outside;
    };

    std::vector<Flow> flows{};
    bool reads_time = false;
    bool shares = false;
    std::size_t population = outside; ///< A row of the parameters.
};

/// Takes what one event does. Nothing changes until the model's `fire` returns.
class EventSink {
public:
    explicit EventSink(const cordon_event_sink& sink) : sink_(sink) {}

    void move(std::size_t from, std::size_t to, double amount) const {
        sink_.move(sink_.self, from, to, amount);
    }
    /// Adds to a state what the last `move` really moves, times `weight`.
    void count(std::size_t row, double weight = 1) const { sink_.count(sink_.self, row, weight); }
    void set(std::size_t row, double value) const { sink_.set(sink_.self, row, value); }

private:
    const cordon_event_sink& sink_;
};

namespace detail {

/// Shows a table of flows to the host. The layout must outlive it.
class FlowsView {
public:
    FlowsView(FlowTable table, const Layout& layout, cordon_batch_fn rates)
        : table_(std::move(table)) {
        for (const FlowTable::Flow& flow : table_.flows) {
            items_.push_back({sizeof(cordon_flow), static_cast<std::uint32_t>(flow.kind),
                              flow.name.c_str(), flow.from, flow.to, flow.counted});
        }
        const std::uint32_t flags =
            (table_.reads_time ? std::uint32_t{CORDON_FLOWS_READ_TIME} : 0) |
            (table_.shares ? std::uint32_t{CORDON_FLOWS_SHARES} : 0);
        const char* const population = table_.population == FlowTable::outside
                                           ? nullptr
                                           : layout.parameters.at(table_.population).name.c_str();
        view_ = {sizeof(cordon_flows), flags, items_.data(), items_.size(), rates, population};
    }
    FlowsView(const FlowsView&) = delete;
    FlowsView& operator=(const FlowsView&) = delete;

    const cordon_flows* get() const { return &view_; }

private:
    FlowTable table_;
    std::vector<cordon_flow> items_;
    cordon_flows view_{};
};

} // namespace detail
} // namespace cordon
