// Rows of a model that are arrays over dimensions, such as age and region. Users can then address
// them by label, add them up along a dimension, and run a policy for `each` label.
//
//     Model(const Setup& setup, Layout& layout) {
//         Arrays add(layout);
//         age = add.dimension("age", {"young", "old"});
//         town = add.dimension("town", setup["towns"]);
//         S = add.state({"S", "Susceptible"}, {age, town});
//         beta = add.parameter(setup["beta"], non_negative, {town});
//     }
//     ... for (const Label a : age) { for (const Label k : town) { p[beta(k)] * y[S(a, k)] ...
#pragma once

#include <cordon/sdk/layout.hpp>
#include <cordon/sdk/size_limit.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

/// One label of one dimension.
struct Label {
    std::size_t dimension;
    std::size_t index;
};

/// A range of labels.
class Dimension {
public:
    Dimension() = default;

    std::size_t size() const { return labels_.size(); }
    Label operator[](std::size_t index) const { return labels_.at(index); }
    auto begin() const { return labels_.begin(); }
    auto end() const { return labels_.end(); }

private:
    friend class Arrays;
    std::vector<Label> labels_;
};

/// Finds the rows of one array.
class Array {
public:
    /// The row at these labels, in any order. Those of a dimension that it lacks are ignored.
    template <std::same_as<Label>... Labels>
    std::size_t operator()(Labels... labels) const {
        const std::uint32_t given = (0U | ... | (1U << labels.dimension));
        if ((dimensions_ & ~given) != 0 || (0U + ... + (1U << labels.dimension)) != given) {
            throw std::logic_error("an array needs one label of each of its dimensions, and must "
                                   "first have been added to the layout");
        }
        return (first_ + ... + (strides_[labels.dimension] * labels.index));
    }

private:
    friend class Arrays;
    std::size_t first_ = 0;
    std::uint32_t dimensions_ = UINT32_MAX;
    std::array<std::size_t, CORDON_MAX_DIMENSIONS> strides_{};
};

/// Adds dimensions and arrays to a layout, after the rows that the macros have declared. It also
/// lets the host run a large model in a single lane. If your own loops over a Batch need a multiple
/// of 8 lanes, clear `layout.shapes.takes_one_lane` afterwards.
class Arrays {
public:
    using Over = std::initializer_list<Dimension>;

    explicit Arrays(Layout& layout) : layout_(layout) { layout.shapes.takes_one_lane = true; }

    /// The name and the labels are letters, digits and underscores.
    Dimension dimension(std::string name, std::vector<std::string> labels) {
        auto& known = layout_.shapes.dimensions;
        if (labels.empty() || known.size() == CORDON_MAX_DIMENSIONS) {
            throw std::logic_error("the dimension " + name + " has no labels, or is one too many");
        }
        Dimension added;
        for (std::size_t index = 0; index < labels.size(); ++index) {
            added.labels_.push_back({known.size(), index});
        }
        known.push_back({std::move(name), std::move(labels)});
        return added;
    }

    /// With the user's labels: the items of a list, or the keys of a map.
    Dimension dimension(std::string name, const Value& setting) {
        const std::vector<Value> items = setting.items();
        if (items.empty()) {
            setting.refuse("this needs at least one " + name);
        }
        if (items.size() > limits::groups.value()) {
            setting.refuse("this is over " + limits::groups.describe(), limits::groups.remedy());
        }
        std::vector<std::string> labels;
        std::set<std::string> seen;
        for (const Value& item : items) {
            const std::string& label =
                labels.emplace_back(setting.is_map() ? item.key() : item.text());
            if (!is_label(label) || !seen.insert(label).second) {
                item.refuse('"' + label + "\" cannot be a label of " + name,
                            "Use each label once, and only letters, digits and underscores.");
            }
        }
        return dimension(std::move(name), std::move(labels));
    }

    Array state(const Variable& row, Over over) {
        const std::size_t room =
            limits::states.value() - std::min(limits::states.value(), layout_.states.size());
        if (layout_.shapes.cells(mask_of(over)) > room) {
            throw Refusal("", "the model is over " + limits::states.describe(),
                          limits::states.remedy("Use fewer labels."));
        }
        return add_rows(List::states, layout_.states, row, mask_of(over), true);
    }
    /// `row` comes from `cordon::control`.
    Array control(const Variable& row, Over over) {
        return add_rows(List::controls, layout_.controls, row, mask_of(over), false);
    }
    /// An output whose total over the labels means nothing, such as a share.
    Array ratio(const Variable& row, Over over) {
        return add_rows(List::outputs, layout_.outputs, row, mask_of(over), false);
    }
    /// An output that counts something, so that it may be added up.
    Array count(const Variable& row, Over over) {
        return add_rows(List::outputs, layout_.outputs, row, mask_of(over), true);
    }

    /// From a setting of Type::any: one number for all, or a map by label. For several dimensions
    /// the maps nest, in the order in which the dimensions were added.
    Array parameter(const Value& setting, Domain domain, Over over) {
        const std::uint32_t mask = mask_of(over);
        if (!setting.is_map()) {
            Array shared;
            shared.first_ = layout_.add_parameter(setting, domain);
            shared.dimensions_ = mask;
            return shared;
        }
        const Array array =
            add_array(setting.key(), List::parameters, layout_.parameters.size(), mask, false);
        std::vector<Value> values{setting};
        for_dimensions(mask, [&](const RowShapes::Dimension& dimension) {
            values = by_label(values, dimension);
        });
        for (const Value& value : values) {
            layout_.add_parameter(value, domain);
        }
        return array;
    }

private:
    using List = RowShapes::List;

    static bool is_label(const std::string& text) {
        return !text.empty() && std::ranges::all_of(text, [](char c) {
            return c == '_' || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') ||
                   (c >= 'A' && c <= 'Z');
        });
    }

    static std::uint32_t mask_of(Over over) {
        std::uint32_t mask = 0;
        for (const Dimension& dimension : over) {
            mask |= 1U << dimension[0].dimension;
        }
        return mask;
    }

    template <class Visit>
    void for_dimensions(std::uint32_t mask, Visit visit) const {
        for (std::size_t index = 0; index < layout_.shapes.dimensions.size(); ++index) {
            if ((mask >> index & 1U) != 0) {
                visit(layout_.shapes.dimensions[index]);
            }
        }
    }

    /// The items of each of `maps`, in the order of the labels.
    static std::vector<Value> by_label(const std::vector<Value>& maps,
                                       const RowShapes::Dimension& dimension) {
        const std::set<std::string> known(dimension.labels.begin(), dimension.labels.end());
        std::vector<Value> values;
        for (const Value& map : maps) {
            if (!map.is_map()) {
                map.refuse("this must be a map, with a value for each " + dimension.name);
            }
            for (const Value& item : map.items()) {
                if (!known.contains(item.key())) {
                    item.refuse("there is no " + dimension.name + " \"" + item.key() + '"');
                }
            }
            for (const std::string& label : dimension.labels) {
                if (!values.emplace_back(map[label]).given()) {
                    map.refuse("this has no value for the " + dimension.name + " \"" + label + '"');
                }
            }
        }
        return values;
    }

    Array add_array(const std::string& name, List list, std::size_t first, std::uint32_t mask,
                    bool counts) {
        layout_.shapes.arrays.push_back({name, list, mask, first, counts});
        Array array;
        array.first_ = first;
        array.dimensions_ = mask;
        for (std::size_t index = 0; index < CORDON_MAX_DIMENSIONS; ++index) {
            const std::uint32_t bit = 1U << index;
            array.strides_[index] =
                (mask & bit) != 0 ? layout_.shapes.cells(mask & ~(2 * bit - 1)) : 0;
        }
        return array;
    }

    /// Names the rows as "S.old.north", with titles as "Susceptible (old, north)".
    Array add_rows(List list, std::vector<Variable>& rows, const Variable& row, std::uint32_t mask,
                   bool counts) {
        if (std::ranges::find(rows, row.name, &Variable::name) != rows.end()) {
            throw std::logic_error("the array " + row.name +
                                   " has the name of a single row. A model has the control "
                                   "mitigation unless it has CORDON_CONTROLS");
        }
        const Array array = add_array(row.name, list, rows.size(), mask, counts);
        for (std::size_t cell = 0; cell < layout_.shapes.cells(mask); ++cell) {
            Variable& added = rows.emplace_back(row);
            std::size_t stride = layout_.shapes.cells(mask);
            std::string titles;
            for_dimensions(mask, [&](const RowShapes::Dimension& dimension) {
                stride /= dimension.labels.size();
                const std::string& label =
                    dimension.labels[cell / stride % dimension.labels.size()];
                added.name += '.' + label;
                titles += (titles.empty() ? " (" : ", ") + label;
            });
            added.title += row.title.empty() ? "" : titles + ')';
        }
        return array;
    }

    Layout& layout_;
};

} // namespace cordon
