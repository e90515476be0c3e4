// A table of holidays: a `date` or `day`, and perhaps a `region`.
#pragma once

#include "common/calendar.hpp"

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

class Holidays {
public:
    Holidays(const Setup& setup, const Value& setting) : setup_(setup), setting_(setting) {
        if (!setting.given()) {
            return;
        }
        const Table table = setup.table(setting);
        for (const Column& column : table.columns) {
            if (same(column.name, "date") || same(column.name, "day")) {
                times_ = column;
            } else if (same(column.name, "region")) {
                regions_ = column.texts;
                for (const double code : column.numbers) { // Such as a French département's.
                    regions_.push_back(std::isnan(code) ? "" : to_text(code));
                }
            } else if (same(column.name, "country") || same(column.name, "location")) {
                setting.refuse("column \"" + column.name + "\" would be ignored",
                               "Name it region, so that each place has only its own holidays.");
            }
        }
        if (table.rows() > 0 && times_.numbers.empty()) {
            setting.refuse("the table has no column of dates",
                           "Give it the columns date and, if they differ by place, region.");
        }
    }

    /// Clears `working` on the calendar's holidays. A row that names no region is for them all.
    void take_out(const Calendar& calendar, std::vector<bool>& working) const {
        if (times_.size() == 0 || calendar.size() == 0) {
            return;
        }
        if (calendar.has_dates() != (times_.type == ColumnType::date)) {
            setting_.refuse("this table and the data do not both have dates, or both count days");
        }
        bool listed = false;
        for (std::size_t row = 0; row < times_.size(); ++row) {
            if (regions_.empty() || regions_[row].empty() ||
                same(regions_[row], calendar.region())) {
                listed = true;
                const double day = times_.numbers[row] - calendar.time(0);
                if (day >= 0 && day < static_cast<double>(working.size())) {
                    working[static_cast<std::size_t>(day)] = false;
                }
            }
        }
        if (!listed) {
            setup_.note(calendar.about("the table of holidays has none under this name."));
        }
    }

private:
    static bool same(std::string_view a, std::string_view b) {
        const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
        return std::ranges::equal(a, b, {}, lower, lower);
    }

    Setup setup_;
    Value setting_;
    Column times_{};
    std::vector<std::string> regions_;
};

} // namespace cordon
