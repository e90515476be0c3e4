#include "report/plot/request.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "report/chart/colour.hpp"
#include "report/plot/axis.hpp"
#include "report/plot/plot.hpp"
#include "table/formula.hpp"

#include <algorithm>
#include <deque>

namespace cordon::report {
namespace {

constexpr std::size_t most_plots = 40;
constexpr std::size_t most_listed = 16; ///< Layers in a plot, and columns under one key.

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
    const std::span<const Node> items =
        setting != nullptr ? setting->as_list() : std::span<const Node>{};
    if (items.size() > most_listed) {
        setting->refuse("this lists more than " + std::to_string(most_listed),
                        "Make several plots.");
    }
    return items;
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
        for (const Node& mark : marks->as_map()) {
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
    if (entry.key.empty() || entry.key.size() > 64 ||
        !std::ranges::all_of(entry.key, is_name_character)) {
        entry.refuse_key(in_quotes(entry.key) + " cannot name a plot's file",
                         "Use up to 64 letters, digits, _ and -, and put the words under title.");
    }
    std::vector<std::string> keys = layer_keys();
    keys.insert(keys.end(), {"title", "caption", "x_axis", "y_axis", "value_axis", "with"});
    entry.allow_keys("plot " + in_quotes(entry.key), keys);
    check_layer(entry, entry);
    for (const Node& layer : listed(entry.find("with"))) {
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
        if (&node != &entry_ && layer.kind != PlotKind::points && !layer.name.empty()) {
            layer.colour = chart::colour::soft_ink;
        }
        return layer;
    }

private:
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
};

} // namespace

bool is_name_character(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
           c == '-';
}

void check_plot_settings(const Node& plots) {
    if (plots.as_map().size() > most_plots) {
        plots.refuse("there are more than " + std::to_string(most_plots) + " plots",
                     "Use panels to put several in one.");
    }
    for (const Node& entry : plots.as_map()) {
        if (!entry.is_empty()) {
            read_frame(entry);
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
            std::ranges::for_each(listed(entry.find("with")), check);
        }
    }
}

chart::Figure requested_figure(const Node& entry, std::span<const Table> tables) {
    Plot plot = read_frame(entry);
    LayerReader reader(entry, tables);
    plot.layers.push_back(reader.read(entry));
    for (const Node& layer : listed(entry.find("with"))) {
        plot.layers.push_back(reader.read(layer));
    }
    if (plot.title.empty()) {
        const Layer& first = plot.layers.front();
        plot.title = first.value != nullptr ? title_of(*first.value) : titles_of(first.y);
    }
    return make_figure(plot);
}

} // namespace cordon::report
