// The JSON in which Python and R hand over a scenario.
#include "document/json.hpp"

#include "document/yaml.hpp"
#include "scenario/load.hpp"
#include "targets.hpp"

namespace cordon::fuzz {

void json(std::string_view bytes) {
    const Node root = parse_json({"scenario", std::string(bytes)});
    if (!root.is_map() || root.items.empty()) {
        return;
    }
    // A result folder keeps the scenario as YAML.
    Node again;
    require(accepted([&] { again = parse_yaml({"again", write_yaml(root)}); }) &&
                same_tree(root, again),
            "a tree from JSON reads back the same from YAML");
    for (const Assignment& assignment : read_assignments(root)) {
        assign(again, assignment);
    }
}

} // namespace cordon::fuzz
