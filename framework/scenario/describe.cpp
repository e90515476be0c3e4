#include "scenario/describe.hpp"

#include "core/text.hpp"
#include "plugin/instance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace cordon {
namespace {

std::string facts_of(std::vector<std::string> facts) {
    std::erase(facts, "");
    return join(facts, "; ");
}

Description::Entry entry_of(const SettingInfo& setting) {
    std::string type = setting.choices.empty() ? std::string(type_name(setting.type))
                                               : join(setting.choices, " or ");
    if (setting.shape != Shape::one) {
        type = (setting.shape == Shape::list ? "list: " : "map: ") + type;
    } else if (setting.type == Type::number || setting.type == Type::any) {
        type.clear();
    }
    std::string fallback = setting.required ? "required" : "optional";
    if (setting.fallback && !setting.fallback->empty()) {
        constexpr std::size_t longest = 60;
        fallback =
            setting.fallback->size() > longest ? "has a default" : "default " + *setting.fallback;
    }
    return {setting.name, setting.help,
            facts_of({type, describe(setting.range), setting.unit == type ? "" : setting.unit,
                      fallback})};
}

Layout layout_at_defaults(const Registry& registry, const Plugin& plugin) {
    Node node = Node::map();
    node.put("plugin", Node::scalar(plugin.id));
    for (const SettingInfo& setting : plugin.settings) {
        if (setting.required && setting.type == Type::day) {
            node.put(setting.name, Node::scalar("0"));
        } else if (setting.required && setting.type == Type::number) {
            node.put(setting.name, Node::scalar(to_text(std::clamp(1.0, setting.range.minimum,
                                                                   setting.range.maximum))));
        }
    }
    try {
        return Instance(Block(registry, node, plugin.id, {}, Calendar{}), {}).layout();
    } catch (const InputError&) {
        return {};
    }
}

std::string escaped(const std::string& text) {
    std::string cell;
    for (const char c : printable(text)) {
        cell += std::string_view("|*<>\\").find(c) != std::string_view::npos ? std::string{'\\', c}
                                                                             : std::string{c};
    }
    return cell;
}

} // namespace

Description describe_plugin(const Registry& registry, const Plugin& plugin) {
    Description description{&plugin, layout_at_defaults(registry, plugin), {{"Settings", {}}}};
    for (const SettingInfo& setting : plugin.settings) {
        description.sections.back().entries.push_back(entry_of(setting));
    }
    const auto add = [&](const char* heading, const std::vector<Variable>& variables, auto facts) {
        constexpr std::size_t most_listed = 24;
        Description::Section& section =
            description.sections.emplace_back(Description::Section{heading, {}});
        for (const Variable& variable : variables) {
            if (section.entries.size() == most_listed) {
                section.entries.push_back(
                    {"...", fmt::format("and {} more", variables.size() - most_listed), ""});
                break;
            }
            section.entries.push_back({variable.name, variable.title, facts(variable)});
        }
    };
    const Layout& layout = description.layout;
    const auto signal_facts = [](const Variable& signal) {
        return facts_of({signal.unit, (signal.flags & CORDON_VARIABLE_DETAIL) != 0
                                          ? "for metrics; not in trajectories"
                                          : ""});
    };
    add("States", layout.states, signal_facts);
    if (plugin.kind == PluginKind::dynamic_model) {
        add("Controls", layout.controls, [](const Variable& control) {
            constexpr std::array rules{"what remains multiplies", "measures add",
                                       "measures multiply", "the largest counts",
                                       "the smallest counts"};
            return facts_of({describe(control.range), "neutral " + to_text(control.value),
                             rules[static_cast<std::size_t>(control.combine)]});
        });
    }
    add("Outputs", layout.outputs, signal_facts);
    add("Metrics", layout.metrics,
        [](const Variable& metric) { return facts_of({metric.expression, metric.unit}); });
    std::erase_if(description.sections,
                  [](const auto& section) { return section.entries.empty(); });
    return description;
}

std::string_view kind_heading(PluginKind kind) {
    constexpr std::array<std::string_view, 5> headings{"Dynamic models", "Policies", "Objectives",
                                                       "Statistical models", "Analyses"};
    return headings.at(static_cast<std::size_t>(kind) - 1);
}

std::string_view type_name(Type type) {
    constexpr std::array<std::string_view, 9> names{
        "number", "integer", "boolean", "text", "expression", "day", "date", "table", "any"};
    return names.at(static_cast<std::size_t>(type));
}

std::string to_markdown(std::span<const Description> descriptions) {
    std::string page =
        "# Plugin reference\n\nThis page is the output of `cordon plugins --markdown`.\n";
    const Plugin* previous = nullptr;
    for (const Description& description : descriptions) {
        const Plugin& plugin = *description.plugin;
        if (previous == nullptr || previous->kind != plugin.kind) {
            page += fmt::format("\n## {}\n", kind_heading(plugin.kind));
        }
        previous = &plugin;
        page += fmt::format("\n### {}\n\n{}\n", plugin.id, escaped(plugin.summary));
        if (!plugin.citation.empty()) {
            page += fmt::format("\nSource: {}\n", escaped(plugin.citation));
        }
        for (const Description::Section& section : description.sections) {
            page += fmt::format("\n| {} | Meaning | |\n| --- | --- | --- |\n", section.heading);
            for (const Description::Entry& entry : section.entries) {
                page += fmt::format("| `{}` | {} | {} |\n", entry.name, escaped(entry.help),
                                    escaped(entry.facts));
            }
        }
    }
    return page;
}

} // namespace cordon
