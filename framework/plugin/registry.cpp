#include "plugin/registry.hpp"

#include "core/checksum.hpp"
#include "core/text.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <set>
#include <tuple>

namespace cordon {
namespace fs = std::filesystem;
namespace {

std::set<fs::path> libraries_in(const fs::path& place) {
    std::error_code error;
    if (fs::is_regular_file(place, error)) {
        return {place};
    }
    std::set<fs::path> files;
    for (const fs::directory_entry& entry : fs::directory_iterator(place, error)) {
        if (entry.path().extension() == ".so") {
            files.insert(entry.path());
        }
    }
    return files;
}

std::vector<fs::path> new_libraries_in(std::span<const fs::path> places, std::set<fs::path>& seen) {
    std::vector<fs::path> files;
    for (const fs::path& place : places) {
        for (const fs::path& file : libraries_in(place)) {
            if (std::error_code ignored; seen.insert(fs::weakly_canonical(file, ignored)).second) {
                files.push_back(file);
            }
        }
    }
    return files;
}

std::string with_article(PluginKind kind) {
    const bool vowel = kind == PluginKind::objective || kind == PluginKind::analysis;
    return fmt::format("{} {}", vowel ? "an" : "a", kind_name(kind));
}

/// Whether it is an objective that has nothing but the user's own expression.
bool takes_any_expression(const Plugin& plugin) {
    return plugin.kind == PluginKind::objective && !plugin.settings.empty() &&
           std::ranges::all_of(plugin.settings, [](const SettingInfo& setting) {
               return setting.type == Type::expression && !setting.fallback;
           });
}

InputError clash(const Location& where, const Plugin& first, const Plugin& second) {
    return {where,
            fmt::format("duplicate id: {} is claimed by both {} and {}", in_quotes(first.id),
                        first.file.string(), second.file.string()),
            "Give one of them another id, or take it off the plugin path."};
}

} // namespace

void try_loading(const fs::path& library) {
    // What a library prints as it loads is shown once, when the parent loads it.
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    try {
        load_plugin(library);
    } catch (const InputError&) {
        return; // The parent will meet it too, and report it.
    }
}

Probe probe_through(Isolate isolate) {
    return [isolate = std::move(isolate)](const fs::path& library) {
        return isolate(seconds_to_load, [&](const Tell&) { try_loading(library); }).accident;
    };
}

Registry::Registry(std::span<const fs::path> places, const Probe& probe) {
    std::set<fs::path> seen;
    const auto first = places.first(std::min<std::size_t>(1, places.size()));
    const std::vector<fs::path> shipped = new_libraries_in(first, seen);
    for (const fs::path& file : shipped) {
        add(file, true);
    }
    for (const fs::path& file : new_libraries_in(places.subspan(first.size()), seen)) {
        if (const std::string accident = probe ? probe(file) : ""; !accident.empty()) {
            problems_.emplace_back(Location::in_file(file.string()),
                                   "the library " + accident + " as it was loaded",
                                   "Rebuild it, or take it off the plugin path.");
        } else {
            add(file, false);
        }
    }
    std::ranges::copy_if(places.subspan(first.size()), std::back_inserter(empty_places_),
                         [](const fs::path& place) { return libraries_in(place).empty(); });
    std::ranges::stable_sort(plugins_, {}, [](const Plugin& p) { return std::tie(p.kind, p.id); });
}

void Registry::add(const fs::path& file, bool shipped) {
    try {
        Plugin plugin = load_plugin(file);
        plugin.shipped = shipped;
        plugin.sha256 = shipped ? "" : file_sha256(file);
        // A release that adds a plugin must not take its id from a user who has it already.
        plugin.replaces_shipped = !shipped && std::erase_if(plugins_, [&](const Plugin& other) {
                                                  return other.shipped && other.id == plugin.id;
                                              }) > 0;
        if (const auto twin = std::ranges::find(plugins_, plugin.id, &Plugin::id);
            twin != plugins_.end()) {
            problems_.push_back(clash(Location::in_file(file.string()), *twin, plugin));
        }
        plugins_.push_back(std::move(plugin));
    } catch (const InputError& problem) {
        problems_.push_back(problem);
    }
}

const Plugin& Registry::find(const Node& id, std::initializer_list<PluginKind> kinds) const {
    const std::string wanted = lower(id.as_text());
    const auto fits = [&](const Plugin& plugin) {
        return kinds.size() == 0 || std::ranges::count(kinds, plugin.kind) > 0;
    };
    const Plugin* found = nullptr;
    std::vector<std::string> choices;
    for (const Plugin& plugin : plugins_) {
        if (plugin.id == wanted && found != nullptr) {
            throw clash(id.where, *found, plugin);
        }
        found = plugin.id == wanted ? &plugin : found;
        if (fits(plugin)) {
            choices.push_back(plugin.id);
        }
    }
    if (found != nullptr && fits(*found)) {
        return *found;
    }
    if (found != nullptr) {
        id.refuse(fmt::format("{} is {}, not {}", in_quotes(wanted), with_article(found->kind),
                              with_article(*kinds.begin())),
                  found->replaces_shipped
                      ? found->replacement_note() + " To have both, give yours another id."
                      : suggest("", choices));
    }
    std::string remedy = suggest(wanted, choices) + " See: cordon plugins";
    for (const Plugin& plugin : plugins_) {
        if (kinds.size() > 0 && fits(plugin) && takes_any_expression(plugin)) {
            remedy += fmt::format("\nFor an expression, write: {{plugin: {}, {}: EXPRESSION}}",
                                  plugin.id, plugin.settings.front().name);
        }
    }
    remedy += empty_places_.empty() ? "\nA plugin of your own needs --plugin-path DIR." : "";
    for (const fs::path& place : empty_places_) {
        remedy += fmt::format(
            "\nThe folder {} holds no .so file. Name the one into which the plugin was built.",
            in_quotes(place.string()));
    }
    for (const InputError& problem : problems_) {
        remedy += fmt::format("\nIt may be this library, which was skipped:\n{}", problem.what());
    }
    id.refuse("there is no plugin " + in_quotes(id.text), remedy);
}

} // namespace cordon
