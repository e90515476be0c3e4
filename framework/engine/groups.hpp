// A model's dimensions, and the groups that their labels pick.
#pragma once

#include "document/node.hpp"

#include <cordon/sdk/program.hpp>
#include <cordon/sdk/shapes.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace cordon {

/// A label for each of some dimensions. With none, it is everybody.
struct Group {
    Axes axes = 0;
    std::array<std::uint32_t, CORDON_MAX_DIMENSIONS> labels{};

    bool has(std::size_t dimension) const { return (axes >> dimension & 1U) != 0; }
    Group with(std::size_t dimension, std::size_t label) const;
    /// With the labels of `other` too, where it has none of its own.
    Group and_also(const Group& other) const;
    /// With only the labels of these dimensions.
    Group within(Axes kept) const;

    auto operator<=>(const Group&) const = default;
};

class Dimensions {
public:
    /// The shapes must outlive it.
    explicit Dimensions(const RowShapes& shapes);

    std::size_t size() const { return shapes_.dimensions.size(); }
    const RowShapes::Dimension& operator[](std::size_t index) const {
        return shapes_.dimensions[index];
    }
    std::size_t cells(Axes axes) const { return shapes_.cells(axes); }

    std::optional<std::size_t> find(std::string_view name) const;
    /// The dimensions that a key such as `by` names: one, or a list. Throws InputError.
    Axes read(const Node& names) const;
    /// A label by its name or its title.
    std::optional<std::size_t> find_label(std::size_t dimension, const std::string& text) const;
    std::string suggest_label(Axes axes, const std::string& text) const;

    /// Adds to `group` the labels in a text such as "old.north" or "age.old", of these dimensions.
    /// Calls `refuse(cause, remedy)`, which must throw, for a text that names no one group.
    using Refuse = std::function<void(const std::string& cause, const std::string& remedy)>;
    Group read_labels(std::string_view text, Axes axes, Group group, const Refuse& refuse) const;

    /// Each group that has the labels of `around`, and one of each of these dimensions.
    std::vector<Group> groups(Axes axes, const Group& around = {}) const;
    /// Where a group lies in an array over `axes`. It must have a label of each.
    std::size_t cell(const Group& group, Axes axes) const;

    std::vector<std::string> names(Axes axes) const;
    std::vector<std::string> labels(const Group& group) const;
    std::vector<std::string> titles(const Group& group) const;

private:
    const RowShapes& shapes_;
    std::vector<std::unordered_map<std::string_view, std::uint32_t>> indices_;
};

} // namespace cordon
