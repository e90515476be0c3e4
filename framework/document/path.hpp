// Dotted paths into a document, such as policy.levels.0.
#pragma once

#include "document/node.hpp"

#include <span>
#include <string_view>

namespace cordon {

/// The node at `path`, or null. A key may itself hold dots.
const Node* find_path(const Node& root, std::string_view path);

/// Replaces what is at `path`, making what is missing on the way; an index may extend a list by
/// one. A written `null` removes it. Under a key in `keyed_by_path`, the rest of the path is one
/// new key. Errors point at `where`.
void set_path(Node& root, std::string_view path, Node value, const Location& where,
              std::span<const std::string_view> keyed_by_path = {});

/// Lays `over` on `base`: maps merge key by key, a written `null` removes a key, and all else is
/// replaced, as is a map whose `plugin` changes.
void merge(Node& base, Node over);

} // namespace cordon
