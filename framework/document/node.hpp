// A YAML document as a tree that remembers where each part was written.
#pragma once

#include "core/calendar.hpp"
#include "core/error.hpp"

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

/// A scalar stays text until its reader says what it must be. The typed readers throw InputError.
struct Node {
    enum class Kind : std::uint8_t { empty, scalar, list, map };

    Kind kind = Kind::empty;
    std::string text{};
    bool quoted = false;
    std::vector<Node> items{}; ///< Of a list, or of a map in the order written.
    Location where{};
    std::string key{}; ///< Its key in the map above it.
    Location key_where{};
    /// `text` and `key` are in Unicode's composed form. Where the file has another, it is here.
    std::string written_text{};
    std::string written_key{};

    static Node scalar(std::string text, Location where = {});
    static Node map(Location where = {});

    bool is_empty() const { return kind == Kind::empty; }
    bool is_scalar() const { return kind == Kind::scalar; }
    bool is_list() const { return kind == Kind::list; }
    bool is_map() const { return kind == Kind::map; }

    /// The item whose key is `name`, exactly or else alone when case is ignored. Null if none.
    const Node* find(std::string_view name) const;
    Node* find(std::string_view name);
    /// The item under `name`, which must be there. `example` shows a value in the remedy.
    const Node& at(std::string_view name, std::string_view example) const;
    /// Sets the item under `name`, making this node a map if it is empty.
    Node& put(std::string_view name, Node value);
    void erase(std::string_view name);

    /// Refuses a map that has any other key, suggesting the nearest. `owner` names it in errors.
    void allow_keys(std::string_view owner, std::span<const std::string> keys) const;
    void allow_keys(std::string_view owner, std::initializer_list<std::string> keys) const;

    double as_number() const;
    std::int64_t as_integer(std::int64_t minimum, std::int64_t maximum) const;
    bool as_boolean() const;
    /// Days from 1970-01-01.
    double as_date() const;
    /// A time of the run, which may be written as a date.
    double as_day(const Calendar& calendar) const;
    const std::string& as_text() const;
    /// The same with its accents as they were written, which is what names a file.
    const std::string& as_path() const;
    /// The index of the text among `choices`.
    std::size_t as_choice(std::span<const std::string> choices) const;
    std::size_t as_choice(std::initializer_list<std::string> choices) const;
    /// The items of a list. Anything else but an empty node counts as a list of one.
    std::span<const Node> as_list() const;
    /// The items of a map. An empty node has none.
    std::span<const Node> as_map() const;

    /// On one line, in YAML's flow style.
    std::string to_yaml() const;
    /// The text whose hash names a stored scenario. It must never change.
    std::string identity() const;

    [[noreturn]] void refuse(std::string cause, std::string remedy = {}) const;
    [[noreturn]] void refuse_key(std::string cause, std::string remedy = {}) const;
};

} // namespace cordon
