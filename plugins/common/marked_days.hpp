// A table setting that marks days, such as holidays: a `date` or `day`, and perhaps a `region`.
#pragma once

#include "common/calendar.hpp"

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

class MarkedDays {
public:
    MarkedDays(const Setup& setup, const Value& setting) : setting_(setting) {
        if (!setting.given()) {
            return;
        }
        const Table table = setup.table(setting);
        for (const Column& column : table.columns) {
            if (same(column.name, "date") || same(column.name, "day")) {
                times_ = column;
            } else if (same(column.name, "region")) {
                regions_ = texts_of(column);
            } else if (same(column.name, "series")) {
                series_ = texts_of(column);
            }
        }
        if (table.rows() > 0 && times_.numbers.empty()) {
            setting.refuse("the table has no column of dates",
                           "Give it the columns date and, if they differ by place, region.");
        }
    }

    /// Whether the table is by region and has nothing for this one.
    bool omits(const Calendar& calendar) const {
        return !regions_.empty() && std::ranges::none_of(regions_, [&](const std::string& region) {
            return region.empty() || same(region, calendar.region());
        });
    }

    /// The calendar's marked days, in order. A row that names no region marks them all. One that
    /// names no series marks the `main` one.
    std::vector<std::size_t> find(const Calendar& calendar, std::string_view series = {},
                                  bool main = true) const {
        if (times_.size() > 0 && calendar.has_dates() != (times_.type == ColumnType::date)) {
            setting_.refuse("this table and the data do not both have dates, or both count days");
        }
        std::vector<bool> marked(calendar.size());
        for (std::size_t row = 0; row < times_.size(); ++row) {
            const double day = times_.numbers[row] - calendar.time(0);
            const bool here =
                regions_.empty() || regions_[row].empty() || same(regions_[row], calendar.region());
            const bool applies =
                series.empty() || series_.empty() || series_[row].empty()
                    ? main
                    : same(series_[row], series) || same("new_" + series_[row], series);
            if (here && applies && day >= 0 && day < static_cast<double>(marked.size())) {
                marked[static_cast<std::size_t>(day)] = true;
            }
        }
        std::vector<std::size_t> days;
        for (std::size_t day = 0; day < marked.size(); ++day) {
            if (marked[day]) {
                days.push_back(day);
            }
        }
        return days;
    }

private:
    static bool same(std::string_view a, std::string_view b) {
        const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
        return std::ranges::equal(a, b, {}, lower, lower);
    }

    /// Regions such as French départements may have been read as numbers.
    static std::vector<std::string> texts_of(const Column& column) {
        std::vector<std::string> texts = column.texts;
        for (const double number : column.numbers) {
            texts.push_back(std::isnan(number) ? "" : to_text(number));
        }
        return texts;
    }

    Value setting_;
    Column times_{};
    std::vector<std::string> regions_;
    std::vector<std::string> series_;
};

} // namespace cordon
