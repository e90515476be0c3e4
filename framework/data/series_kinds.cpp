#include "data/series_kinds.hpp"

#include "core/text.hpp"
#include "data/column_plan.hpp"
#include "data/findings.hpp"
#include "data/series_names.hpp"
#include "methods/series_hints.hpp"
#include "table/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace cordon::data {
namespace {

bool names_series(const SourceSpec& spec, const Node& name, std::string_view series) {
    const std::string folded = fold_header(name.as_text());
    return folded == fold_header(series) ||
           std::ranges::any_of(spec.map("columns"), [&](const Node& column) {
               return column.key == series && fold_header(column.text) == folded;
           });
}

void check_list(const SourceData& source, const SourceSpec& spec, std::string_view key) {
    if (spec.list(key).empty() || source.places.empty()) {
        return;
    }
    std::set<std::string> found;
    for (const PlaceData& place : source.places) {
        for (const Series& series : place.series) {
            found.insert(series.name);
        }
    }
    const std::vector<std::string> names(found.begin(), found.end());
    for (const Node& name : spec.list(key)) {
        const auto is_named = [&](const std::string& one) { return names_series(spec, name, one); };
        if (std::ranges::none_of(names, is_named) && is_kept(spec, name.text)) {
            name.refuse(source.name + " has no series " + in_quotes(name.text),
                        suggest(name.text, names));
        }
        const auto found_name = std::ranges::find_if(names, is_named);
        if (key == "cumulative" && found_name != names.end() &&
            (is_daily_count(*found_name) || is_listed(spec, "readings", *found_name))) {
            name.refuse(in_quotes(*found_name) + " cannot also be a running total",
                        is_daily_count(*found_name)
                            ? R"(Give it a name that does not start with "new_", under "columns".)"
                            : R"(Take it out of "readings" or of "cumulative".)");
        }
    }
}

/// How a column rises, over the places that were read, so that it has one meaning in all of them.
struct Rise {
    bool is_steady = false;  ///< In some place, for as long as its name calls for.
    bool is_long = false;    ///< In some place, for as long as any name calls for.
    bool also_falls = false; ///< In another place, as counts do.

    void add(const Series& series) {
        if (hints::looks_like_running_total(series.name, series.values)) {
            is_steady = true;
            is_long = is_long || hints::looks_like_running_total("", series.values);
            return;
        }
        std::size_t falls = 0;
        double before = missing;
        for (const double value : series.values) {
            falls += value < before ? 1 : 0;
            before = std::isnan(value) ? before : value;
        }
        also_falls = also_falls || falls >= 2;
    }
};

/// `is_shared` says that the source's counts cover several days each.
Reporting kind_of(const std::string& name, const Rise& rise, bool is_shared,
                  const SourceSpec& spec) {
    if (is_listed(spec, "readings", name)) {
        return {SeriesKind::reading};
    }
    if (is_listed(spec, "cumulative", name)) {
        return {SeriesKind::total};
    }
    if (is_daily_count(name)) {
        return {SeriesKind::count};
    }
    if (is_standard_series(name)) {
        return {is_running_total(name) ? SeriesKind::total : SeriesKind::reading};
    }
    const bool guesses_readings = spec.node.find("readings") == nullptr;
    const bool rises = rise.is_steady && spec.node.find("cumulative") == nullptr;
    if (rises && hints::is_named_as_cumulative(name)) {
        return {SeriesKind::total, true};
    }
    if (guesses_readings && hints::is_named_as_reading(name)) {
        return {SeriesKind::reading, true};
    }
    const bool may_be_total = rises && !rise.also_falls;
    if (may_be_total && is_shared && rise.is_long && hints::is_named_as_total(name)) {
        return {.kind = SeriesKind::total, .is_guessed = true, .may_be_total = true};
    }
    return {.is_guessed = guesses_readings, .may_be_total = may_be_total};
}

} // namespace

bool is_listed(const SourceSpec& spec, std::string_view key, std::string_view series) {
    return std::ranges::any_of(spec.list(key),
                               [&](const Node& name) { return names_series(spec, name, series); });
}

bool is_stated_total(const SourceSpec& spec, std::string_view series) {
    return is_running_total(series) || is_listed(spec, "cumulative", series);
}

bool is_named_as_ratio(std::string_view series) {
    const bool is_per_head =
        hints::has_word(series, {"per"}) && !hints::has_word(series, {"day", "week", "month"});
    return is_per_head || series.find("100k") != std::string_view::npos ||
           series.find("100000") != std::string_view::npos ||
           hints::has_word(series, {"rate", "rates", "ratio", "percent", "percentage", "pct",
                                    "share", "proportion", "fraction", "positivity", "coverage"});
}

void settle_kinds(SourceData& source, const SourceSpec& spec) {
    check_list(source, spec, "readings");
    check_list(source, spec, "cumulative");
    const bool is_shared =
        spec.covers ? spec.covers != CoversRule::day
                    : spec.weekly == WeeklyRule::ending || spec.weekly == WeeklyRule::starting ||
                          (source.date_span != DateSpan::day && spec.weekly != WeeklyRule::keep);
    std::map<std::string, Rise> rises;
    for (const PlaceData& place : source.places) {
        for (const Series& series : place.series) {
            Rise& rise = rises[series.name];
            if (is_shared || hints::is_named_as_cumulative(series.name)) {
                rise.add(series);
            }
        }
    }
    std::map<std::string, Reporting> kinds;
    for (const auto& [name, rise] : rises) {
        kinds[name] = kind_of(name, rise, is_shared, spec);
    }
    for (PlaceData& place : source.places) {
        for (Series& series : place.series) {
            series.reporting = kinds[series.name];
            series.reporting.is_daily = spec.covers == CoversRule::day;
        }
    }
}

void note_sharing(const SourceData& source, const PlaceData& place, std::string_view days,
                  Notes& notes) {
    constexpr std::size_t most = 30;
    Listing shared(most);
    Listing totals(most);
    Listing spared(most);
    Listing fractional(most);
    Listing rising_counts(most);
    Listing rising_totals(most);
    const auto is_fraction = [](double value) { return std::abs(value - std::round(value)) > 0; };
    for (const Series& series : place.series) {
        const Reporting& reporting = series.reporting;
        if (reporting.kind == SeriesKind::reading) {
            if (reporting.is_guessed) {
                spared.add(series.name);
            }
        } else if (!reporting.stretches.empty()) {
            (reporting.holds_counts() ? shared : totals).add(series.name);
            if (reporting.may_be_total) {
                (reporting.holds_counts() ? rising_counts : rising_totals).add(series.name);
            }
            if (reporting.kind == SeriesKind::unknown && reporting.is_guessed &&
                std::ranges::any_of(series.values, is_fraction)) {
                fractional.add(series.name);
            }
        }
    }
    if (!shared.empty()) {
        notes.note(fmt::format("{}: each count was shared evenly among {}, in: {}.", source.name,
                               days, shared.text()));
    }
    if (!totals.empty()) {
        notes.note(fmt::format("{}: running totals were interpolated between reports, in: {}.",
                               source.name, totals.text()));
    }
    if (!spared.empty()) {
        notes.note(fmt::format("{}: taken for readings by their names, and not divided: {}. To "
                               "choose, write \"readings: [COLUMN, ...]\" beside the file.",
                               source.name, spared.text()));
    }
    for (const auto& [columns, fact] :
         {std::pair{&rising_counts, "divided among days as counts, though they rise as running "
                                    "totals do"},
          {&rising_totals, "taken for running totals, by their names and their steady rise"}}) {
        if (!columns->empty()) {
            notes.warn(
                fmt::format("{}: {}: {}. List the running totals under \"cumulative\" beside "
                            "the file, or write \"cumulative: []\" if there are none.",
                            source.name, fact, columns->text()));
        }
    }
    if (!fractional.empty()) {
        notes.warn(fmt::format(
            "{}: divided among days as counts, though they have fractions: {}. List any rates and "
            "levels under \"readings\" beside the file, or write \"readings: []\" if there are "
            "none.",
            source.name, fractional.text()));
    }
}

} // namespace cordon::data
