#include "data/line_list.hpp"

#include "core/limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <ranges>

namespace cordon::data {

std::vector<double> days_of_line_list(const std::set<double>& days, DateSpan span,
                                      const Location& where) {
    const double first = *days.begin();
    const double last = *days.rbegin();
    if (last - first >= static_cast<double>(limits::days.value())) {
        throw over_limit(limits::days, where, "from its first date to its last, this file is",
                         "Correct the one that is mistyped, or give this source a \"period\".");
    }
    const auto is_same_weekday = [&](double day) { return std::fmod(day - first, 7) == 0; };
    // Five daily dates fall on one weekday by chance once in 2,400 files.
    const bool is_weekly =
        span == DateSpan::week || (days.size() > 4 && std::ranges::all_of(days, is_same_weekday));
    std::vector<double> all;
    for (std::size_t offset = 0; first + static_cast<double>(offset) <= last; ++offset) {
        const double day = first + static_cast<double>(offset);
        if (span == DateSpan::month ? first_day_of_month(day + 1) == day + 1
                                    : !is_weekly || is_same_weekday(day)) {
            all.push_back(day);
        }
    }
    return all;
}

std::vector<std::size_t> superseded_rows(std::span<const std::size_t> rows, const TextTable& text,
                                         std::span<const std::size_t> place_of_row) {
    const TextColumn& ids = text.columns.back();
    const auto key = [&](std::size_t row) { return std::pair{place_of_row[row], ids[row]}; };
    std::vector<std::size_t> order(rows.begin(), rows.end());
    std::erase_if(order, [&](std::size_t row) { return text.is_missing(ids[row]); });
    std::ranges::stable_sort(order, {}, key);
    std::vector<std::size_t> superseded;
    for (std::size_t index = 1; index < order.size(); ++index) {
        if (key(order[index - 1]) == key(order[index])) {
            superseded.push_back(order[index - 1]);
        }
    }
    std::ranges::sort(superseded);
    return superseded;
}

void warn_of_repeated_exports(const Records& records, std::span<const std::size_t> lines,
                              std::span<const std::size_t> hashes, Notes& notes) {
    const auto file_of = [&](std::size_t line) { return records.locate(line).source->name; };
    std::vector<std::size_t> before;
    for (std::size_t first = 0, count = 0; first < hashes.size(); first += count) {
        const std::string file = file_of(lines[first]);
        const auto rest = lines.subspan(first, hashes.size() - first);
        const auto is_in_file = [&](std::size_t line) { return file_of(line) == file; };
        count =
            static_cast<std::size_t>(std::ranges::partition_point(rest, is_in_file) - rest.begin());
        if (count == hashes.size()) {
            return;
        }
        const auto part = hashes.subspan(first, count);
        std::vector<std::size_t> own(part.begin(), part.end());
        std::ranges::sort(own);
        std::vector<std::size_t> shared;
        std::ranges::set_intersection(before, own, std::back_inserter(shared));
        // A few rows agree by chance, and a later export revises a few.
        if (shared.size() >= 5 && 5 * shared.size() >= 4 * before.size()) {
            notes.warn(fmt::format(
                "{} repeats {} of the {} rows of {}, and all were counted. If each file holds "
                "every case so far, read only the latest.",
                file, shared.size(), before.size(), file_of(lines[first - 1])));
            return;
        }
        before = std::move(own);
    }
}

} // namespace cordon::data
