#include "document/yaml.hpp"

#include "core/encoding.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <map>
#include <set>
#include <sstream>
#include <utility>

namespace cordon {
namespace {

constexpr const char* backslash_advice =
    "In double quotes a backslash starts an escape. Use single quotes, or / in a path.";

/// Where a value starts in `text`, after any anchor, tag and comments.
std::size_t value_start(std::string_view text) {
    std::size_t at = 0;
    while (at < text.size() && (text[at] == '&' || text[at] == '!' || text[at] == '#')) {
        at = text.find_first_not_of(" \t\r\n",
                                    text.find_first_of(text[at] == '#' ? "\n" : " \t\r\n", at));
    }
    return std::min(at, text.size());
}

/// Whether a line starts with a key, such as "horizon: ", at the left margin.
bool starts_with_key(std::string_view line) {
    const std::size_t end = line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_");
    return end > 0 && end < line.size() - 1 && line[end] == ':' &&
           std::string_view(" \r\n").find(line[end + 1]) != std::string_view::npos;
}

/// Builds the tree from the parser's events.
class TreeBuilder final : public YAML::EventHandler {
public:
    explicit TreeBuilder(std::shared_ptr<const Source> source) : source_(std::move(source)) {}

    Node take() { return std::move(root_); }

    Location at(const YAML::Mark& mark, std::size_t length = 1) const {
        return {source_, static_cast<std::size_t>(std::max(mark.line, 0)) + 1,
                static_cast<std::size_t>(std::max(mark.column, 0)) + 1, length};
    }

    /// A quote that ran on past its line, which is the likely cause of a later syntax error.
    const Location& long_quote() const { return long_quote_; }

    void OnDocumentStart(const YAML::Mark& mark) override { document_start_ = at(mark); }
    void OnDocumentEnd() override { ++documents_; }

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        Node node{.where = at(mark)};
        const std::string_view rest = rest_from(mark);
        const bool written = rest.starts_with('~') || lower(rest.substr(0, 4)) == "null";
        if (written) {
            node.text = "null";
        } else if (!open_.empty() && open_.back().has_key) {
            node.where = open_.back().key.where;
        }
        if (!open_.empty() || documents_ == 0) {
            finish({std::move(node), 1, 1}, anchor);
        }
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchored_.find(anchor);
        if (found == anchored_.end()) {
            throw InputError(at(mark), "this alias stands inside what it names", "Write it out.");
        }
        count_values(found->second.values, at(mark));
        check_depth(found->second.depth, at(mark));
        finish(found->second, YAML::NullAnchor);
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        check_tag(mark, tag);
        Node node = Node::scalar(composed(value), at(mark, value.size()));
        node.written_text = node.text == value ? "" : value;
        node.quoted = tag != "?";
        const std::string_view rest = rest_from(mark);
        const std::size_t start = value_start(rest);
        if (rest.substr(start).starts_with('"') || rest.substr(start).starts_with('\'')) {
            // An empty value with a tag or an anchor may be followed by a key in quotes.
            node.where.length = value.empty() ? 2 : start + quoted_length(mark, rest.substr(start));
        } else if (tag == "!" && rest.starts_with("! ")) {
            refuse_tag(mark);
        }
        if (value.find('\0') != std::string::npos) {
            node.refuse("this text holds the escape \\0", backslash_advice);
        }
        // Long text counts as several values, one for about the memory of a Node.
        const std::size_t values = 1 + value.size() / 256;
        count_values(values, node.where);
        finish({std::move(node), values, 1}, anchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open(Node::Kind::list, mark, tag, anchor);
    }
    void OnSequenceEnd() override { close(); }
    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open(Node::Kind::map, mark, tag, anchor);
    }
    void OnMapEnd() override { close(); }

private:
    struct Tree {
        Node node;
        std::size_t values; ///< With its aliases written out.
        std::size_t depth;
    };
    struct Open {
        Tree tree;
        YAML::anchor_t anchor;
        bool has_key = false;
        Node key{};
        std::set<std::string> keys{};
        std::vector<Node> merged{};
    };

    std::string_view rest_from(const YAML::Mark& mark) const {
        const std::string_view text = source_->text;
        return text.substr(std::min(static_cast<std::size_t>(std::max(mark.pos, 0)), text.size()));
    }

    std::size_t quoted_length(const YAML::Mark& mark, std::string_view rest) {
        bool swallows_key = false;
        for (std::size_t index = 1; index < rest.size(); ++index) {
            if (rest[0] == '"' ? rest[index] == '\\' : rest.substr(index, 2) == "''") {
                ++index;
            } else if (rest[index] == rest[0]) {
                if (swallows_key) {
                    throw InputError(at(mark), "this quote is not closed on its line",
                                     "Add the closing quote, or indent the text's other lines.");
                }
                return index + 1;
            } else if (rest[index] == '\n') {
                long_quote_ = at(mark);
                swallows_key = swallows_key || starts_with_key(rest.substr(index + 1));
            }
        }
        throw InputError(at(mark), "this quote is never closed", "Add the closing quote.");
    }

    /// The tags that only say what a value plainly is are let through. PyYAML writes some.
    void check_tag(const YAML::Mark& mark, std::string_view tag) const {
        constexpr std::string_view standard = "tag:yaml.org,2002:";
        const bool is_harmless =
            tag.starts_with(standard) &&
            std::ranges::count(
                split("str int float bool null timestamp seq map merge python/tuple", ' '),
                tag.substr(standard.size())) > 0;
        if (!tag.empty() && tag != "?" && tag != "!" && !is_harmless) {
            refuse_tag(mark);
        }
    }

    [[noreturn]] void refuse_tag(const YAML::Mark& mark) const {
        throw InputError(at(mark), "a value that starts with \"!\" is a YAML tag",
                         "Write the plain value. If the \"!\" is a part of it, put it in quotes.");
    }

    void check_depth(std::size_t depth, const Location& where) const {
        if (open_.size() + depth > most_levels_) {
            throw over_limit(limits::nesting, where, "the nesting here is",
                             "Check its brackets and indentation.");
        }
    }

    void count_values(std::size_t values, const Location& where) {
        values_ += values;
        if (values_ > most_values_) {
            throw over_limit(limits::values, where, "the file, with its aliases written out, is",
                             "Move long lists to a CSV file, or use a range.");
        }
    }

    void open(Node::Kind kind, const YAML::Mark& mark, const std::string& tag,
              YAML::anchor_t anchor) {
        check_tag(mark, tag);
        check_depth(1, at(mark));
        count_values(1, at(mark));
        open_.push_back({{{.kind = kind, .where = at(mark)}, 1, 1}, anchor});
    }

    void close() {
        Open done = std::move(open_.back());
        open_.pop_back();
        for (Node& item : done.merged) {
            if (done.keys.insert(item.key).second) {
                done.tree.node.items.push_back(std::move(item));
            }
        }
        if (done.keys.size() > most_keys_) {
            throw over_limit(limits::keys, done.tree.node.where, "this map is",
                             "Move it to a CSV file.");
        }
        finish(std::move(done.tree), done.anchor);
    }

    void finish(Tree tree, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) {
            count_values(tree.values, tree.node.where);
            anchored_.insert_or_assign(anchor, tree);
        }
        if (open_.empty()) {
            if (documents_ > 0) {
                throw InputError(document_start_, "a second YAML document starts here",
                                 "Keep one scenario in a file; use \"cases\" for variants.");
            }
            root_ = std::move(tree.node);
            return;
        }
        Open& parent = open_.back();
        parent.tree.values += tree.values;
        parent.tree.depth = std::max(parent.tree.depth, tree.depth + 1);
        if (parent.tree.node.is_list()) {
            parent.tree.node.items.push_back(std::move(tree.node));
        } else if (parent.has_key) {
            add_entry(parent, std::move(tree.node));
        } else {
            if (!tree.node.is_scalar()) {
                tree.node.refuse("a key must be plain text", "Put it in quotes.");
            }
            parent.key = std::move(tree.node);
            parent.has_key = true;
        }
    }

    static void add_entry(Open& map, Node value) {
        map.has_key = false;
        const Node& key = map.key;
        if (key.text == "<<" && !key.quoted) {
            for (const Node& other : value.as_list()) {
                map.merged.insert(map.merged.end(), other.as_map().begin(), other.as_map().end());
            }
            return;
        }
        if (value.is_empty() && value.text.empty() && !key.quoted) {
            refuse_split_value(key);
        }
        if (!map.keys.insert(key.text).second) {
            key.refuse(in_quotes(key.text) + " is given twice", "Keep one of them.");
        }
        value.key = key.text;
        value.written_key = key.written_text;
        value.key_where = key.where;
        map.tree.node.items.push_back(std::move(value));
    }

    /// Inside braces, a comma in a value or a missing space leaves a key with no value.
    static void refuse_split_value(const Node& key) {
        if (key.text.find_first_not_of("0123456789.%") == std::string::npos) {
            key.refuse("a comma splits this number in two",
                       "Write decimals with a point and no thousands mark, as in 1200.5.");
        }
        if (std::ranges::count(key.text, ')') > std::ranges::count(key.text, '(')) {
            key.refuse("a comma splits this expression in two", "Put the expression in quotes.");
        }
        if (key.text.find_first_of(":=") != std::string::npos) {
            key.refuse(in_quotes(key.text) + " is read as a key with no value",
                       "Write key: value, with a colon and a space.");
        }
    }

    std::shared_ptr<const Source> source_;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, Tree> anchored_;
    Node root_;
    Location document_start_;
    Location long_quote_;
    std::size_t documents_ = 0;
    std::size_t values_ = 0;
    std::size_t most_values_ = limits::values.value();
    std::size_t most_keys_ = limits::keys.value();
    std::size_t most_levels_ = limits::nesting.value();
};

void refuse_odd_characters(const std::shared_ptr<const Source>& source) {
    Location where{source, 1, 1};
    bool indenting = true;
    const std::string_view text = source->text;
    for (std::size_t index = 0; index < text.size(); ++index) {
        const char c = text[index];
        if (static_cast<unsigned char>(c) < 0x20 && c != '\n' && c != '\r' && c != '\t') {
            throw InputError(where, "this is not a text file", "Save the scenario as plain text.");
        }
        if (c == '\t' && indenting) {
            const std::string_view line = trim(text.substr(index, text.find('\n', index) - index));
            if (!line.empty() && line[0] != '#') {
                throw InputError(where, "this line is indented with a tab", "Indent with spaces.");
            }
        }
        // Text pasted from a page or a document brings these, and YAML takes them for letters.
        if (text.substr(index).starts_with("\u00A0") && (indenting || text[index - 1] == ':')) {
            throw InputError(where, "this is a no-break space",
                             "Type an ordinary space in its place.");
        }
        indenting = c == '\n' || (indenting && c == ' ');
        where.line += c == '\n' ? 1 : 0;
        where.column = c == '\n' ? 1 : where.column + 1;
    }
}

} // namespace

Node parse_yaml(Source source) {
    const auto shared = std::make_shared<const Source>(std::move(source));
    refuse_odd_characters(shared);
    // yaml-cpp may hold a whole line of brackets and commas before it reports the first value.
    const auto marks = std::ranges::count_if(
        shared->text, [](char c) { return c == '[' || c == '{' || c == ','; });
    if (static_cast<std::size_t>(marks) > limits::values.value()) {
        throw over_limit(limits::values, {shared}, "the file is", "Move long lists to a CSV file.");
    }
    TreeBuilder builder(shared);
    std::istringstream stream(shared->text);
    try {
        YAML::Parser parser(stream);
        // A stray token can make the parser report empty documents without end.
        for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
            if (documents > 10) {
                throw InputError({shared}, "this is not valid YAML", "Look for a stray comma.");
            }
        }
    } catch (const YAML::Exception& error) {
        if (builder.long_quote().source) {
            throw InputError(builder.long_quote(), "this quote is not closed on its line",
                             "Add the closing quote.");
        }
        const bool is_escape = error.msg.starts_with(YAML::ErrorMsg::INVALID_ESCAPE) ||
                               error.msg.starts_with(YAML::ErrorMsg::INVALID_HEX);
        throw InputError(builder.at(error.mark), "this is not valid YAML: " + composed(error.msg),
                         is_escape
                             ? backslash_advice
                             : "Check the indentation, brackets and quotes here and just above.\n"
                               "Text with \": \" in it, or starting with * & or %, needs quotes.");
    }
    Node root = builder.take();
    if (!root.where.source) {
        root.where = {shared, 1, 1};
    }
    return root;
}

Node read_yaml(const std::filesystem::path& file, const Location& wanted_by) {
    const Location place = wanted_by.source ? wanted_by : Location::in_file(file.string());
    // The user may pipe a scenario in, but one that a scenario names must not wait on a device.
    if (std::error_code ignored; wanted_by.source && std::filesystem::is_other(file, ignored)) {
        throw InputError(place, in_quotes(file.string()) + " is a pipe or a device",
                         "Name a scenario's YAML file.");
    }
    const std::size_t most_bytes = in_bytes(limits::scenario_mb);
    std::ifstream in(file, std::ios::binary);
    std::string bytes;
    for (std::array<char, 1 << 14> block{}; in && bytes.size() <= most_bytes;) {
        in.read(block.data(), block.size());
        bytes.append(block.data(), static_cast<std::size_t>(in.gcount()));
    }
    if (bytes.size() > most_bytes) {
        throw over_limit(limits::scenario_mb, place, "the scenario is",
                         "Move its tables to CSV files.");
    }
    if (!in.eof()) {
        throw InputError(
            place,
            fmt::format("cannot read {}: {}", in_quotes(file.string()), std::strerror(errno)),
            "Check the path; it must name a scenario's YAML file.");
    }
    std::string text = to_utf8(bytes, file.string());
    // A carriage return alone ends a line too, but yaml-cpp does not know it.
    for (std::size_t index = 0; index < text.size(); ++index) {
        if (text[index] == '\r' && text[index + 1] != '\n') {
            text[index] = '\n';
        }
    }
    return parse_yaml({file.string(), std::move(text), file.parent_path().string()});
}

} // namespace cordon
