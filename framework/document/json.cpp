#include "document/json.hpp"

#include "core/encoding.hpp"
#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <set>

namespace cordon {
namespace {

/// Whether a string such as "01" or "true" is text by choice, as its writer's language has numbers
/// and truth values. It has no 45% or 1/15, and PyYAML makes a string of 1e-3.
bool is_text_by_choice(const std::string& text) {
    return parse_number(text) ? text.find_first_of("%/eE") == std::string::npos
                              : lower(text) == "true" || lower(text) == "false";
}

class JsonReader final : public nlohmann::json_sax<nlohmann::json> {
public:
    JsonReader(const Source& source, const std::string& prefix)
        : source_(source), prefix_(prefix) {}

    Node take() { return std::move(root_); }

    bool null() override { return add({.text = "null"}); }
    bool boolean(bool value) override { return add(Node::scalar(value ? "true" : "false")); }
    bool number_integer(number_integer_t value) override {
        return add(Node::scalar(std::to_string(value)));
    }
    bool number_unsigned(number_unsigned_t value) override {
        return add(Node::scalar(std::to_string(value)));
    }
    // The parser's own text of a number follows the locale.
    bool number_float(number_float_t value, const string_t& /*text*/) override {
        return add(Node::scalar(fmt::format("{}", value)));
    }
    bool string(string_t& value) override {
        Node node = Node::scalar(composed(checked(value)));
        node.written_text = node.text == value ? "" : value;
        node.quoted = is_text_by_choice(value);
        return add(std::move(node));
    }
    bool binary(binary_t& /*value*/) override { return false; }

    bool start_object(std::size_t /*size*/) override { return open(Node::Kind::map); }
    bool start_array(std::size_t /*size*/) override { return open(Node::Kind::list); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool key(string_t& name) override {
        Open& map = open_.back();
        map.written_key = name;
        map.key = composed(checked(name));
        if (!map.keys.insert(map.key).second) {
            throw InputError(next_place(), in_quotes(map.key) + " is given twice",
                             "Keep one of them.");
        }
        if (map.keys.size() > limits::keys.value()) {
            throw over_limit(limits::keys, place(map.path), "this map is", "Give it as a table.");
        }
        return true;
    }

    bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                     const nlohmann::json::exception& error) override {
        const std::string_view reason = error.what();
        throw InputError(next_place(),
                         "this is not valid JSON:" + std::string(reason.substr(reason.find(' '))),
                         "Text must be UTF-8, and numbers finite.");
    }

private:
    struct Open {
        Node node;
        std::string path;
        std::string key{};
        std::string written_key{};
        std::set<std::string> keys{};
    };

    std::string_view checked(std::string_view text) const {
        if (text.find('\0') != std::string_view::npos) {
            throw InputError(next_place(), "this text holds a zero byte", "Take it out.");
        }
        return text;
    }

    std::string next_path() const {
        if (open_.empty()) {
            return {};
        }
        const Open& parent = open_.back();
        // Every node holds its path, so a long key must not be repeated in full.
        constexpr std::size_t longest = 100;
        return parent.path + (open_.size() > 1 ? "." : "") +
               (parent.node.is_list()
                    ? std::to_string(parent.node.items.size())
                    : parent.key.substr(
                          0, character_start(parent.key, std::min(longest, parent.key.size()))));
    }

    Location place(const std::string& path) const {
        return {std::make_shared<const Source>(
            Source{path.empty() ? source_.name : prefix_ + path, {}, source_.folder})};
    }
    Location next_place() const { return place(next_path()); }

    bool open(Node::Kind kind) {
        if (open_.size() == limits::nesting.value()) {
            throw over_limit(limits::nesting, next_place(), "the nesting here is");
        }
        std::string path = next_path();
        open_.emplace_back().node.kind = kind;
        open_.back().path = std::move(path);
        return true;
    }

    bool close() {
        Node done = std::move(open_.back().node);
        open_.pop_back();
        return add(std::move(done));
    }

    bool add(Node node) {
        node.where = next_place();
        // As in YAML, long text counts as several values.
        values_ += 1 + (node.text.size() + node.where.source->name.size()) / 256;
        if (values_ > most_values_) {
            throw over_limit(limits::values, node.where, "the scenario is",
                             "Give long lists as tables.");
        }
        if (open_.empty()) {
            root_ = std::move(node);
            return true;
        }
        Open& parent = open_.back();
        if (parent.node.is_map()) {
            node.key = parent.key;
            node.written_key = parent.written_key == parent.key ? "" : parent.written_key;
            node.key_where = node.where;
        }
        parent.node.items.push_back(std::move(node));
        return true;
    }

    const Source& source_;
    const std::string& prefix_;
    std::vector<Open> open_;
    Node root_;
    std::size_t values_ = 0;
    std::size_t most_values_ = limits::values.value();
};

} // namespace

Node parse_json(const Source& source, const std::string& prefix) {
    JsonReader reader(source, prefix);
    nlohmann::json::sax_parse(source.text, &reader);
    return reader.take();
}

} // namespace cordon
