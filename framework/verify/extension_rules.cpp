// The rules of a dynamic model's shapes, flows and events.
#include "core/text.hpp"
#include "plugin/model_extensions.hpp"
#include "verify/rig.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace cordon::verify {
namespace {

void check_label(const std::string& text) {
    const auto is_allowed = [](char c) {
        return c == '_' || std::isalnum(static_cast<unsigned char>(c)) != 0;
    };
    if (!std::ranges::all_of(text, is_allowed)) {
        throw Breach(in_quotes(text) + " names a dimension or a label, so it must be letters, "
                                       "digits and underscores");
    }
}

/// The host has already refused arrays that do not fit their rows.
void check_shapes(const Layout& layout) {
    for (const RowShapes::Dimension& dimension : layout.shapes.dimensions) {
        check_label(dimension.name);
        std::ranges::for_each(dimension.labels, check_label);
    }
    std::map<std::pair<RowShapes::List, std::size_t>, std::string> owners;
    for (const RowShapes::Array& array : layout.shapes.arrays) {
        const std::size_t end = array.first + layout.shapes.cells(array.dimensions);
        for (std::size_t row = array.first; row < end; ++row) {
            const auto [owner, is_new] = owners.try_emplace({array.rows, row}, array.name);
            if (!is_new) {
                throw Breach(fmt::format("the arrays {} and {} share the row {}",
                                         in_quotes(owner->second), in_quotes(array.name),
                                         in_quotes(rows_of(layout, array.rows)[row].name)));
            }
        }
    }
}

/// The derivatives, or the next day's states, are the first of `readings`.
void check_balance(const Layout& layout, const FlowTable& table, Rig& rig, std::size_t lane,
                   const Readings& rates, const Readings& readings) {
    std::vector<double> net(layout.states.size());
    std::vector<double> gross(layout.states.size());
    const auto add = [&](std::size_t row, double amount) {
        if (row != FlowTable::outside) {
            net[row] += amount;
            gross[row] += std::abs(amount);
        }
    };
    for (std::size_t row = 0; layout.daily && row < net.size(); ++row) {
        add(row, rig.state(row, lane));
    }
    for (std::size_t index = 0; index < table.flows.size(); ++index) {
        const FlowTable::Flow& flow = table.flows[index];
        double rate = rates[index].lanes[lane];
        if (flow.kind == FlowTable::Kind::people && rate < 0) {
            throw Breach(fmt::format("{} is {}, but a flow of people cannot be negative",
                                     rates[index].name, rate));
        }
        rate *= flow.kind == FlowTable::Kind::counter ? rates[flow.counted].lanes[lane] : 1;
        add(flow.from, -rate);
        add(flow.to, rate);
    }
    for (std::size_t row = 0; row < net.size(); ++row) {
        const double expected = readings[row].lanes[lane];
        if (!same_number(net[row], expected) &&
            !(std::abs(net[row] - expected) <= nine_digits * gross[row])) {
            throw Breach(fmt::format("the flows of {} add up to {}, but {} is {}",
                                     in_quotes(layout.states[row].name), net[row],
                                     readings[row].name, expected));
        }
    }
}

void check_flows(const Examination& exam, Instance& instance, const Instance::Flows& flows,
                 const Runs& runs) {
    Rig rig(exam, instance, runs);
    const Readings rates = rig.read_rates(flows);
    const Readings readings = rig.read();
    for (std::size_t lane = 0; lane < runs.size(); ++lane) {
        check_balance(instance.layout(), flows.table, rig, lane, rates, readings);
    }
    if (!flows.table.reads_time) {
        for (std::size_t lane = 0; lane < runs.size(); ++lane) {
            rig.time(lane) += 0.37; // Any part of a day that no period is likely to divide.
        }
        compare(rates, rig.read_rates(flows), runs,
                "although the flows do not say that a rate changes with time");
    }
    const auto rates_of = [&](const Runs& others) {
        return Rig(exam, instance, others).read_rates(flows);
    };
    const Runs reversed(runs.rbegin(), runs.rend());
    compare(rates, rates_of(reversed), reversed, "when its run moves to another lane");
    if (instance.layout().shapes.takes_one_lane) {
        compare(rates, rates_of({1}), {1}, "in a batch of one lane", nine_digits);
    }
}

/// Takes one event's changes, and keeps the first fault among them.
struct EventCheck {
    std::size_t state_count;
    bool has_moved = false;
    bool has_changes = false;
    std::string fault{};

    void require(bool holds, const std::string& otherwise) {
        has_changes = true;
        if (!holds && fault.empty()) {
            fault = otherwise;
        }
    }
    void require_row(std::size_t row, bool may_be_outside) {
        require(row < state_count || (may_be_outside && row == CORDON_OUTSIDE),
                fmt::format("names row {}, which is no state", row));
    }

    cordon_event_sink sink() {
        return {sizeof(cordon_event_sink),
                0,
                this,
                [](void* self, std::size_t from, std::size_t to, double amount) {
                    auto& check = *static_cast<EventCheck*>(self);
                    check.require_row(from, true);
                    check.require_row(to, true);
                    check.require(amount >= 0 && amount < infinity,
                                  fmt::format("moves {} people", amount));
                    check.has_moved = true;
                },
                [](void* self, std::size_t row, double weight) {
                    auto& check = *static_cast<EventCheck*>(self);
                    check.require(check.has_moved, "counts before it moves anybody");
                    check.require_row(row, false);
                    check.require(std::isfinite(weight), fmt::format("counts {} a person", weight));
                },
                [](void* self, std::size_t row, double value) {
                    auto& check = *static_cast<EventCheck*>(self);
                    check.require_row(row, false);
                    check.require(std::isfinite(value), fmt::format("sets a state to {}", value));
                }};
    }
};

/// Fires all that is due in `lane`, and returns the time of the next update. The states stay as
/// they are, so only its memory can tell the model that an event is over.
double fire_all(Rig& rig, const cordon_events& events, std::size_t lane, std::size_t state_count) {
    // A made-up run starts late, so an hourly event may have this many to catch up on.
    constexpr int most_at_once = 3000;
    for (int fired = 0;; ++fired) {
        const double next_time = rig.update(lane);
        EventCheck check{state_count};
        const char* const name = rig.fire(events, lane, check.sink());
        if (name == nullptr) {
            if (check.has_changes) {
                throw Breach("fire changes states, but names no event");
            }
            return next_time;
        }
        if (fired == most_at_once) {
            check.require(
                false, "is due again and again at one time. Note in memory that it has happened");
        }
        if (!check.fault.empty()) {
            throw Breach(fmt::format("the event {} {}", in_quotes(name), check.fault));
        }
    }
}

/// Takes each run through its first few updates.
void check_events(const Examination& exam, Instance& instance, const cordon_events& events) {
    constexpr int updates = 10;
    const Runs runs{0, 1, 2, 3, 4, 5, 6, 15};
    Rig rig(exam, instance, runs);
    for (std::size_t lane = 0; lane < runs.size(); ++lane) {
        for (int update = 0; update < updates && rig.time(lane) < infinity; ++update) {
            const double next_time = fire_all(rig, events, lane, instance.layout().states.size());
            rig.time(lane) = std::max(rig.time(lane), next_time);
        }
    }
}

} // namespace

void examine_extensions(const Examination& exam, Instance& instance, const Runs& runs,
                        const Readings& expected) {
    const Layout& layout = instance.layout();
    if (!layout.shapes.dimensions.empty()) {
        exam.rule("its dimensions and arrays are sound", [&] { check_shapes(layout); });
    }
    if (layout.shapes.takes_one_lane) {
        exam.rule("one lane alone agrees with a batch to nine digits", [&] {
            for (const std::size_t run : {runs.front(), runs.back()}) {
                compare(expected, take_readings(exam, instance, {run}), {run},
                        "in a batch of one lane", nine_digits);
            }
        });
    }
    const char* const flow_rule = "its flows add up to its equations";
    std::optional<Instance::Flows> flows;
    try {
        exam.entering("extension");
        flows = instance.flows();
    } catch (const PluginFault& fault) {
        exam.rule(flow_rule, [&] { throw Breach(fault.cause()); });
    } catch (const InputError&) {
        flows.reset(); // A model may have no flows with these settings.
    }
    if (flows) {
        exam.rule(flow_rule, [&] { check_flows(exam, instance, *flows, runs); });
    }
    if (const cordon_events events = instance.events(); events.fire != nullptr) {
        exam.rule("its events are sound, and each happens once",
                  [&] { check_events(exam, instance, events); });
    }
}

} // namespace cordon::verify
