// Columns of weeks and months, and dates that stand in several columns.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/date_text.hpp"
#include "table/text_table.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace cordon {
namespace {

/// One for each row; none for an empty cell.
using Periods = std::vector<std::optional<PeriodText>>;

/// The first row with a week 53 that `system` does not have.
std::optional<std::size_t> first_misfit(const Periods& weeks, WeekSystem system) {
    const auto found = std::ranges::find_if(weeks, [&](const auto& week) {
        return week && week->number == 53 && !last_day_of_week(week->year, 53, system);
    });
    return found == weeks.end() ? std::nullopt : std::optional<std::size_t>(found - weeks.begin());
}

/// ISO and MMWR weeks of one number end a day apart, or in some years six.
WeekSystem week_system(const TextTable& table, const TextColumn& cells, const Periods& weeks,
                       const PeriodText& first) {
    if (table.options.weeks != WeekSystem::detect) {
        return table.options.weeks;
    }
    const bool fits_iso = !first_misfit(weeks, WeekSystem::iso);
    const bool fits_mmwr = !first_misfit(weeks, WeekSystem::mmwr);
    const std::string name = lower(cells.name());
    const bool is_named_mmwr = name.find("mmwr") != std::string::npos;
    // 2021-W09 is the notation of ISO 8601 itself.
    if (!is_named_mmwr && (first.unit || name.find("iso") != std::string::npos)) {
        return WeekSystem::iso;
    }
    const std::string subject =
        fmt::format("{}: the weeks in column {}", table.file, in_quotes(cells.name()));
    if (is_named_mmwr || (fits_mmwr && !fits_iso)) {
        table.tell(Severity::note,
                   subject + " were read as MMWR weeks, Sunday to Saturday, by " +
                       (is_named_mmwr ? "its name." : "the years that have a week 53."));
        return WeekSystem::mmwr;
    }
    if (fits_mmwr) {
        const auto end = [&](WeekSystem system) {
            return format_date(
                last_day_of_week(first.year, first.number, system).value_or(missing));
        };
        table.tell(Severity::warning,
                   fmt::format("{} were taken for ISO weeks, Monday to Sunday: week {} of {} ends "
                               "on {}. As an MMWR week it ends on {}. Say which with \"weeks: "
                               "iso\" or \"weeks: mmwr\".",
                               subject, first.number, first.year, end(WeekSystem::iso),
                               end(WeekSystem::mmwr)));
    }
    return WeekSystem::iso;
}

[[noreturn]] void refuse_week(const Location& where, const PeriodText& week, WeekSystem system) {
    const bool is_iso = system == WeekSystem::iso;
    const bool other_has_it =
        last_day_of_week(week.year, week.number, is_iso ? WeekSystem::mmwr : WeekSystem::iso)
            .has_value();
    throw InputError(
        where,
        fmt::format("{} has no week {} in the {} calendar", week.year, week.number,
                    is_iso ? "ISO" : "MMWR"),
        !other_has_it ? "Weeks count from 1, and one that spans New Year belongs to the year that "
                        "holds most of its days. Correct the row."
        : is_iso      ? "The MMWR calendar of the United States has. If the file follows it, add "
                        "\"weeks: mmwr\", which moves every week."
                      : "The ISO calendar has. If the file follows it, write \"weeks: iso\".");
}

/// The last day of the week that a calendar year beside its number may stand for: the week 1 that
/// starts in that year's December, or the week 52 or 53 that ends in its January.
std::optional<double> week_across_new_year(const PeriodText& week, WeekSystem system) {
    const bool is_first = week.number == 1;
    const auto end = last_day_of_week(week.year + (is_first ? 1 : -1), week.number, system);
    const auto new_year = make_date(week.year + (is_first ? 1 : 0), 1, 1);
    return end && new_year && *end >= *new_year && *end - 6 < *new_year ? end : std::nullopt;
}

/// Finds the weeks at New Year that a file gives under their calendar year, as a spreadsheet's YEAR
/// beside its ISOWEEKNUM does.
class NewYearWeeks {
public:
    NewYearWeeks(const TextTable& table, const Periods& weeks, WeekSystem system)
        : table_(table), system_(system) {
        for (const auto& week : weeks) {
            if (const auto end =
                    week ? last_day_of_week(week->year, week->number, system) : std::nullopt) {
                ends_.insert(*end);
            }
        }
    }

    /// The week's last day, if its year has it or it is moved.
    std::optional<double> last_day(const PeriodText& week) const {
        const auto stated = last_day_of_week(week.year, week.number, system_);
        const auto other = week_across_new_year(week, system_);
        if (!other) {
            return stated;
        }
        const auto has = [&](int weeks) { return ends_.contains(*other + 7.0 * weeks); };
        const bool fills_hole = has(-1) && has(1);
        const bool is_in_run = fills_hole || (has(-1) && has(-2)) || (has(1) && has(2));
        const int year = week.year + (week.number == 1 ? 1 : -1);
        if (is_in_run && (!stated || is_alone(*stated))) {
            table_.tell(
                Severity::warning,
                fmt::format("{}: week {} of {} lies a year from the weeks around it, so its "
                            "year was taken for a calendar year, and it for the week that "
                            "ends on {}. To settle it, write {} on its rows.",
                            table_.file, week.number, week.year, format_date(*other), year));
            return other;
        }
        if (stated && fills_hole && !has(0)) {
            table_.tell(
                Severity::warning,
                fmt::format("{0}: week {1} of {2} has no row. If the years are calendar "
                            "years, it stands as week {1} of {3}, a year away: write {2} on "
                            "those rows.",
                            table_.file, week.number, year, week.year));
        }
        return stated;
    }

private:
    /// Whether a week lies half a year from any other, or a month outside a file with few gaps.
    bool is_alone(double end) const {
        const auto has_none_within = [&](double days) {
            return std::next(ends_.lower_bound(end - days)) == ends_.upper_bound(end + days);
        };
        const double first = end == *ends_.begin() ? *std::next(ends_.begin()) : *ends_.begin();
        const double last = end == *ends_.rbegin() ? *std::next(ends_.rbegin()) : *ends_.rbegin();
        const bool has_few_gaps = 7 * static_cast<double>(ends_.size()) >= 0.9 * (last - first);
        return has_none_within(182) ||
               (has_none_within(28) && has_few_gaps && (end < first || end > last));
    }

    const TextTable& table_;
    WeekSystem system_;
    std::set<double> ends_;
};

/// Whether 2021-09 is a week or a month.
DateUnit unit_of_numbers(const TextTable& table, const TextColumn& cells, const Periods& periods) {
    const auto named = unit_in_header(cells.name());
    if (named || table.options.weeks != WeekSystem::detect) {
        return named.value_or(DateUnit::week);
    }
    const auto is_past_december = [](const auto& period) { return period && period->number > 12; };
    // A single number past 12 is more likely a slip than a change of meaning.
    if (std::ranges::count_if(periods, is_past_december) > 1) {
        return DateUnit::week;
    }
    table.tell(Severity::note,
               fmt::format("{}: column {} was read as months. If it numbers weeks, add \"weeks: "
                           "iso\" or \"weeks: mmwr\".",
                           table.file, in_quotes(cells.name())));
    return DateUnit::month;
}

/// `cells` has the numbers of the weeks or months, and `first` is the first of the `periods`.
Dates last_days(const TextTable& table, const TextColumn& cells, const Periods& periods,
                const PeriodText& first) {
    Dates dates{std::vector<double>(periods.size(), missing),
                first.unit ? *first.unit : unit_of_numbers(table, cells, periods)};
    const bool is_weekly = dates.unit == DateUnit::week;
    const WeekSystem system = is_weekly ? week_system(table, cells, periods, first) : WeekSystem{};
    const NewYearWeeks weeks(table, is_weekly ? periods : Periods{}, system);
    for (std::size_t row = 0; row < periods.size(); ++row) {
        const std::optional<PeriodText>& period = periods[row];
        if (!period) {
            continue;
        }
        const auto day =
            is_weekly ? weeks.last_day(*period) : last_day_of_month(period->year, period->number);
        if (period->unit.value_or(dates.unit) != dates.unit || (!day && !is_weekly)) {
            throw InputError(table.locate(row),
                             fmt::format("{} in column {} is not a {}", in_quotes(cells[row]),
                                         in_quotes(cells.name()), is_weekly ? "week" : "month"),
                             "Correct it. If the column numbers weeks, add \"weeks: iso\" or "
                             "\"weeks: mmwr\".");
        }
        if (!day) {
            refuse_week(table.locate(row), *period, system);
        }
        dates.days[row] = *day;
    }
    return dates;
}

/// A year, or the number of a week, month or day. A program may have written it as 2021.0.
std::optional<int> whole_part(std::string_view cell) {
    const auto number = parse_decimal(cell);
    if (!number || *number < 0 || *number > 9999 || *number != std::floor(*number)) {
        return std::nullopt;
    }
    return static_cast<int>(*number);
}

bool holds_years(const TextColumn* cells) {
    for (std::size_t row = 0; row < cells->size(); ++row) {
        if (const auto number = whole_part((*cells)[row])) {
            return *number >= 1000;
        }
    }
    return false;
}

bool is_month_column(const TextColumn* cells) {
    return unit_in_header(cells->name()) == DateUnit::month ||
           (cells->size() > 0 && month_of(lower((*cells)[0])) > 0);
}

/// The parts of each row as one cell: "2021-W09", "2021-09" or "2021-03-17". The year is first.
TextColumn join_parts(const TextTable& table, std::span<const TextColumn* const> parts) {
    TextColumn joined(parts[1]->name());
    for (std::size_t row = 0; row < parts[0]->size(); ++row) {
        std::string text;
        const auto is_empty = [&](const TextColumn* part) {
            return table.is_missing((*part)[row]);
        };
        for (std::size_t index = 0; index < parts.size() && std::ranges::none_of(parts, is_empty);
             ++index) {
            const std::string_view cell = (*parts[index])[row];
            const auto number = whole_part(cell);
            text += index == 0 ? "" : "-";
            text += number ? fmt::format("{:02}", *number) : std::string(cell);
        }
        joined.push_back(text);
    }
    return joined;
}

} // namespace

Dates Typist::periods(const TextColumn& cells) const {
    Periods periods;
    std::optional<PeriodText> first;
    for (std::size_t row = 0; row < cells.size(); ++row) {
        if (cells.repeats(row)) {
            periods.push_back(periods.back());
            continue;
        }
        const bool is_empty = table_.is_missing(cells[row]);
        periods.push_back(is_empty ? std::nullopt : scan_period(cells[row]));
        first = first ? first : periods.back();
        if (is_empty || periods.back()) {
            continue;
        }
        // Among days, a week's name stands for its last day.
        if (!first || first->unit == DateUnit::week) {
            return {days(cells)};
        }
        throw InputError(table_.locate(row),
                         fmt::format("{} in column {} is not a week or a month, as those above are",
                                     in_quotes(cells[row]), in_quotes(cells.name())),
                         "Write it as they are written.");
    }
    return first ? last_days(table_, cells, periods, *first) : Dates{days(cells)};
}

Dates Typist::periods(std::span<const TextColumn* const> columns) const {
    if (columns.size() == 1 || columns[0]->size() == 0) {
        return periods(*columns[0]);
    }
    std::vector<const TextColumn*> parts(columns.begin(), columns.end());
    const auto year = std::ranges::find_if(parts, holds_years);
    const auto refuse = [&](const std::string& problem) {
        throw InputError(table_.locate(0), problem,
                         "Name them as [YEAR, WEEK], [YEAR, MONTH] or [YEAR, MONTH, DAY].");
    };
    if (year == parts.end() || parts.size() > 3) {
        refuse("the parts of a date must be a year of four digits, and one or two columns more");
    }
    const bool is_year_first = year == parts.begin();
    std::rotate(parts.begin(), year, year + 1);
    if (parts.size() == 2) {
        return periods(join_parts(table_, parts));
    }
    if (unit_in_header(parts[1]->name()) == DateUnit::week) {
        refuse("column " + in_quotes(parts[1]->name()) + " holds weeks, where months belong");
    }
    if (is_month_column(parts[2]) && !is_month_column(parts[1])) {
        std::swap(parts[1], parts[2]);
    } else if (!is_year_first && !is_month_column(parts[1])) {
        refuse("the names of these columns do not tell the month from the day");
    }
    return {days(join_parts(table_, parts))};
}

} // namespace cordon
