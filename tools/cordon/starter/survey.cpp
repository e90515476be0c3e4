#include "starter/survey.hpp"

#include "core/scalar.hpp"
#include "core/shell.hpp"
#include "core/text.hpp"
#include "data/cadence.hpp"
#include "data/dataset.hpp"
#include "data/date_checks.hpp"
#include "data/findings.hpp"
#include "data/series_names.hpp"
#include "data/source_reader.hpp"
#include "document/path.hpp"
#include "starter/row_sample.hpp"
#include "table/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace cordon {
namespace {

double sum_of_values(const Column* column) {
    double sum = 0;
    for (std::size_t row = 0; column != nullptr && row < column->numbers.size(); ++row) {
        sum += column->is_empty(row) ? 0 : column->numbers[row];
    }
    return sum;
}

/// By more than revisions take from a running total.
bool ends_far_below_peak(const Column& column) {
    double peak = 0;
    double last = 0;
    for (const double value : column.numbers) {
        peak = std::fmax(peak, value);
        last = std::isnan(value) ? last : value;
    }
    return last < peak / 2;
}

bool is_named_as_population(const std::string& header) {
    const std::string name = fold_header(header);
    const std::string letters = name.substr(0, name.find_first_of("0123456789"));
    return letters == "population" || letters == "pop" || letters == "popdata";
}

std::string some_of(const std::vector<std::string>& names) {
    data::Listing listing(20);
    for (const std::string& name : names) {
        listing.add(in_quotes(name));
    }
    return listing.text();
}

Node list_with(const Node* list, const std::string& item) {
    Node longer{.kind = Node::Kind::list};
    if (list != nullptr) {
        longer.items.assign(list->as_list().begin(), list->as_list().end());
    }
    longer.items.push_back(Node::scalar(item));
    return longer;
}

/// Each step settles one thing, and reads the file again if that changes what it holds.
class Surveyor {
public:
    Surveyor(const data::SourceFiles& files, SurveyRequest request)
        : files_(files), survey_{std::move(request)} {}

    Survey survey() && {
        const RowSample sample = sample_rows(files_, spec().read);
        find_dates_and_rows(sample);
        settle_falling_totals(sample.headers);
        find_days_covered();
        choose_column();
        choose_region();
        settle_totals();
        settle_gaps();
        take_reports();
        find_population();
        for (const Note& note : notes_->all()) {
            if (note.severity == Severity::warning) {
                survey_.assumptions.push_back(note.text);
            }
        }
        return std::move(survey_);
    }

private:
    [[noreturn]] void refuse(std::string cause, std::string remedy) const {
        throw InputError(Location::in_file(files_.name.string()), std::move(cause),
                         std::move(remedy));
    }

    bool has(const char* path) const { return find_path(survey_.source, path) != nullptr; }

    void assume(const char* path, Node value, std::string sentence) {
        set_path(survey_.source, path, std::move(value), {});
        survey_.assumptions.push_back(std::move(sentence));
    }

    void guess(const char* key, const char* value, std::string sentence) {
        assume(key, Node::scalar(value), std::move(sentence));
        survey_.guessed_keys.emplace_back(key);
    }

    data::SourceSpec spec() const {
        return data::SourceSpec::parse(survey_.source, data::SourceKey::Use::data_only);
    }

    void read() {
        dataset_.reset();
        sheets_.clear();
        notes_.emplace();
        std::vector<data::Region> regions;
        if (!survey_.region.empty()) {
            regions.emplace_back(survey_.region, survey_.region);
        }
        try {
            data::SourceSpec source = spec();
            source.weekly =
                source.weekly || knows_weeks_ ? source.weekly : data::WeeklyRule::detect_only;
            for (data::SourceData& sheet :
                 data::read_source(files_, source, {regions, regions.empty()}, *notes_)) {
                sheets_.push_back(std::make_shared<const data::SourceData>(std::move(sheet)));
            }
            dataset_.emplace(sheets_, regions, data::Period{},
                             Location::in_file(files_.name.string()), *notes_);
        } catch (const InputError& error) {
            throw InputError(error.where(), error.cause(),
                             error.remedy() + "\nWith this command, a setting of the file such as "
                                              "\"KEY: VALUE\" is written --set 'KEY=VALUE'.");
        }
    }

    void find_dates_and_rows(const RowSample& sample) {
        const auto name_dates = [&] {
            assume("columns.date", Node::scalar(sample.date_header),
                   fmt::format("The dates are in the column {}. For another, use --set "
                               "columns.date=HEADER.",
                               in_quotes(sample.date_header)));
        };
        const bool may_name_dates =
            !sample.date_header.empty() && !has("columns.date") && !has("columns.day");
        if (sample.is_line_list && !has("duplicates") && survey_.column.empty()) {
            assume("duplicates", Node::scalar("count"),
                   "Each row is one case, since no column holds counts. The latest days are taken "
                   "to be complete; if cases are still to be entered, end the period earlier.");
        }
        const bool is_line_list = spec().duplicates == data::DuplicateRule::count;
        if (is_line_list && may_name_dates) {
            name_dates();
        }
        try {
            read();
        } catch (const InputError&) {
            if (is_line_list || !may_name_dates) {
                throw;
            }
            name_dates();
            read();
        }
        if (is_line_list && dataset_->size() > 1 && !has("total")) {
            assume("total", Node::scalar("All regions"),
                   "The cases of all regions are added up. For one of them, use --region.");
            read();
        }
    }

    /// A column `cases` that falls holds counts. The reader warns until it is told so, and in a
    /// short file takes a few falls for revisions.
    void settle_falling_totals(const std::vector<std::string>& headers) {
        const Table table = dataset_->table(0);
        for (const std::string_view total : data::running_totals) {
            const std::string counts = fmt::format("new_{}", total);
            const std::string path = "columns." + counts;
            const auto header = find_header(total, headers);
            if (header && !find_header(counts, headers) && !has(path.c_str()) && !has("keep") &&
                !has(fmt::format("columns.{}", total).c_str()) && table.find(counts) != nullptr &&
                (table.find(total) == nullptr || ends_far_below_peak(*table.find(total)))) {
                assume(
                    path.c_str(), Node::scalar(headers[*header]),
                    fmt::format("The column {} falls, so it is no running total. It is read as {}.",
                                in_quotes(headers[*header]), counts));
                read();
            }
        }
    }

    /// By the pace of the rows of the place that has most.
    void find_days_covered() {
        data::ReportDays rows;
        std::string header;
        for (const auto& sheet : sheets_) {
            for (const data::PlaceData& place : sheet->places) {
                data::ReportDays own = data::days_with_rows(place.has_row);
                if (own.size() > rows.size() && sheet->date_span == data::DateSpan::day &&
                    !place.place.is_published) {
                    rows = std::move(own);
                    header = sheet->date_header;
                }
            }
        }
        knows_weeks_ = true;
        const std::size_t pace = data::cadence(rows);
        if (pace == 0 || has("weekly") || has("covers")) {
            return;
        }
        const char* const span = pace == data::days_a_week ? "week" : "fortnight";
        if (pace == data::shortest_month) {
            guess("covers", "month",
                  "Each count is that of its date's month. If it is of the days since the row "
                  "before, write \"covers: since_previous\".");
        } else if (const auto named = data::weekly_rule_in_header(header)) {
            const bool starts = named == data::WeeklyRule::starting;
            assume(
                "weekly", Node::scalar(starts ? "starting" : "ending"),
                fmt::format("Each count is of the {} that {} on its date, as the header {} says.",
                            span, starts ? "starts" : "ends", in_quotes(header)));
        } else {
            guess("weekly", "ending",
                  fmt::format("Each count is of the {} that ends on its date. If it starts there, "
                              "write \"weekly: starting\".",
                              span));
        }
        read();
    }

    /// The series that have a value above 0 in some region. One stands for a total and its counts.
    std::vector<std::string> series_names() const {
        std::vector<std::string> names;
        for (const auto& sheet : sheets_) {
            for (const data::PlaceData& place : sheet->places) {
                for (const data::Series& series : place.series) {
                    const std::string name = series.name + sheet->suffix;
                    const bool is_second = data::is_standard_series(series.name)
                                               ? data::is_running_total(series.name)
                                               : series.is_derived;
                    if (!is_second && std::ranges::count(names, name) == 0 &&
                        std::ranges::any_of(series.values, [](double one) { return one > 0; })) {
                        names.push_back(name);
                    }
                }
            }
        }
        return names;
    }

    void choose_column() {
        std::vector<std::string> names = series_names();
        if (names.empty()) {
            refuse("there is no count above 0 to fit",
                   "See what was read with: cordon data show " + shell_word(files_.name.string()));
        }
        if (const std::string asked = survey_.column; !asked.empty()) {
            const auto counts = find_header("new_" + asked, names);
            const auto index = find_header(asked, names);
            if (!index && !counts) {
                refuse("there are no counts in a column " + in_quotes(asked),
                       suggest(asked, names));
            }
            survey_.column = names[index ? *index : *counts];
            return;
        }
        const std::vector<std::string> all = names;
        std::erase_if(names, [&](const std::string& name) {
            return is_named_as_label(name) || is_named_as_population(name) ||
                   std::ranges::count(all, "new_" + name) > 0;
        });
        const auto preference = [](const std::string& name) {
            return name == "new_cases"        ? 3
                   : is_named_as_cases(name)  ? 2
                   : is_named_as_events(name) ? 1
                                              : 0;
        };
        const auto chosen = std::ranges::max_element(names, {}, preference);
        if (names.empty() || (names.size() > 1 && preference(*chosen) == 0)) {
            refuse("no header says which column holds the cases",
                   "Choose one with --column NAME: " + some_of(all) + '.');
        }
        survey_.column = *chosen;
        names.erase(chosen);
        if (!names.empty()) {
            survey_.assumptions.push_back(
                fmt::format("The column to fit is {}. With --column it may be: {}.",
                            in_quotes(survey_.column), some_of(names)));
        }
    }

    void choose_region() {
        if (dataset_->size() == 1) {
            return;
        }
        std::vector<std::string> labels;
        std::vector<double> sums;
        for (std::size_t region = 0; region < dataset_->size(); ++region) {
            labels.push_back(dataset_->label(region));
            sums.push_back(sum_of_values(dataset_->table(region).find(survey_.column)));
        }
        if (!std::isnan(survey_.population)) {
            refuse(fmt::format("it has {} regions, and --population does not say whose it is",
                               labels.size()),
                   fmt::format("Add them up with --set total=All, or choose one with --region "
                               "NAME: {}.",
                               some_of(labels)));
        }
        survey_.region = labels.begin()[std::ranges::max_element(sums) - sums.begin()];
        survey_.assumptions.push_back(
            fmt::format("The region is {}, which has the highest counts of the {} in the file. For "
                        "another, use --region; for their sum, --set total=All.",
                        in_quotes(survey_.region), labels.size()));
        read();
    }

    data::ReportedSeries reported() const {
        const Table table = dataset_->table(0);
        if (const Column* column = table.find(survey_.column);
            column == nullptr || column->is_text()) {
            refuse("there are no counts in a column " + in_quotes(survey_.column),
                   "Choose another with --column NAME.");
        }
        return dataset_->reports(0, survey_.column);
    }

    /// The errors of a running total are not independent, so its counts are fitted.
    void settle_totals() {
        const data::ReportedSeries series = reported();
        const std::string column = survey_.column;
        if (series.reporting.kind == data::SeriesKind::total) {
            if (series.reporting.is_guessed) {
                assume("cumulative", list_with(survey_.source.find("cumulative"), column),
                       in_quotes(column) + " is a running total, by its name and its rise.");
                read();
            }
            survey_.column = "new_" + column;
        } else if (series.reporting.kind == data::SeriesKind::unknown && series.looks_like_total &&
                   !has("cumulative")) {
            const std::string list = '[' + Node::scalar(column).to_yaml() + ']';
            refuse(
                in_quotes(column) +
                    " hardly ever falls, so it may be a running total, or else a growing epidemic",
                fmt::format(
                    "For a running total, add: --set {}\nFor new cases, add: --set "
                    "'cumulative=[]'\nFor the people who are ill at one time, add: --set {}",
                    shell_word("cumulative=" + list), shell_word("readings=" + list)));
        }
    }

    void settle_gaps() {
        const data::ReportedSeries series = reported();
        data::ReportDays days;
        for (const data::Report& report : series.reports) {
            days.push_back(
                static_cast<std::size_t>(report.days.dated - series.reports[0].days.dated));
        }
        if (series.reporting.holds_counts() && series.reporting.stretches.empty() &&
            data::are_mostly_apart(days) && !has("covers") && !has("weekly")) {
            guess("covers", "since_previous",
                  "Each count is of the days since the row before. If it is of its own day, write "
                  "\"covers: day\", and add \"absent: zero\" if days with no row had none.");
            read();
        }
    }

    void take_reports() {
        data::ReportedSeries series = reported();
        survey_.is_level = !series.reporting.holds_counts();
        survey_.is_dated = dataset_->table(0).find("date") != nullptr;
        survey_.reports = std::move(series.reports);
        if (!survey_.is_level) {
            return;
        }
        const auto has_fraction = [](const data::Report& report) {
            return report.value != std::round(report.value);
        };
        if (std::ranges::any_of(survey_.reports, has_fraction)) {
            refuse(in_quotes(survey_.column) + " looks like a rate, and this study fits people",
                   "Choose a column of counts with --column NAME. If these are counts, add: --set "
                   "'readings=[]'");
        }
        survey_.assumptions.push_back(in_quotes(survey_.column) +
                                      " is a number of people at one time, and not of new ones. "
                                      "If they are new, use --set 'readings=[]'.");
    }

    void find_population() {
        const Table table = dataset_->table(0);
        for (const Column& column : table.columns) {
            const auto people =
                std::ranges::find_if(column.numbers, [](double one) { return one > 1; });
            if (std::isnan(survey_.population) && is_named_as_population(column.name) &&
                people != column.numbers.end()) {
                survey_.population = *people;
                survey_.assumptions.push_back(
                    fmt::format("The population is {}, from the column {}.", format_number(*people),
                                in_quotes(column.name)));
            }
        }
    }

    const data::SourceFiles& files_;
    Survey survey_;
    bool knows_weeks_ = false;   ///< Until then, weekly rows are read without a rule for them.
    std::optional<Notes> notes_; ///< Of the latest reading.
    std::vector<std::shared_ptr<const data::SourceData>> sheets_;
    std::optional<data::Dataset> dataset_;
};

} // namespace

Survey survey_file(const data::SourceFiles& files, SurveyRequest request) {
    return Surveyor(files, std::move(request)).survey();
}

} // namespace cordon
