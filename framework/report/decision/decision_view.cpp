#include "report/decision/decision_view.hpp"

#include "report/choice/choice.hpp"

#include <algorithm>

namespace cordon::report {
namespace {

const Column* numbers_named(const Table& table, std::string_view name) {
    const Column* const column = table.find(name);
    return column != nullptr && !column->is_text() ? column : nullptr;
}

bool is_about(const Table* table, std::string_view name, std::string_view subject) {
    const Column* const column = table != nullptr ? numbers_named(*table, name) : nullptr;
    return column != nullptr && column->subject == subject;
}

template <class... Column>
bool all_found(const Column*... columns) {
    return (... && (columns != nullptr));
}

/// The names are the columns before `end` that neither group the rows nor give the willingness.
ComparisonView common_view(const Table& table, const AnalysisRequest& analysis, const Column* end) {
    ComparisonView view{&table};
    view.willingness = numbers_named(table, "willingness_to_pay");
    Columns by;
    for (const Column& column : table.columns) {
        const auto names_it = [&](const Node& key) {
            return key.text == column.name || key.text == '`' + column.name + '`';
        };
        if (std::ranges::any_of(analysis.by, names_it)) {
            by.push_back(&column);
        } else if (&column < end && &column != view.willingness) {
            view.names.push_back(&column);
        }
    }
    view.groups = group_by(by, all_rows(table));
    return view;
}

std::optional<DecisionView> decision_in(const Table* table, const AnalysisRequest& analysis) {
    if (!is_about(table, "probability_best", "expected") || table->rows() == 0) {
        return std::nullopt;
    }
    const Column* const expected = numbers_named(*table, "expected");
    const DecisionView view{
        common_view(*table, analysis, expected), expected,
        table->find("probability_best"),         numbers_named(*table, "expected_loss"),
        numbers_named(*table, "evpi"),           numbers_named(*table, "best")};
    return all_found(view.expected, view.loss, view.evpi, view.best) ? std::optional(view)
                                                                     : std::nullopt;
}

std::optional<PlaneView> plane_in(const Table* table, const AnalysisRequest& analysis) {
    if (table == nullptr || table->rows() == 0) {
        return std::nullopt;
    }
    const Column* const cost = numbers_named(*table, "incremental_cost");
    const Column* const effect = numbers_named(*table, "incremental_effect");
    if (!all_found(cost, effect) || cost == table->columns.data()) {
        return std::nullopt;
    }
    // The number of the draw stands just before the cost.
    return PlaneView{common_view(*table, analysis, cost - 1), cost, effect};
}

std::optional<FrontierView> frontier_in(const Result& result, const Table& table,
                                        const AnalysisRequest& analysis) {
    const auto subject_of = [&](const char* name) {
        const Column* const increment = table.find(name);
        return increment != nullptr ? numbers_named(table, increment->subject) : nullptr;
    };
    FrontierView view{common_view(table, analysis, table.columns.data()), table.find("status"),
                      table.find("icer"), subject_of("incremental_cost"),
                      subject_of("incremental_effect")};
    if (!all_found(view.status, view.cost, view.effect) || !view.status->is_text()) {
        return std::nullopt;
    }
    view.willingness = nullptr;
    // Of the columns that tell the rows apart, those that do so within a group name a strategy.
    for (const Column* key : keys_of(result, table)) {
        const auto splits = [&](const Group& group) { return count_groups({key}, group.rows) > 1; };
        if (key < view.status && std::ranges::any_of(view.groups, splits)) {
            view.names.push_back(key);
        }
    }
    return view;
}

} // namespace

std::vector<Group> ComparisonView::by_willingness(const Group& group) const {
    return group_by(willingness != nullptr ? Columns{willingness} : Columns{}, group.rows);
}

Rows FrontierView::with_status(const Group& group, std::string_view wanted) const {
    Rows rows = group.rows;
    std::erase_if(rows, [&](std::size_t row) { return status->texts[row] != wanted; });
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return cost->numbers[row]; });
    return rows;
}

std::size_t DecisionView::best_of(const Rows& rows) const {
    return std::ranges::max(rows, {}, [&](std::size_t row) { return best->numbers[row]; });
}

std::size_t InformationView::greatest(const Rows& rows) const {
    return std::ranges::max(rows, {}, [&](std::size_t row) { return evppi->numbers[row]; });
}

Comparisons::Comparisons(const Result& result) {
    for (const AnalysisRequest& analysis : result.scenario.analyses) {
        const Table* const table = result.find(analysis.name);
        const auto is_new = [&](std::string_view name, std::string_view subject) {
            return is_about(table, name, subject) && table->rows() > 0 &&
                   !is_about(result.find(analysis.from.text), name, subject);
        };
        if (const auto asked = decision_in(table, analysis);
            asked && is_new("probability_best", "expected")) {
            decisions.push_back({*asked,
                                 decision_in(result.find(analysis.name + "_curves"), analysis),
                                 plane_in(result.find(analysis.name + "_plane"), analysis)});
        }
        if (const auto view =
                is_new("icer", "status") ? frontier_in(result, *table, analysis) : std::nullopt) {
            frontiers.push_back(*view);
        }
        if (is_new("evppi", "path") &&
            all_found(table->find("path"), numbers_named(*table, "evpi"))) {
            InformationView view{common_view(*table, analysis, table->columns.data()),
                                 table->find("evppi"), table->find("evpi")};
            view.names = {table->find("path")};
            information.push_back(std::move(view));
        }
    }
}

} // namespace cordon::report
