#include "report/chart/colour.hpp"
#include "report/choice/choice.hpp"
#include "report/plot/axis.hpp"
#include "report/plot/plot.hpp"
#include "report/policy/value_lists.hpp"
#include "report/words/phrases.hpp"

#include <algorithm>

namespace cordon::report {
namespace {

constexpr std::size_t most_measures = 9;
constexpr std::size_t most_groups = 12;
constexpr std::size_t most_bars = 40;

class ResultFigures {
public:
    explicit ResultFigures(const Result& result)
        : result_(result), table_(result.tables.front()), rows_(all_rows(table_)),
          keys_(keys_of(result, table_)), objectives_(changing(result.roles.objectives)) {
        const Roles& roles = result.roles;
        const std::vector<std::string> optimized = single_values(result, table_);
        for (const auto* names : {&optimized, &roles.calibrated, &roles.metrics}) {
            const Columns columns = changing(*names);
            measures_.insert(measures_.end(), columns.begin(), columns.end());
        }
        measures_.resize(std::min(measures_.size(), most_measures));
        // The axes that a curve can follow, the finest first.
        for (const Column* axis : changing(roles.swept)) {
            if (!are_categories({axis}) && levels(axis) > 2) {
                const auto is_coarser = [&](auto* other) { return levels(other) < levels(axis); };
                axes_.insert(std::ranges::find_if(axes_, is_coarser), axis);
            }
        }
    }

    Figures make() const {
        if (is_front(result_)) {
            return fronts();
        }
        if (keys_.empty() || objectives_.size() + measures_.size() == 0) {
            return {};
        }
        Figures figures;
        if (axes_.size() > 1 && groups(keys_without(2)) <= most_groups) {
            const Columns& mapped = objectives_.empty() ? measures_ : objectives_;
            for (std::size_t index = 0; index < std::min<std::size_t>(mapped.size(), 3); ++index) {
                figures.push_back(heatmap(*mapped[index], index));
            }
        }
        if (!axes_.empty() && groups(keys_without(1)) <= most_groups) {
            figures.push_back(curves("objective", objectives_));
            figures.push_back(curves("sweep", measures_));
        }
        if (figures.empty()) {
            figures.push_back(rows_.size() <= most_bars ? bars() : cloud());
        }
        return figures;
    }

private:
    Columns changing(const std::vector<std::string>& names) const {
        Columns columns = subjects_named(table_, names);
        std::erase_if(columns, [&](const Column* column) {
            const auto is_nil = [&, dust = dust_level(result_, *column)](double value) {
                return !(std::abs(value) >= dust);
            };
            return !varies(*column, rows_) ||
                   (!column->is_text() && std::ranges::all_of(column->numbers, is_nil));
        });
        return columns;
    }

    /// Whether some measure is the objective again, perhaps in another unit.
    bool is_repeated(const Column& objective) const {
        return std::ranges::any_of(measures_, [&](const Column* measure) {
            Column ratio{"ratio"};
            for (const std::size_t row : rows_) {
                ratio.numbers.push_back(measure->numbers[row] / objective.numbers[row]);
            }
            return has_values(ratio, rows_) && !varies(ratio, rows_);
        });
    }

    std::size_t levels(const Column* axis) const { return distinct_values(*axis, rows_).size(); }
    std::size_t groups(const Columns& keys) const { return count_groups(keys, rows_); }

    /// The keys that are left once the finest `count` axes are drawn.
    Columns keys_without(std::size_t count) const {
        Columns keys = keys_;
        for (std::size_t index = 0; index < count; ++index) {
            std::erase(keys, axes_[index]);
        }
        return keys;
    }

    chart::Axis scale_for(const Column& column) const {
        return {"", suits_log(column, rows_) ? chart::AxisKind::log : chart::AxisKind::linear};
    }

    /// The study's best row may be missing from a sampled table, so it comes from its own.
    void mark_best(Plot& plot, const Column& x, const Column& y) const {
        const bool is_single = has_best_row(result_);
        const Table& best = is_single ? result_.best.row : table_;
        const Layer& first = plot.layers.front();
        Layer layer{&best,
                    is_single ? Rows{0} : best_rows(result_),
                    PlotKind::points,
                    {best.find(x.name)},
                    {best.find(y.name)}};
        for (const Column* key : first.panels) {
            layer.panels.push_back(best.find(key->name));
        }
        layer.name = "Lowest objective";
        layer.colour = first.by.empty() ? chart::colour::nth(1) : chart::colour::ink;
        plot.layers.push_back(std::move(layer));
    }

    std::string sample_remark() const {
        return table_.rows() < result_.rows ? "Drawn from an even sample of the rows." : "";
    }

    chart::Figure heatmap(const Column& value, std::size_t index) const {
        Plot plot{"map" + (index > 0 ? '_' + std::to_string(index + 1) : ""),
                  title_of(value) + " by " + mid_sentence(titles_of({axes_[0], axes_[1]})),
                  sample_remark(),
                  {{.table = &table_,
                    .rows = rows_,
                    .kind = PlotKind::heatmap,
                    .x = {axes_[0]},
                    .y = {axes_[1]},
                    .value = &value,
                    .panels = keys_without(2)}},
                  scale_for(*axes_[0]),
                  scale_for(*axes_[1]),
                  scale_for(value)};
        mark_best(plot, *axes_[0], *axes_[1]);
        return make_figure(plot);
    }

    chart::Figure curves(const char* name, const Columns& y) const {
        Plot plot{
            .name = name,
            .title = (y.size() == 1 ? title_of(*y[0]) : "Results") + " by " +
                     mid_sentence(title_of(*axes_[0])),
            .caption = sample_remark(),
            .layers =
                {{.table = &table_, .rows = rows_, .x = {axes_[0]}, .y = y, .by = keys_without(1)}},
            .x = scale_for(*axes_[0]),
            .panel_for_each_y = true};
        if (y.size() == 1 && y == objectives_) {
            plot.y = scale_for(*y[0]);
            mark_best(plot, *axes_[0], *y[0]);
        }
        return make_figure(plot);
    }

    chart::Figure bars() const {
        Columns y = measures_;
        // Rows with different objectives cannot be compared by them.
        if (y.empty() || std::ranges::none_of(result_.roles.labels, is_objective)) {
            Columns goals = objectives_;
            std::erase_if(goals, [&](const Column* goal) { return is_repeated(*goal); });
            y.insert(y.begin(), goals.begin(), goals.end());
        }
        std::erase_if(y, [](const Column* column) { return column->type != ColumnType::number; });
        return make_figure({.name = "cases",
                            .title = "The rows compared",
                            .layers = {{&table_, rows_, PlotKind::bars, keys_, y}},
                            .panel_for_each_y = true});
    }

    /// For rows too many to name, and with no axis to follow.
    chart::Figure cloud() const {
        Columns y = objectives_;
        y.insert(y.end(), measures_.begin(), measures_.end());
        y.resize(std::min(y.size(), most_measures));
        return make_figure(
            {.name = "spread",
             .title = "The spread of the results",
             .caption = "Each panel ranks the rows afresh. " + sample_remark(),
             .layers = {{.table = &table_, .rows = rows_, .kind = PlotKind::sorted, .y = y}},
             .panel_for_each_y = true});
    }

    Figures fronts() const {
        const Columns goals = columns_named(table_, result_.roles.objectives);
        const Columns by = columns_named(table_, result_.roles.labels);
        Layer layer{.table = &table_,
                    .rows = rows_,
                    .kind = PlotKind::points,
                    .x = {goals[0]},
                    .y = {goals.begin() + 1, goals.end()},
                    .by = by.empty() ? by : keys_};
        Plot plot{.name = "front",
                  .title = "The Pareto front",
                  .caption =
                      by.empty()
                          ? "Each point is a policy that no other found beats in every objective."
                          : "Each case has its own front: policies that no other found for it "
                            "beats in every objective.",
                  .layers = {layer},
                  .panel_for_each_y = true};
        const Table& idle = result_.unmitigated.row;
        if (const Columns own = columns_named(idle, result_.roles.objectives);
            by.empty() && own.size() == goals.size()) {
            plot.layers.push_back({.table = &idle,
                                   .rows = {0},
                                   .kind = PlotKind::points,
                                   .x = {own[0]},
                                   .y = {own.begin() + 1, own.end()},
                                   .name = no_policy,
                                   .colour = chart::colour::muted});
        }
        Figures figures{make_figure(plot)};
        layer.y = changing(result_.roles.optimized);
        layer.y.resize(std::min(layer.y.size(), most_groups));
        figures.push_back(make_figure({.name = "front_policies",
                                       .title = "The policies along the front",
                                       .layers = {layer},
                                       .panel_for_each_y = true}));
        return figures;
    }

    const Result& result_;
    const Table& table_;
    Rows rows_;
    Columns keys_;
    Columns objectives_;
    Columns measures_;
    Columns axes_;
};

} // namespace

Figures result_figures(const Result& result) { return ResultFigures(result).make(); }

} // namespace cordon::report
