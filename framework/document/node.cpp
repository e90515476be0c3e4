#include "document/node.hpp"

#include "core/encoding.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <cmath>
#include <utility>

namespace cordon {
namespace {

/// YAML wants "? " before a key of over 1,024 characters.
constexpr std::size_t longest_unmarked_key = 1000;

[[noreturn]] void refuse_type(const Node& node, std::string_view wanted, std::string remedy) {
    const std::string subject = node.key.empty() ? "this" : in_quotes(node.key);
    if (node.is_empty()) {
        node.refuse(fmt::format("{} has no value; it must be {}", subject, wanted),
                    std::move(remedy));
    }
    const char* const container = node.is_list() ? "a list" : "a map";
    node.refuse(fmt::format("{} must be {}, not {}", subject, wanted,
                            node.is_scalar() ? in_quotes(node.text) : container),
                std::move(remedy));
}

/// Written as an escape, since the reader refuses a no-break space after a colon.
constexpr std::string_view no_break = "\u00A0";

/// Whether the text surely reads back without quotes. It must start like a word or a number.
bool can_stand_bare(std::string_view text) {
    const std::string_view start =
        text.substr(text.starts_with('-') || text.starts_with('.') ? 1 : 0);
    const auto is_control = [](unsigned char byte) { return byte < 0x20; };
    return !start.empty() && std::isalnum(static_cast<unsigned char>(start[0])) != 0 &&
           !text.ends_with(' ') && !equal_ignoring_case(text, "null") &&
           std::ranges::none_of(text, is_control) &&
           text.find_first_of(",:?#[]{}\"'\\") == std::string_view::npos &&
           text.find(no_break) == std::string_view::npos;
}

/// `written`, unless `text` has been changed since it was read.
const std::string& as_written(const std::string& text, const std::string& written) {
    return !written.empty() && composed(written) == text ? written : text;
}

std::string scalar_to_yaml(const std::string& text, bool quoted) {
    if (!quoted && can_stand_bare(text)) {
        return text;
    }
    std::string escaped = "\"";
    for (const char c : text) {
        if (static_cast<unsigned char>(c) < 0x20) {
            escaped += fmt::format("\\x{:02x}", static_cast<int>(c));
        } else {
            escaped += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
        }
    }
    for (std::size_t at = 0; (at = escaped.find(no_break, at)) != std::string::npos;) {
        escaped.replace(at, no_break.size(), "\\u00a0");
    }
    return escaped + '"';
}

/// yaml-cpp reads the escapes \_ and \N as single bytes, which are not UTF-8. This restores them.
std::string scalar_to_utf8_yaml(const std::string& text, bool quoted) {
    std::string yaml;
    bool has_stray = false;
    int awaited = 0; // Bytes that belong to the character before them.
    for (const char letter : scalar_to_yaml(text, true)) {
        const auto byte = static_cast<unsigned char>(letter);
        const bool is_stray = awaited == 0 && (byte == 0xA0 || byte == 0x85);
        awaited = std::max(byte >= 0xC0 ? std::countl_one(byte) : awaited, 1) - 1;
        yaml += !is_stray ? std::string{letter} : byte == 0xA0 ? "\\_" : "\\N";
        has_stray = has_stray || is_stray;
    }
    return has_stray ? yaml : scalar_to_yaml(text, quoted);
}

std::string flow_style(const Node& node, decltype(&scalar_to_yaml) write_scalar) {
    if (node.is_empty()) {
        return "null";
    }
    if (node.is_scalar()) {
        return write_scalar(as_written(node.text, node.written_text), node.quoted);
    }
    std::vector<std::string> parts;
    parts.reserve(node.items.size());
    for (const Node& item : node.items) {
        const std::string name = write_scalar(as_written(item.key, item.written_key), false);
        const char* const mark = name.size() > longest_unmarked_key ? "? " : "";
        parts.push_back((node.is_map() ? mark + name + ": " : "") + flow_style(item, write_scalar));
    }
    return node.is_map() ? '{' + join(parts) + '}' : '[' + join(parts) + ']';
}

} // namespace

Node Node::scalar(std::string text, Location where) {
    return {.kind = Kind::scalar, .text = std::move(text), .where = std::move(where)};
}

Node Node::map(Location where) { return {.kind = Kind::map, .where = std::move(where)}; }

const Node* Node::find(std::string_view name) const {
    if (!is_map()) {
        return nullptr;
    }
    if (const auto exact = std::ranges::find(items, name, &Node::key); exact != items.end()) {
        return &*exact;
    }
    // A name from the command line may not be in the composed form.
    const std::string wanted = may_need_composing(name) ? composed(name) : std::string(name);
    const auto is_alike = [&](const Node& item) { return equal_ignoring_case(item.key, wanted); };
    return std::ranges::count_if(items, is_alike) == 1 ? &*std::ranges::find_if(items, is_alike)
                                                       : nullptr;
}

Node* Node::find(std::string_view name) {
    return const_cast<Node*>(std::as_const(*this).find(name));
}

const Node& Node::at(std::string_view name, std::string_view example) const {
    as_map();
    const Node* item = find(name);
    if (item == nullptr) {
        refuse(fmt::format("{} needs {}", key.empty() ? "this" : in_quotes(key), in_quotes(name)),
               fmt::format("Add it, as in: {}: {}", name, example));
    }
    return *item;
}

Node& Node::put(std::string_view name, Node value) {
    kind = Kind::map;
    Node* item = find(name);
    value.key = item != nullptr ? item->key : std::string(name);
    value.written_key = item != nullptr ? item->written_key : value.written_key;
    if (!value.key_where.source) {
        value.key_where = value.where;
    }
    return item != nullptr ? *item = std::move(value) : items.emplace_back(std::move(value));
}

void Node::erase(std::string_view name) {
    if (const Node* item = find(name)) {
        items.erase(items.begin() + (item - items.data()));
    }
}

void Node::allow_keys(std::string_view owner, std::span<const std::string> keys) const {
    std::vector<bool> seen(keys.size());
    for (const Node& item : as_map()) {
        const auto index = match_name(item.key, keys);
        if (!index) {
            item.refuse_key(fmt::format("{} has no key {}", owner, in_quotes(item.key)),
                            suggest(item.key, keys));
        }
        if (seen[*index]) {
            item.refuse_key(in_quotes(keys[*index]) + " is given twice", "Keep one of them.");
        }
        seen[*index] = true;
    }
}

void Node::allow_keys(std::string_view owner, std::initializer_list<std::string> keys) const {
    allow_keys(owner, std::span(keys.begin(), keys.size()));
}

double Node::as_number() const {
    const auto number = is_scalar() ? parse_number(text) : std::nullopt;
    if (!number) {
        refuse_type(*this, "a number",
                    text.find(',') != std::string::npos
                        ? "Write decimals with a point and no thousands mark, as in 1200.5."
                        : "Write it like 0.5, 1e-3, 1/15 or 45%.");
    }
    return *number;
}

std::int64_t Node::as_integer(std::int64_t minimum, std::int64_t maximum) const {
    const double number = as_number();
    constexpr double largest_exact = 0x1p53;
    if (number != std::floor(number) || number < static_cast<double>(minimum) ||
        number > static_cast<double>(maximum) || std::abs(number) > largest_exact) {
        refuse_type(*this, fmt::format("a whole number from {} to {}", minimum, maximum),
                    "Choose one in that range.");
    }
    return static_cast<std::int64_t>(number);
}

bool Node::as_boolean() const {
    const std::string word = is_scalar() ? lower(text) : "";
    if (word == "true" || word == "yes" || word == "on") {
        return true;
    }
    if (word != "false" && word != "no" && word != "off") {
        refuse_type(*this, "true or false", "Write one of those two words.");
    }
    return false;
}

double Node::as_date() const {
    const auto date = is_scalar() ? parse_iso_date(trim(text)) : std::nullopt;
    if (!date) {
        refuse_type(*this, "a date", "Write the year, month and day, as in 2020-03-17.");
    }
    return *date;
}

double Node::as_day(const Calendar& calendar) const {
    if (const auto date = is_scalar() ? parse_iso_date(trim(text)) : std::nullopt) {
        if (!calendar.is_dated()) {
            refuse("this is a date, but the scenario has no start_date",
                   calendar.reworded("Add the date of day 0 as start_date, or count in days."));
        }
        return calendar.time_of(*date);
    }
    // 17/03 is far likelier a date than a fraction of a day.
    if (is_scalar() && (text.find('/') != std::string::npos || !parse_number(text)) &&
        text.find(',') == std::string::npos) {
        refuse_type(*this, calendar.reworded("a day or a date"), "Write it like 45 or 2020-03-17.");
    }
    return as_number();
}

const std::string& Node::as_text() const {
    if (!is_scalar()) {
        refuse_type(*this, "text", "Put it in quotes if it has brackets, commas or colons.");
    }
    return text;
}

std::size_t Node::as_choice(std::span<const std::string> choices) const {
    const auto index = is_scalar() ? match_name(text, choices) : std::nullopt;
    if (!index) {
        refuse_type(*this, "one of its choices", suggest(text, choices));
    }
    return *index;
}

std::size_t Node::as_choice(std::initializer_list<std::string> choices) const {
    return as_choice(std::span(choices.begin(), choices.size()));
}

std::span<const Node> Node::as_list() const {
    return is_list() || is_empty() ? std::span(items) : std::span(this, 1);
}

std::span<const Node> Node::as_map() const {
    if (!is_map() && !is_empty()) {
        refuse_type(*this, "a map",
                    "Write it as {key: value, ...}, with a space after each colon.");
    }
    return items;
}

const std::string& Node::as_path() const { return as_written(as_text(), written_text); }

std::string Node::to_yaml() const { return flow_style(*this, scalar_to_utf8_yaml); }

std::string Node::identity() const { return flow_style(*this, scalar_to_yaml); }

void Node::refuse(std::string cause, std::string remedy) const {
    throw InputError(where, std::move(cause), std::move(remedy));
}

void Node::refuse_key(std::string cause, std::string remedy) const {
    throw InputError(key_where.source ? key_where : where, std::move(cause), std::move(remedy));
}

} // namespace cordon
