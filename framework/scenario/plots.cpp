#include "scenario/plots.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "scenario/keys.hpp"

#include <algorithm>
#include <set>

namespace cordon {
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

double number_or_date(const Node& node) {
    return parse_iso_date(node.as_text()) ? node.as_date() : node.as_number();
}

AxisRequest read_axis(const Node& setting, const KeyTable& table) {
    const Fields fields(setting, table);
    AxisRequest axis{fields.text("title"), fields.is_log_scale()};
    for (const auto& [key, end] : {std::pair{"min", &axis.minimum}, {"max", &axis.maximum}}) {
        if (const Node* value = fields.find(key)) {
            *end = number_or_date(*value);
            if (axis.log && *end <= 0) {
                value->refuse("a log axis has no place for this", "Give a value above 0.");
            }
        }
    }
    if (axis.minimum >= axis.maximum) {
        setting.refuse("min is not below max", "Swap them, or leave one out.");
    }
    if (const Node* marks = setting.find("marks")) {
        for (const Node& mark : within_room(*marks, marks->as_map())) {
            axis.marks.emplace_back(mark.key, number_or_date(mark));
        }
    }
    return axis;
}

/// `plot` is the plot's own layer, or null if this is that one.
LayerRequest read_layer(const Node& node, const Fields& fields, const LayerRequest* plot) {
    LayerRequest layer{node.where};
    if (plot != nullptr) {
        layer = {node.where, plot->from, plot->kind, plot->x, plot->y};
    }
    for (const auto& [key, list] : {std::pair{"where", &layer.conditions},
                                    {"x", &layer.x},
                                    {"y", &layer.y},
                                    {"value", &layer.value},
                                    {"by", &layer.by},
                                    {"panels", &layer.panels},
                                    {"label", &layer.label}}) {
        if (const Node* given = fields.find(key)) {
            const std::span<const Node> items = within_room(*given, given->as_list());
            std::ranges::for_each(items, &Node::as_text);
            list->assign(items.begin(), items.end());
        }
    }
    if (const Node* from = fields.find("from")) {
        layer.from = Node::scalar(from->as_text(), from->where);
    }
    layer.kind = fields.choice("kind", layer.kind);
    layer.name = fields.text("name");
    layer.line = fields.choice("line", layer.line);
    if (layer.y.empty()) {
        node.refuse("this plot has no y", "Name a column, as in: y: deaths");
    }
    if (plot != nullptr && (layer.kind == PlotKind::heatmap ||
                            (layer.kind == PlotKind::bars && plot->kind != layer.kind))) {
        node.refuse("this kind cannot be drawn over the plot", "Add: kind: points, or kind: lines");
    }
    if (layer.kind == PlotKind::heatmap) {
        fields.need("value").as_text();
        if (layer.y.size() > 1) {
            fields.need("y").refuse("a heat map has one y", "Put the other columns under panels.");
        }
    } else if (const Node* value = fields.find("value")) {
        value->refuse_key("only a heat map has a value", "Add: kind: heatmap");
    }
    return layer;
}

PlotRequest read_plot(const Node& entry) {
    if (file_stem(entry.key) != entry.key) {
        entry.refuse_key(in_quotes(entry.key) + " cannot name a plot's file",
                         "Use up to 64 letters, digits, _ and -, with no - first, and put the "
                         "words under title.");
    }
    const Fields fields(entry, keys::plot);
    PlotRequest plot{entry.key,
                     fields.text("title"),
                     fields.text("caption"),
                     read_axis(fields.copy("x_axis"), keys::axis),
                     read_axis(fields.copy("y_axis"), keys::axis),
                     read_axis(fields.copy("value_axis"), keys::value_axis),
                     {read_layer(entry, fields, nullptr)}};
    const Node layers = fields.copy("layers");
    for (const Node& layer : within_room(layers, layers.as_list())) {
        plot.layers.push_back(read_layer(layer, {layer, keys::layer}, &plot.layers.front()));
    }
    return plot;
}

} // namespace

std::vector<PlotRequest> read_plots(const Node& plots) {
    std::vector<PlotRequest> all;
    std::set<std::string> names;
    for (const Node& entry : within_room(plots, plots.as_map())) {
        if (!entry.is_empty() &&
            !names.insert(lower(all.emplace_back(read_plot(entry)).name)).second) {
            entry.refuse_key(in_quotes(entry.key) +
                                 " differs from another plot's name only in case",
                             "Rename it: on some disks the two would be one file.");
        }
    }
    return all;
}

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

} // namespace cordon
