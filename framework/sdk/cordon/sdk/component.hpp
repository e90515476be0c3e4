// What dynamic models, policies and objectives share on their way to the ABI.
#pragma once

#include <cordon/abi/diagnosis.h>
#include <cordon/sdk/declare.hpp>
#include <cordon/sdk/entry.hpp>
#include <cordon/sdk/flow_table.hpp>
#include <cordon/sdk/math.hpp>

#include <algorithm>
#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace cordon {

/// The time of an update that is not coming.
inline constexpr double never = infinity;

namespace detail {

// The arguments of a plugin's functions: its named views where it declares them, else bare rows.

template <class Plugin>
auto parameters_of(const Lane& lane) {
    if constexpr (requires { typename Plugin::Parameters; }) {
        return named<typename Plugin::Parameters>(lane.parameters);
    } else {
        return lane.parameters;
    }
}

struct Mitigation : Rows<const double> {
    const double& mitigation;
};

template <class Plugin>
auto controls_of(const Lane& lane) {
    if constexpr (requires { typename Plugin::Controls; }) {
        return named<typename Plugin::Controls>(lane.inputs);
    } else {
        return Mitigation{lane.inputs, lane.inputs[0]};
    }
}

template <class Plugin>
auto signals_of(const Lane& lane) {
    if constexpr (requires { typename Plugin::Signals; }) {
        return named<typename Plugin::Signals>(Now{lane.inputs, lane.t});
    } else {
        return Now{lane.inputs, lane.t};
    }
}

template <class Plugin>
auto outputs_of(const Lane& lane) {
    if constexpr (requires { typename Plugin::Outputs; }) {
        return named<typename Plugin::Outputs>(lane.out);
    } else {
        return lane.out;
    }
}

template <class List>
void declare_quantities(const List& quantities, std::vector<Variable>& variables) {
    for (const Quantity& row : quantities) {
        variables.push_back({row.name, row.title, row.unit, row.flags, row.reference});
    }
}

template <class Plugin>
Layout declared_layout(const Setup& setup) {
    Layout layout;
    if constexpr (requires { typename Plugin::Parameters; }) {
        for (const Parameter& row : Plugin::Parameters::declared_rows) {
            layout.add_parameter(setup[row.name], row.domain, row.help, row.unit);
        }
    }
    if constexpr (requires { typename Plugin::Signals; }) {
        for (const Signal& row : Plugin::Signals::declared_rows) {
            layout.signals.push_back({row.name, row.help, {}, 0, setup[row.name].text()});
        }
    }
    if constexpr (requires { typename Plugin::Outputs; }) {
        declare_quantities(Plugin::Outputs::declared_rows, layout.outputs);
    }
    if constexpr (requires { Plugin::metrics; }) {
        for (const Metric& row : Plugin::metrics) {
            layout.metrics.push_back({row.name, row.title, row.unit, 0, row.expression});
        }
    }
    return layout;
}

/// A name is ambiguous in `NameProbe<Plugin>` if the plugin has a member of that name, whatever it
/// is. That finds an optional function whose signature is wrong, which would else be passed over.
struct OptionalNames {
    int start;
    int update;
};
template <class Plugin>
struct NameProbe : Plugin, OptionalNames {};
template <class Plugin>
concept NamesStart = !std::is_final_v<Plugin> && !requires { &NameProbe<Plugin>::start; };
template <class Plugin>
concept NamesUpdate = !std::is_final_v<Plugin> && !requires { &NameProbe<Plugin>::update; };

template <class Plugin>
concept TakesLayout =
    !std::is_aggregate_v<Plugin> && std::is_constructible_v<Plugin, const Setup&, Layout&>;
template <class Plugin>
concept TakesSetupAlone = !std::is_aggregate_v<Plugin> && !TakesLayout<Plugin> &&
                          std::is_constructible_v<Plugin, const Setup&>;

template <class Plugin>
concept Explains = requires(const Plugin& model, const Lane& lane) {
    std::string(model.explain(lane, std::uint32_t{}, std::size_t{}));
};
/// The host keeps pointers into the list, so it must be the model's own and no copy.
template <class Plugin>
concept ListsUnreadNames = requires(const Plugin& model) {
    { model.unread_names() } -> std::same_as<const std::vector<std::string>&>;
};

/// `Kind` knows one kind's signatures. It gives `kind`, `add_settings`, `declare`, `start`,
/// `evaluate`, and `with(lane, f)`, which calls `f` with the leading arguments of that kind.
/// For a plugin with flows it gives `flow_table` and `rates`, and for one with events `fire`.
template <class Plugin, class Kind>
class Component {
public:
    static constexpr std::uint32_t kind = Kind::kind;

    static std::vector<cordon_setting> settings() {
        std::vector<cordon_setting> settings;
        if constexpr (requires { typename Plugin::Parameters; }) {
            for (const Parameter& row : Plugin::Parameters::declared_rows) {
                const Type type = row.domain.flags == any_day.flags ? Type::day : Type::number;
                settings.push_back(
                    to_abi({row.name, type, row.fallback, row.help, row.domain.range, row.unit}));
            }
        }
        append_own_settings<Plugin>(settings);
        if constexpr (requires { typename Plugin::Signals; }) {
            for (const Signal& row : Plugin::Signals::declared_rows) {
                settings.push_back(to_abi({row.name, Type::expression, row.fallback, row.help}));
            }
        }
        Kind::add_settings(settings);
        return settings;
    }

    explicit Component(const Setup& setup)
        : host_(setup.host()), layout_(declared_layout<Plugin>(setup)),
          plugin_(construct(setup, layout_)), view_(layout_), shapes_(layout_.shapes) {}

    void expose(cordon_instance& instance) const {
        static_assert(has_update() || !NamesUpdate<Plugin>,
                      "update would never be called: it must be const, and take the arguments that "
                      "its header in <cordon/sdk/> shows.");
        instance.layout = view_.get();
        instance.start = &start;
        instance.evaluate = &evaluate;
        if constexpr (has_update()) {
            instance.update = &update;
        }
        if constexpr (requires { plugin_.outputs(std::declval<Batch>()); } ||
                      accepts<CallOutputs>) {
            instance.outputs = &outputs;
        }
        if constexpr (requires { plugin_.indicators(std::declval<Batch>()); } ||
                      accepts<CallIndicators>) {
            instance.indicators = &indicators;
        }
        instance.extension = &extension;
    }

private:
    // Each is callable only if the plugin has that function for one run.
    struct CallOutputs {
        const Plugin& plugin;
        const Lane& lane;
        template <class Own = Plugin>
        auto operator()(auto... views) const
            -> decltype(std::declval<const Own&>().outputs(views..., outputs_of<Own>(lane))) {
            plugin.outputs(views..., outputs_of<Plugin>(lane));
        }
    };
    struct CallIndicators {
        const Plugin& plugin;
        const Lane& lane;
        template <class Own = Plugin>
        auto operator()(auto... views) const
            -> decltype(std::declval<const Own&>().indicators(views..., lane.out)) {
            plugin.indicators(views..., lane.out);
        }
    };
    struct CallUpdate {
        const Plugin& plugin;
        template <class Own = Plugin>
        auto operator()(auto... views) const
            -> decltype(std::declval<const Own&>().update(views...)) {
            return plugin.update(views...);
        }
    };

    template <class Call>
    static constexpr bool accepts =
        requires(const Lane& lane, Call call) { Kind::with(lane, call); };

    static constexpr bool has_update() {
        return accepts<CallUpdate> || requires(const Plugin& p, const Lane& l) { p.update(l); };
    }

    static Plugin construct(const Setup& setup, Layout& layout) {
        Kind::declare(setup, layout);
        if constexpr (TakesLayout<Plugin>) {
            return Plugin(setup, layout);
        } else if constexpr (TakesSetupAlone<Plugin>) {
            return Plugin(setup);
        } else if constexpr (std::is_aggregate_v<Plugin>) {
            return Plugin{};
        } else {
            return Plugin();
        }
    }

    static const Component& of(void* self) { return *static_cast<const Adapter<Plugin>*>(self); }

    static const void* extension(void* self, const char* name) noexcept {
        const std::string_view id = name;
        const Component& component = of(self);
        if constexpr (Explains<Plugin> || ListsUnreadNames<Plugin>) {
            static constexpr cordon_diagnosis diagnosis{sizeof(cordon_diagnosis), 0, &explain,
                                                        &unread_name};
            if (id == CORDON_EXTENSION_DIAGNOSIS) {
                return &diagnosis;
            }
        }
        if constexpr (requires { Kind::has_events(component.plugin_); }) {
            static constexpr cordon_events events{sizeof(cordon_events), 0, &fire};
            if (id == CORDON_EXTENSION_EVENTS && Kind::has_events(component.plugin_)) {
                return &events;
            }
        }
        if constexpr (requires { Kind::flow_table(component.plugin_); }) {
            if (id == CORDON_EXTENSION_FLOWS) {
                // A model that has no flows with these settings throws, which logs why.
                guarded(component.host_, [&] {
                    if (!component.flows_) {
                        component.flows_.emplace(Kind::flow_table(component.plugin_),
                                                 component.layout_, &rates);
                    }
                });
                return component.flows_ ? component.flows_->get() : nullptr;
            }
        }
        return id == CORDON_EXTENSION_SHAPES ? component.shapes_.get() : nullptr;
    }

    /// Runs `work(plugin, batch)` with the widest instructions allowed.
    template <class Work>
    static cordon_status across(void* self, const cordon_batch* from, double* out, Work work) {
        const Component& component = of(self);
        return guarded(component.host_, [&] {
            with_instructions(component.host_.instruction_set, [&component, from, out, work] {
                // A copy that no store can alias stays in registers.
                const Batch batch{*from, out};
                work(component.plugin_, batch);
            });
        });
    }

    static cordon_status evaluate(void* self, const cordon_batch* from, double* out) noexcept {
        return across(self, from, out, [](const Plugin& plugin, const Batch& batch) {
            Kind::evaluate(plugin, batch);
        });
    }

    static cordon_status rates(void* self, const cordon_batch* from, double* out) noexcept {
        return across(self, from, out,
                      [](const Plugin& plugin, const Batch& batch) { Kind::rates(plugin, batch); });
    }

    static cordon_status outputs(void* self, const cordon_batch* from, double* out) noexcept {
        return across(self, from, out, [](const Plugin& plugin, const Batch& batch) {
            if constexpr (accepts<CallOutputs>) {
                batch.each([&](const Lane& lane) { Kind::with(lane, CallOutputs{plugin, lane}); });
            } else {
                plugin.outputs(batch);
            }
        });
    }

    static cordon_status indicators(void* self, const cordon_batch* from, double* out) noexcept {
        return across(self, from, out, [](const Plugin& plugin, const Batch& batch) {
            if constexpr (accepts<CallIndicators>) {
                batch.each(
                    [&](const Lane& lane) { Kind::with(lane, CallIndicators{plugin, lane}); });
            } else {
                plugin.indicators(batch);
            }
        });
    }

    static cordon_status start(void* self, const cordon_batch* from, std::size_t index,
                               double* states) noexcept {
        const Component& component = of(self);
        return guarded(component.host_, [&] {
            const Lane lane = Batch{*from, states}.lane(index);
            if constexpr (requires { component.plugin_.start(lane); }) {
                component.plugin_.start(lane);
            } else {
                Kind::start(component.plugin_, lane);
            }
        });
    }

    static cordon_status update(void* self, const cordon_batch* from, std::size_t index,
                                double* next_time) noexcept {
        const Component& component = of(self);
        return guarded(component.host_, [&] {
            const Lane lane = Batch{*from, from->memory}.lane(index);
            if constexpr (accepts<CallUpdate>) {
                *next_time = Kind::with(lane, CallUpdate{component.plugin_});
            } else {
                *next_time = component.plugin_.update(lane);
            }
        });
    }

    static cordon_status fire(void* self, const cordon_batch* from, std::size_t index,
                              const cordon_event_sink* sink, const char** name) noexcept {
        const Component& component = of(self);
        return guarded(component.host_, [&] {
            const Lane lane = Batch{*from, from->memory}.lane(index);
            *name = Kind::fire(component.plugin_, lane, EventSink(*sink));
        });
    }

    static const char* explain(void* self, const cordon_batch* from, std::size_t index,
                               std::uint32_t symptom, std::size_t row) noexcept {
        if constexpr (Explains<Plugin>) {
            const Component& component = of(self);
            const cordon_status status = guarded(component.host_, [&] {
                const Lane lane = Batch{*from, from->memory}.lane(index);
                component.explanation_ = component.plugin_.explain(lane, symptom, row);
            });
            return status == CORDON_OK ? component.explanation_.c_str() : nullptr;
        }
        return nullptr;
    }

    static const char* unread_name(void* self, std::size_t index) noexcept {
        if constexpr (ListsUnreadNames<Plugin>) {
            const std::vector<std::string>& names = of(self).plugin_.unread_names();
            return index < names.size() ? names[index].c_str() : nullptr;
        }
        return nullptr;
    }

    const cordon_host& host_;
    Layout layout_;
    Plugin plugin_;
    LayoutView view_;
    ShapesView shapes_;
    mutable std::optional<FlowsView> flows_; ///< Made when the host first asks.
    mutable std::string explanation_;
};

} // namespace detail
} // namespace cordon
