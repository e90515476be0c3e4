// A loaded plugin, as it describes itself.
#pragma once

#include <cordon/abi/plugin.h>
#include <cordon/sdk/about.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

enum class PluginKind : std::uint8_t {
    dynamic_model = CORDON_KIND_DYNAMIC_MODEL,
    policy = CORDON_KIND_POLICY,
    objective = CORDON_KIND_OBJECTIVE,
    statistical_model = CORDON_KIND_STATISTICAL_MODEL,
    analysis = CORDON_KIND_ANALYSIS,
};

/// As "dynamic model".
std::string_view kind_name(PluginKind kind);

struct SettingInfo {
    std::string name;
    Type type;
    Shape shape;
    std::string help;
    std::string unit;
    bool required;
    std::optional<std::string> fallback; ///< YAML; or, for a single text, the text itself.
    Range range;
    std::vector<std::string> choices;

    bool is_single_text() const {
        return shape == Shape::one && (type == Type::text || type == Type::expression);
    }
};

struct Plugin {
    std::string id;
    PluginKind kind;
    std::string version;
    std::string summary;
    std::string citation;
    std::vector<SettingInfo> settings;
    std::filesystem::path file;
    cordon_plugin functions;       ///< The plugin's own descriptor, at this host's size.
    std::shared_ptr<void> library; ///< Keeps the code loaded.

    std::string sha256{}; ///< Of a user's library as it was loaded; it may be rebuilt later.
    bool shipped = false; ///< Whether it came with this Cordon.
    bool replaces_shipped = false; ///< Whether it is a user's, with the id of one that did.

    /// What a user is told of a plugin that `replaces_shipped`.
    std::string replacement_note() const;
    /// As `policy "lockdown"`.
    std::string label() const;
    /// The plugin's extension of this id, or null.
    const void* extension(const char* extension_id) const;
};

/// Loads a library and checks its descriptor. Throws InputError naming the file and the fault.
Plugin load_plugin(const std::filesystem::path& file);

bool in_range(const Range& range, double value);
/// As "from 0 to 1" or "above 0". Empty if any number will do.
std::string describe(const Range& range);

} // namespace cordon
