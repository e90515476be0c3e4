// A block of a scenario, read through the table of its keys.
#pragma once

#include "document/node.hpp"

#include <cordon/sdk/about.hpp>

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace cordon {

struct KeyTable;

/// One key of a block. Validation and the schema both come from it.
struct Key {
    std::string_view name;
    std::string_view type; ///< One of the schema's definitions. Empty allows anything.
    std::string_view help;
    Range range = any_number;
    std::string_view choices{}; ///< Separated by spaces, in the order of their enum.
    std::string_view example{}; ///< Shown where the key is needed and absent.
    const KeyTable* block = nullptr;
    bool is_named = false; ///< The value maps names of the user's to a `type` or `block` each.
    /// For a top key: whether cases and sweeps may change it, and what they change then.
    enum class Scope : std::uint8_t { study, any_row, dynamic_row } scope = Scope::study;
};

struct KeyTable {
    std::string_view owner; ///< The block's name in errors.
    std::span<const Key> keys;
    bool skips_empty = false; ///< A key with no value counts as absent.

    const Key* find(std::string_view name) const;
    std::vector<std::string> names() const;
};

/// All throws InputError. The node must outlive it.
class Fields {
public:
    /// Refuses any key that the table lacks.
    Fields(const Node& block, const KeyTable& table);

    /// Null if it is absent.
    const Node* find(std::string_view name) const;
    const Node& need(std::string_view name) const;
    /// A copy, which is empty if it is absent.
    Node copy(std::string_view name) const;

    /// Each gives nothing if the key is absent, and refuses what its table rules out.
    std::optional<double> number(std::string_view name) const;
    std::optional<std::size_t> count(std::string_view name) const;
    std::optional<bool> flag(std::string_view name) const;
    std::string text(std::string_view name) const;
    template <class Enum>
    Enum choice(std::string_view name, Enum usual = {}) const {
        return find(name) != nullptr ? static_cast<Enum>(chosen(name)) : usual;
    }
    bool is_log_scale() const { return choice<int>("scale") == 1; }

private:
    const Key& key(std::string_view name) const;
    std::size_t chosen(std::string_view name) const;

    const Node& block_;
    const KeyTable& table_;
};

/// A number, or a date as a day of the scenario, before it is known which input it is for.
double number_or_day(const Node& value, const Calendar& calendar);

} // namespace cordon
