#include "data/coverage.hpp"

#include "core/text.hpp"
#include "data/cadence.hpp"
#include "data/date_checks.hpp"
#include "data/series_kinds.hpp"
#include "table/period_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace cordon::data {
namespace {

enum class Cover : std::uint8_t { unknown, day, week_ending, week_starting, month, since_previous };

Cover stated_cover(const SourceData& source, const SourceSpec& spec) {
    if (spec.covers == CoversRule::month && source.calendar != Dating::dates) {
        spec.node.find("covers")->refuse(source.name + " has numbered days, which have no months",
                                         "Write \"covers: since_previous\".");
    }
    if (spec.covers) {
        return spec.covers == CoversRule::day     ? Cover::day
               : spec.covers == CoversRule::month ? Cover::month
                                                  : Cover::since_previous;
    }
    if (spec.weekly == WeeklyRule::keep) {
        return Cover::day;
    }
    if (source.date_span != DateSpan::day) {
        return source.date_span == DateSpan::week ? Cover::week_ending : Cover::month;
    }
    return spec.weekly == WeeklyRule::ending     ? Cover::week_ending
           : spec.weekly == WeeklyRule::starting ? Cover::week_starting
                                                 : Cover::unknown;
}

Stretch month_around(double date) {
    const double first = first_day_of_month(date);
    // No month has more than 31 days, so this day lies in the next.
    return {first, first_day_of_month(first + 31) - 1, date};
}

/// Plans the stretches of one place.
class CoveragePlanner {
public:
    CoveragePlanner(const SourceData& source, PlaceData& place, const SourceSpec& spec,
                    Notes& notes)
        : source_(source), place_(place), spec_(spec), notes_(notes),
          rows_(days_with_rows(place.has_row)), cadence_(cadence(rows_)) {}

    void plan(Cover cover) {
        const bool is_by_weeks = cover == Cover::week_ending || cover == Cover::week_starting;
        if (cover == Cover::unknown ||
            (is_by_weeks && cadence_ == shortest_month && source_.date_span == DateSpan::day)) {
            cover = cadence_ != 0 ? cover_of_periodic_rows() : Cover::unknown;
        }
        for (Series& series : place_.series) {
            series.reporting.stretches = stretches_of(series, cover);
        }
        const auto is_shared = [](const Series& one) { return !one.reporting.stretches.empty(); };
        // Among daily rows nothing is divided, so what is a reading makes no difference.
        if ((cover != Cover::unknown && cover != Cover::day) ||
            std::ranges::any_of(place_.series, is_shared)) {
            note_sharing(source_, place_, describe(cover), notes_);
        }
        if (cover == Cover::unknown && !place_.place.is_published) {
            std::ranges::for_each(place_.series, [&](Series& series) { judge_gaps(series); });
        }
        add_covered_days(!is_by_weeks && cover != Cover::month);
    }

private:
    double day_of(std::size_t offset) const {
        return place_.first_day + static_cast<double>(offset);
    }

    std::string_view describe(Cover cover) const {
        return cover == Cover::month              ? "the days of its month"
               : cover == Cover::since_previous   ? "the days since the row before"
               : week_length(rows_) > days_a_week ? "the 14 days of its fortnight"
                                                  : "the 7 days of its week";
    }

    std::string weekly_remedy() const {
        if (const auto named = weekly_rule_in_header(source_.date_header)) {
            const bool is_first = named == WeeklyRule::starting;
            return fmt::format("Beside the file, add \"weekly: {}\" if a date is the {} day that "
                               "its count covers, as the header {} suggests.",
                               is_first ? "starting" : "ending", is_first ? "first" : "last",
                               in_quotes(source_.date_header));
        }
        return "Beside the file, add \"weekly: ending\" if a date is the last day that its count "
               "covers, or \"weekly: starting\" if it is the first.";
    }

    /// For weekly, fortnightly or monthly rows of which the source says nothing.
    Cover cover_of_periodic_rows() const {
        const auto is = [](SeriesKind kind) {
            return [kind](const Series& series) { return series.reporting.kind == kind; };
        };
        // One country's sparse rows must not stop a study of a publisher's whole file. Their
        // running totals give no daily counts, and their weekly counts are found series by series.
        if (place_.place.is_published ||
            std::ranges::all_of(place_.series, is(SeriesKind::reading))) {
            return Cover::unknown;
        }
        const auto ends_month = [&](std::size_t row) {
            return month_around(day_of(row)).last == day_of(row);
        };
        if (source_.calendar == Dating::dates && std::ranges::all_of(rows_, ends_month) &&
            std::ranges::none_of(place_.series, is(SeriesKind::unknown))) {
            notes_.warn(source_.name +
                        ": every row is dated on the last day of a month, so each count was taken "
                        "to cover its month. To settle it, write \"covers: month\" beside the "
                        "file, or \"covers: day\".");
            return Cover::month;
        }
        const bool is_monthly = cadence_ == shortest_month;
        const char* pace = is_monthly                ? "monthly"
                           : cadence_ == days_a_week ? "weekly"
                                                     : "fortnightly";
        const std::string remedy =
            (is_monthly ? "Beside the file, add \"covers: month\" if each count is that of its "
                          "date's month, or \"covers: since_previous\" if it is of the days "
                          "since the row before."
                        : weekly_remedy()) +
            " List any readings, such as beds in use, under \"readings\".";
        if (spec_.weekly != WeeklyRule::detect_only) {
            const std::string whose = place_.place.name.empty() ? "" : " of " + place_.place.name;
            throw InputError(
                Location::in_file(source_.name),
                fmt::format("the rows{} are {}, and nothing says which days a count covers", whose,
                            pace),
                remedy);
        }
        notes_.warn(fmt::format("{} has {} rows. {}", source_.name, pace, remedy));
        return Cover::day;
    }

    /// The days on which a series was due: its rows, unless it is reported on only some of daily
    /// rows.
    ReportDays due_days(const Series& series) const {
        const ReportDays given = days_with_values(series.values);
        const bool is_sparse = !are_mostly_apart(rows_) && cadence_ == 0 && are_mostly_apart(given);
        return is_sparse || (rows_.size() == place_.days() && rows_.size() > 1) ? given : rows_;
    }

    std::vector<Stretch> stretches_of(const Series& series, Cover cover) const {
        const Reporting& reporting = series.reporting;
        if (cover == Cover::day) {
            return {};
        }
        if (cover == Cover::unknown) {
            // What a total gains from one report to the next is known without any setting.
            const bool is_sure_total = reporting.kind == SeriesKind::total && !reporting.is_guessed;
            return is_sure_total && !place_.place.is_published && spec_.absent == Fill::missing &&
                           spec_.empty == Fill::missing
                       ? of_sparse_total(days_with_values(series.values))
                       : std::vector<Stretch>{};
        }
        const ReportDays due = due_days(series);
        if (cover == Cover::since_previous) {
            return reporting.kind == SeriesKind::reading
                       ? std::vector<Stretch>{}
                       : since_previous(due, reporting.holds_counts(), infinity);
        }
        if (cover == Cover::month) {
            return by_months(series, due);
        }
        const ReportDays weeks =
            reporting.holds_counts() ? without_zeros_between(series, due) : due;
        return by_weeks(weeks, cover == Cover::week_starting);
    }

    std::vector<Stretch> of_sparse_total(const ReportDays& given) const {
        return are_mostly_apart(given) ? since_previous(given, false, infinity)
                                       : std::vector<Stretch>{};
    }

    std::vector<Stretch> since_previous(const ReportDays& due, bool with_first,
                                        double longest) const {
        std::vector<Stretch> stretches;
        for (std::size_t index = with_first ? 0 : 1; index < due.size(); ++index) {
            const auto gap =
                static_cast<double>(index > 0 ? due[index] - due[index - 1] : usual_first_gap(due));
            const double day = day_of(due[index]);
            if (gap > 1 && gap <= longest) {
                stretches.push_back({day - gap + 1, day, day});
            }
        }
        return stretches;
    }

    /// A month with no row gets a stretch too, so that a rule for gaps gives it one value.
    std::vector<Stretch> by_months(const Series& series, const ReportDays& due) const {
        std::vector<Stretch> stretches;
        for (const std::size_t offset : due) {
            const Stretch month = month_around(day_of(offset));
            if (!stretches.empty() && stretches.back().last == month.last) {
                if (series.reporting.kind == SeriesKind::reading) {
                    return {};
                }
                throw InputError(
                    Location::in_file(source_.name),
                    fmt::format("{} is given twice in one month, on {} and {}", series.name,
                                source_.describe_day(stretches.back().dated),
                                source_.describe_day(month.dated)),
                    "If each count is of the days since the row before, write \"covers: "
                    "since_previous\".");
            }
            while (!stretches.empty() && stretches.back().last + 1 < month.first) {
                stretches.push_back(month_around(stretches.back().last + 1));
            }
            stretches.push_back(month);
        }
        return stretches;
    }

    /// Of daily rows that are zero but for one weekday, the rows of that weekday.
    static ReportDays without_zeros_between(const Series& series, ReportDays due) {
        ReportDays counted = due;
        std::erase_if(counted,
                      [&](std::size_t day) { return !(std::abs(series.values[day]) > 0); });
        const auto is_between = [&](std::size_t day) {
            return day % days_a_week != counted.front() % days_a_week;
        };
        if (counted.size() >= 3 && std::ranges::none_of(counted, is_between)) {
            std::erase_if(due, is_between);
        }
        return due;
    }

    std::size_t week_length(const ReportDays& due) const {
        const bool is_stated =
            spec_.weekly == WeeklyRule::ending || spec_.weekly == WeeklyRule::starting;
        return is_stated && cadence(due) == 2 * days_a_week ? 2 * days_a_week : days_a_week;
    }

    /// A report that comes early covers fewer days. Whole weeks with no row get stretches too.
    std::vector<Stretch> by_weeks(const ReportDays& due, bool is_starting) const {
        // Daily reports stay daily, as do the other regions' in a file where only some are weekly.
        const bool has_daily_rows =
            !are_mostly_apart(rows_) &&
            rows_.back() - rows_.front() < (days_a_week - 1) * (rows_.size() - 1);
        if (has_daily_rows && cadence(due) == 0) {
            return {};
        }
        const auto length = static_cast<double>(week_length(due));
        const double to_last = is_starting ? length - 1 : 0;
        std::vector<Stretch> stretches;
        double free = -infinity;
        for (const std::size_t offset : due) {
            const double last = day_of(offset) + to_last;
            if (!stretches.empty() && std::fmod(last + 1 - free, length) != 0) {
                notes_.warn(source_.name +
                            ": some rows are not whole weeks apart. If each count is of the days "
                            "since the row before, write \"covers: since_previous\" in place of "
                            "\"weekly\".");
            }
            while (!stretches.empty() && free + 2 * length - 1 <= last) {
                stretches.push_back({free, free + length - 1, free + length - 1 - to_last});
                free += length;
            }
            stretches.push_back({std::max(free, last - length + 1), last, day_of(offset)});
            free = last + 1;
        }
        return stretches;
    }

    /// Where reports skip days and the source does not say what a count covers.
    void judge_gaps(Series& series) const {
        const ReportDays given = days_with_values(series.values);
        const Fill fill = rows_.size() == place_.days() ? spec_.empty : spec_.absent;
        if (!series.reporting.holds_counts() || given.empty() ||
            given.back() - given.front() + 1 == given.size() || fill == Fill::zero) {
            return;
        }
        const AfterGaps after = judge_counts_after_gaps(series.values);
        const bool is_regular = has_weekly_gaps(given);
        if (after == AfterGaps::catch_up && is_regular && fill == Fill::missing &&
            !are_mostly_apart(given)) {
            series.reporting.stretches = since_previous(due_days(series), true, days_a_week);
            series.gaps = GapVerdict::shared;
        } else if (after == AfterGaps::catch_up ||
                   (series.reporting.kind == SeriesKind::count && after == AfterGaps::unclear &&
                    (is_regular || are_mostly_apart(given)))) {
            series.gaps = GapVerdict::doubtful;
        }
    }

    void add_covered_days(bool is_guessed) {
        double first = place_.first_day;
        double last = place_.last_day();
        for (const Series& series : place_.series) {
            if (const auto& stretches = series.reporting.stretches; !stretches.empty()) {
                first = std::min(first, stretches.front().first);
                last = std::max(last, stretches.back().last);
            }
        }
        const auto before = static_cast<std::size_t>(place_.first_day - first);
        const auto days = static_cast<std::size_t>(last - first + 1);
        place_.first_day = first;
        place_.guessed_days = is_guessed ? before : 0;
        place_.has_row.insert(place_.has_row.begin(), before, false);
        place_.has_row.resize(days, false);
        for (Series& series : place_.series) {
            series.values.insert(series.values.begin(), before, missing);
            series.values.resize(days, missing);
        }
    }

    const SourceData& source_;
    PlaceData& place_;
    const SourceSpec& spec_;
    Notes& notes_;
    ReportDays rows_;
    std::size_t cadence_;
};

} // namespace

void plan_coverage(SourceData& source, const SourceSpec& spec, Notes& notes) {
    const Cover cover = stated_cover(source, spec);
    for (PlaceData& place : source.places) {
        // A publisher's counts are daily unless the scenario says otherwise.
        const bool is_daily =
            cover == Cover::unknown ? place.place.is_published : cover == Cover::day;
        if (!is_daily && std::ranges::count(place.has_row, true) > 0) {
            CoveragePlanner(source, place, spec, notes).plan(cover);
        }
    }
}

void spread_reports(Series& series, double first_day) {
    const auto at = [&](double day) { return static_cast<std::size_t>(day - first_day); };
    const Reporting& reporting = series.reporting;
    // A week that starts on its date may begin after it, so all reports are taken out first.
    std::vector<double> given;
    given.reserve(reporting.stretches.size());
    for (const Stretch& stretch : reporting.stretches) {
        given.push_back(std::exchange(series.values[at(stretch.dated)], missing));
    }
    for (std::size_t index = 0; index < given.size(); ++index) {
        const Stretch& stretch = reporting.stretches[index];
        const double value = given[index] / (reporting.holds_counts() ? stretch.days() : 1);
        const double first = reporting.kind == SeriesKind::total ? stretch.last : stretch.first;
        for (std::size_t day = at(first); day <= at(stretch.last); ++day) {
            double& cell = series.values[day];
            cell = std::isnan(cell) || (cell == 0 && reporting.holds_counts()) ? value : cell;
        }
    }
}

void spread_weekly_totals(Series& series, double first_day) {
    std::vector<double>& counts = series.values;
    for (const std::size_t day : find_weekly_totals(counts)) {
        const std::size_t first = day - std::min(day, days_a_week - 1);
        std::fill(&counts[first], &counts[day] + 1, counts[day] / days_a_week);
        const double last = first_day + static_cast<double>(day);
        series.reporting.stretches.push_back({last + 1 - days_a_week, last, last});
        ++series.weeks_spread;
    }
}

} // namespace cordon::data
