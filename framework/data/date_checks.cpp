#include "data/date_checks.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "core/word_list.hpp"
#include "data/findings.hpp"
#include "methods/series_hints.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {

std::optional<WeeklyRule> weekly_rule_in_header(std::string_view header) {
    std::vector<std::string> words = hints::words_of(header);
    // Any other word, as in "symptom_start", makes it the date of an event.
    std::erase_if(words, [&](const std::string& word) {
        return word.empty() ||
               is_one_of(word, "week wk date day period of the epi iso mmwr report");
    });
    if (words.size() != 1) {
        return std::nullopt;
    }
    if (is_one_of(words[0], "start starting begin beginning commencing from monday weekstart "
                            "startdate wochenbeginn")) {
        return WeeklyRule::starting;
    }
    if (is_one_of(words[0], "end ending ended to until weekending enddate")) {
        return WeeklyRule::ending;
    }
    return std::nullopt;
}

void check_date_header(const SourceData& source, const SourceSpec& spec, Notes& notes) {
    const auto named = weekly_rule_in_header(source.date_header);
    const bool is_since = spec.covers == CoversRule::since_previous;
    const bool is_last = is_since || spec.weekly == WeeklyRule::ending;
    if (!named || source.date_span != DateSpan::day ||
        !(named == WeeklyRule::starting ? is_last : spec.weekly == WeeklyRule::starting)) {
        return;
    }
    notes.warn(fmt::format(
        "{}: each date was taken for the {} day of its count, though the column is called {}. If "
        "it is the {} day of a week, write \"weekly: {}\" in place of \"{}\".",
        source.name, is_last ? "last" : "first", in_quotes(source.date_header),
        is_last ? "first" : "last", is_last ? "starting" : "ending",
        is_since  ? "covers: since_previous"
        : is_last ? "weekly: ending"
                  : "weekly: starting"));
}

void check_stray_dates(std::vector<double> days, const SourceData& source, const SourceSpec& spec,
                       Notes& notes) {
    std::ranges::sort(days);
    days.erase(std::unique(days.begin(), days.end()), days.end());
    if (days.size() < 4) {
        return;
    }
    // The middle half of the dates shows how far apart they usually lie.
    std::size_t first = days.size() / 4;
    std::size_t last = days.size() - 1 - first;
    double widest = 0;
    for (std::size_t index = first; index < last; ++index) {
        widest = std::max(widest, days[index + 1] - days[index]);
    }
    // A lull may last a season, or as long as the outbreak. A wrong year leaves most of a year.
    const double allowed = std::max(5 * widest, std::clamp(days[last] - days[first], 90.0, 300.0));
    // An end of the source's period says where its dates may lie.
    while (first > 0 &&
           (days[first] - days[first - 1] <= allowed || std::isfinite(spec.period.from))) {
        --first;
    }
    while (last + 1 < days.size() &&
           (days[last + 1] - days[last] <= allowed || std::isfinite(spec.period.to))) {
        ++last;
    }
    Listing strays(3);
    for (std::size_t index = 0; index < days.size(); ++index) {
        if (index < first || index > last) {
            strays.add(source.describe_day(days[index]));
        }
    }
    if (strays.empty()) {
        return;
    }
    const auto written = [&](double day) {
        return source.calendar == Dating::dates ? source.describe_day(day) : format_number(day);
    };
    notes.warn(fmt::format(
        "{}: {} date(s) lie far from all the others, and stretch the series by {} days: {}. "
        "Correct them, or leave them out with \"period: {{from: {}, to: {}}}\" beside the file. "
        "If they are right, give a period that holds them.",
        source.name, strays.size(),
        format_number(days.back() - days[last] + days[first] - days.front()), strays.text(),
        written(days[first]), written(days[last])));
}

} // namespace cordon::data
