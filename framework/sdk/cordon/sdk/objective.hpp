// Objectives: one number for a finished run, of which less is better.
//
//     double loss(auto p, auto s) const;
//
// `p` holds the parameters. `s` holds the signals, which here are metrics such as "max(I)".
#pragma once

#include <cordon/sdk/component.hpp>

namespace cordon::detail {

template <class Plugin>
concept Objective = requires(const Plugin& objective, const Lane& lane) {
    objective.loss(parameters_of<Plugin>(lane), signals_of<Plugin>(lane));
};

template <class Plugin>
struct ObjectiveKind {
    static constexpr std::uint32_t kind = CORDON_KIND_OBJECTIVE;

    template <class Call>
    static auto with(const Lane& lane, Call call)
        -> decltype(call(parameters_of<Plugin>(lane), signals_of<Plugin>(lane))) {
        return call(parameters_of<Plugin>(lane), signals_of<Plugin>(lane));
    }

    static void add_settings(std::vector<cordon_setting>& /*settings*/) {}
    static void declare(const Setup& /*setup*/, Layout& /*layout*/) {}
    static void start(const Plugin& /*objective*/, const Lane& /*lane*/) {}

    static void evaluate(const Plugin& objective, const Batch& batch) {
        batch.each([&](const Lane& lane) {
            lane.out[0] = with(lane, [&](auto p, auto s) { return objective.loss(p, s); });
        });
    }
};

template <Objective Plugin>
class Adapter<Plugin> : public Component<Plugin, ObjectiveKind<Plugin>> {
    using Component<Plugin, ObjectiveKind<Plugin>>::Component;
};

} // namespace cordon::detail
