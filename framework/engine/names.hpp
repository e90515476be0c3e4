// What the names in signals and metrics stand for.
#pragma once

#include "engine/system.hpp"

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace cordon {

/// The arrays that an expression reads at one moment of a run.
enum class Bank : std::uint8_t {
    parameters,
    time,
    states,
    controls,
    outputs,
    rates,
    latches,
    count
};

struct Address {
    Bank bank;
    std::size_t row;
};

/// A name with a value for each group: an array of the model's, or what a policy has for `each`.
struct NamedArray {
    std::string name;
    Bank bank;
    Axes axes;
    bool counts;   ///< Whether its total has a meaning.
    Variable like; ///< Its first cell.
    /// The first row of each of the blocks that add up to it; or, if it `is_scattered`, the row of
    /// each cell.
    std::vector<std::size_t> rows{};
    bool is_scattered = false;
};

/// A row, or else the total of the cells of an array that belong to a group.
struct Meaning {
    Address address;
    const NamedArray* array = nullptr;
    Group group{};

    /// The dimensions along which it adds up.
    Axes open() const { return array != nullptr ? array->axes & ~group.axes : 0; }
};

/// Whether it is an output of the model that keeps one value, as a computed parameter does.
inline bool is_unchanging(const Layout& model, const Meaning& meaning) {
    const auto [bank, row] = meaning.address;
    return bank == Bank::outputs && row < model.outputs.size() &&
           (model.outputs[row].flags & unchanging) != 0;
}

/// The part in whose block an expression stands, and the group for which it is read.
struct Viewpoint {
    const Part& owner;
    Group group = owner.group;
};

/// `t`, the model's states, controls and outputs, and every parameter and policy output by its
/// path. A parameter also answers to its bare name, which the model's has first
/// and the scenario's own last. An array takes labels after its name, and those of the viewpoint.
class Names {
public:
    explicit Names(const System& system);

    /// In the expressions of a part, its own parameters come before the model's. Refuses a label
    /// that the array lacks.
    std::optional<Meaning> find(const Expression& expression, const Syntax& name,
                                const Viewpoint& viewpoint) const;

    /// A graph with the model's dimensions.
    Graph new_graph() const;
    /// `bank` is where `graph` finds the meaning's rows.
    Term read(Graph& graph, const Meaning& meaning, std::size_t bank) const;

    /// Those of the model, and then those of the policies.
    const std::vector<NamedArray>& arrays() const { return arrays_; }
    bool has_row(const std::string& name) const { return exact_.contains(name); }
    std::vector<std::string> all() const;
    /// Whether `find` was asked for `word`, alone or as a part of a path.
    bool was_read(const std::string& word) const { return read_.contains(word); }
    /// Whether `find` gave this one of the scenario's own parameters.
    bool was_found(std::size_t input) const { return found_.contains(input); }

private:
    void add_model();
    void add_policy(std::span<const Part> copies);
    void add_short(const std::string& name, Address address);
    std::optional<Meaning> find_scenarios(const std::string& path) const;
    std::optional<Meaning> find_array(const Expression& expression, const Syntax& name,
                                      const Group& around, bool of_parameters) const;

    const System& system_;
    /// It leaves out the cells of arrays over several dimensions, of which there may be millions.
    std::map<std::string, Address> exact_;
    /// Empty where two parts share the name.
    std::map<std::string, std::optional<Address>> short_;
    std::vector<NamedArray> arrays_;
    std::map<std::string, std::optional<std::size_t>, std::less<>> array_names_; ///< Likewise.
    /// The rows of the scenario's own parameters, by path.
    std::map<std::string, std::size_t> scenario_;
    mutable std::set<std::string, std::less<>> read_;
    mutable std::set<std::size_t> found_;
};

} // namespace cordon
