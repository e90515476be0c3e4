// What an epidemic has cost a region so far, in lost mobility and in lives.
#include "common/citations.hpp"
#include "common/counts.hpp"
#include "common/mobility.hpp"
#include "common/note.hpp"
#include "common/population.hpp"

#include <cordon/sdk/analysis.hpp>

#include <numeric>

using namespace cordon;

namespace {

/// The sum up to each day. It is empty until there is something to add.
Daily running_sum(Daily values) {
    double sum = missing;
    for (double& value : values) {
        if (!std::isnan(value)) {
            sum = (std::isnan(sum) ? 0 : sum) + value;
        }
        value = sum;
    }
    return values;
}

/// Where a day has a running total but no count, as after a gap, counts all that is new in it.
void catch_up(Daily& counts, const Daily& totals) {
    double known = 0; // The total as of the day before.
    for (std::size_t day = 0; day < counts.size(); ++day) {
        if (std::isnan(counts[day])) {
            counts[day] = totals[day] - known;
        }
        if (!std::isnan(totals[day])) {
            known = totals[day];
        } else if (!std::isnan(counts[day])) {
            known += counts[day];
        }
    }
}

std::string count_working_days(std::size_t days) {
    return std::to_string(days) + (days == 1 ? " working day" : " working days");
}

class MobilityCost {
public:
    static constexpr About about{
        "mobility_cost", "Cumulative mobility reduction and deaths per million, and their paths.",
        cite::kochanczyk_2020};
    static constexpr std::array settings{
        Mobility::series_setting,
        Mobility::holidays_setting,
        Mobility::weekend_setting,
        Setting{"only_days_with", Type::expression, optional,
                "Counts mobility only on the days on which this series has a value"},
        Setting{"truncate", Type::boolean, false,
                "Cuts each day's mobility toward zero to a whole number"},
        Setting{"deaths", Type::expression, "deaths", "The series of deaths"},
        population_setting};

    explicit MobilityCost(const Setup& setup)
        : setup_(setup), mobility_(setup), deaths_(setup, setup["deaths"]),
          truncate_(setup["truncate"].boolean()) {
        if (setup["only_days_with"].given()) {
            only_days_with_.emplace(setup, setup["only_days_with"]);
        }
    }

    std::vector<Table> estimate(const Table& input) const {
        const Calendar calendar(input);
        std::string note;
        const Daily reduction = running_sum(daily_reduction(input, calendar, note));
        const Daily deaths = running_sum(daily_deaths(input, calendar, note));
        const double people = read_population(setup_, input);
        if (std::isnan(people)) {
            add_remark(note, "no population");
        }
        Daily per_million = deaths;
        for (double& value : per_million) {
            value = 1e6 * value / people;
        }

        std::vector<std::size_t> days(calendar.size());
        std::iota(days.begin(), days.end(), std::size_t{0});
        Table paths = calendar.start_table(days);
        paths.add({.name = "cumulative_mobility_reduction",
                   .numbers = reduction,
                   .title = "Cumulative mobility reduction",
                   .unit = "% × days",
                   .role = Role::main});
        paths.add({.name = "deaths", .numbers = deaths, .title = "Deaths", .unit = "people"});
        paths.add({.name = "deaths_per_million",
                   .numbers = per_million,
                   .title = "Deaths per million",
                   .role = Role::main});

        Table latest = paths.select(std::span(days).last(days.empty() ? 0 : 1));
        latest.add(note_column(std::vector(latest.rows(), note)));
        paths.name = "paths";
        return {std::move(latest), std::move(paths)};
    }

private:
    Daily daily_reduction(const Table& input, const Calendar& calendar, std::string& note) const {
        std::optional<Daily> change = mobility_.read(input, calendar);
        if (!change) {
            throw Refusal("", "the data have no mobility",
                          "Add Google's mobility report under data, or name a column: mobility: X");
        }
        const Extent known(*change);
        const std::vector<bool> working = mobility_.working_days(calendar);
        const Daily other = only_days_with_ ? calendar.spread(only_days_with_->numbers(input))
                                            : Daily(calendar.size(), 0);
        std::size_t unknown = 0;
        std::size_t unmatched = 0;
        for (std::size_t day = known.begin; day < calendar.size(); ++day) {
            double& value = (*change)[day];
            if (working[day] && std::isnan(value)) {
                ++unknown;
            } else if (working[day] && std::isnan(other[day])) {
                ++unmatched;
                value = 0;
            } else if (!std::isnan(value)) {
                value = working[day] ? 0 - (truncate_ ? std::trunc(value) : value) : 0;
            }
        }
        if (known.end == 0) {
            add_remark(note, "no mobility data");
        } else if (unknown > 0) {
            const std::string remark = "no mobility on " + count_working_days(unknown);
            add_remark(note, remark);
            setup_.warn(
                calendar.about(remark + ", which add nothing to its cumulative reduction."));
        }
        if (unmatched > 0) {
            add_remark(note, count_working_days(unmatched) + " without " + only_days_with_->text() +
                                 " left out");
        }
        return std::move(*change);
    }

    Daily daily_deaths(const Table& input, const Calendar& calendar, std::string& note) const {
        Counts deaths = read_counts(setup_, deaths_, input, calendar);
        if (const Column* total = deaths.name.starts_with("new_")
                                      ? find_numbers(input, deaths.name.substr(4))
                                      : nullptr) {
            const Daily totals = calendar.spread(*total);
            const Extent reported(totals);
            if (reported.end > 0 && totals[reported.begin] > 0 &&
                std::isnan(deaths.values[reported.begin])) {
                add_remark(note, "includes the first total, " + to_text(totals[reported.begin]) +
                                     " deaths, which may be from before the period");
            }
            catch_up(deaths.values, totals);
        }
        const Extent known(deaths.values);
        if (known.end == 0) {
            add_remark(note, deaths.fault);
        } else if (const std::size_t unknown =
                       known.gaps(deaths.values).size() + calendar.size() - known.end) {
            add_remark(note, "no deaths reported on " + days_text(unknown));
        }
        const auto negative = known.days_where(deaths.values, [](double x) { return x < 0; });
        if (!negative.empty()) {
            add_remark(note, "negative deaths on " + calendar.list(negative));
        }
        return std::move(deaths.values);
    }

    Setup setup_;
    Mobility mobility_;
    Formula deaths_;
    std::optional<Formula> only_days_with_;
    bool truncate_;
};

} // namespace

CORDON_PLUGIN(MobilityCost)
