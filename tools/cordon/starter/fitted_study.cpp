#include "starter/fitted_study.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "methods/series_hints.hpp"
#include "starter/templates.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <span>

namespace cordon {
namespace {

using Reports = std::span<const data::Report>;

/// Examples for an illness like influenza, in days. The scenario says that they are no more.
constexpr double latent_days = 2;
constexpr double infectious_days = 3;

/// How a column follows the infections. These are examples too.
struct Ascertainment {
    double share;
    double delay; ///< In days, from becoming infectious.
};

Ascertainment ascertainment_of(const std::string& column) {
    if (hints::has_word(column, {"death", "deaths", "died", "dead"})) {
        return {0.005, 14};
    }
    if (hints::has_word(column, {"admissions", "admitted", "hospital", "hospitalised",
                                 "hospitalized", "hospitalisations", "hospitalizations", "icu"})) {
        return {0.02, 7};
    }
    return {0.25, 0};
}

/// From the first report above 0 until four weeks after the last. Of a longer series it keeps the
/// last half year, or 12 reports: the model is simple, and what comes next depends on the end.
Reports recent_reports(Reports all) {
    const auto is_positive = [](const data::Report& report) { return report.value > 0; };
    const auto last = std::find_if(all.rbegin(), all.rend(), is_positive);
    auto begin = std::ranges::find_if(all, is_positive);
    const auto end = std::find_if(last.base(), all.end(), [&](const data::Report& report) {
        return report.days.first > last->days.last + 28;
    });
    while (end - begin > 12 &&
           (begin->days.first <= end[-1].days.last - 182 || begin->value <= 0)) {
        ++begin;
    }
    return {begin, end};
}

/// As YAML comments, broken between words.
std::string as_comments(const std::vector<std::string>& sentences) {
    constexpr std::size_t width = 100;
    std::vector<std::string> lines;
    for (const std::string& sentence : sentences) {
        const std::string text = printable(sentence);
        lines.emplace_back("# -");
        for (const std::string_view word : split(text, ' ')) {
            if (lines.back().size() > 3 && lines.back().size() + word.size() >= width) {
                lines.emplace_back("#  ");
            }
            lines.back().append(" ").append(word);
        }
    }
    return join(lines, "\n");
}

class StudyWriter {
public:
    StudyWriter(const Survey& survey, double immunity)
        : survey_(survey), file_(survey.source.find("file")->text), reports_(survey.reports),
          seen_(ascertainment_of(survey.column)), population_(survey.population),
          immunity_(immunity), assumptions_(survey.assumptions) {}

    FittedStudy write() && {
        choose_period();
        settle_numbered_days();
        settle_population();
        const bool wanes = !std::isnan(immunity_);
        if (wanes) {
            assumptions_.push_back(fmt::format("Immunity lasts {} days on average.", immunity_));
        }
        const auto [r0, r0_bounds] = transmission();
        assumptions_.push_back(
            fmt::format("People are latent for {} days and infectious for {}, nobody is immune at "
                        "the start, and {}% of infections show in {}{}. These are examples, and "
                        "every result depends on them.",
                        latent_days, infectious_days, format_number(100 * seen_.share),
                        in_quotes(survey_.column),
                        seen_.delay > 0 ? fmt::format(" {} days later", seen_.delay) : ""));
        const double seeds = first_infectious();
        const std::string text = filled_template(
            "scenario/fitted.yaml",
            {{"@ASSUMPTIONS@", as_comments(assumptions_)},
             {"@TITLE@", Node::scalar(title()).to_yaml()},
             {"@DATA@", data_lines()},
             {"@TODAY@", day(today())},
             {"@POPULATION@", format_number(population_)},
             {"@LATENT@", format_number(latent_days)},
             {"@INFECTIOUS@", format_number(infectious_days)},
             {"@REPORTED@", format_number(100 * seen_.share)},
             {"@WANING@", wanes ? "\n    R -> S: R / immunity" : ""},
             {"@IMMUNITY@",
              wanes ? fmt::format("\n    immunity: {} # Days until one can be infected again.",
                                  immunity_)
                    : ""},
             {"@INFECTIONS@",
              wanes ? "(final(C) - at(C, today)) / reported" : "at(S, today) - final(S)"},
             {"@R0@", r0},
             {"@R0_BOUNDS@", r0_bounds},
             {"@SERIES@", fitted_series()},
             {"@FORECAST@", format_number(std::clamp(4 * std::ceil(mean_gap()), 28.0, 3660.0))},
             {"@SEEDS@", format_number(seeds, 2)},
             // Wide, since the first reports tell only the order of magnitude.
             {"@FEWEST_SEEDS@", format_number(seeds / 1e4, 1)},
             {"@MOST_SEEDS@", format_number(std::min(100 * seeds, population_ / 2), 2)}});
        return {text, std::move(assumptions_)};
    }

private:
    std::string day(double value) const {
        return survey_.is_dated ? format_date(value) : format_number(value);
    }
    /// The first count covers the time from day 0 on. Numbered days are the model's own.
    double day_zero() const {
        return survey_.is_dated ? reports_.front().days.first - 1 - seen_.delay : 0;
    }
    double today() const { return reports_.back().days.last; }
    double mean_gap() const {
        return (today() - reports_.front().days.last) / static_cast<double>(reports_.size() - 1);
    }
    bool is_cut() const { return reports_.size() < survey_.reports.size(); }

    std::string title() const {
        return fmt::format("{} in {}{}", survey_.column,
                           std::filesystem::path(file_).filename().string(),
                           survey_.region.empty() ? "" : " (" + survey_.region + ')');
    }

    void choose_period() {
        constexpr std::ptrdiff_t fewest = 4; // One more than the values that are fitted.
        const auto check_size = [&] {
            const auto count = std::ranges::count_if(
                reports_, [](const data::Report& report) { return report.value > 0; });
            if (count < fewest) {
                throw InputError(Location::in_file(file_),
                                 fmt::format("{} has {} report(s) above 0, and a fit needs {}",
                                             in_quotes(survey_.column), count, fewest),
                                 "Choose other data with --column or --region, or other days with "
                                 "--set 'period={from: DATE, to: DATE}'.");
            }
        };
        check_size();
        if (survey_.is_dated && survey_.source.find("period") == nullptr) {
            reports_ = recent_reports(reports_);
            check_size();
        }
        if (is_cut()) {
            assumptions_.push_back(fmt::format(
                "The fit takes the latest stretch with cases, {} to {}: {} of the {} reports. For "
                "other days, use --set 'period={{from: DATE, to: DATE}}'.",
                day(reports_.front().days.first), day(today()), reports_.size(),
                survey_.reports.size()));
        }
    }

    /// Numbered days are the model's own, so it cannot start early enough for a long delay.
    void settle_numbered_days() {
        if (survey_.is_dated) {
            return;
        }
        assumptions_.push_back(fmt::format(
            "The times {} to {} are days. If they are weeks, use --set 'columns.date=[2004, "
            "HEADER]' --set weeks=iso, in place of any columns.day; any year will do.",
            day(reports_.front().days.dated), day(reports_.back().days.dated)));
        if (const double room = std::max(0.0, reports_.front().days.first - 1);
            room < seen_.delay) {
            assumptions_.push_back(fmt::format(
                "Reports lag by {} day(s), since a lag of {} would put the first before the "
                "model's day 0. With dates in the file, the model can start earlier.",
                room, seen_.delay));
            seen_.delay = room;
        }
    }

    /// The people whom the reports show. A level holds each for as long as they are infectious.
    double people_seen() const {
        double sum = 0;
        double highest = 0;
        for (const data::Report& report : reports_) {
            sum += std::max(0.0, report.value);
            highest = std::max(highest, report.value);
        }
        return survey_.is_level ? std::max(highest, sum * mean_gap() / infectious_days) : sum;
    }

    void settle_population() {
        const double seen = people_seen();
        if (std::isnan(population_)) {
            // So many that the infections so far leave nine in ten susceptible.
            population_ =
                std::max(1e6, std::pow(10, std::ceil(std::log10(10 * seen / seen_.share))));
            assumptions_.push_back(fmt::format(
                "The population is not known. N = {} is a placeholder, of which every run warns "
                "until you change it; or use --population.",
                format_number(population_)));
        } else if (seen > population_ && !survey_.is_level && std::isnan(immunity_)) {
            throw InputError(
                Location::in_file(file_),
                fmt::format("{} adds up to {}, which is more than the population, {}",
                            in_quotes(survey_.column), format_number(seen),
                            format_number(population_)),
                "If people can be infected again, say after how long with --immunity DAYS. "
                "Otherwise give --population in people. If the column is a running total, list "
                "it in --set 'cumulative=[NAME]'.");
        }
        // A share so low that most people would have been infected could not follow the reports.
        if (const double least = 2 * seen / population_; least > seen_.share) {
            seen_.share = std::min(1.0, std::ceil(100 * least) / 100);
        }
    }

    double first_infectious() const {
        const data::Report& first = reports_.front();
        const double shown = std::max(1.0, first.value) *
                             (survey_.is_level ? 1 : infectious_days / first.days.days());
        return std::min(shown / seen_.share, population_ / 10);
    }

    /// The lines for `r0` in the model and under `vary`. A curve has a corner for every five
    /// reports and two weeks, and at most nine, which keeps the fit to seconds.
    std::pair<std::string, std::string> transmission() {
        const double days = today() - seen_.delay - day_zero();
        const int pieces =
            static_cast<int>(std::min({8.0, static_cast<double>(reports_.size()) / 5, days / 14}));
        if (pieces < 2) {
            assumptions_.emplace_back("Transmission is constant over the fitted reports.");
            return {"    r0: 1.5 # The basic reproduction number, which is fitted.",
                    "model.parameters.r0: {min: 0.05, max: 30, scale: log, "
                    "prior: {lognormal: {mean: 2, sd: 1.5}}}"};
        }
        assumptions_.push_back(fmt::format("Transmission changes smoothly, between {} fitted "
                                           "levels, and stays at the last one from then on.",
                                           pieces + 1));
        std::string lines = "  series:\n"
                            "    r0: # The reproduction number, were nobody immune. Its levels are "
                            "fitted.\n"
                            "      ramp: true\n"
                            "      steps:";
        for (int corner = 0; corner <= pieces; ++corner) {
            lines += fmt::format("\n        - {{day: {}, level: 1.5}}",
                                 day(day_zero() + std::round(days * corner / pieces)));
        }
        return {lines, "# Each level differs from the one before by about 30%.\n"
                       "    model.series.r0.steps.*.level: {min: 0.05, max: 30, scale: log, "
                       "prior: {random_walk: 0.3}}"};
    }

    std::string fitted_series() const {
        return fmt::format("{}: {{column: {}{}}}", survey_.is_level ? "reported * I" : "rise(C)",
                           Node::scalar(survey_.column).to_yaml(),
                           seen_.delay > 0 ? fmt::format(", delay: {}", seen_.delay) : "");
    }

    std::string data_lines() const {
        std::vector<std::string> lines{"data: [" + survey_.source.to_yaml() + ']'};
        if (!survey_.region.empty()) {
            lines.push_back("regions: [" + Node::scalar(survey_.region).to_yaml() + ']');
        }
        if (is_cut()) {
            lines.push_back(fmt::format("period: {{from: {}, to: {}}}",
                                        day(reports_.front().days.first), day(today())));
        }
        if (survey_.is_dated) {
            lines.push_back("start_date: " + day(day_zero()) + " # The model's day 0.");
        }
        std::string guesses;
        if (std::isnan(survey_.population)) {
            guesses += "\n  model.parameters.N: " + format_number(population_);
        }
        for (const std::string& key : survey_.guessed_keys) {
            guesses += fmt::format("\n  data.0.{}: {}", key, survey_.source.find(key)->text);
        }
        if (!guesses.empty()) {
            lines.push_back("placeholders: # A run warns while a path has the value listed here." +
                            guesses);
        }
        return join(lines, "\n");
    }

    const Survey& survey_;
    std::string file_;
    Reports reports_; ///< Those that are fitted.
    Ascertainment seen_;
    double population_;
    double immunity_; ///< NaN if it lasts.
    std::vector<std::string> assumptions_;
};

} // namespace

FittedStudy fitted_study(const Survey& survey, double immunity) {
    return StudyWriter(survey, immunity).write();
}

} // namespace cordon
