// Mobility on working days. Weekends and holidays differ from the baseline for other reasons.
#pragma once

#include "common/holidays.hpp"

#include <cordon/sdk/about.hpp>
#include <cordon/sdk/formula.hpp>

#include <array>
#include <optional>

namespace cordon {

class Mobility {
public:
    static constexpr Setting series_setting{
        "mobility",
        Type::expression,
        optional,
        "Change from the baseline. By default the mean of Google's retail and workplace series",
        any_number,
        "%"};
    static constexpr Setting holidays_setting{
        "holidays", Type::table, optional,
        "Days that are not working days: a column date, and perhaps region"};
    static constexpr Setting weekend_setting{
        .name = "weekend",
        .type = Type::text,
        .fallback = "[saturday, sunday]",
        .help = "Days of the week that are not working days",
        .choices = "monday|tuesday|wednesday|thursday|friday|saturday|sunday",
        .shape = Shape::list};

    explicit Mobility(const Setup& setup) : setup_(setup), holidays_(setup, setup["holidays"]) {
        if (setup["mobility"].given()) {
            series_.emplace(setup, setup["mobility"]);
        }
        constexpr std::array names{"sunday",   "monday", "tuesday", "wednesday",
                                   "thursday", "friday", "saturday"};
        for (const Value& day : setup["weekend"].items()) {
            const auto place = std::ranges::find(names, day.text()) - names.begin();
            weekend_.at(static_cast<std::size_t>(place)) = true;
        }
    }

    /// The change on every day, or nothing if the data have no mobility.
    std::optional<Daily> read(const Table& input, const Calendar& calendar) const {
        if (series_) {
            return calendar.spread(series_->numbers(input));
        }
        const Column* retail = find_numbers(input, "mobility_retail_and_recreation");
        const Column* work = find_numbers(input, "mobility_workplaces");
        if (retail == nullptr || work == nullptr) {
            return std::nullopt;
        }
        Column mean = *retail;
        for (std::size_t row = 0; row < mean.size(); ++row) {
            mean.numbers[row] = (mean.numbers[row] + work->numbers[row]) / 2;
        }
        return calendar.spread(mean);
    }

    std::vector<bool> working_days(const Calendar& calendar) const {
        std::vector<bool> working(calendar.size(), true);
        if (!calendar.has_dates() && std::ranges::count(weekend_, true) > 0) {
            setup_.note("The data count days and have no dates, so weekends are not left out.");
        }
        for (std::size_t day = 0; calendar.has_dates() && day < working.size(); ++day) {
            const std::chrono::weekday weekday(to_sys_days(calendar.time(day)));
            working[day] = !weekend_[weekday.c_encoding()];
        }
        holidays_.take_out(calendar, working);
        return working;
    }

private:
    Setup setup_;
    std::optional<Formula> series_;
    Holidays holidays_;
    std::array<bool, 7> weekend_{};
};

} // namespace cordon
