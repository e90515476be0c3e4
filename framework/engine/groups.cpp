#include "engine/groups.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {

Group Group::with(std::size_t dimension, std::size_t label) const {
    Group group = *this;
    group.axes |= 1U << dimension;
    group.labels.at(dimension) = static_cast<std::uint32_t>(label);
    return group;
}

Group Group::and_also(const Group& other) const {
    Group group = *this;
    for (std::size_t dimension = 0; dimension < labels.size(); ++dimension) {
        if (other.has(dimension) && !has(dimension)) {
            group = group.with(dimension, other.labels[dimension]);
        }
    }
    return group;
}

Group Group::within(Axes kept) const {
    Group group;
    for (std::size_t dimension = 0; dimension < labels.size(); ++dimension) {
        if (has(dimension) && (kept >> dimension & 1U) != 0) {
            group = group.with(dimension, labels[dimension]);
        }
    }
    return group;
}

Dimensions::Dimensions(const RowShapes& shapes) : shapes_(shapes) {
    for (const RowShapes::Dimension& dimension : shapes.dimensions) {
        auto& indices = indices_.emplace_back();
        for (const auto* texts : {&dimension.labels, &dimension.titles}) {
            for (std::uint32_t index = 0; const std::string& text : *texts) {
                indices.emplace(text, index++);
            }
        }
    }
}

std::optional<std::size_t> Dimensions::find(std::string_view name) const {
    const auto found = std::ranges::find(shapes_.dimensions, name, &RowShapes::Dimension::name);
    if (found == shapes_.dimensions.end()) {
        return std::nullopt;
    }
    return static_cast<std::size_t>(found - shapes_.dimensions.begin());
}

Axes Dimensions::read(const Node& written) const {
    const std::vector<std::string> known = names(~Axes{0});
    Axes axes = 0;
    for (const Node& name : written.as_list()) {
        const auto dimension = match_name(name.as_text(), known);
        if (!dimension) {
            name.refuse("the model has no dimension " + in_quotes(name.text),
                        known.empty()
                            ? "It has none. A model in YAML declares them under "
                              "\"dimensions\", as in: dimensions: {region: [north, south]}"
                            : suggest(name.text, known));
        }
        axes |= 1U << *dimension;
    }
    return axes;
}

std::optional<std::size_t> Dimensions::find_label(std::size_t dimension,
                                                  const std::string& text) const {
    const auto found = indices_[dimension].find(text);
    return found != indices_[dimension].end() ? std::optional<std::size_t>(found->second)
                                              : std::nullopt;
}

std::string Dimensions::suggest_label(Axes axes, const std::string& text) const {
    std::vector<std::string> known;
    for (std::size_t dimension = 0; dimension < size(); ++dimension) {
        if ((axes >> dimension & 1U) != 0) {
            std::ranges::copy((*this)[dimension].labels, std::back_inserter(known));
        }
    }
    return suggest(text, known);
}

Group Dimensions::read_labels(std::string_view text, Axes axes, Group group,
                              const Refuse& refuse) const {
    // A label may itself hold dots, so the longest that fits is taken.
    const auto leading_label = [&](std::size_t dimension, std::string_view from) {
        std::size_t end = from.size();
        while (end != std::string_view::npos &&
               !indices_[dimension].contains(from.substr(0, end))) {
            end = end == 0 ? std::string_view::npos : from.rfind('.', end - 1);
        }
        return end;
    };
    while (!text.empty()) {
        const std::string word(text.substr(0, text.find('.')));
        Axes candidates = axes;
        if (const auto named = find(word); named && word.size() < text.size()) {
            candidates &= 1U << *named;
            text.remove_prefix(word.size() + 1);
        }
        std::vector<std::size_t> matches;
        for (std::size_t dimension = 0; dimension < size(); ++dimension) {
            if ((candidates >> dimension & 1U) != 0 &&
                leading_label(dimension, text) != std::string_view::npos) {
                matches.push_back(dimension);
            }
        }
        const std::string label(text.substr(0, text.find('.')));
        if (matches.empty()) {
            refuse(fmt::format("{} is no label of {}", in_quotes(label),
                               candidates != 0 ? join(names(candidates), " or ") : "what is left"),
                   candidates != 0 ? suggest_label(candidates, label)
                                   : "Give one label for each dimension that it has.");
        }
        if (matches.size() > 1) {
            const std::string& first = (*this)[matches[0]].name;
            refuse(fmt::format("{} is a label of both {} and {}", in_quotes(label), first,
                               (*this)[matches[1]].name),
                   fmt::format("Put the dimension before it, as in .{}.{}", first, label));
        }
        const std::size_t length = leading_label(matches[0], text);
        group = group.with(matches[0], indices_[matches[0]].at(text.substr(0, length)));
        axes &= ~(1U << matches[0]);
        text.remove_prefix(std::min(length + 1, text.size()));
    }
    return group;
}

std::vector<Group> Dimensions::groups(Axes axes, const Group& around) const {
    std::vector<Group> all(cells(axes), around);
    std::size_t stride = 1;
    for (std::size_t dimension = size(); dimension-- > 0;) {
        if ((axes >> dimension & 1U) != 0) {
            const std::size_t count = (*this)[dimension].labels.size();
            for (std::size_t index = 0; index < all.size(); ++index) {
                all[index] = all[index].with(dimension, index / stride % count);
            }
            stride *= count;
        }
    }
    return all;
}

std::size_t Dimensions::cell(const Group& group, Axes axes) const {
    std::size_t index = 0;
    for (std::size_t dimension = 0; dimension < size(); ++dimension) {
        if ((axes >> dimension & 1U) != 0) {
            index = index * (*this)[dimension].labels.size() + group.labels.at(dimension);
        }
    }
    return index;
}

std::vector<std::string> Dimensions::names(Axes axes) const {
    std::vector<std::string> found;
    for (std::size_t dimension = 0; dimension < size(); ++dimension) {
        if ((axes >> dimension & 1U) != 0) {
            found.push_back((*this)[dimension].name);
        }
    }
    return found;
}

std::vector<std::string> Dimensions::labels(const Group& group) const {
    std::vector<std::string> found;
    for (std::size_t dimension = 0; dimension < size(); ++dimension) {
        if (group.has(dimension)) {
            found.push_back((*this)[dimension].labels[group.labels.at(dimension)]);
        }
    }
    return found;
}

std::vector<std::string> Dimensions::titles(const Group& group) const {
    std::vector<std::string> found;
    for (std::size_t dimension = 0; dimension < size(); ++dimension) {
        if (group.has(dimension)) {
            found.push_back((*this)[dimension].title(group.labels.at(dimension)));
        }
    }
    return found;
}

} // namespace cordon
