#include "scenario/load.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "document/path.hpp"
#include "document/yaml.hpp"
#include "scenario/keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

namespace cordon {
namespace fs = std::filesystem;
namespace {

/// The value of a top key, or null if it is absent or has no value.
const Node* section(const Node& scenario, std::string_view key) {
    const Node* const node = scenario.find(key);
    return node != nullptr && !node->is_empty() ? node : nullptr;
}

void check_version(const Node& scenario) {
    const Node* const version = scenario.find("cordon");
    if (version != nullptr && version->as_number() != keys::version) {
        version->refuse(fmt::format("the scenario is in format {}, but this Cordon reads format {}",
                                    version->text, keys::version),
                        "Use a newer Cordon, or write: cordon: 1");
    }
}

std::size_t count_values(const Node& node) {
    std::size_t count = 1 + node.text.size() / 256;
    for (const Node& item : node.items) {
        count += count_values(item);
    }
    return count;
}

/// The files that have been read on the way to a base. All of them are in memory at once.
struct Chain {
    std::vector<fs::path> files;
    std::size_t values = 0;
};

Node read_link(const fs::path& file, const Location& wanted_by, Chain& chain) {
    std::error_code ignored;
    const fs::path identity = fs::weakly_canonical(file, ignored);
    if (std::ranges::count(chain.files, identity) > 0) {
        throw InputError(wanted_by, "these scenarios extend each other in a circle",
                         "Remove one \"extends\".");
    }
    if (chain.files.size() == limits::scenarios.value()) {
        throw over_limit(limits::scenarios, wanted_by, "the chain of \"extends\" is");
    }
    chain.files.push_back(identity);
    Node own = read_yaml(file, wanted_by);
    chain.values += count_values(own);
    if (chain.values > limits::values.value()) {
        throw over_limit(limits::values, own.where, "this file, with those that extend it, is");
    }
    return own;
}

Node with_bases(Node own, Chain& chain) {
    if (!own.is_map()) {
        own.refuse(own.is_empty() ? "the scenario is empty"
                                  : "a scenario must be a map of keys to values",
                   "The smallest is: model: {plugin: ID}. See: cordon plugins");
    }
    check_version(own);
    const Node* const parent = own.find("extends");
    if (parent == nullptr) {
        return own;
    }
    const fs::path folder = parent->where.source->folder;
    Node base = with_bases(read_link(folder / parent->as_path(), parent->where, chain), chain);
    own.erase("extends");
    // Each of a pair stands in place of the other.
    for (const auto& [one, many] : {std::pair{"policy", "policies"}, {"objective", "objectives"}}) {
        if (section(own, one) != nullptr) {
            base.erase(many);
        } else if (section(own, many) != nullptr) {
            base.erase(one);
        }
    }
    merge(base, std::move(own));
    return base;
}

void shift_columns(Node& node, const std::shared_ptr<const Source>& source, std::size_t by) {
    for (Location* where : {&node.where, &node.key_where}) {
        if (where->source) {
            where->source = source;
            where->column += where->line == 1 ? by : 0;
        }
    }
    for (Node& item : node.items) {
        shift_columns(item, source, by);
    }
}

/// For "policy" beside "policies", or "objective" beside "objectives".
[[noreturn]] void refuse_both(const Node& one, const Node& many) {
    const std::string cause =
        fmt::format(R"(a scenario has "{}" or "{}", not both)", one.key, many.key);
    if (one.is_map() && one.find("plugin") == nullptr && !one.items.empty() &&
        !many.items.empty()) {
        one.refuse_key(cause, fmt::format("Say which is meant, as in {}.{}.{}", many.key,
                                          many.items.front().key, one.items.front().key));
    }
    many.refuse_key(cause, fmt::format("Remove one, as with: --set {}=null", many.key));
}

Node completed(Node scenario, std::span<const Assignment> changes, const std::string& title) {
    for (const Assignment& change : changes) {
        assign(scenario, change);
    }
    if (const Node* const late = scenario.find("extends")) {
        late->refuse_key("\"extends\" cannot be set from outside the file",
                         "Write it in the scenario.");
    }
    check_version(scenario);
    check_top_keys(scenario);
    if (section(scenario, "title") == nullptr) {
        scenario.put("title", Node::scalar(title, scenario.where));
    }
    return scenario;
}

} // namespace

Assignment parse_assignment(const std::string& text) {
    const auto source = std::make_shared<const Source>(Source{"--set", text});
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) {
        throw InputError({source, 1, 1, text.size()}, "this is not KEY=VALUE",
                         "For example: --set policy.start=30");
    }
    Node value = parse_yaml({"--set " + text.substr(0, equals), text.substr(equals + 1)});
    shift_columns(value, source, equals + 1);
    if (value.is_empty() && value.text.empty()) {
        value.refuse("the value is missing", "Give one, or write null to remove the key.");
    }
    return {std::string(trim(text.substr(0, equals))), std::move(value), {source, 1, 1, equals}};
}

std::vector<Assignment> read_assignments(const Node& map) {
    std::vector<Assignment> assignments;
    for (const Node& entry : map.as_map()) {
        if (entry.is_empty() && entry.text.empty()) {
            entry.refuse(in_quotes(entry.key) + " has no value",
                         "Give one, or write null to remove it.");
        }
        assignments.push_back({entry.key, entry, entry.key_where});
    }
    return assignments;
}

void assign(Node& scenario, const Assignment& assignment) {
    constexpr std::array<std::string_view, 7> keyed_by_path{"sweep",   "vary", "draw", "with",
                                                            "targets", "fit",  "bind"};
    // A block written as a bare id becomes a map as soon as it gets a setting.
    const std::string_view path = assignment.path;
    const std::vector<std::string_view> parts = split(path, '.');
    const auto star = std::ranges::find(parts, "*");
    if (star != parts.end() && std::none_of(parts.begin(), star, [](std::string_view part) {
            return equal_ignoring_case(part, "vary") || equal_ignoring_case(part, "draw");
        })) {
        throw InputError(assignment.where, R"(* stands for each item only under "vary" and "draw")",
                         "Set the whole list or map. To move all its items together, write each as "
                         "the name of one of the scenario's \"parameters\", and set that.");
    }
    Node* const block = path.find('.') != std::string::npos ? scenario.find(parts[0]) : nullptr;
    if (block != nullptr && block->is_scalar() &&
        match_name(block->key, std::array<std::string, 3>{"model", "policy", "objective"})) {
        block->put("plugin", *block);
    }
    set_path(scenario, path, assignment.value, assignment.where, keyed_by_path);
}

Node load_document(const fs::path& file, std::span<const Assignment> changes,
                   const Location& wanted_by) {
    Chain chain;
    return completed(with_bases(read_link(file, wanted_by, chain), chain), changes,
                     file.stem().string());
}

Node load_document(Node tree, std::span<const Assignment> changes) {
    Chain chain;
    return completed(with_bases(std::move(tree), chain), changes, "scenario");
}

void check_top_keys(const Node& scenario) {
    scenario.allow_keys(keys::top.owner, keys::top.names());
    for (const Node& item : scenario.items) {
        if (item.is_empty() && item.text.empty()) {
            item.refuse_key(in_quotes(item.key) + " has no value",
                            "Indent what belongs under it, or remove the line.");
        }
    }
    for (const auto& [one, many] : {std::pair{"policy", "policies"}, {"objective", "objectives"}}) {
        const Node* const single = section(scenario, one);
        const Node* const several = section(scenario, many);
        if (single != nullptr && several != nullptr) {
            refuse_both(*single, *several);
        }
    }
}

} // namespace cordon
