// Files of reports that cover several days, and studies of them.
#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

#include <cordon/sdk/date.hpp>

#include <functional>

namespace cordon::test {

/// Day 0 is Monday 2 March 2020.
inline std::string report_date(int day) { return format_date(*make_date(2020, 3, 2) + day); }

/// The days from `first` to `last`, with the `gaps` between them taken in turn.
inline std::vector<int> report_days(int first, int last, const std::vector<int>& gaps) {
    std::vector<int> days;
    for (int day = first; day <= last; day += gaps[(days.size() - 1) % gaps.size()]) {
        days.push_back(day);
    }
    return days;
}

inline std::string report_file(const std::string& header, const std::vector<int>& days,
                               const std::function<double(int)>& value) {
    std::string file = "date," + header + '\n';
    for (const int day : days) {
        file += report_date(day) + ',' + to_text(value(day)) + '\n';
    }
    return file;
}

/// Runs `scenario`, the inside of a YAML map, in which FILE stands for a file that holds `rows`.
inline Study study_of(const std::string& rows, std::string scenario,
                      const std::vector<std::string>& changes = {}) {
    const TempDir dir;
    scenario.replace(scenario.find("FILE"), 4, dir.write("d.csv", rows).string());
    return Study("{cordon: 1, start_date: 2020-03-02, " + scenario + '}', changes);
}

} // namespace cordon::test
