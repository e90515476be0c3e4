// The dimensions, such as age and region, along which every compartment is split.
#pragma once

#include "common/labelled_table.hpp"
#include "models/compartments/slice.hpp"

#include <cordon/sdk/setup.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace cordon::compartments {

/// The key that stands for the labels that a map of values leaves out.
inline constexpr const char* other_labels = "others";
/// In a flow, the label after the source's.
inline constexpr const char* next_label = "next";

inline std::string quote(const std::string& text) { return '"' + text + '"'; }

/// Returns `text`, unless it is too long for a name, title or unit, which each state repeats.
std::string brief(std::string text, const Value& place);
/// Whether an expression can read this without backticks.
bool is_name(const std::string& text);
/// Without backticks, and without blanks at its ends.
std::string bare(std::string text);
/// Whether a setting is a map that names a file or another scenario.
bool names_table(const Value& setting);
/// Refuses a map with any other key. `owner` is such as "a series".
void allow_keys(const Value& map, std::initializer_list<std::string> keys, const std::string& owner,
                const std::string& remedy);

struct Dimension {
    std::string name;
    std::vector<std::string> labels{};
    LabelIndex index{};

    std::size_t size() const { return labels.size(); }
};

/// An array's cells lie in consecutive rows, and the last dimension varies fastest.
class Dimensions {
public:
    /// From the setting `dimensions`, or from `groups`, which is one that is called "group".
    explicit Dimensions(const Setup& setup);

    std::size_t size() const { return list_.size(); }
    const Dimension& operator[](std::size_t dimension) const { return list_[dimension]; }
    bool are_groups() const { return are_groups_; }
    Axes all() const { return axis(size()) - 1; }

    std::size_t cells(Axes shape) const;
    /// Of a compartment. A model with no dimensions has one.
    std::size_t cells() const { return cells(all()); }
    Slice slice_of(Axes shape, std::size_t cell) const;
    /// `slice` must have a label in each dimension of `shape`.
    std::size_t cell_of(Axes shape, const Slice& slice) const;
    /// The cells of `shape`, in blocks whose labels differ only `along` some of its dimensions.
    std::vector<std::size_t> blocks(Axes shape, Axes along) const;

    /// As "S.old.north".
    std::string name(std::string base, const Slice& slice) const;
    /// As "N.age.old.region.north"; with `groups`, as a name.
    std::string path(std::string base, const Slice& slice) const;
    /// As "Susceptible (old, north)".
    std::string title(const std::string& base, const Slice& slice) const;
    /// For messages: the group "old", or: age "old" and region "north".
    std::string describe(const Slice& slice) const;
    /// As "age, region".
    std::string names(Axes axes) const;

    std::optional<std::size_t> find(const std::string& name) const;
    /// These refuse an unknown dimension or label at `path`.
    std::size_t dimension(const std::string& name, const std::string& path) const;
    std::size_t label(std::size_t dimension, const std::string& label,
                      const std::string& path) const;
    /// One dimension or a list of them, as under `by`.
    Axes axes(const Value& setting) const;
    /// For each label, which item of `map` is its own, or else `others`. `name` is the map's owner.
    std::vector<std::size_t> assign(std::size_t dimension, const Value& map,
                                    const std::string& name) const;
    /// What follows a name and its dot, as "old.north" or "age.old". If `next` is given, it gets
    /// the dimension in which the label is "next".
    Slice read_labels(const std::string& text, const std::string& path, Axes* next = nullptr) const;
    /// The only dimension that has `label`. Refuses one that several have.
    std::optional<std::size_t> owner(const std::string& label, const std::string& path) const;
    [[noreturn]] void refuse_label(const std::string& label, const std::string& path) const;

private:
    void read(const Setup& setup, const Value& setting, const std::string& name);
    std::string read_label(const std::string& text, const std::string& path, Slice& slice,
                           Axes* next) const;

    std::vector<Dimension> list_;
    bool are_groups_;
};

} // namespace cordon::compartments
