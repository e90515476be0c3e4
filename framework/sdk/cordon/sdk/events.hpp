// Changes of a model's states at an instant. Include <cordon/sdk/model.hpp>.
//
//     void events(auto p, auto y, auto u, auto event) const {
//         if (event.on("campaign", p.day, 365)) {       on that day, and every 365 days from then
//             event.move(S, R, p.coverage * y[S]);      from S to R; either may be outside_model
//             event.count(doses);                       adds those whom the move above took
//         }
//         if (event.when("cull", y[I] - p.limit)) {     each time that this rises above 0
//             event.set(I, 0);
//         }
//     }
//
// Each call must ask `on` and `when` for the same events in the same order. Their names are string
// literals. `y` holds the states before the event. Events that are due together happen in order.
#pragma once

#include <cordon/sdk/completion.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

namespace cordon::detail {

/// One call of a model's `events`, which may serve any of the host's questions. Each event has a
/// row of memory: how often it has happened, or for `when` whether it has since its value rose.
struct EventCall {
    enum class Purpose : std::uint8_t { list, indicate, update, fire };

    Purpose purpose;
    double t = 0;
    Rows<double> memory{};
    Rows<double> indicators{};
    std::size_t most_events = 0; ///< As listed, so that a faulty model writes no further.
    std::size_t most_conditions = 0;
    const EventSink* sink = nullptr;

    std::size_t events = 0;
    std::size_t conditions = 0;
    double next_time = never;
    const char* fired = nullptr;
};

/// The argument `event`.
class EventArgument {
    using enum EventCall::Purpose;

public:
    explicit EventArgument(EventCall& call) : call_(&call) {}

    [[nodiscard]] bool on(const char* name, double day, double every = never) const {
        const std::size_t index = call_->events++;
        if (index >= call_->most_events || call_->purpose == indicate) {
            return false;
        }
        if (!(day >= 0 && every > 0)) {
            throw std::domain_error("the event \"" + std::string(name) +
                                    "\" needs a day of 0 or more, and an interval above 0");
        }
        double& times = call_->memory[index];
        const double next = times > 0 ? day + times * every : day;
        if (call_->t < next) {
            call_->next_time = std::min(call_->next_time, next);
            return false;
        }
        return happens(name, times);
    }

    [[nodiscard]] bool when(const char* name, double value) const {
        const std::size_t index = call_->events++;
        const std::size_t indicator = call_->conditions++;
        if (index >= call_->most_events || indicator >= call_->most_conditions) {
            return false;
        }
        double& spent = call_->memory[index];
        if (call_->purpose == indicate) {
            call_->indicators[indicator] = spent != 0 ? -value : value;
            return false;
        }
        if (!(value > 0)) {
            spent = 0;
            return false;
        }
        return spent == 0 && happens(name, spent);
    }

    void move(std::size_t from, std::size_t to, double amount) const {
        sink().move(from, to, amount);
    }
    void count(std::size_t row, double weight = 1) const { sink().count(row, weight); }
    void set(std::size_t row, double value) const { sink().set(row, value); }

private:
    /// The host takes one event at a time.
    bool happens(const char* name, double& times) const {
        if (call_->purpose != fire || call_->fired != nullptr) {
            return false;
        }
        call_->fired = name;
        times += 1;
        return true;
    }

    const EventSink& sink() const {
        if (call_->fired == nullptr) {
            throw std::logic_error("event.move, count and set belong inside if (event.on(...)) or "
                                   "if (event.when(...))");
        }
        return *call_->sink;
    }

    EventCall* call_;
};

template <class Model>
concept HasEvents = requires(Model& model, const Lane& lane, EventArgument event) {
    model.events(parameters_of<Model>(lane), Now{}, controls_of<Model>(lane), event);
};

/// The model with all that follows from its `events`. Its own switches stay as they are.
template <class Model>
class WithEvents : public Constructed<Model> {
    using Purpose = EventCall::Purpose;

public:
    WithEvents(const Setup& setup, Layout& layout) : Constructed<Model>(setup, layout) {
        list_events(layout);
    }

    CORDON_INLINE void indicators(const Batch& batch) const {
        const Model& model = *this;
        if constexpr (requires { model.indicators(batch); }) {
            model.indicators(batch);
        }
        batch.each([&](const Lane& lane) {
            const auto p = parameters_of<Model>(lane);
            const auto u = controls_of<Model>(lane);
            if constexpr (requires { model.indicators(p, Now{}, u, lane.out); }) {
                model.indicators(p, Now{lane.states, lane.t}, u, lane.out);
            }
            ask(lane, Purpose::indicate);
        });
    }

    double update(const Lane& lane) const {
        const Model& model = *this;
        const auto p = parameters_of<Model>(lane);
        const auto u = controls_of<Model>(lane);
        double own = never;
        if constexpr (requires { model.update(p, Now{}, u); }) {
            own = model.update(p, Now{lane.states, lane.t}, u);
        } else if constexpr (requires { model.update(lane); }) {
            own = model.update(lane);
        } else {
            static_assert(!NamesUpdate<Model>,
                          "update would never be called: it must be const, and take the arguments "
                          "that <cordon/sdk/model.hpp> shows.");
        }
        const EventCall call = ask(lane, Purpose::update);
        if (call.events != events_ || call.conditions != conditions_) {
            throw std::logic_error("its function \"events\" names other events from call to call");
        }
        return std::min(own, call.next_time);
    }

    const char* fire(const Lane& lane, EventSink sink) const {
        return ask(lane, Purpose::fire, &sink).fired;
    }

private:
    CORDON_INLINE EventCall ask(const Lane& lane, Purpose purpose,
                                const EventSink* sink = nullptr) const {
        const auto from = [](Rows<double> rows, std::size_t first) {
            return Rows<double>{rows.first_row + first * rows.row_stride, rows.row_stride};
        };
        EventCall call{purpose,
                       lane.t,
                       from(lane.memory, first_memory_),
                       from(lane.out, purpose == Purpose::indicate ? first_indicator_ : 0),
                       events_,
                       conditions_,
                       sink};
        Model::events(parameters_of<Model>(lane), Now{lane.states, lane.t},
                      controls_of<Model>(lane), EventArgument(call));
        return call;
    }

    void list_events(Layout& layout) {
        const TrialLane trial(layout);
        const EventCall call = ask(trial.lane(), Purpose::list);
        events_ = call.events;
        conditions_ = call.conditions;
        first_memory_ = std::exchange(layout.memory_count, layout.memory_count + events_);
        first_indicator_ =
            std::exchange(layout.indicator_count, layout.indicator_count + conditions_);
    }

    std::size_t events_ = 0;
    std::size_t conditions_ = 0;
    std::size_t first_memory_ = 0;
    std::size_t first_indicator_ = 0;
};

} // namespace cordon::detail
