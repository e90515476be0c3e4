// A plugin with its settings from a scenario, checked against its descriptor.
#pragma once

#include "document/node.hpp"
#include "plugin/registry.hpp"
#include "plugin/scenario_values.hpp"

#include <cordon/abi/value.h>

#include <deque>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace cordon {

/// Cheap to copy, and safe to share between threads. The registry must outlive it.
class Block {
public:
    /// Whether a number may be written as an expression. Only `computed` then gives its value.
    enum class Formulas : std::uint8_t { refused, allowed };

    /// Reads `{plugin: ID, SETTING: VALUE, ...}`, or a bare id. `path` is its place in the
    /// scenario. Throws InputError.
    Block(const Registry& registry, const Node& node, std::string path,
          std::initializer_list<PluginKind> kinds, const Calendar& calendar,
          Formulas formulas = Formulas::refused);

    /// The same block, with a value for each number that is written as an expression.
    Block computed(ScenarioValues& values, const Calendar& calendar) const;

    /// The same plugin with other settings, for one label of `each`. `paths` says where a setting
    /// stands in this block, if not under its own name: "level" at "level.north".
    Block with(Node resolved, std::map<std::string, std::string> paths,
               const Calendar& calendar) const;

    /// The host's own keys in a policy's block. Null if absent, or if the plugin has such a
    /// setting. A block with `each` has no `values` until `with` has chosen among them.
    const Node* each() const { return host_key("each"); }
    const Node* every() const { return host_key("every"); }

    const Plugin& plugin() const { return *plugin_; }
    const std::string& path() const { return path_; }
    /// The path in the scenario of a setting, or of a part of one.
    std::string path_of(std::string_view setting) const;
    /// The block as it would be written in full, defaults included.
    const Node& resolved() const { return settings_->resolved; }
    const cordon_value& values() const { return settings_->values.front(); }

    /// Where a setting, or the nearest part above it, was written. `setting` is a dotted path.
    const Location& where(std::string_view setting = {}) const;
    /// Whether the user gave that setting, or a part above it, and so it is no default.
    bool is_written(std::string_view setting) const;

    struct Settings {
        Node resolved;
        std::map<std::string, std::string> paths;
        bool has_formulas = false;
        std::deque<cordon_value> values;
        std::deque<std::string> texts;
        std::deque<std::vector<const cordon_value*>> lists;
    };

private:
    const Node* host_key(const std::string& name) const;

    const Plugin* plugin_;
    std::string path_;
    std::shared_ptr<const Settings> settings_;
};

/// Refuses `value`, written at `where`, if it is outside `range`.
void check_range(const Range& range, double value, const std::string& name, const Location& where);

} // namespace cordon
