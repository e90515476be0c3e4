// One region's rows, laid out with a place for every day from the first to the last.
#pragma once

#include <cordon/sdk/date.hpp>
#include <cordon/sdk/setup.hpp>
#include <cordon/sdk/size_limit.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

/// A number for each day of a Calendar; empty where there is none.
using Daily = std::vector<double>;

/// As "1 day" or "3 days".
inline std::string days_text(std::size_t days) {
    return std::to_string(days) + (days == 1 ? " day" : " days");
}

/// The column of this name, or null if there is none or it holds text.
inline const Column* find_numbers(const Table& input, std::string_view name) {
    const Column* column = input.find(name);
    return column != nullptr && !column->is_text() ? column : nullptr;
}

class Calendar {
public:
    explicit Calendar(const Table& input) {
        const Column* time = input.find("date") != nullptr ? input.find("date") : input.find("day");
        if (time == nullptr || time->is_text()) {
            throw Refusal("", "the data have no column of dates or days", "Name it date or day.");
        }
        has_dates_ = time->type == ColumnType::date;
        if (input.rows() == 0) {
            return;
        }
        if (const Column* region = input.find("region"); region != nullptr && region->is_text()) {
            region_ = region->texts.front();
        }
        first_ = time->numbers.front();
        const auto most_days = static_cast<double>(limits::days.value());
        for (const double day : time->numbers) {
            const double place = day - first_;
            if (place != std::floor(place) || place < static_cast<double>(size())) {
                throw Refusal("", about("day " + to_text(day) + " is out of step with the others"),
                              "Give one row for each whole day, oldest first.");
            }
            if (place >= most_days) {
                throw Refusal("", about("the series are over " + limits::days.describe()),
                              limits::days.remedy("Check their dates."));
            }
            places_.push_back(static_cast<std::size_t>(place));
        }
    }

    std::size_t size() const { return places_.empty() ? 0 : places_.back() + 1; }
    bool has_dates() const { return has_dates_; }
    const std::string& region() const { return region_; }
    /// The date, or the day's own number.
    double time(std::size_t day) const { return first_ + static_cast<double>(day); }

    Daily spread(const Column& column) const {
        Daily values(size(), missing);
        for (std::size_t row = 0; row < places_.size(); ++row) {
            values[places_[row]] = std::isinf(column.numbers[row]) ? missing : column.numbers[row];
        }
        return values;
    }

    Column time_column(const char* name, const char* title) const {
        return {.name = name,
                .type = has_dates_ ? ColumnType::date : ColumnType::number,
                .title = title};
    }

    /// The columns `region` and `date` or `day`, with a row for each of `days`.
    Table start_table(std::span<const std::size_t> days) const {
        Table table;
        table.add({.name = "region",
                   .type = ColumnType::text,
                   .texts = std::vector(days.size(), region_),
                   .title = "Region"});
        Column& times =
            table.add(has_dates_ ? time_column("date", "Date") : time_column("day", "Day"));
        for (const std::size_t day : days) {
            times.numbers.push_back(time(day));
        }
        return table;
    }

    /// `message`, led by the region's name.
    std::string about(const std::string& message) const {
        return region_.empty() ? message : region_ + ": " + message;
    }

    /// As "2 days (2020-03-01, 2020-03-04)". A long list is cut short.
    std::string list(std::span<const std::size_t> days) const {
        constexpr std::size_t most_listed = 12;
        std::string text = days_text(days.size());
        const char* separator = " (";
        for (const std::size_t day : days.first(std::min(days.size(), most_listed))) {
            text += separator + (has_dates_ ? format_date : to_text)(time(day));
            separator = ", ";
        }
        return text + (days.size() > most_listed ? ", ...)" : ")");
    }

private:
    std::string region_;
    bool has_dates_ = false;
    double first_ = 0;
    std::vector<std::size_t> places_;
};

/// The days from the first that has a value to the last. Both are 0 if none has.
struct Extent {
    std::size_t begin = 0;
    std::size_t end = 0;

    explicit Extent(const Daily& values) {
        for (std::size_t day = 0; day < values.size(); ++day) {
            if (!std::isnan(values[day])) {
                begin = end == 0 ? day : begin;
                end = day + 1;
            }
        }
    }

    template <class Test>
    std::vector<std::size_t> days_where(const Daily& values, Test test) const {
        std::vector<std::size_t> days;
        for (std::size_t day = begin; day < end; ++day) {
            if (test(values[day])) {
                days.push_back(day);
            }
        }
        return days;
    }

    std::vector<std::size_t> gaps(const Daily& values) const {
        return days_where(values, [](double value) { return std::isnan(value); });
    }
};

/// Fills each gap with the straight line between its two ends, if they are at most `widest` days
/// apart.
inline Daily bridge_gaps(Daily values, double widest = infinity) {
    const Extent extent(values);
    for (std::size_t known = extent.begin, day = known + 1; day < extent.end; ++day) {
        if (std::isnan(values[day])) {
            continue;
        }
        const auto width = static_cast<double>(day - known);
        const double slope = width <= widest ? (values[day] - values[known]) / width : missing;
        for (std::size_t gap = known + 1; gap < day; ++gap) {
            values[gap] = values[known] + slope * static_cast<double>(gap - known);
        }
        known = day;
    }
    return values;
}

/// The cells of `values` on these days.
inline std::vector<double> on_days(const Daily& values, std::span<const std::size_t> days) {
    std::vector<double> cells(days.size());
    std::ranges::transform(days, cells.begin(), [&](std::size_t day) { return values[day]; });
    return cells;
}

} // namespace cordon
