// Figures of the trajectories by group.
#include "report/choice/choice.hpp"
#include "report/choice/timeline.hpp"
#include "report/plot/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace cordon::report {
namespace {

constexpr std::size_t most_small_multiples = 16;
constexpr std::size_t most_named_groups = 60;
constexpr std::size_t most_control_maps = 2;

class GroupFigures {
public:
    GroupFigures(const Result& result, const Table& table) : result_(result), table_(table) {
        // The groups' labels follow the day and the date.
        const auto day = std::ranges::find(table.columns, time_name(), &Column::name);
        for (auto column = day; column != table.columns.end(); ++column) {
            if (column->is_text()) {
                keys_.push_back(&*column);
            }
        }
        groups_ = group_by(keys_, all_rows(table));
        std::ranges::transform(keys_, std::back_inserter(key_names_), &Column::name);
        dimension_ = in_words(key_names_);
    }

    Figures make() const {
        if (groups_.empty() || groups_.front().rows.size() < 2) {
            return {};
        }
        return groups_.size() <= most_small_multiples ? Figures{small_multiples()} : heat_maps();
    }

private:
    std::string time_name() const { return result_.scenario.calendar().unit_name(); }
    std::string stem() const { return "course" + table_.name.substr(table_.name.find('_')); }

    /// A trajectory for each group, with its detail and with the time first.
    std::vector<Table> courses_of(const Table& table, const Example& example) const {
        const Table all = with_detail(table, example.details, result_.scenario.calendar());
        std::vector<Table> courses;
        for (const Group& group : group_by(columns_named(all, key_names_), all_rows(all))) {
            std::vector<Column>& columns = courses.emplace_back(all.select(group.rows)).columns;
            columns.erase(columns.begin(), std::ranges::find(columns, time_name(), &Column::name));
        }
        return courses;
    }

    chart::Figure small_multiples() const {
        chart::Figure figure{
            .name = stem(), .share_x = true, .span_label = measures_label(result_, table_)};
        const std::vector<Table>& others = result_.unmitigated.by_group;
        const auto other = std::ranges::find(others, table_.name, &Table::name);
        const std::vector<Table> courses = courses_of(table_, result_.best);
        const std::vector<Table> baselines =
            other != others.end() ? courses_of(*other, result_.unmitigated) : std::vector<Table>{};
        for (std::size_t index = 0; index < std::min(groups_.size(), courses.size()); ++index) {
            const Group& group = groups_[index];
            chart::Panel panel =
                group_panel(result_, courses[index],
                            baselines.size() == courses.size() ? &baselines[index] : nullptr);
            if (panel.series.empty()) {
                continue;
            }
            // In a group that the epidemic never reaches, something else may lead.
            figure.title = figure.title.empty() ? panel.title : figure.title;
            panel.title = group.label + (panel.title == figure.title ? "" : ": " + panel.title);
            figure.panels.push_back(std::move(panel));
        }
        figure.title += ", by " + dimension_;
        figure.caption = best_row_remark(result_) + band_remark(result_, band_of(table_)) +
                         "Each panel has a scale of its own.";
        focus(figure, result_, measured());
        return figure;
    }

    /// A control that is not by group is only in the trajectory of all.
    std::array<const Table*, 2> measured() const { return {&table_, &result_.best.trajectory}; }

    /// The infected, or failing that the first state that moves.
    Column leading_values() const {
        Column values{
            .name = "infected", .numbers = std::vector<double>(table_.rows()), .title = "Infected"};
        bool is_found = false;
        for (const Traced& variable : result_.traced) {
            const Column* const column = table_.find(variable.name);
            if (column != nullptr && (variable.flags & CORDON_VARIABLE_INFECTED) != 0) {
                std::ranges::transform(values.numbers, column->numbers, values.numbers.begin(),
                                       std::plus{});
                is_found = true;
            }
        }
        for (const Traced& variable : is_found ? std::span<const Traced>() : result_.traced) {
            const Column* const column = table_.find(variable.name);
            if (column != nullptr && varies(*column, groups_.front().rows)) {
                return {
                    .name = column->name, .numbers = column->numbers, .title = title_of(*column)};
            }
        }
        return values;
    }

    Figures heat_maps() const {
        // Groups differ in size by orders of magnitude, so each is shown against its own peak.
        Column values = leading_values();
        std::vector<std::size_t> arrivals;
        for (const Group& group : groups_) {
            const auto top = std::ranges::max_element(
                group.rows, {}, [&](std::size_t row) { return values.numbers[row]; });
            const double height = values.numbers[*top];
            const auto half = std::ranges::find_if(
                group.rows, [&](std::size_t row) { return values.numbers[row] > height / 2; });
            arrivals.push_back(static_cast<std::size_t>(half - group.rows.begin()));
            for (const std::size_t row : group.rows) {
                values.numbers[row] = height > 0 ? values.numbers[row] / height : 0;
            }
        }
        std::vector<std::size_t> order(groups_.size());
        std::iota(order.begin(), order.end(), std::size_t{0});
        std::ranges::stable_sort(order, {}, [&](std::size_t group) { return arrivals[group]; });

        const std::string title = values.title;
        values.unit = "share of its own peak";
        Figures figures{heat_map(stem(), title, values, order)};
        for (const Traced& variable : result_.traced) {
            const Column* const column = table_.find(variable.name);
            if (variable.kind == Traced::Kind::control && column != nullptr &&
                figures.size() <= most_control_maps && varies(*column, all_rows(table_))) {
                figures.push_back(
                    heat_map(stem() + '_' + column->name, title_of(*column), *column, order));
            }
        }
        return figures;
    }

    chart::Figure heat_map(std::string name, const std::string& title, const Column& values,
                           const std::vector<std::size_t>& order) const {
        const bool is_named = groups_.size() <= most_named_groups;
        Column side{.name = dimension_,
                    .type = is_named ? ColumnType::text : ColumnType::number,
                    .title =
                        title_of({dimension_}) + (is_named ? "" : ", in the order of arrival")};
        side.resize(table_.rows());
        const Column& time = *time_column(table_);
        BusyStretch stretch(result_);
        for (const Table* table : measured()) {
            stretch.add_measures(*table);
        }
        for (const Group& group : groups_) {
            stretch.add_line(time.select(group.rows).numbers, values.select(group.rows).numbers);
        }
        const chart::Span span = stretch.shown();
        Rows rows;
        for (std::size_t rank = 0; rank < order.size(); ++rank) {
            for (const std::size_t row : groups_[order[rank]].rows) {
                if (time.numbers[row] >= span.from && time.numbers[row] <= span.to) {
                    rows.push_back(row);
                }
                if (is_named) {
                    side.texts[row] = groups_[order[rank]].label;
                } else {
                    side.numbers[row] = static_cast<double>(rank + 1);
                }
            }
        }
        chart::Figure figure = make_figure(
            {std::move(name),
             fmt::format("{} by {}", title, dimension_),
             best_row_remark(result_) + fmt::format("A row for each {}, in the order in which they "
                                                    "first pass half of their peaks.",
                                                    dimension_),
             {{.table = &table_,
               .rows = std::move(rows),
               .kind = PlotKind::heatmap,
               .x = {&time},
               .y = {&side},
               .value = &values}}});
        stretch.describe(figure);
        return figure;
    }

    const Result& result_;
    const Table& table_;
    Columns keys_;
    std::vector<std::string> key_names_;
    std::vector<Group> groups_;
    std::string dimension_;
};

} // namespace

Figures group_figures(const Result& result) {
    Figures figures;
    for (const Table& table : result.best.by_group) {
        if (is_traced(table.name) && !is_front(result)) {
            std::ranges::move(GroupFigures(result, table).make(), std::back_inserter(figures));
        }
    }
    return figures;
}

} // namespace cordon::report
