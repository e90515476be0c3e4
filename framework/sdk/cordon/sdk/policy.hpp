// Policies: state machines that set a model's controls.
//
//     double control(auto p, auto s, auto m) const;            the level, or cordon::idle
//     double update(auto p, auto s, auto m) const;             changes `m`; returns when to be
//                                                              called again, or cordon::never
//     void indicators(auto p, auto s, auto m, auto g) const;   `update` is also called when one of
//                                                              the `indicator_count` rises above 0
//     void outputs(auto p, auto s, auto m, auto out) const;    with CORDON_OUTPUTS
//     void start(auto p, auto m) const;                        may refuse the parameters
//
// `p` holds the parameters, `s` the signals and the time `s.t`, and `m` the memory. Only `control`
// is needed. It is read after each update, or all the time if `continuous` is true. The SDK adds
// the setting `control`, which names the control to drive.
//
// A policy with several controls lists them in its Layout, and has `controls(const cordon::Batch&)`
// instead. Its other functions may then take a Batch too, and a Lane in `start` and `update`.
#pragma once

#include <cordon/sdk/component.hpp>

namespace cordon {

/// No measure: the model sees the neutral value of its control.
inline constexpr double idle = -infinity;

namespace detail {

template <class Plugin>
auto memory_of(const Lane& lane) {
    if constexpr (requires { typename Plugin::Memory; }) {
        return named<typename Plugin::Memory>(lane.memory);
    } else {
        return lane.memory;
    }
}

template <class Plugin>
concept SingleControl = requires(const Plugin& policy, const Lane& lane) {
    policy.control(parameters_of<Plugin>(lane), signals_of<Plugin>(lane), memory_of<Plugin>(lane));
};

template <class Plugin>
concept ManyControls =
    requires(const Plugin& policy, const Batch& batch) { policy.controls(batch); };

template <class Plugin>
struct PolicyKind {
    static constexpr std::uint32_t kind = CORDON_KIND_POLICY;

    template <class Call>
    static auto with(const Lane& lane, Call call)
        -> decltype(call(parameters_of<Plugin>(lane), signals_of<Plugin>(lane),
                         memory_of<Plugin>(lane))) {
        return call(parameters_of<Plugin>(lane), signals_of<Plugin>(lane), memory_of<Plugin>(lane));
    }

    static void add_settings(std::vector<cordon_setting>& settings) {
        if constexpr (SingleControl<Plugin>) {
            settings.push_back(
                to_abi({"control", Type::text, "mitigation", "The model's control to drive"}));
        }
    }

    static void declare(const Setup& setup, Layout& layout) {
        if constexpr (SingleControl<Plugin>) {
            layout.controls.push_back({setup["control"].text()});
        }
        if constexpr (requires { typename Plugin::Memory; }) {
            layout.memory_count = Plugin::Memory::declared_rows.size();
        }
        if constexpr (requires { Plugin::indicator_count; }) {
            layout.indicator_count = Plugin::indicator_count;
        }
        if constexpr (requires { Plugin::continuous; }) {
            layout.continuous = Plugin::continuous;
        }
    }

    static void start(const Plugin& policy, const Lane& lane) {
        if constexpr (requires {
                          policy.start(parameters_of<Plugin>(lane), memory_of<Plugin>(lane));
                      }) {
            policy.start(parameters_of<Plugin>(lane), memory_of<Plugin>(lane));
        } else {
            static_assert(
                !NamesStart<Plugin>,
                "start would never be called: write it as void start(auto p, auto m) const.");
        }
    }

    static void evaluate(const Plugin& policy, const Batch& batch) {
        if constexpr (SingleControl<Plugin>) {
            batch.each([&](const Lane& lane) {
                lane.out[0] = with(lane, [&](auto... views) { return policy.control(views...); });
            });
        } else {
            policy.controls(batch);
        }
    }
};

template <class Plugin>
    requires SingleControl<Plugin> || ManyControls<Plugin>
class Adapter<Plugin> : public Component<Plugin, PolicyKind<Plugin>> {
    using Component<Plugin, PolicyKind<Plugin>>::Component;
};

} // namespace detail
} // namespace cordon
