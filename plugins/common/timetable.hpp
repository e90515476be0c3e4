// Levels by the calendar: written out under `steps`, or read from the table `data`.
#pragma once

#include "common/labelled_table.hpp"
#include "methods/series_hints.hpp"

#include <cordon/sdk/date.hpp>
#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/layout.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

/// The time of the run at which a date falls. Refuses at `place` if there is no start_date.
inline double day_of_date(const Setup& setup, double date, const Value& place) {
    const double time = setup.time_of(date);
    if (std::isnan(time)) {
        place.refuse('"' + place.path() + "\" has a date, but the scenario has no start_date",
                     "Add the date of day 0, as in: start_date: " + format_date(date));
    }
    return time;
}

inline constexpr const char* counts_help =
    "Each row of the table is one day's count, such as doses, and all other days have none";

/// Written steps are parameters, so that studies can vary them. Those from a table are fixed.
class Timetable {
public:
    struct Settings {
        std::string path; ///< Of the map that holds the next five.
        Value steps;
        Value data;
        Value column;
        Value counts;
        Value ramp;
        std::string usual_column;
        Domain levels;
        bool holds_first_level; ///< On the days before the first step.
        /// If `data` holds several timetables: its table, and the rows and column of this one.
        const LabelledTable* table = nullptr;
        std::span<const std::size_t> rows{};
        const Column* levels_column = nullptr;
    };

    Timetable(const Setup& setup, Layout& layout, const Settings& given)
        : setup_(setup), unit_(setup.time_unit()), path_(given.steps.path()),
          first_row_(layout.parameters.size()) {
        if (given.steps.given() == given.data.given()) {
            throw Refusal(given.path, R"(either "steps" or "data" is needed, and not both)",
                          "For example: steps: [{day: 30, level: 0.5}, {day: 90, level: 0}]");
        }
        if (given.data.given()) {
            read_data(setup, given);
        } else if (given.column.given() || given.counts.given()) {
            const Value& stray = given.column.given() ? given.column : given.counts;
            stray.refuse('"' + stray.key() + R"(" belongs with "data", not with "steps")",
                         "Remove it.");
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

    /// For each update. Only a run shows whether it outlasts the
    /// table, since studies move the horizon and the days.
    void watch_end(bool is_past_last_step) const {
        if (is_past_last_step && !overrun_.empty()) {
            remark(std::exchange(overrun_, {}));
        }
    }

private:
    using Steps = std::vector<std::pair<double, double>>; ///< Days and their levels.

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
                {any_number, CORDON_VARIABLE_DAY},
                (unit_ == "day" ? "Day of " : "Time of ") + step.path(), unit_);
            layout.add_parameter(step["level"], given.levels, "Level of " + step.path());
            ++size_;
        }
    }

    void read_data(const Setup& setup, const Settings& given) {
        std::optional<LabelledTable> own;
        const LabelledTable& table =
            given.table != nullptr ? *given.table : own.emplace(setup, given.data);
        const std::size_t row_count = given.table != nullptr ? given.rows.size() : table.rows();
        const Column* const days = table.find(table.find("date") != nullptr ? "date" : unit_);
        if (days == nullptr || days->is_text()) {
            table.refuse("has no column of dates or " + unit_ + 's',
                         R"(Name that column "date" or ")" + unit_ + "\".");
        }
        if (unit_ != "day" && given.counts.given() && given.counts.boolean()) {
            given.counts.refuse(R"("counts" is for "time_unit: day", but the unit is the )" + unit_,
                                "Give the table the number per " + unit_ +
                                    " from each row on, and remove \"counts\".");
        }
        const std::string header = given.column.given() ? given.column.text() : given.usual_column;
        const Column* const levels =
            given.levels_column != nullptr ? given.levels_column : table.find(header);
        if (levels == nullptr) {
            table.refuse("has no column \"" + header + '"',
                         "Set \"column\" to one of: " + list_labels(table.headers()));
        }
        Steps rows;
        for (std::size_t index = 0; index < row_count; ++index) {
            const std::size_t row = given.table != nullptr ? given.rows[index] : index;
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
        const bool are_counts = given.counts.given() && given.counts.boolean();
        if (rows.size() < row_count) {
            setup.note(std::to_string(row_count - rows.size()) + " row(s) of the table \"" +
                       given.data.path() + "\" have no \"" + header + "\"; " +
                       (are_counts ? "they count as zero." : "the level carries on across them."));
        }
        std::ranges::sort(rows);
        if (const auto twice = std::ranges::adjacent_find(rows, {}, &Steps::value_type::first);
            twice != rows.end()) {
            table.refuse("has day " + to_text(twice->first) + " twice",
                         "Keep one region, with one row a day; or add up each day's rows with "
                         "\"data: {file: FILE, duplicates: sum}\".");
        }
        const std::string name = '"' + header + "\" of the table \"" + given.data.path() + '"';
        if (!are_counts && levels->title == hints::divided_title &&
            !hints::is_named_as_count(header)) {
            setup.warn(name +
                       " was divided among the days of each week or month, as counts are. "
                       "If it holds levels, write \"readings: [" +
                       levels->name +
                       "]\" beside its file. If it holds counts, write \"counts: true\" beside "
                       "\"data\".");
        }
        if (are_counts) {
            question_counts(rows, *levels, name, given);
            rows = with_zeros_between(rows, name, given);
        } else if (!given.counts.given()) {
            question_levels(rows, header, name, given);
        }
        for (std::size_t row = 0; row < rows.size(); ++row) {
            // A step between two of the same level changes nothing, but would stop the solver.
            if (row == 0 || row + 1 == rows.size() || rows[row].second != rows[row - 1].second ||
                rows[row].second != rows[row + 1].second) {
                fixed_.push_back(rows[row]);
            }
        }
        size_ = fixed_.size();
    }

    static bool are_weeks_apart(const Steps& rows) {
        std::size_t apart = 0;
        for (std::size_t row = 1; row < rows.size(); ++row) {
            apart += rows[row].first - rows[row - 1].first >= 7 ? 1 : 0;
        }
        return 2 * apart >= rows.size();
    }

    static constexpr const char* weekly_remedy =
        " If each is a week's or a month's, share it among its days with \"data: {file: FILE, "
        "weekly: ending}\", or \"weekly: starting\" or \"covers: month\".";

    /// Stops a column from being added up in silence if its sum counts people several times.
    void question_counts(const Steps& rows, const Column& column, const std::string& name,
                         const Settings& given) const {
        if (column.title == hints::repeated_title &&
            !hints::has_word(column.name, {"day", "daily"})) {
            given.counts.refuse(
                name + " was taken for a reading by its name, and stands whole on each day of its "
                       "week or month",
                "Beside its file, write \"readings: []\" if each value is the count of all those "
                "days, or \"readings: [" +
                    column.name + "]\" if it is that of each day.");
        }
        const auto counts = rows | std::views::values;
        // The host has questioned a column that it divided.
        if (column.title != hints::divided_title &&
            hints::looks_like_running_total(column.name,
                                            std::vector(counts.begin(), counts.end()))) {
            setup_.warn(name +
                        " rises like a running total, but each row is taken for one day's "
                        "count. If it is a total, write \"cumulative: [" +
                        column.name + "]\" beside its file, and take \"column: new_" + column.name +
                        "\", which leaves out what the first row already holds. If it is not, "
                        "write \"columns: {new_doses: " +
                        column.name + "}\", and take that column.");
        }
    }

    /// Steps whose integral over time is the sum of the rows.
    Steps with_zeros_between(const Steps& rows, const std::string& name,
                             const Settings& given) const {
        if (given.ramp.given() && given.ramp.boolean()) {
            given.ramp.refuse("counts cannot be joined by a ramp, which would change their sum",
                              R"(Take out "ramp" or "counts".)");
        }
        Steps steps{{rows.front().first - 1, 0}};
        double early = 0;
        for (std::size_t row = 0; row < rows.size(); ++row) {
            const auto [day, count] = rows[row];
            if (day != std::floor(day)) {
                given.counts.refuse("counts need whole days, but the table has day " +
                                    to_text(day));
            }
            early += day < 0 ? count : 0;
            steps.push_back(rows[row]);
            if (row + 1 == rows.size() || rows[row + 1].first > day + 1) {
                steps.emplace_back(day + 1, 0);
            }
        }
        if (early != 0) {
            setup_.warn("The run leaves out the " + to_text(std::round(early * 1e6) / 1e6) +
                        " in " + name +
                        " that come before day 0. To include them, start it earlier.");
        }
        if (are_weeks_apart(rows)) {
            setup_.note("Each count in " + name + " falls on a single day." + weekly_remedy);
        }
        return steps;
    }

    /// Whether the rows are as those of doses: whole numbers beyond any scale of tiers, or numbers
    /// beyond any percentage.
    static bool look_like_counts(const Steps& rows) {
        const auto levels = rows | std::views::values;
        const auto is_whole = [](double level) { return level == std::round(level); };
        const auto [least, most] = std::ranges::minmax(levels);
        return least >= 0 && (most > 100 || (most > 5 && std::ranges::all_of(levels, is_whole)));
    }

    /// Says where a level is held beyond its own day, unless the column is known to hold levels.
    void question_levels(Steps& rows, const std::string& header, const std::string& name,
                         const Settings& given) {
        const bool is_named_count = hints::is_named_as_count(header);
        if (hints::is_named_as_cumulative(header) ||
            (!is_named_count && header != "level" && hints::is_named_as_reading(header))) {
            return;
        }
        may_be_counts_ = is_named_count || look_like_counts(rows);
        if (unit_ != "day" && may_be_counts_) {
            setup_.warn(name +
                        " looks like counts, but each value holds until the next row, and in "
                        "a flow is a number per " +
                        unit_ + R"(. If that is meant, write "counts: false" beside "data".)");
        }
        const std::string remedy =
            unit_ != "day"
                ? ""
                : R"( If its rows are counts, such as doses, write "counts: true" beside "data", and )"
                  R"(they add up to the column's sum. If they are levels, write "counts: false".)";
        double carried = 0;
        for (std::size_t row = 1; row < rows.size(); ++row) {
            const double absent = rows[row].first - rows[row - 1].first - 1;
            carried += absent > 0 && rows[row - 1].second != 0 ? absent : 0;
        }
        if (carried > 0 && unit_ == "day") {
            remark(name + " is carried over " + to_text(carried) + " day(s) that have no value." +
                   remedy + (are_weeks_apart(rows) ? weekly_remedy : ""));
        }
        if (given.holds_first_level && rows.front().first > 0 && rows.front().second != 0) {
            remark(name + " starts on day " + to_text(rows.front().first) +
                   ", and its first value is used on every day before." + remedy);
        }
        if (const auto [day, level] = rows.back(); level != 0) {
            overrun_ = name + " ends on day " + to_text(day) +
                       ", and its last value is used on every day after." + remedy;
            // A step that changes nothing, which only a run beyond the last row's day reaches.
            rows.emplace_back(day + 1.25, level);
        }
    }

    void remark(const std::string& text) const {
        may_be_counts_ ? setup_.warn(text) : setup_.note(text);
    }

    Setup setup_;
    std::string unit_; ///< Of time.
    std::string path_;
    std::size_t first_row_; ///< Of the parameters, which alternate day and level.
    std::size_t size_ = 0;
    Steps fixed_;
    bool may_be_counts_ = false;
    mutable std::string overrun_; ///< Said once, by the first run that passes the table's end.
};

} // namespace cordon
