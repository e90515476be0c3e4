// A plugin's reference entry, from its descriptor and from an instance at its defaults.
#pragma once

#include "plugin/registry.hpp"

#include <cordon/sdk/layout.hpp>

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

struct Description {
    struct Entry {
        std::string name;
        std::string help;
        std::string facts; ///< Such as the type, range, unit and default.
    };
    struct Section {
        std::string heading;
        std::vector<Entry> entries;
    };

    const Plugin* plugin;
    Layout layout; ///< Empty if the plugin has no instance without settings.
    std::vector<Section> sections;
};

Description describe_plugin(const Registry& registry, const Plugin& plugin);

/// As "Policies".
std::string_view kind_heading(PluginKind kind);
std::string_view type_name(Type type);

std::string to_markdown(std::span<const Description> descriptions);
std::string to_json(const Description& description);
std::string to_json(std::span<const Description> descriptions);

} // namespace cordon
