// Levels by the calendar: written out under `steps`, or read from the table `data`.
#pragma once

#include "common/labelled_table.hpp"

#include <cordon/sdk/date.hpp>
#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/layout.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

/// The day of the run on which a date falls. Refuses at `place` if there is no start_date.
inline double day_of_date(const Setup& setup, double date, const Value& place) {
    if (std::isnan(setup.start_date())) {
        place.refuse('"' + place.path() + "\" has a date, but the scenario has no start_date",
                     "Add the date of day 0, as in: start_date: " + format_date(date));
    }
    return date - setup.start_date();
}

/// Written steps are parameters, so that studies can vary them. Those from a table are fixed.
class Timetable {
public:
    struct Settings {
        std::string path; ///< Of the map that holds the next three.
        Value steps;
        Value data;
        Value column;
        std::string usual_column;
        Domain levels;
    };

    Timetable(const Setup& setup, Layout& layout, const Settings& given)
        : path_(given.steps.path()), first_row_(layout.parameters.size()) {
        if (given.steps.given() == given.data.given()) {
            throw Refusal(given.path, R"(either "steps" or "data" is needed, and not both)",
                          "For example: steps: [{day: 30, level: 0.5}, {day: 90, level: 0}]");
        }
        if (given.data.given()) {
            read_data(setup, given);
        } else if (given.column.given()) {
            given.column.refuse(R"("column" belongs with "data", not with "steps")", "Remove it.");
        } else {
            read_steps(setup, layout, given);
        }
    }

    std::size_t size() const { return size_; }
    double day(Rows<const double> parameters, std::size_t step) const {
        return fixed_.empty() ? parameters[first_row_ + 2 * step] : fixed_[step].first;
    }
    double level(Rows<const double> parameters, std::size_t step) const {
        return fixed_.empty() ? parameters[first_row_ + 2 * step + 1] : fixed_[step].second;
    }

    /// For the start of each run, since a study may move the days.
    void check_order(Rows<const double> parameters) const {
        for (std::size_t step = 1; fixed_.empty() && step < size_; ++step) {
            if (day(parameters, step) < day(parameters, step - 1)) {
                const std::string path = path_ + '.' + std::to_string(step);
                throw Refusal(path, '"' + path + "\" comes before the step above it",
                              "List the steps in the order of their days.");
            }
        }
    }

private:
    void read_steps(const Setup& setup, Layout& layout, const Settings& given) {
        const char* const example = "Write each as {day: 30, level: 0.5}; a day may be a date.";
        if (!given.steps.is_list() || given.steps.items().empty()) {
            given.steps.refuse("\"steps\" must be a list of one step or more", example);
        }
        for (const Value& step : given.steps.items()) {
            if (!step.is_map() || step.items().size() != 2 || !step["day"].given() ||
                !step["level"].given()) {
                step.refuse("a step needs a day and a level, and nothing else", example);
            }
            const Value when = step["day"];
            layout.add_parameter(
                when.path(), when.is_date() ? day_of_date(setup, when.date(), when) : when.number(),
                {any_number, CORDON_VARIABLE_DAY}, "Day of " + step.path(), "day");
            layout.add_parameter(step["level"], given.levels, "Level of " + step.path());
            ++size_;
        }
    }

    void read_data(const Setup& setup, const Settings& given) {
        const LabelledTable table(setup, given.data);
        const Column* const days = table.find(table.find("date") != nullptr ? "date" : "day");
        if (days == nullptr || days->is_text()) {
            table.refuse("has no column of dates or days", R"(Name that column "date" or "day".)");
        }
        const std::string header = given.column.given() ? given.column.text() : given.usual_column;
        const Column* const levels = table.find(header);
        if (levels == nullptr) {
            table.refuse("has no column \"" + header + '"',
                         "Set \"column\" to one of: " + list_labels(table.headers()));
        }
        std::vector<std::pair<double, double>> rows;
        for (std::size_t row = 0; row < table.rows(); ++row) {
            if (!days->is_empty(row) && !levels->is_empty(row)) {
                const double when = days->numbers[row];
                rows.emplace_back(
                    days->type == ColumnType::date ? day_of_date(setup, when, given.data) : when,
                    table.number(*levels, row, any_number));
            }
        }
        if (rows.empty()) {
            table.refuse("has no value of \"" + header + '"', "Check its region and its column.");
        }
        if (rows.size() < table.rows()) {
            setup.note(std::to_string(table.rows() - rows.size()) + " row(s) of the table \"" +
                       given.data.path() + "\" have no \"" + header +
                       "\"; the level carries on across them.");
        }
        std::ranges::sort(rows);
        for (std::size_t row = 0; row < rows.size(); ++row) {
            const auto [when, value] = rows[row];
            if (row > 0 && when == rows[row - 1].first) {
                table.refuse("has day " + to_text(when) + " twice",
                             "Keep one region, with one row a day.");
            }
            // A step between two of the same level changes nothing, but would stop the solver.
            if (row == 0 || row + 1 == rows.size() || value != rows[row - 1].second ||
                value != rows[row + 1].second) {
                fixed_.push_back(rows[row]);
            }
        }
        size_ = fixed_.size();
    }

    std::string path_;
    std::size_t first_row_; ///< Of the parameters, which alternate day and level.
    std::size_t size_ = 0;
    std::vector<std::pair<double, double>> fixed_;
};

} // namespace cordon
