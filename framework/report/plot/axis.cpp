#include "report/plot/axis.hpp"

#include <algorithm>

namespace cordon::report {
namespace {

std::string category_of(const Columns& columns, std::size_t row) {
    return columns.size() == 1 ? readable_cell(*columns.front(), row, 6) : label_of(columns, row);
}

} // namespace

bool are_categories(const Columns& columns) {
    return columns.size() != 1 || columns.front()->is_text() ||
           columns.front()->type == ColumnType::boolean;
}

chart::Axis measuring_axis(const Column& column) {
    if (column.type == ColumnType::date) {
        return {column.name == "date" ? "" : title_of(column), chart::AxisKind::date};
    }
    return {.title = column.name == "day" ? "Day" : title_and_unit(column),
            .percent = is_share(column.unit)};
}

chart::Axis category_axis(const Columns& columns, std::span<const std::size_t> rows,
                          std::size_t most) {
    chart::Axis axis{columns.size() == 1 ? title_and_unit(*columns.front()) : "",
                     chart::AxisKind::category};
    for (const Group& group : group_by(columns, rows)) {
        if (axis.categories.size() < most) {
            axis.categories.push_back(category_of(columns, group.rows.front()));
        }
    }
    return axis;
}

chart::Axis overridden(chart::Axis axis, const chart::Axis& wish) {
    axis.title = wish.title.empty() ? axis.title : wish.title;
    if (axis.kind == chart::AxisKind::linear) {
        axis.kind = wish.kind;
    }
    if (axis.kind != chart::AxisKind::category) {
        axis.minimum = wish.minimum;
        axis.maximum = wish.maximum;
    }
    return axis;
}

double position(const chart::Axis& axis, const Columns& columns, std::size_t row) {
    if (axis.kind != chart::AxisKind::category) {
        return columns.empty() || columns.front()->is_text() ? missing
                                                             : columns.front()->numbers[row];
    }
    const auto found = std::ranges::find(axis.categories, category_of(columns, row));
    return found == axis.categories.end() ? missing
                                          : static_cast<double>(found - axis.categories.begin());
}

bool suits_log(const Column& column, std::span<const std::size_t> rows) {
    if (column.type != ColumnType::number) {
        return false;
    }
    const std::vector<double> values = distinct_values(column, rows);
    return values.size() > 2 && values.front() > 0 && values.back() >= 50 * values.front() &&
           values.back() < 1e9 * values.front() && values[values.size() / 2] < 0.15 * values.back();
}

} // namespace cordon::report
