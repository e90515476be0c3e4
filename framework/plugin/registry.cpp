#include "plugin/registry.hpp"

#include "core/text.hpp"

#include <fmt/core.h>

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

std::string with_article(PluginKind kind) {
    const bool vowel = kind == PluginKind::objective || kind == PluginKind::analysis;
    return fmt::format("{} {}", vowel ? "an" : "a", kind_name(kind));
}

InputError clash(const Location& where, const Plugin& first, const Plugin& second) {
    return {where,
            fmt::format("duplicate id: {} is claimed by both {} and {}", in_quotes(first.id),
                        first.file.string(), second.file.string()),
            "Give one of them another id, or take it off the plugin path."};
}

} // namespace

Registry::Registry(std::span<const fs::path> places) {
    std::set<fs::path> seen;
    for (const fs::path& place : places) {
        for (const fs::path& file : libraries_in(place)) {
            std::error_code ignored;
            if (seen.insert(fs::weakly_canonical(file, ignored)).second) {
                add(file);
            }
        }
    }
    std::ranges::stable_sort(plugins_, {}, [](const Plugin& p) { return std::tie(p.kind, p.id); });
}

void Registry::add(const fs::path& file) {
    try {
        Plugin plugin = load_plugin(file);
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
                  suggest("", choices));
    }
    std::string remedy = suggest(wanted, choices) +
                         " See: cordon plugins\nA plugin of your own needs --plugin-path DIR.";
    for (const InputError& problem : problems_) {
        remedy += fmt::format("\nIt may be this library, which was skipped:\n{}", problem.what());
    }
    id.refuse("there is no plugin " + in_quotes(id.text), remedy);
}

} // namespace cordon
