// YAML, its values and paths, `--set`, and the rows of cases and sweeps.
#include "scenario/scenario.hpp"

#include "core/encoding.hpp"
#include "document/path.hpp"
#include "document/yaml.hpp"
#include "scenario/grid.hpp"
#include "targets.hpp"

#include <cmath>

namespace cordon::fuzz {
namespace {

/// Refusals are slow under the sanitizers, so only `budget` values are read.
void read_as_each_type(const Node& node, int& budget) {
    if (node.is_scalar() && budget-- > 0) {
        accepted([&] { require(std::isfinite(node.as_number()), "a number is finite"); });
        accepted([&] { require(std::abs(node.as_integer(-9, 9)) <= 9, "an integer is in range"); });
        accepted([&] { require(std::isfinite(node.as_day({18'000})), "a day is finite"); });
        accepted([&] { node.as_choice({"true", "false"}); });
    }
    for (const Node& item : node.items) {
        read_as_each_type(item, budget);
    }
}

void lay_out_rows(const Node& root) {
    const Scenario scenario(root);
    const Grid grid(root, scenario.cases, scenario.sweep);
    for (const std::size_t row : {std::size_t{0}, grid.rows() / 2, grid.rows() - 1}) {
        require(grid.labels(row, 1).rows() <= 1, "a row has one label in each column");
        for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
            const Axis& values = grid.axes()[axis];
            require(!values.is_range() || std::isfinite(values.number(grid.index_of(row, axis))),
                    "a range's values are finite");
        }
        scenario.variant(grid.changes(row));
    }
}

} // namespace

void scenario(std::string_view bytes) {
    const std::string text = to_utf8(bytes, "s.yaml");
    if (text.find('=') < text.find('\n')) {
        Node changed =
            parse_yaml({"base", "{model: a, policy: {levels: [1, 2]}, sweep: {a.b: 1}}"});
        accepted([&] { assign(changed, parse_assignment(text)); });
    }
    const Node root = parse_yaml({"s.yaml", text});
    int budget = 3;
    read_as_each_type(root, budget);
    if (!root.is_map() || root.items.empty()) {
        return;
    }
    Node again;
    require(accepted([&] { again = parse_yaml({"again", write_yaml(root)}); }) &&
                same_tree(root, again),
            "a scenario that is written out reads back the same");
    merge(again, root.items.front());
    accepted([&] {
        for (const Assignment& assignment : read_assignments(root)) {
            assign(again, assignment);
        }
    });
    lay_out_rows(root);
}

} // namespace cordon::fuzz
