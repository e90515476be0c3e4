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

void check_readings(const SourceData& source, const SourceSpec& spec) {
    if (spec.list("readings").empty() || source.places.empty()) {
        return;
    }
    std::set<std::string> found;
    for (const PlaceData& place : source.places) {
        for (const Series& series : place.series) {
            found.insert(series.name);
        }
    }
    const std::vector<std::string> names(found.begin(), found.end());
    for (const Node& name : spec.list("readings")) {
        const auto is_named = [&](const std::string& one) { return names_series(spec, name, one); };
        if (std::ranges::none_of(names, is_named) && is_kept(spec, name.text)) {
            name.refuse(source.name + " has no series " + in_quotes(name.text),
                        suggest(name.text, names));
        }
    }
}

Reporting kind_of(const Series& series, const SourceSpec& spec) {
    const std::string& name = series.name;
    if (is_listed_reading(spec, name)) {
        return {SeriesKind::reading};
    }
    if (is_daily_count(name)) {
        return {SeriesKind::count};
    }
    if (is_standard_series(name)) {
        return {is_running_total(name) ? SeriesKind::total : SeriesKind::reading};
    }
    if (hints::is_named_as_cumulative(name) &&
        hints::looks_like_running_total(name, series.values)) {
        return {SeriesKind::total, true};
    }
    if (spec.node.find("readings") == nullptr && hints::is_named_as_reading(name)) {
        return {SeriesKind::reading, true};
    }
    return {};
}

} // namespace

bool is_listed_reading(const SourceSpec& spec, std::string_view series) {
    return std::ranges::any_of(spec.list("readings"),
                               [&](const Node& name) { return names_series(spec, name, series); });
}

void settle_kinds(SourceData& source, const SourceSpec& spec) {
    check_readings(source, spec);
    for (PlaceData& place : source.places) {
        for (Series& series : place.series) {
            series.reporting = kind_of(series, spec);
            series.reporting.is_daily = spec.covers == CoversRule::day;
        }
    }
}

void note_sharing(const SourceData& source, const PlaceData& place, const SourceSpec& spec,
                  std::string_view days, Notes& notes) {
    constexpr std::size_t most = 30;
    Listing shared(most);
    Listing totals(most);
    Listing spared(most);
    Listing fractional(most);
    const auto is_fraction = [](double value) { return std::abs(value - std::round(value)) > 0; };
    for (const Series& series : place.series) {
        const Reporting& reporting = series.reporting;
        if (reporting.kind == SeriesKind::reading) {
            if (reporting.is_guessed) {
                spared.add(series.name);
            }
        } else if (!reporting.stretches.empty()) {
            (reporting.holds_counts() ? shared : totals).add(series.name);
            if (reporting.kind == SeriesKind::unknown && spec.node.find("readings") == nullptr &&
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
    if (!fractional.empty()) {
        notes.warn(fmt::format(
            "{}: divided among days as counts, though they have fractions: {}. List any rates and "
            "levels under \"readings\" beside the file, or write \"readings: []\" if there are "
            "none.",
            source.name, fractional.text()));
    }
}

} // namespace cordon::data
