#include "document/path.hpp"

#include "core/encoding.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

namespace cordon {
namespace {

std::optional<std::size_t> as_index(std::string_view text) {
    std::size_t index = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), index);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(index)
                                                                    : std::nullopt;
}

std::string_view first_part(std::string_view path) { return path.substr(0, path.find('.')); }

std::string_view after(std::string_view path, std::size_t length) {
    return path.substr(std::min(path.size(), length + 1));
}

/// The item of `node` with which `path` starts, and the length of that start.
std::pair<const Node*, std::size_t> step(const Node& node, std::string_view path) {
    if (node.is_list()) {
        const auto index = as_index(first_part(path));
        return {index && *index < node.items.size() ? &node.items[*index] : nullptr,
                first_part(path).size()};
    }
    // Only composing can make a longer text match a key. A large model asks for each of its cells.
    std::size_t longest = may_need_composing(path) ? path.size() : 0;
    for (const Node& item : node.items) {
        longest = std::max(longest, item.key.size());
    }
    for (std::size_t end = path.size() <= longest ? path.size() : path.rfind('.', longest);
         end > 0 && end != std::string_view::npos; end = path.rfind('.', end - 1)) {
        if (const Node* item = node.find(path.substr(0, end))) {
            return {item, end};
        }
    }
    return {nullptr, first_part(path).size()};
}

bool is_written_null(const Node& node) { return node.is_empty() && !node.text.empty(); }

/// Adds an empty item for `key`, turning an empty `node` into a list or a map.
Node& add_item(Node& node, std::string_view key, std::string_view path, const Location& where) {
    const auto index = as_index(key);
    if (node.is_scalar()) {
        throw InputError(where,
                         fmt::format("{} leads inside the single value {}", in_quotes(path),
                                     in_quotes(node.text)),
                         "Set that whole value instead.");
    }
    if (node.is_empty()) {
        node.kind = index == 0U ? Node::Kind::list : Node::Kind::map;
    }
    if (node.is_map()) {
        return node.put(key, {.where = where});
    }
    if (index != node.items.size()) {
        throw InputError(
            where,
            fmt::format("{} is not in its list of {} items", in_quotes(path), node.items.size()),
            "Count from 0, or set the whole list.");
    }
    return node.items.emplace_back(Node{.where = where});
}

} // namespace

const Node* find_path(const Node& root, std::string_view path) {
    const Node* node = &root;
    while (node != nullptr && !path.empty()) {
        const auto [item, length] = step(*node, path);
        node = item;
        path = after(path, length);
    }
    return node;
}

void set_path(Node& root, std::string_view path, Node value, const Location& where,
              std::span<const std::string_view> keyed_by_path) {

    const std::vector<std::string_view> parts = split(path, '.');
    if (parts.size() > limits::nesting.value()) {
        throw over_limit(limits::nesting, where, "this path is");
    }
    if (std::ranges::any_of(parts, &std::string_view::empty)) {
        throw InputError(where, in_quotes(path) + " is not a path",
                         "Join keys with single dots, as in policy.levels.0.");
    }
    Node* node = &root;
    for (std::string_view rest = path; !rest.empty();) {
        auto [found, length] = step(*node, rest);
        if (found == nullptr && std::ranges::count(keyed_by_path, lower(node->key)) > 0) {
            length = rest.size();
        }
        Node& item = found != nullptr ? const_cast<Node&>(*found)
                                      : add_item(*node, rest.substr(0, length), path, where);
        rest = after(rest, length);
        if (rest.empty() && is_written_null(value) && found != nullptr) {
            node->items.erase(node->items.begin() + (&item - node->items.data()));
            return;
        }
        node = &item;
    }
    value.key = node->key;
    value.written_key = node->written_key;
    value.key_where = node->key_where;
    *node = std::move(value);
}

void merge(Node& base, Node over) {
    const Node* const before = base.find("plugin");
    const Node* const now = over.find("plugin");
    const bool swapped =
        before != nullptr && now != nullptr && lower(before->text) != lower(now->text);
    if (!base.is_map() || !over.is_map() || swapped) {
        base = std::move(over);
        return;
    }
    base.where = over.where;
    // Keys that differ only in case, as R and r, are distinct when they stand side by side.
    std::vector<Node> added;
    for (const Node& item : over.items) {
        Node* existing = base.find(item.key);
        if (existing != nullptr && existing->key != item.key && over.find(existing->key) != &item) {
            existing = nullptr;
        }
        if (existing == nullptr) {
            added.push_back(item);
        } else if (is_written_null(item)) {
            base.erase(item.key);
        } else {
            merge(*existing, item);
        }
    }
    base.items.insert(base.items.end(), added.begin(), added.end());
}

} // namespace cordon
