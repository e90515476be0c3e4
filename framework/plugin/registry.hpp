// The plugins that a scenario may name.
#pragma once

#include "core/error.hpp"
#include "document/node.hpp"
#include "plugin/isolation.hpp"
#include "plugin/plugin.hpp"

#include <filesystem>
#include <initializer_list>
#include <span>
#include <vector>

namespace cordon {

/// Calls `try_loading` in another process. Returns the accident that befell it, or nothing.
using Probe = std::function<std::string(const std::filesystem::path& library)>;
Probe probe_through(Isolate isolate);

/// Loads a library and unloads it, with this process's output silenced for good.
void try_loading(const std::filesystem::path& library);
/// A library that takes longer is taken to hang.
inline constexpr unsigned seconds_to_load = 10;

class Registry {
public:
    /// Loads the libraries that these paths hold or are. One that cannot be used is a problem only
    /// to those who ask for it. The first path has those that ship. A library from another path
    /// is first tried through `probe`, if given, and wins over a shipped one of the same id.
    explicit Registry(std::span<const std::filesystem::path> places, const Probe& probe = {});

    /// By kind, then by id.
    const std::vector<Plugin>& plugins() const { return plugins_; }
    const std::vector<InputError>& problems() const { return problems_; }

    /// The plugin that `id` names, which must be of one of `kinds` if any are given.
    const Plugin& find(const Node& id, std::initializer_list<PluginKind> kinds = {}) const;

private:
    void add(const std::filesystem::path& file, bool shipped);

    std::vector<Plugin> plugins_;
    std::vector<InputError> problems_;
    std::vector<std::filesystem::path> empty_places_;
};

} // namespace cordon
