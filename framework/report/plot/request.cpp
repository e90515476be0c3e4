#include "report/plot/request.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "report/chart/colour.hpp"
#include "report/plot/axis.hpp"
#include "report/plot/plot.hpp"
#include "table/formula.hpp"

#include <algorithm>
#include <deque>
#include <set>

namespace cordon::report {
namespace {

/// Plots in a page, layers in a plot, marks on an axis, or columns under one key. A page has a
/// fixed size, and no room for more.
constexpr std::size_t most_listed = 40;

std::span<const Node> within_room(const Node& setting, std::span<const Node> items) {
    if (items.size() > most_listed) {
        setting.refuse("this lists more than the " + std::to_string(most_listed) +
                           " that a report has room for",
                       "Keep fewer, or use by and panels to draw several at once.");
    }
    return items;
}

std::vector<std::string> layer_keys() {
    return {"from", "where", "kind", "x", "y", "value", "by", "panels", "label", "name", "line"};
}

/// The setting of a layer, or else that of its plot.
const Node* inherited(const Node& layer, const Node& entry, std::string_view key) {
    const Node* own = layer.find(key);
    return own != nullptr ? own : entry.find(key);
}

PlotKind kind_of(const Node& layer, const Node& entry) {
    const Node* kind = inherited(layer, entry, "kind");
    return kind == nullptr
               ? PlotKind::lines
               : static_cast<PlotKind>(kind->as_choice(
                     {"lines", "paths", "curves", "points", "bars", "heatmap", "sorted"}));
}

chart::Stroke stroke_of(const Node& layer) {
    const Node* line = layer.find("line");
    return static_cast<chart::Stroke>(
        line != nullptr ? line->as_choice({"solid", "dashed", "dotted"}) : 0);
}

std::span<const Node> listed(const Node* setting) {
    return setting != nullptr ? within_room(*setting, setting->as_list()) : std::span<const Node>{};
}

std::string text_at(const Node& map, std::string_view key) {
    const Node* item = map.find(key);
    return item != nullptr ? item->as_text() : "";
}

double number_or_date(const Node& node) {
    return parse_iso_date(node.as_text()) ? node.as_date() : node.as_number();
}

/// Reads `NAME_axis: {title, scale, min, max, marks}`.
chart::Axis read_axis(const Node& entry, const std::string& name, std::vector<chart::Rule>& rules) {
    const Node* setting = entry.find(name + "_axis");
    if (setting == nullptr) {
        return {};
    }
    std::vector<std::string> keys{"title", "scale", "min", "max", "marks"};
    keys.resize(name == "value" ? 4 : 5);
    setting->allow_keys(name + "_axis", keys);
    chart::Axis axis{text_at(*setting, "title")};
    if (const Node* scale = setting->find("scale")) {
        axis.kind = static_cast<chart::AxisKind>(scale->as_choice({"linear", "log"}));
    }
    for (const auto& [key, end] : {std::pair{"min", &axis.minimum}, {"max", &axis.maximum}}) {
        if (const Node* value = setting->find(key)) {
            *end = number_or_date(*value);
            if (axis.kind == chart::AxisKind::log && *end <= 0) {
                value->refuse("a log axis has no place for this", "Give a value above 0.");
            }
        }
    }
    if (axis.minimum >= axis.maximum) {
        setting->refuse("min is not below max", "Swap them, or leave one out.");
    }
    if (const Node* marks = setting->find("marks")) {
        for (const Node& mark : within_room(*marks, marks->as_map())) {
            rules.push_back({number_or_date(mark), mark.key, name == "x"});
        }
    }
    return axis;
}

void check_layer(const Node& layer, const Node& entry) {
    for (const char* key : {"from", "value", "name"}) {
        text_at(layer, key);
    }
    for (const char* key : {"where", "x", "y", "by", "panels", "label"}) {
        for (const Node& item : listed(layer.find(key))) {
            item.as_text();
        }
    }
    stroke_of(layer);
    const PlotKind kind = kind_of(layer, entry);
    if (listed(inherited(layer, entry, "y")).empty()) {
        layer.refuse("this plot has no y", "Name a column, as in: y: deaths");
    }
    if (&layer != &entry &&
        (kind == PlotKind::heatmap || (kind == PlotKind::bars && kind_of(entry, entry) != kind))) {
        layer.refuse("this kind cannot be drawn over the plot",
                     "Add: kind: points, or kind: lines");
    }
    if (kind == PlotKind::heatmap) {
        layer.at("value", "deaths");
        if (const Node* y = layer.find("y"); y->as_list().size() > 1) {
            y->refuse("a heat map has one y", "Put the other columns under panels.");
        }
    } else if (const Node* value = layer.find("value")) {
        value->refuse_key("only a heat map has a value", "Add: kind: heatmap");
    }
}

/// All but the layers.
Plot read_frame(const Node& entry) {
    if (file_stem(entry.key) != entry.key) {
        entry.refuse_key(in_quotes(entry.key) + " cannot name a plot's file",
                         "Use up to 64 letters, digits, _ and -, with no - first, and put the "
                         "words under title.");
    }
    std::vector<std::string> keys = layer_keys();
    keys.insert(keys.end(), {"title", "caption", "x_axis", "y_axis", "value_axis", "layers"});
    entry.allow_keys("plot " + in_quotes(entry.key), keys);
    check_layer(entry, entry);
    for (const Node& layer : listed(entry.find("layers"))) {
        layer.allow_keys("a layer", layer_keys());
        check_layer(layer, entry);
    }
    Plot plot{entry.key, text_at(entry, "title"), text_at(entry, "caption")};
    plot.x = read_axis(entry, "x", plot.rules);
    plot.y = read_axis(entry, "y", plot.rules);
    plot.value = read_axis(entry, "value", plot.rules);
    return plot;
}

/// Finds the columns that a plot names, and owns those that it computes.
class LayerReader {
public:
    LayerReader(const Node& entry, std::span<const Table> tables)
        : entry_(entry), tables_(tables) {}

    Layer read(const Node& node) {
        const Table& table = table_of(inherited(node, entry_, "from"));
        Layer layer{&table, rows_of(node.find("where"), table), kind_of(node, entry_)};
        layer.x = columns(inherited(node, entry_, "x"), table, false);
        layer.y = columns(inherited(node, entry_, "y"), table, layer.kind != PlotKind::heatmap);
        layer.by = columns(node.find("by"), table, false);
        layer.panels = columns(node.find("panels"), table, false);
        layer.label = columns(node.find("label"), table, false);
        layer.name = text_at(node, "name");
        layer.stroke = stroke_of(node);
        if (layer.kind == PlotKind::heatmap) {
            layer.value = columns(node.find("value"), table, true).front();
        }
        if (layer.x.empty() && layer.kind != PlotKind::sorted) {
            if (time_column(table) == nullptr) {
                node.refuse("this plot has no x, and its table has no day or date",
                            "Name a column, as in: x: policy.start");
            }
            layer.x = {time_column(table)};
        }
        if (&node == &entry_) {
            panels_ = std::min(count_groups(layer.panels, layer.rows), most_panels);
        }
        hold(node, layer.rows.size() * layer.y.size() * (layer.panels.empty() ? panels_ : 1));
        if (&node != &entry_ && layer.kind != PlotKind::points && !layer.name.empty()) {
            layer.colour = chart::colour::soft_ink;
        }
        return layer;
    }

private:
    void hold(const Node& place, std::size_t cells) {
        cells_ += cells;
        if (cells_ > limits::cells.value()) {
            throw over_limit(limits::cells, place.where, "this plot is",
                             "Draw fewer columns, layers or panels.");
        }
    }

    const Table& table_of(const Node* from) const {
        std::vector<std::string> names;
        for (const Table& table : tables_) {
            names.push_back(table.name);
        }
        const auto index = from != nullptr ? match_name(from->as_text(), names) : 0;
        if (!index) {
            from->refuse("the study has no table " + in_quotes(from->text),
                         suggest(from->text, names));
        }
        return tables_[*index];
    }

    Rows rows_of(const Node* where, const Table& table) {
        Rows rows = all_rows(table);
        for (const Node& condition : listed(where)) {
            const Column& kept = *columns(&condition, table, true).front();
            if (kept.type != ColumnType::boolean) {
                condition.refuse("this is not a condition",
                                 "Compare two things, as in: deaths < 100");
            }
            std::erase_if(rows, [&](std::size_t row) { return kept.numbers[row] != 1; });
        }
        return rows;
    }

    Columns columns(const Node* setting, const Table& table, bool numeric) {
        Columns found;
        for (const Node& item : listed(setting)) {
            const Column* column = table.find(item.as_text());
            if (column == nullptr) {
                hold(item, table.rows());
                column = &computed_.emplace_back(
                    evaluate_formula(item.text, item.where, table).cells(table.rows()));
            }
            if (numeric && column->is_text()) {
                item.refuse(
                    in_quotes(item.text) + " is text, and numbers are needed here",
                    "Text can be the x of bars or points, or go under by, panels or label.");
            }
            found.push_back(column);
        }
        return found;
    }

    const Node& entry_;
    std::span<const Table> tables_;
    std::deque<Column> computed_;
    std::size_t panels_ = 1; ///< A layer with none of its own is drawn in each.
    std::size_t cells_ = 0;
};

} // namespace

std::string file_stem(std::string name) {
    constexpr std::size_t longest = 64;
    const auto is_plain = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
    };
    name.resize(std::clamp<std::size_t>(name.size(), 1, longest));
    for (char& c : name) {
        // A command would take a name that starts with a hyphen for an option.
        c = is_plain(c) || (c == '-' && &c != name.data()) ? c : '_';
    }
    return name;
}

void check_plot_settings(const Node& plots) {
    std::set<std::string> names;
    for (const Node& entry : within_room(plots, plots.as_map())) {
        if (!entry.is_empty() && !names.insert(lower(read_frame(entry).name)).second) {
            entry.refuse_key(in_quotes(entry.key) +
                                 " differs from another plot's name only in case",
                             "Rename it: on some disks the two would be one file.");
        }
    }
}

void check_plot_columns(const Node& plots, std::span<const Table> tables, bool all_tables) {
    for (const Node& entry : plots.as_map()) {
        LayerReader reader(entry, tables);
        const auto check = [&](const Node& layer) {
            const Node* from = inherited(layer, entry, "from");
            const auto table =
                std::ranges::find(tables, from != nullptr ? from->text : "results", &Table::name);
            if (table != tables.end() ? !table->columns.empty() : all_tables) {
                reader.read(layer);
            }
        };
        if (!entry.is_empty()) {
            check(entry);
            std::ranges::for_each(listed(entry.find("layers")), check);
        }
    }
}

chart::Figure requested_figure(const Node& entry, std::span<const Table> tables) {
    Plot plot = read_frame(entry);
    LayerReader reader(entry, tables);
    plot.layers.push_back(reader.read(entry));
    for (const Node& layer : listed(entry.find("layers"))) {
        plot.layers.push_back(reader.read(layer));
    }
    if (plot.title.empty()) {
        const Layer& first = plot.layers.front();
        plot.title = first.value != nullptr ? title_of(*first.value) : titles_of(first.y);
    }
    return make_figure(plot);
}

} // namespace cordon::report
