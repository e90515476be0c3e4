#include "commands.hpp"
#include "core/text.hpp"
#include "environment.hpp"
#include "scenario/describe.hpp"
#include "terminal.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

void print_list(const Registry& registry) {
    const Plugin* previous = nullptr;
    for (const Plugin& plugin : registry.plugins()) {
        if (previous == nullptr || previous->kind != plugin.kind) {
            fmt::print("{}{}\n", previous != nullptr ? "\n" : "", kind_heading(plugin.kind));
        }
        fmt::print("{}\n",
                   wrap(fmt::format("  {:<19} {}", plugin.id, printable(plugin.summary)), 22));
        previous = &plugin;
    }
    fmt::print("\nFor a plugin's settings: cordon plugins ID\n");
}

void print_description(const Description& description) {
    const Plugin& plugin = *description.plugin;
    fmt::print("{} ({}, version {})\n{}\n", plugin.id, kind_name(plugin.kind),
               printable(plugin.version), wrap(printable(plugin.summary), 0));
    for (const Description::Section& section : description.sections) {
        fmt::print("\n{}\n", section.heading);
        for (const Description::Entry& entry : section.entries) {
            const std::string facts = entry.facts.empty() ? "" : " [" + entry.facts + ']';
            fmt::print(
                "{}\n",
                wrap(printable(fmt::format("  {:<19} {}{}", entry.name, entry.help, facts)), 22));
        }
    }
    if (!plugin.citation.empty()) {
        fmt::print("\n{}\n", wrap("Source: " + printable(plugin.citation), 2));
    }
    fmt::print("\nLibrary: {}\n", printable(plugin.file.string()));
}

} // namespace

int plugins_command(CommandLine& line) {
    line.flag("json", "Print JSON");
    line.flag("markdown", "Print a reference page");
    declare_plugin_path(line);
    line.parse(0, 1);
    const Registry registry = load_registry(plugin_path(line));

    const bool one = !line.operands().empty();
    std::vector<Description> descriptions;
    if (one) {
        descriptions.push_back(
            describe_plugin(registry, registry.find(Node::scalar(line.operands().front()))));
    } else {
        for (const InputError& problem : registry.problems()) {
            fmt::print(stderr, "{}\n", problem.what());
        }
        for (std::size_t index = 0;
             (line.has("json") || line.has("markdown")) && index < registry.plugins().size();
             ++index) {
            descriptions.push_back(describe_plugin(registry, registry.plugins()[index]));
        }
    }
    for (const Plugin& plugin : registry.plugins()) {
        if (plugin.replaces_shipped && (!one || &plugin == descriptions.front().plugin)) {
            fmt::print(stderr, "note: {}\n", printable(plugin.replacement_note()));
        }
    }
    if (line.has("json")) {
        fmt::print("{}\n", one ? to_json(descriptions.front()) : to_json(descriptions));
    } else if (line.has("markdown")) {
        fmt::print("{}", to_markdown(descriptions));
    } else if (one) {
        print_description(descriptions.front());
    } else {
        print_list(registry);
    }
    return exit_done;
}

} // namespace cordon
