// Dynamic models. Write each function for one run, on plain doubles; the SDK runs it across lanes.
//
//     void start(auto p, auto y) const;                        the states on day 0
//     void flows(auto p, auto y, auto u, auto flow) const;     for every solver (flows.hpp), or
//     void derivatives(auto p, auto y, auto u, auto dy) const; for deterministic ones alone, or
//     void next_day(auto p, auto y, auto u, auto next) const;  for a daily model
//     void outputs(auto p, auto y, auto u, auto out) const;    with CORDON_OUTPUTS
//     void events(auto p, auto y, auto u, auto event) const;   optional (events.hpp)
//
// `p` holds the parameters, `y` the states and the time `y.t`, and `u` the controls. They are
// declared with the macros of declare.hpp:
//
//     CORDON_PARAMETERS((r0, 2.5, cordon::non_negative, "Basic reproduction number"));     p.r0
//     CORDON_STATES((S, "Susceptible"), (I, "Infectious"));                                y[S]
//     CORDON_OUTPUTS((admissions, "Admissions", "per day"));                     out.admissions
//     CORDON_CONTROLS((mitigation, "Cut", 0, cordon::share, cordon::Combine::remainder),
//                     (doses, "Doses", 0, cordon::non_negative, cordon::Combine::sum));    u.doses
//
// Without CORDON_CONTROLS there is `u.mitigation` alone. Optional constants are `metrics` and
// `horizon`, the usual length of a run. For rows by age or region, see arrays.hpp.
//
// A model whose rows depend on its settings takes `const cordon::Batch&` instead, and
// `const cordon::Lane&` in `start`. One that switches adds `indicators` and `update`, as a policy.
//
// A model may add either of these, which <cordon/abi/diagnosis.h> describes:
//
//     std::string explain(const cordon::Lane& lane, std::uint32_t symptom, std::size_t row) const;
//     const std::vector<std::string>& unread_names() const;
//
// A model whose rows depend on its settings gives its flows (<cordon/abi/flows.h>) with the first
// two of these, and its events (<cordon/abi/events.h>) with the third:
//
//     cordon::FlowTable flow_table() const;
//     void rates(const cordon::Batch& batch) const;
//     const char* fire(const cordon::Lane& lane, cordon::EventSink sink) const;   its name, or null
//     bool has_events() const;                                                    optional
#pragma once

#include <cordon/sdk/component.hpp>
#include <cordon/sdk/events.hpp>
#include <cordon/sdk/flows.hpp>

namespace cordon::detail {

template <class Plugin>
concept DailyModel = requires(const Plugin& model, const Batch& batch) {
    model.next_day(batch);
} || requires(const Plugin& model, const Lane& lane) {
    model.next_day(parameters_of<Plugin>(lane), Now{}, controls_of<Plugin>(lane), lane.out);
};

template <class Plugin>
concept OdeModel = requires(const Plugin& model, const Batch& batch) {
    model.derivatives(batch);
} || requires(const Plugin& model, const Lane& lane) {
    model.derivatives(parameters_of<Plugin>(lane), Now{}, controls_of<Plugin>(lane), lane.out);
};

template <class Plugin>
struct ModelKind {
    static constexpr std::uint32_t kind = CORDON_KIND_DYNAMIC_MODEL;

    template <class Call>
    static auto with(const Lane& lane, Call call)
        -> decltype(call(parameters_of<Plugin>(lane), Now{}, controls_of<Plugin>(lane))) {
        return call(parameters_of<Plugin>(lane), Now{lane.states, lane.t},
                    controls_of<Plugin>(lane));
    }

    static void add_settings([[maybe_unused]] std::vector<cordon_setting>& settings) {
        if constexpr (requires { requires Plugin::takes_population; }) {
            const auto is_namesake = [](const cordon_setting& own) {
                return std::string_view(own.name) == population_setting.name;
            };
            if (std::ranges::none_of(settings, is_namesake)) {
                settings.push_back(to_abi(population_setting));
            }
        }
    }

    static void declare(const Setup& /*setup*/, Layout& layout) {
        layout.daily = DailyModel<Plugin>;
        if constexpr (requires { typename Plugin::States; }) {
            declare_quantities(Plugin::States::declared_rows, layout.states);
        }
        if constexpr (requires { typename Plugin::Controls; }) {
            for (const Control& row : Plugin::Controls::declared_rows) {
                layout.controls.push_back(
                    control(row.name, row.title, row.neutral, row.range, row.combine));
            }
        } else {
            layout.controls.push_back(mitigation());
        }
        if constexpr (requires { Plugin::horizon; }) {
            layout.horizon = Plugin::horizon;
        }
        if constexpr (requires { Plugin::indicator_count; }) {
            layout.indicator_count = Plugin::indicator_count;
        }
    }

    static void start(const Plugin& model, const Lane& lane) {
        model.start(parameters_of<Plugin>(lane), lane.out);
    }

    template <class Own = Plugin>
    static auto flow_table(const Own& model) -> decltype(FlowTable(model.flow_table())) {
        return model.flow_table();
    }
    static void rates(const Plugin& model, const Batch& batch) { model.rates(batch); }

    template <class Own = Plugin>
        requires requires(const Own& model, const Lane& lane, EventSink sink) {
            model.fire(lane, sink);
        }
    static bool has_events([[maybe_unused]] const Own& model) {
        if constexpr (requires { model.has_events(); }) {
            return model.has_events();
        }
        return true;
    }
    static const char* fire(const Plugin& model, const Lane& lane, EventSink sink) {
        return model.fire(lane, sink);
    }

    static void evaluate(const Plugin& model, const Batch& batch) {
        if constexpr (requires { model.derivatives(batch); }) {
            model.derivatives(batch);
        } else if constexpr (requires { model.next_day(batch); }) {
            model.next_day(batch);
        } else {
            batch.each([&](const Lane& lane) {
                with(lane, [&](auto p, auto y, auto u) {
                    if constexpr (DailyModel<Plugin>) {
                        model.next_day(p, y, u, lane.out);
                    } else {
                        model.derivatives(p, y, u, lane.out);
                    }
                });
            });
        }
    }
};

template <class Plugin>
    requires DailyModel<Plugin> || OdeModel<Plugin>
class Adapter<Plugin> : public Component<Plugin, ModelKind<Plugin>> {
    using Component<Plugin, ModelKind<Plugin>>::Component;
};

template <class Plugin>
concept WrittenAsFlows = !DailyModel<Plugin> && !OdeModel<Plugin> && HasFlows<Plugin>;

template <class Plugin>
    requires WrittenAsFlows<Plugin> || HasEvents<Plugin>
struct Completed<Plugin> {
    using Flowing =
        std::conditional_t<NamesUpdate<Plugin>, WithoutCorners<Plugin>, WithCorners<Plugin>>;
    using Model = std::conditional_t<WrittenAsFlows<Plugin>, Flowing, Plugin>;
    using Type = std::conditional_t<HasEvents<Plugin>, WithEvents<Model>, Model>;
};

template <class Plugin>
class Adapter<WithCorners<Plugin>>
    : public Component<WithCorners<Plugin>, ModelKind<WithCorners<Plugin>>> {
    using Base = Component<WithCorners<Plugin>, ModelKind<WithCorners<Plugin>>>;

public:
    using Base::Base;

    /// A model that turns out to have no corner spares the host these calls.
    void expose(cordon_instance& instance) const {
        Base::expose(instance);
        if (instance.layout->indicator_count == 0) {
            instance.indicators = nullptr;
            instance.update = nullptr;
        }
    }
};

} // namespace cordon::detail
