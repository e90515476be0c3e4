#include "policies/schedule/points.hpp"

#include <cordon/sdk/date.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

namespace cordon {
namespace {

double days_from_start(const Setup& setup, double date, const Value& place) {
    if (std::isnan(setup.start_date())) {
        place.refuse("the schedule has dates, but the scenario has no start_date",
                     "Add the date of day 0, as in: start_date: " + format_date(date));
    }
    return date - setup.start_date();
}

Points written_points(const Setup& setup, Layout& layout) {
    Points points{0, layout.parameters.size(), {}};
    const char* const example = "Write each as {day: 30, level: 0.5}; a day may be a date.";
    if (!setup["steps"].is_list()) {
        setup["steps"].refuse("\"steps\" must be a list", example);
    }
    for (const Value& step : setup["steps"].items()) {
        const bool named = step.is_map() && step.items().size() == 2;
        const Value when = named ? step[step["date"].given() ? "date" : "day"] : step;
        if (!named || !when.given() || !step["level"].given()) {
            step.refuse("a step needs a day and a level, and nothing else", example);
        }
        const std::string number = std::to_string(++points.count);
        layout.add_parameter(
            when.path(), when.is_date() ? days_from_start(setup, when.date(), when) : when.number(),
            {any_number, CORDON_VARIABLE_DAY}, "Day of step " + number, "day");
        layout.add_parameter(step["level"], setup["scale"].number() == 1 ? any_level : any_number,
                             "Level of step " + number);
    }
    return points;
}

const Column& level_column(const Table& table, const Value& name) {
    const Column* levels = table.find(name.text());
    if (levels == nullptr || levels->type != ColumnType::number) {
        std::string choices;
        for (const Column& column : table.columns) {
            choices += column.type == ColumnType::number ? " " + column.name : "";
        }
        name.refuse("the schedule's table has no column of numbers named \"" + name.text() + '"',
                    "Set \"column\" to one of:" + choices);
    }
    return *levels;
}

Points table_points(const Setup& setup) {
    const Value source = setup["data"];
    const Table table = setup.table(source);
    const Column* days = table.find("date") != nullptr ? table.find("date") : table.find("day");
    if (days == nullptr || days->is_text()) {
        source.refuse("the schedule's table has no column of dates or days",
                      R"(Name that column "date" or "day".)");
    }
    const Column& levels = level_column(table, setup["column"]);

    std::vector<std::pair<double, double>> rows;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (!days->is_empty(row) && !levels.is_empty(row)) {
            const double when = days->numbers[row];
            rows.emplace_back(days->type == ColumnType::date ? days_from_start(setup, when, source)
                                                             : when,
                              levels.numbers[row]);
        }
    }
    if (rows.empty()) {
        source.refuse("the schedule's table has no level", "Check its region and its column.");
    }
    if (rows.size() < table.rows()) {
        setup.note(std::to_string(table.rows() - rows.size()) +
                   " rows of the table have no level; the schedule carries on across them.");
    }
    std::ranges::sort(rows);

    Points points;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        const auto [when, value] = rows[row];
        if (row > 0 && when == rows[row - 1].first) {
            source.refuse("the schedule's table has day " + to_text(when) + " twice",
                          "Keep one region, with one row a day.");
        }
        // A point between two of the same level changes nothing, but would stop the solver.
        if (row == 0 || row + 1 == rows.size() || value != rows[row - 1].second ||
            value != rows[row + 1].second) {
            points.fixed.insert(points.fixed.end(), {when, value});
            ++points.count;
        }
    }
    return points;
}

} // namespace

Points read_points(const Setup& setup, Layout& layout) {
    if (setup["steps"].given() == setup["data"].given()) {
        throw Refusal("", R"(a schedule needs either "steps" or "data")",
                      "For example: steps: [{day: 30, level: 0.5}, {day: 90, level: 0}]");
    }
    return setup["steps"].given() ? written_points(setup, layout) : table_points(setup);
}

} // namespace cordon
