#include "common/citations.hpp"
#include "common/curves/loess.hpp"
#include "common/curves/result_row.hpp"

#include <cordon/sdk/analysis.hpp>

#include <array>
#include <functional>

namespace cordon::curves {
namespace {

/// Measures stay in force until they are changed, so a day without a value has the last one.
std::size_t carry_forward(std::vector<double>& index) {
    std::size_t filled = 0;
    for (std::size_t day = 1; day < index.size(); ++day) {
        if (std::isnan(index[day])) {
            index[day] = index[day - 1];
            ++filled;
        }
    }
    return filled;
}

/// The first unbroken stretch at one level, and the changes after the one that ends it.
void add_plateau(ResultRow& row, const Timeline& index, Day start) {
    const std::vector<double>& levels = index.values;
    Day end;
    double length = missing;
    double easings = start ? 0 : missing;
    double tightenings = easings;
    if (start) {
        end = first_day(levels, *start, levels.size(),
                        [&](double level) { return level != levels[*start]; });
        length = static_cast<double>(end.value_or(levels.size()) - *start);
        for (std::size_t day = end.value_or(levels.size()) + 1; day < levels.size(); ++day) {
            easings += levels[day] < levels[day - 1] ? 1 : 0;
            tightenings += levels[day] > levels[day - 1] ? 1 : 0;
        }
        if (!end) {
            row.remark("the strictest measures still hold on the last day");
        }
    }
    row.date("plateau_start", index, start, "First day of the strictest measures");
    row.date("plateau_end", index, end, "First change after them");
    row.number("plateau_length", length, "Days until that change", "days");
    row.number("plateau_level", start ? levels[*start] : missing, "Their level");
    row.number("easings", easings, "Later easings");
    row.number("tightenings", tightenings, "Later tightenings");
}

class PolicyDates {
public:
    static constexpr About about{
        "policy_dates", "Dates a government's reaction, lockdown and easings from a policy index.",
        cite::gallic_2022};
    static constexpr std::array settings{
        Setting{"series", Type::expression, "stringency",
                "The index of how strict the measures are"},
        Setting{"cases", Type::expression, optional,
                "The cumulative counts that time the reaction. By default `cases`, if present"},
        Setting{"reaction_level", Type::number, 20, "The index at which a government has reacted"},
        Setting{"strict_level", Type::number, 70, "The index at which measures count as strict"},
        Setting{"peak", Type::date, optional,
                "The wave's peak. The lockdown is judged by the highest index up to that day"},
        Setting{"lockdown_share", Type::number, 0.9,
                "A day of lockdown has at least this share of that highest index",
                Range{0, 1, true}},
        Setting{"lowest_from", Type::date, optional,
                "The first day on which to look for the index's lowest point"},
        Setting{"lowest_to", Type::date, optional, "The last day on which to look for it"},
        Setting{"span", Type::number, optional,
                "Smooth the index by loess, with this span, for `lowest` and `strict_again`",
                Range{0, 1, true}}};

    explicit PolicyDates(const Setup& setup) : setup_(setup) {}

    std::vector<Table> estimate(const Table& input) const {
        ResultRow row;
        Timeline index = timeline_of(input, series_column(setup_, "series", input));
        if (index.values.empty()) {
            row.remark("no data on " + setup_["series"].text());
        } else if (const std::size_t filled = carry_forward(index.values); filled > 0) {
            row.remark(days_text(filled) + " without a value given the one before");
        }
        add_reaction(row, index, input);
        const Day strictest = strictest_day(index, row);
        const std::vector<double> lockdown = add_lockdown(row, index, strictest);
        add_plateau(row, index, strictest);
        const std::vector<double> trend = trend_of(index.values, row);
        add_relapse(row, index, trend);

        Table series{"index",
                     {index.time_column(index.values.size()),
                      {.name = "index",
                       .numbers = index.values,
                       .title = "Policy index",
                       .role = Role::main},
                      {.name = "in_lockdown",
                       .numbers = lockdown,
                       .title = "In lockdown",
                       .role = Role::part,
                       .subject = "index"}}};
        if (setup_["span"].given()) {
            series
                .add({.name = "smoothed",
                      .numbers = trend,
                      .title = "Smoothed",
                      .role = Role::part,
                      .subject = "index"})
                .resize(index.values.size());
        }
        return {std::move(row).finish(), std::move(series)};
    }

private:
    /// The first day from `from` on which the index is at the level that `setting` gives.
    Day reaches(const std::vector<double>& index, std::size_t from, const char* setting) const {
        const double level = setup_[setting].number();
        return first_day(index, from, index.size(), [&](double value) { return value >= level; });
    }

    void add_reaction(ResultRow& row, const Timeline& index, const Table& input) const {
        const bool is_named = setup_["cases"].given();
        const Column named = is_named ? series_column(setup_, "cases", input) : Column{};
        const Column* column = is_named ? &named : find_numbers(input, "cases");
        const Day reaction = reaches(index.values, 0, "reaction_level");
        const Day strict = reaches(index.values, 0, "strict_level");
        if (!index.values.empty() && !(reaction && strict)) {
            row.remark("the index never reaches " +
                       setup_[reaction ? "strict_level" : "reaction_level"].text());
        }
        row.date("reaction", index, reaction, "First reaction");
        if (column != nullptr) {
            const Timeline cases = timeline_of(input, *column);
            const Day first = first_day(cases.values, 0, cases.values.size(),
                                        [](double count) { return count > 0; });
            const double reacted = index.time_of(reaction);
            const double known = cases.at(reacted);
            if (!first || (reaction && std::isnan(known))) {
                row.remark(first ? "no count of cases on the day of the reaction" : "no cases");
            }
            row.date("first_case", cases, first, "First case");
            row.number("reaction_delay", reacted - cases.time_of(first),
                       "Delay from first case to reaction", "days")
                .role = Role::main;
            row.number("cases_at_reaction", known, "Cases at the reaction", "cases");
        }
        row.date("strict", index, strict, "First strict measures");
    }

    Day strictest_day(const Timeline& index, ResultRow& row) const {
        if (index.values.empty()) {
            return std::nullopt;
        }
        const double last = std::min(offset_or(index, "peak", infinity), last_day(index));
        if (last < 0) {
            row.remark("the index begins after the peak");
            return std::nullopt;
        }
        const std::size_t day = highest_day(index.values, 0, static_cast<std::size_t>(last));
        if (index.values[day] <= 0) {
            row.remark("no measures up to the peak");
            return std::nullopt;
        }
        return day;
    }

    /// Returns the index on the days of lockdown, which need not be consecutive.
    std::vector<double> add_lockdown(ResultRow& row, const Timeline& index, Day strictest) const {
        const std::vector<double>& levels = index.values;
        const double threshold =
            strictest ? setup_["lockdown_share"].number() * levels[*strictest] : missing;
        const auto locked = [&](double level) { return level >= threshold; };
        std::vector<double> lockdown = levels;
        std::ranges::replace_if(lockdown, std::not_fn(locked), missing);
        const auto length = static_cast<double>(std::ranges::count_if(levels, locked));

        row.date("lockdown_start", index, first_day(levels, 0, levels.size(), locked),
                 "Start of the lockdown");
        row.number("lockdown_length", strictest ? length : missing, "Days of lockdown", "days")
            .role = Role::main;
        row.number("strength", levels.empty() ? missing : std::ranges::max(levels), "Highest index")
            .role = Role::main;
        return lockdown;
    }

    std::vector<double> trend_of(const std::vector<double>& index, ResultRow& row) const {
        if (!setup_["span"].given() || index.empty()) {
            return index;
        }
        if (loess_window(index.size(), setup_["span"].number()) < shortest_loess_window) {
            row.remark("too few days to smooth");
            return {};
        }
        return loess(index, setup_["span"].number());
    }

    /// When the measures were loosest, and when they were strict again.
    void add_relapse(ResultRow& row, const Timeline& index,
                     const std::vector<double>& trend) const {
        Day lowest;
        Day again;
        if (!trend.empty()) {
            const double first = std::max(offset_or(index, "lowest_from", 0), 0.0);
            const double last = std::min(offset_or(index, "lowest_to", infinity), last_day(index));
            if (first <= last) {
                lowest = lowest_day(trend, static_cast<std::size_t>(first),
                                    static_cast<std::size_t>(last));
                again = reaches(trend, *lowest + 1, "strict_level");
            }
            if (!again && (!lowest || reaches(index.values, 0, "strict_level"))) {
                row.remark(lowest ? "the measures are not strict again after their lowest point"
                                  : "no index between lowest_from and lowest_to");
            }
        }
        row.date("lowest", index, lowest, "Loosest measures");
        row.date("strict_again", index, again, "First strict measures after them");
    }

    double offset_or(const Timeline& index, const char* setting, double fallback) const {
        return setup_[setting].given() ? index.offset_of(setup_[setting]) : fallback;
    }

    static double last_day(const Timeline& index) {
        return static_cast<double>(index.values.size()) - 1;
    }

    Setup setup_;
};

} // namespace
} // namespace cordon::curves

CORDON_PLUGIN(cordon::curves::PolicyDates)
