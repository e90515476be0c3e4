#include "engine/each.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// Reads one setting's value for each label.
class LabelledSetting {
public:
    LabelledSetting(const Dimensions& dimensions, std::size_t dimension, const Node& written)
        : dimensions_(dimensions), dimension_(dimension), name_(written.key), path_(name_),
          map_(&written) {
        if (written.items.size() == 1 && written.items[0].key == own().name &&
            written.items[0].is_map() && !is_label(own().name)) {
            map_ = written.items.data();
            path_ += '.' + own().name;
        }
    }

    /// A setting that may be a map anyway is by label only if its keys say so.
    bool applies_to(const SettingInfo& setting) const {
        if (!map_->is_map()) {
            return false;
        }
        if (setting.shape != Shape::map && setting.type != Type::any &&
            setting.type != Type::table) {
            return true;
        }
        return path_ != name_ || std::ranges::any_of(map_->items, [&](const Node& item) {
                   return is_label(item.key) || item.key == "default";
               });
    }

    void read(const Environment& environment) {
        values_.resize(own().labels.size());
        keys_ = own().labels;
        Node source = Node::map(map_->where);
        for (const Node& item : map_->items) {
            if (const auto label = dimensions_.find_label(dimension_, item.key)) {
                if (values_[*label]) {
                    item.refuse_key(in_quotes(item.key) + " is given twice", "Keep one of them.");
                }
                values_[*label] = item;
                keys_[*label] = item.key;
            } else if (item.key != "default" && map_->find("file") == nullptr) {
                item.refuse_key(
                    fmt::format("{} is no label of {}", in_quotes(item.key), own().name),
                    dimensions_.suggest_label(1U << dimension_, item.key));
            } else if (item.key != "default" && item.key != "column") {
                source.items.push_back(item);
            }
        }
        if (!source.items.empty()) {
            read_table(*environment.read_table(source));
        }
        const Node* const fallback = is_label("default") ? nullptr : map_->find("default");
        for (std::size_t label = 0; label < values_.size(); ++label) {
            if (!values_[label] && fallback == nullptr) {
                map_->refuse(fmt::format("{} has no value for {} {}", in_quotes(name_), own().name,
                                         in_quotes(own().title(label))),
                             "Add one, or give all the others the same with \"default: VALUE\".");
            }
            values_[label] = values_[label] ? values_[label] : *fallback;
        }
    }

    void apply(std::size_t label, Node& resolved, std::map<std::string, std::string>& paths) const {
        resolved.put(name_, values_[label].value_or(Node{}));
        paths[name_] = path_ + '.' + keys_[label];
    }

private:
    const RowShapes::Dimension& own() const { return dimensions_[dimension_]; }
    bool is_label(const std::string& key) const {
        return dimensions_.find_label(dimension_, key).has_value();
    }

    static std::string cell_text(const Column& column, std::size_t row) {
        if (column.is_text()) {
            return column.texts[row];
        }
        const double number = column.numbers[row];
        return column.type == ColumnType::date ? format_date(number) : to_text(number);
    }

    /// A label that is written beside the file keeps that value.
    void read_table(const Table& table) {
        std::vector<std::string> headers;
        std::ranges::transform(table.columns, std::back_inserter(headers), &Column::name);
        const Node* const chosen = map_->find("column");
        const std::string wanted = chosen != nullptr ? chosen->as_text() : name_;
        const auto values = match_name(wanted, headers);
        if (!values) {
            (chosen != nullptr ? chosen : map_)
                ->refuse("the file has no column " + in_quotes(wanted),
                         suggest(wanted, headers) + " Name it with \"column\".");
        }
        const Column& labels = table.columns[match_name(own().name, headers).value_or(0)];
        std::vector<bool> seen(values_.size());
        for (std::size_t row = 0; row < table.rows(); ++row) {
            const std::string text = cell_text(labels, row);
            const auto label = dimensions_.find_label(dimension_, text);
            if (!label) {
                map_->refuse(fmt::format("{} in the file's column {} is no label of {}",
                                         in_quotes(text), in_quotes(labels.name), own().name),
                             dimensions_.suggest_label(1U << dimension_, text));
            }
            if (seen[*label]) {
                map_->refuse("the file has more than one row for " + in_quotes(text),
                             "Give it one row for each " + own().name + '.');
            }
            seen[*label] = true;
            if (!values_[*label] && !table.columns[*values].is_empty(row)) {
                values_[*label] = Node::scalar(cell_text(table.columns[*values], row), map_->where);
            }
        }
    }

    const Dimensions& dimensions_;
    std::size_t dimension_;
    std::string name_;
    std::string path_; ///< Of the map whose keys are the labels.
    const Node* map_;
    std::vector<std::optional<Node>> values_;
    std::vector<std::string> keys_; ///< Each label as it stands in a path.
};

} // namespace

std::vector<Block> blocks_by_label(const Block& block, const Dimensions& dimensions,
                                   std::size_t dimension, const Environment& environment) {
    std::vector<LabelledSetting> labelled;
    Node shared = block.resolved();
    for (const SettingInfo& setting : block.plugin().settings) {
        if (const Node* const written = block.resolved().find(setting.name)) {
            if (const LabelledSetting one(dimensions, dimension, *written);
                one.applies_to(setting)) {
                labelled.emplace_back(one).read(environment);
                shared.put(setting.name, Node{});
            }
        }
    }
    std::vector<Block> blocks;
    for (std::size_t label = 0; label < (labelled.empty() ? 1 : dimensions.cells(1U << dimension));
         ++label) {
        Node resolved = shared;
        std::map<std::string, std::string> paths;
        for (const LabelledSetting& setting : labelled) {
            setting.apply(label, resolved, paths);
        }
        blocks.push_back(block.with(std::move(resolved), std::move(paths), environment.calendar()));
    }
    return blocks;
}

} // namespace cordon
