#include "report/chart/colour.hpp"
#include "report/choice/choice.hpp"
#include "report/plot/axis.hpp"
#include "report/plot/plot.hpp"

#include <algorithm>

namespace cordon::report {
namespace {

constexpr std::size_t most_mains = 6;
constexpr std::size_t most_table_bars = 60;

bool has_companions(const Table& table, const Column& column) {
    return std::ranges::any_of(table.columns, [&](const Column& other) {
        return other.role != Role::none && other.subject == column.name;
    });
}

class TableFigures {
public:
    TableFigures(const Result& result, const Table& table)
        : result_(result), table_(table), rows_(all_rows(table)), mains_(main_columns(table)) {
        mains_.resize(std::min(mains_.size(), most_mains));
        keys_ = mains_.empty() ? Columns{} : keys_of(result, table);
    }

    Figures make() const {
        if (mains_.empty() || rows_.size() < 2) {
            return {};
        }
        Figures figures;
        if (is_over_time(table_, keys_)) {
            const auto is_plain = [&](auto* column) { return !has_companions(table_, *column); };
            if (mains_.size() == 2 && !keys_.empty() && std::ranges::all_of(mains_, is_plain)) {
                return {paths()};
            }
            for (const Column* column : mains_) {
                figures.push_back(over_time(*column));
            }
        } else if (const Table* source = selected_from(result_, table_); source != nullptr) {
            figures.push_back(selection(*source));
        } else if (!keys_.empty()) {
            figures.push_back(by_row());
        }
        return figures;
    }

private:
    /// Says which table a figure is of, where the title alone might fit several.
    std::string source_remark() const { return "From " + table_.name + ".csv."; }

    chart::Figure over_time(const Column& column) const {
        Plot plot{table_.name + (column.name == table_.name ? "" : '_' + column.name),
                  title_of(column),
                  source_remark(),
                  {{.table = &table_,
                    .rows = rows_,
                    .x = {time_column(table_)},
                    .y = {&column},
                    .panels = keys_}}};
        plot.y.title = column.unit;
        const Columns upper = companions(table_, column, Role::upper);
        // What matters about a ratio is its side of the line, which a few wild days would hide.
        const std::vector<double> values = distinct_values(column, rows_);
        if (column.reference > 0 && !values.empty()) {
            const double top =
                std::max(3 * column.reference, 1.4 * values[values.size() * 19 / 20]);
            const std::vector<double> highs =
                upper.empty() ? values : distinct_values(*upper.back(), rows_);
            if (!highs.empty() && highs.back() > top) {
                plot.y.maximum = top;
                plot.caption += " The highest values are cut off.";
            }
        }
        return make_figure(plot);
    }

    chart::Figure paths() const {
        return make_figure(
            {table_.name,
             title_of(*mains_[1]) + " against " + mid_sentence(title_of(*mains_[0])),
             source_remark() + " Each path ends at its latest day.",
             {{&table_, rows_, PlotKind::paths, {mains_[0]}, {mains_[1]}, nullptr, keys_}}});
    }

    chart::Figure selection(const Table& source) const {
        Layer all{&source, all_rows(source), PlotKind::points, {source.find(mains_[0]->name)}};
        Layer kept{
            &table_, rows_, PlotKind::points, {mains_[0]}, {mains_.begin() + 1, mains_.end()}};
        for (const Column* column : kept.y) {
            all.y.push_back(source.find(column->name));
        }
        all.name = source.name;
        all.colour = chart::colour::faint;
        kept.name = table_.name;
        kept.label = rows_.size() <= 15 ? keys_ : Columns{};
        Plot plot{.name = table_.name,
                  .title = titles_of(kept.y) + " against " + mid_sentence(title_of(*mains_[0])),
                  .caption =
                      "The rows of " + table_.name + ".csv among those of " + source.name + ".csv.",
                  .layers = {all, kept},
                  .panel_for_each_y = true};
        if (all.y.size() == 1 && !all.y[0]->is_text() && suits_log(*all.y[0], all.rows)) {
            plot.y.kind = chart::AxisKind::log;
        }
        return make_figure(plot);
    }

    chart::Figure by_row() const {
        Plot plot{table_.name, mains_.size() > 2 ? title_of({table_.name}) : titles_of(mains_),
                  source_remark()};
        Layer& layer =
            plot.layers.emplace_back(Layer{&table_, rows_, PlotKind::bars, keys_, mains_});
        const Column& first = *mains_.front();
        const Columns outer(keys_.begin(), keys_.end() - 1);
        // Two estimates in one unit, as sensitivity indices are, are best seen side by side.
        const bool is_pair = mains_.size() == 2 && first.unit == mains_[1]->unit &&
                             has_companions(table_, first) && has_companions(table_, *mains_[1]);
        const bool is_nested =
            (mains_.size() == 1 || is_pair) && !outer.empty() &&
            group_by(outer, rows_).size() * group_by({keys_.back()}, rows_).size() <=
                2 * rows_.size();
        plot.panel_for_each_y = mains_.size() > 1 && !is_pair;
        plot.title = is_pair ? title_of({table_.name}) : plot.title;
        if (is_nested && !has_companions(table_, first)) {
            layer = {.table = &table_,
                     .rows = rows_,
                     .kind = PlotKind::heatmap,
                     .x = {keys_.back()},
                     .y = {outer.back()},
                     .value = &first,
                     .panels = {outer.begin(), outer.end() - 1}};
        } else if (is_nested) {
            layer.x = {keys_.back()};
            layer.panels = outer;
        } else if (rows_.size() > most_table_bars) {
            layer.kind = PlotKind::sorted;
            plot.caption += " The rows are ranked from least to greatest.";
        }
        if (layer.kind == PlotKind::bars) {
            // A bar's length means nothing for a date, or for a ratio that is read against 1.
            const auto has_length = [](const Column* column) {
                return column->type == ColumnType::number && !(column->reference > 0);
            };
            layer.kind =
                std::ranges::all_of(mains_, has_length) ? PlotKind::bars : PlotKind::points;
            const Columns parts =
                mains_.size() == 1 ? companions(table_, first, Role::part) : Columns{};
            layer.y.insert(layer.y.end(), parts.begin(), parts.end());
        }
        return make_figure(plot);
    }

    const Result& result_;
    const Table& table_;
    Rows rows_;
    Columns mains_;
    Columns keys_;
};

} // namespace

const Table* selected_from(const Result& result, const Table& table) {
    const auto analysis =
        std::ranges::find(result.scenario.analyses, table.name, &AnalysisRequest::name);
    const Table* source =
        analysis != result.scenario.analyses.end() ? result.find(analysis->from.text) : nullptr;
    const auto is_inherited = [&](const Column& column) {
        return source->find(column.name) != nullptr;
    };
    return source != nullptr && main_columns(table).size() > 1 &&
                   table.columns.size() == source->columns.size() &&
                   std::ranges::all_of(table.columns, is_inherited)
               ? source
               : nullptr;
}

Figures table_figures(const Result& result, const Table& table) {
    return TableFigures(result, table).make();
}

} // namespace cordon::report
