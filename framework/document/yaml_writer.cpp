#include "document/yaml.hpp"

#include <algorithm>

namespace cordon {
namespace {

void write_block(const Node& node, std::size_t indent, std::string& text) {
    // Only the flow style marks a very long key. Even escaped, 200 bytes need no mark.
    if (std::ranges::any_of(node.items, [](const Node& item) { return item.key.size() > 200; })) {
        text += std::string(indent, ' ') + node.to_yaml() + '\n';
        return;
    }
    for (const Node& item : node.items) {
        Node key = Node::scalar(item.key);
        key.written_text = item.written_key;
        const std::string head = node.is_map() ? key.to_yaml() + ':' : "-";
        const std::string line = item.to_yaml();
        text += std::string(indent, ' ') + head;
        if (item.items.empty() || indent + head.size() + line.size() < 100) {
            text += ' ' + line + '\n';
        } else {
            text += '\n';
            write_block(item, indent + 2, text);
        }
    }
}

} // namespace

std::string write_yaml(const Node& document) {
    std::string text;
    write_block(document, 0, text);
    return text;
}

} // namespace cordon
