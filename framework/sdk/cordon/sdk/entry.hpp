// CORDON_PLUGIN, which exports a struct as a plugin.
#pragma once

#include <cordon/abi/plugin.h>
#include <cordon/sdk/about.hpp>
#include <cordon/sdk/host_limits.hpp>
#include <cordon/sdk/setup.hpp>

#include <memory>
#include <vector>

namespace cordon::detail {

/// Each kind's header specialises this for the structs of that kind, with `kind`, `settings()`, a
/// constructor from a Setup, and `expose(cordon_instance&)`.
template <class Plugin>
class Adapter {
    static_assert(
        sizeof(Plugin) == 0,
        "A plugin needs one const member function out of flows, derivatives or next_day (a model), "
        "control (a policy), loss (an objective), estimate or analyze, with the "
        "arguments that its header in <cordon/sdk/> shows; and that header included.");
};

/// The struct that is exported for a plugin: itself, unless the SDK writes some functions for it.
template <class Plugin>
struct Completed {
    using Type = Plugin;
};

template <class Plugin>
void append_own_settings(std::vector<cordon_setting>& settings) {
    if constexpr (requires { Plugin::settings; }) {
        for (const Setting& setting : Plugin::settings) {
            settings.push_back(to_abi(setting));
        }
    }
}

template <class Plugin>
cordon_status create(const cordon_host* host, const cordon_value* settings,
                     cordon_instance* instance) noexcept {
    return guarded(*host, [&] {
        host_limits = host_extension<cordon_limits>(host, CORDON_EXTENSION_LIMITS);
        auto adapter = std::make_unique<Adapter<Plugin>>(Setup(*host, *settings));
        adapter->expose(*instance);
        instance->destroy = [](void* self) { delete static_cast<Adapter<Plugin>*>(self); };
        instance->self = adapter.release();
    });
}

template <class Plugin>
const cordon_plugin* describe() {
    static const std::vector<cordon_setting> settings = Adapter<Plugin>::settings();
    static const cordon_plugin plugin{
        CORDON_ABI_VERSION, sizeof(cordon_plugin), Adapter<Plugin>::kind, 0,
        Plugin::about.id,   Plugin::about.version, Plugin::about.summary, Plugin::about.citation,
        settings.data(),    settings.size(),       &create<Plugin>,       nullptr};
    return &plugin;
}

} // namespace cordon::detail

/// Exports `Plugin`. Write it once in a library, outside any namespace.
#define CORDON_PLUGIN(Plugin)                                                                      \
    CORDON_EXPORT const cordon_plugin* cordon_entry(void) {                                        \
        return cordon::detail::describe<cordon::detail::Completed<Plugin>::Type>();                \
    }
