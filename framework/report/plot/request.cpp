#include "report/plot/request.hpp"

#include "core/calendar.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"
#include "report/chart/colour.hpp"
#include "report/plot/axis.hpp"
#include "report/plot/plot.hpp"
#include "table/formula.hpp"

#include <algorithm>
#include <deque>

namespace cordon::report {
namespace {

chart::Axis axis_of(const AxisRequest& request) {
    chart::Axis axis{request.title};
    axis.kind = request.log ? chart::AxisKind::log : chart::AxisKind::linear;
    axis.minimum = request.minimum;
    axis.maximum = request.maximum;
    return axis;
}

/// Finds the columns that a plot names, and owns those that it computes.
class LayerReader {
public:
    explicit LayerReader(std::span<const Table> tables, std::span<const Table> detailed = {})
        : tables_(tables), detailed_(detailed) {}

    /// `is_first` is for the plot's own layer.
    Layer read(const LayerRequest& request, bool is_first) {
        const Table& written = table_of(request.from);
        const Table* const detail = detail_for(written, request);
        const Table& table = detail != nullptr ? *detail : written;
        Layer layer{&table, rows_of(request.conditions, table), request.kind};
        layer.x = columns(request.x, table, false);
        layer.y = columns(request.y, table, layer.kind != PlotKind::heatmap);
        layer.by = columns(request.by, table, false);
        layer.panels = columns(request.panels, table, false);
        layer.label = columns(request.label, table, false);
        layer.name = request.name;
        layer.stroke = static_cast<chart::Stroke>(request.line);
        if (layer.kind == PlotKind::heatmap) {
            layer.value = columns(request.value, table, true).front();
        }
        if (layer.x.empty() && layer.kind != PlotKind::sorted) {
            if (time_column(table) == nullptr) {
                throw InputError(request.where,
                                 "this plot has no x, and its table has no day or date",
                                 "Name a column, as in: x: policy.start");
            }
            layer.x = {time_column(table)};
        }
        if (is_first) {
            panels_ = std::min(count_groups(layer.panels, layer.rows), most_panels);
        }
        hold(request.where,
             layer.rows.size() * layer.y.size() * (layer.panels.empty() ? panels_ : 1));
        if (!is_first && layer.kind != PlotKind::points && !layer.name.empty()) {
            layer.colour = chart::colour::soft_ink;
        }
        return layer;
    }

private:
    void hold(const Location& where, std::size_t cells) {
        cells_ += cells;
        if (cells_ > limits::cells.value()) {
            throw over_limit(limits::cells, where, "this plot is",
                             "Draw fewer columns, layers or panels.");
        }
    }

    const Table& table_of(const std::optional<Node>& from) const {
        std::vector<std::string> names;
        for (const Table& table : tables_) {
            names.push_back(table.name);
        }
        const auto index = from ? match_name(from->text, names) : 0;
        if (!index) {
            from->refuse("the study has no table " + in_quotes(from->text),
                         suggest(from->text, names));
        }
        return tables_[*index];
    }

    /// Further rows would change a formula such as `I / mean(I)`, so that gets null, for none.
    const Table* detail_for(const Table& table, const LayerRequest& request) const {
        const auto detailed = std::ranges::find(detailed_, table.name, &Table::name);
        const auto is_time = [](const Node& x) {
            return x.text == "date" || is_unit_of_moments(x.text);
        };
        const auto reads_other_rows = [&](const Node& item) {
            return table.find(item.as_text()) == nullptr &&
                   evaluate_formula(item.text, item.where, table).reads_other_rows;
        };
        if (detailed == detailed_.end() || request.kind != PlotKind::lines ||
            !std::ranges::all_of(request.x, is_time)) {
            return nullptr;
        }
        for (const auto* items : {&request.y, &request.conditions, &request.by, &request.panels}) {
            if (std::ranges::any_of(*items, reads_other_rows)) {
                return nullptr;
            }
        }
        return &*detailed;
    }

    Rows rows_of(std::span<const Node> conditions, const Table& table) {
        Rows rows = all_rows(table);
        for (const Node& condition : conditions) {
            const Column& kept = *columns({&condition, 1}, table, true).front();
            if (kept.type != ColumnType::boolean) {
                condition.refuse("this is not a condition",
                                 "Compare two things, as in: deaths < 100");
            }
            std::erase_if(rows, [&](std::size_t row) { return kept.numbers[row] != 1; });
        }
        return rows;
    }

    Columns columns(std::span<const Node> formulas, const Table& table, bool numeric) {
        Columns found;
        for (const Node& item : formulas) {
            const Column* column = table.find(item.as_text());
            if (column == nullptr) {
                hold(item.where, table.rows());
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

    std::span<const Table> tables_;
    std::span<const Table> detailed_;
    std::deque<Column> computed_;
    std::size_t panels_ = 1; ///< A layer with none of its own is drawn in each.
    std::size_t cells_ = 0;
};

} // namespace

void check_plot_columns(const PlotRequest& plot, std::span<const Table> tables, bool all_tables) {
    LayerReader reader(tables);
    for (const LayerRequest& layer : plot.layers) {
        const auto table =
            std::ranges::find(tables, layer.from ? layer.from->text : "results", &Table::name);
        if (table != tables.end() ? !table->columns.empty() : all_tables) {
            reader.read(layer, &layer == plot.layers.data());
        }
    }
}

chart::Figure requested_figure(const PlotRequest& request, std::span<const Table> tables,
                               std::span<const Table> detailed) {
    Plot plot{request.name,       request.title,      request.caption,       {},
              axis_of(request.x), axis_of(request.y), axis_of(request.value)};
    for (const AxisRequest* axis : {&request.x, &request.y}) {
        for (const auto& [label, value] : axis->marks) {
            plot.rules.push_back({value, label, axis == &request.x});
        }
    }
    LayerReader reader(tables, detailed);
    for (const LayerRequest& layer : request.layers) {
        plot.layers.push_back(reader.read(layer, plot.layers.empty()));
    }
    if (plot.title.empty()) {
        const Layer& first = plot.layers.front();
        plot.title = first.value != nullptr ? title_of(*first.value) : titles_of(first.y);
    }
    return make_figure(plot);
}

} // namespace cordon::report
