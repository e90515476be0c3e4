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

/// `t`, the model's states, controls and outputs, and every parameter and policy output by its
/// path. A parameter also answers to its bare name, which the model's has first
/// and the scenario's own last.
class Names {
public:
    explicit Names(const System& system);

    /// In the expressions of `owner`, its own parameters come before the model's.
    std::optional<Address> find(const std::string& name, const Part& owner) const;
    std::vector<std::string> all() const;
    /// Whether `find` was asked for `word`, alone or as a part of a path.
    bool was_read(const std::string& word) const { return read_.contains(word); }
    /// Whether `find` gave this one of the scenario's own parameters.
    bool was_found(std::size_t input) const { return found_.contains(input); }

private:
    std::map<std::string, Address> exact_;
    /// Empty where two parts share the name.
    std::map<std::string, std::optional<Address>> short_;
    /// The rows of the scenario's own parameters, by path.
    std::map<std::string, std::size_t> scenario_;
    mutable std::set<std::string> read_;
    mutable std::set<std::size_t> found_;
};

} // namespace cordon
