// A model that is written once, as flows, for every solver. Include <cordon/sdk/model.hpp>.
//
//     void flows(auto p, auto y, auto u, auto flow) const {
//         flow(S, I) = p.beta * (1 - u.mitigation) * y[S] * y[I];   from S to I, so many a day
//         flow.count(cases) = 1;               what each person of the flow above adds to `cases`
//         flow.into(S) = p.births;             from outside the model
//         flow.out_of(I) = p.mu * y[I];        and out of it
//         flow.steady(cost) = u.mitigation;    accrues with no noise of its own; may be negative
//     }
//
// Each call must name the same flows in the same order, so write `c ? rate : 0` and not `if`.
// Where a rate bends as x passes 0, as in max(0, x) or abs(x), write `flow.corner(x)` for x. The
// solver then ends a step there, since one that spans a corner loses accuracy without showing it.
//
// Optional constants:
//
//     static constexpr bool reads_time = true;   allows `y.t` in `flows`, which slows exact runs
//     static constexpr bool in_shares = true;    the states are shares, and not numbers of people
//
// `in_shares` is the default if the first state's unit starts with "share". Such a model gets the
// setting `population`, unless it has its own.
#pragma once

#include <cordon/sdk/completion.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cordon::detail {

/// The argument `flow`. It hands each flow to a sink, which decides what one call of `flows` gives.
/// Once all is inlined, the compiler drops whatever that sink does not use.
template <class Sink>
class FlowArgument {
    using Kind = FlowTable::Kind;
    static constexpr std::size_t outside = FlowTable::outside;

public:
    struct [[nodiscard("assign the flow its rate")]] Rate {
        Sink& sink;
        Kind kind;
        std::size_t from;
        std::size_t to;

        CORDON_INLINE Rate& operator=(double rate) {
            sink.flow(kind, from, to, rate);
            return *this;
        }
    };

    explicit FlowArgument(Sink& sink) : sink_(&sink) {}

    Rate operator()(std::size_t from, std::size_t to) const {
        return {*sink_, Kind::people, from, to};
    }
    Rate into(std::size_t state) const { return (*this)(outside, state); }
    Rate out_of(std::size_t state) const { return (*this)(state, outside); }
    Rate count(std::size_t state) const { return {*sink_, Kind::counter, outside, state}; }
    Rate steady(std::size_t state) const { return {*sink_, Kind::steady, outside, state}; }
    CORDON_INLINE double corner(double value) const {
        sink_->corner(value);
        return value;
    }

private:
    Sink* sink_;
};

/// A sink that ignores all. The others replace what they need.
struct FlowSink {
    static void flow(FlowTable::Kind /*kind*/, std::size_t /*from*/, std::size_t /*to*/,
                     double /*rate*/) {}
    static void corner(double /*value*/) {}
};

/// Adds the flows up into derivatives.
template <class Totals>
struct NetFlows : FlowSink {
    Totals totals;
    double moved = 0; ///< By the latest flow of people.

    CORDON_INLINE void flow(FlowTable::Kind kind, std::size_t from, std::size_t to, double rate) {
        moved = kind == FlowTable::Kind::people ? rate : moved;
        const double amount = kind == FlowTable::Kind::counter ? rate * moved : rate;
        if (from != FlowTable::outside) {
            totals[from] -= amount;
        }
        if (to != FlowTable::outside) {
            totals[to] += amount;
        }
    }
};

/// Writes a row for each flow.
struct FlowRates : FlowSink {
    Rows<double> out;
    std::size_t next = 0;

    CORDON_INLINE void flow(FlowTable::Kind /*kind*/, std::size_t /*from*/, std::size_t /*to*/,
                            double rate) {
        out[next++] = rate;
    }
};

/// Calls `visit(index, value)` for each corner.
template <class Visit>
struct CornerValues : FlowSink {
    Visit visit;
    std::size_t next = 0;

    CORDON_INLINE void corner(double value) { visit(next++, value); }
};

/// A hash of which flows and corners a call names. For a sound model it is a constant.
struct FlowSignature {
    std::uint64_t hash = 0;

    CORDON_INLINE void flow(FlowTable::Kind kind, std::size_t from, std::size_t to,
                            double /*rate*/) {
        add(static_cast<std::uint64_t>(kind));
        add(from);
        add(to);
    }
    CORDON_INLINE void corner(double /*value*/) { add(0); }
    /// With the 64-bit prime of the FNV hash.
    CORDON_INLINE void add(std::uint64_t part) { hash = (hash + part + 1) * 0x100000001b3U; }
};

/// Lists the flows, and counts the corners.
struct FlowList {
    const std::vector<Variable>& states;
    std::vector<FlowTable::Flow> flows{};
    std::size_t corners = 0;
    std::size_t latest = FlowTable::outside; ///< The latest flow of people.

    void flow(FlowTable::Kind kind, std::size_t from, std::size_t to, double /*rate*/) {
        const bool counts = kind == FlowTable::Kind::counter;
        if (counts && latest == FlowTable::outside) {
            throw std::logic_error("flow.count(" + name_of(to) +
                                   ") must follow the flow that it counts");
        }
        latest = kind == FlowTable::Kind::people ? flows.size() : latest;
        flows.push_back({(from == FlowTable::outside ? "" : name_of(from) + ' ') + "->" +
                             (to == FlowTable::outside ? "" : ' ' + name_of(to)),
                         from, to, kind, counts ? latest : FlowTable::outside});
    }
    void corner(double /*value*/) { ++corners; }

    const std::string& name_of(std::size_t row) const {
        if (row >= states.size()) {
            throw std::logic_error("a flow names row " + std::to_string(row) +
                                   ", which is no state");
        }
        return states[row].name;
    }
};

/// The states of a model whose flows do not read the time. The exact method relies on that.
template <class Plugin>
struct TimelessStates : Rows<const double> {
    struct Time {
        // NOLINTNEXTLINE(google-explicit-constructor): any use as a number must come here.
        operator double() const {
            static_assert(sizeof(Plugin) == 0, "To read y.t in flows, add to the model: static "
                                               "constexpr bool reads_time = true;");
            return 0;
        }
    };
    Time t;
};

template <class Plugin>
inline constexpr bool flows_read_time = requires { requires Plugin::reads_time; };

template <class Plugin>
constexpr bool is_in_shares() {
    if constexpr (requires { Plugin::in_shares; }) {
        return Plugin::in_shares;
    } else if constexpr (requires { typename Plugin::States; }) {
        return std::string_view(Plugin::States::declared_rows.front().unit).starts_with("share");
    }
    return false;
}

inline constexpr Setting population_setting{
    "population", Type::number, optional, "People in all, which only a stochastic run needs",
    positive,     "people"};

template <class Plugin>
auto states_for_flows(const Lane& lane) {
    if constexpr (flows_read_time<Plugin>) {
        return Now{lane.states, lane.t};
    } else {
        return TimelessStates<Plugin>{lane.states, {}};
    }
}

template <class Plugin>
concept HasFlows = requires(const Plugin& model, const Lane& lane, FlowArgument<FlowList> flow) {
    model.flows(parameters_of<Plugin>(lane), states_for_flows<Plugin>(lane),
                controls_of<Plugin>(lane), flow);
};

/// The model with all that follows from its `flows`.
template <class Plugin>
class WithFlows : public Constructed<Plugin> {
public:
    static constexpr bool takes_population = is_in_shares<Plugin>();

    WithFlows(const Setup& setup, Layout& layout) : Constructed<Plugin>(setup, layout) {
        list_flows(setup, layout);
    }

    CORDON_INLINE void derivatives(const Batch& batch) const {
        if constexpr (requires { typename Plugin::States; }) {
            constexpr std::size_t declared = Plugin::States::declared_rows.size();
            if (!TakesLayout<Plugin> || state_count_ == declared) {
                return add_in_registers(batch, std::make_index_sequence<declared>());
            }
        }
        if constexpr (TakesLayout<Plugin>) {
            std::fill_n(batch.out, state_count_ * batch.lanes, 0.0);
            batch.each(
                [&](const Lane& lane) { visit(lane, NetFlows<Rows<double>>{{}, lane.out}); });
        }
    }

    FlowTable flow_table() const { return table_; }

    CORDON_INLINE void rates(const Batch& batch) const {
        check_signatures(batch);
        batch.each([&](const Lane& lane) { visit(lane, FlowRates{{}, lane.out}); });
    }

protected:
    template <class Sink>
    CORDON_INLINE Sink visit(const Lane& lane, Sink sink) const {
        Plugin::flows(parameters_of<Plugin>(lane), states_for_flows<Plugin>(lane),
                      controls_of<Plugin>(lane), FlowArgument<Sink>(sink));
        return sink;
    }

    /// Other flows than were listed would go to the wrong rows, or past the last.
    CORDON_INLINE void check_signatures(const Batch& batch) const {
        std::uint64_t difference = 0;
        batch.each([&](const Lane& lane) { difference |= signature_difference(lane); });
        require_same(difference);
    }
    CORDON_INLINE std::uint64_t signature_difference(const Lane& lane) const {
        return visit(lane, FlowSignature{}).hash ^ signature_;
    }
    static void require_same(std::uint64_t difference) {
        if (difference != 0) {
            throw std::logic_error("its function \"flows\" names other flows from call to call. In "
                                   "place of \"if\", write: flow(A, B) = condition ? rate : 0");
        }
    }

    std::size_t corner_count() const { return corners_; }

private:
    /// Adding to -0 changes no number, so the compiler leaves those additions out.
    template <std::size_t... Row>
    CORDON_INLINE void add_in_registers(const Batch& batch,
                                        std::index_sequence<Row...> /*rows*/) const {
        using Totals = std::array<double, sizeof...(Row)>;
        batch.each([&](const Lane& lane) {
            const auto net = visit(lane, NetFlows<Totals>{{}, {(static_cast<void>(Row), -0.0)...}});
            ((lane.out[Row] = net.totals[Row]), ...);
        });
    }

    void list_flows(const Setup& setup, Layout& layout) {
        const TrialLane trial(layout);
        const Lane lane = trial.lane();
        FlowList list = visit(lane, FlowList{layout.states});
        table_ = {std::move(list.flows), flows_read_time<Plugin>, is_in_shares<Plugin>()};
        corners_ = list.corners;
        signature_ = visit(lane, FlowSignature{}).hash;
        state_count_ = layout.states.size();
        if (table_.shares) {
            find_population(setup, layout);
        }
    }

    /// It is a parameter only where it is given, lest it hide a scenario's own of that name.
    void find_population(const Setup& setup, Layout& layout) {
        const Setting& usual = population_setting;
        const auto own = std::ranges::find(layout.parameters, usual.name, &Variable::name);
        if (own != layout.parameters.end()) {
            table_.population = static_cast<std::size_t>(own - layout.parameters.begin());
        } else if (const Value given = setup[usual.name]; given.given()) {
            table_.population = layout.add_parameter(given, usual.range, "Population", usual.unit);
        }
    }

    FlowTable table_;
    std::uint64_t signature_ = 0;
    std::size_t corners_ = 0;
    std::size_t state_count_ = 0;
};

/// The same with an indicator for each corner. Its memory holds the side that a run is on.
template <class Plugin>
class WithCorners : public WithFlows<Plugin> {
public:
    WithCorners(const Setup& setup, Layout& layout)
        : WithFlows<Plugin>(setup, layout), first_side_(layout.memory_count) {
        layout.memory_count += this->corner_count();
        layout.indicator_count = this->corner_count();
    }

    CORDON_INLINE void indicators(const Batch& batch) const {
        this->check_signatures(batch);
        batch.each([&, first = first_side_](const Lane& lane) {
            for_corners(lane, [&](std::size_t index, double value) {
                lane.out[index] = lane.memory[first + index] != 0 ? -value : value;
            });
        });
    }

    double update(const Lane& lane) const {
        this->require_same(this->signature_difference(lane));
        for_corners(lane, [&](std::size_t index, double value) {
            lane.memory[first_side_ + index] = value > 0 ? 1 : 0;
        });
        return never;
    }

private:
    template <class Visit>
    CORDON_INLINE void for_corners(const Lane& lane, Visit visitor) const {
        this->visit(lane, CornerValues<Visit>{{}, visitor});
    }

    std::size_t first_side_;
};

/// For a model that has its own `update`, and so its own indicators.
template <class Plugin>
class WithoutCorners : public WithFlows<Plugin> {
public:
    WithoutCorners(const Setup& setup, Layout& layout) : WithFlows<Plugin>(setup, layout) {
        if (this->corner_count() > 0) {
            throw std::logic_error("a model with its own \"update\" cannot use flow.corner. Give "
                                   "the corner an indicator among the others");
        }
    }
};

} // namespace cordon::detail
