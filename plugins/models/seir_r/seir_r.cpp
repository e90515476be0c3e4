// R over time, from the growth of daily counts and the course of the infection.
#include "common/citations.hpp"
#include "common/counts.hpp"
#include "common/mobility.hpp"
#include "common/note.hpp"
#include "context.hpp"
#include "course.hpp"

#include <cordon/sdk/analysis.hpp>

using namespace cordon;
using seir::Series;

namespace {

struct Estimate {
    double rate = missing;
    double r = missing;
    double window_start = missing;
    double window_end = missing;
    std::string note{};
};

class SeirR {
public:
    static constexpr About about{
        "seir_r", "R over time from the growth of cases or deaths, under an SEIR model.",
        cite::kochanczyk_2020};
    static constexpr std::array settings{
        Setting{"series", Type::expression, "cases",
                "The daily counts. A running total such as cases stands for new_cases"},
        Setting{"latent_stages", Type::integer, 6, "Stages of the latent period; 0 for none",
                Range{0, 1000}},
        Setting{"infectious_stages", Type::integer, 1, "Stages of the infectious period",
                Range{1, 1000}},
        Setting{"sigma", Type::number, 1 / 5.28, "One over the mean latent period", positive,
                "per day"},
        Setting{"gamma", Type::number, 1 / 3.0, "One over the mean infectious period", positive,
                "per day"},
        Setting{"window", Type::integer, 14, "Length of each of the two means that are compared",
                Range{2, 1000}, "days"},
        Setting{"unbiased", Type::boolean, false,
                "Gives the true growth rate; the published formula gives 14/13 of it"},
        Setting{"start_above", Type::number, 0,
                "No estimate until the counts add up to more than this", non_negative},
        Setting{"close_gaps", Type::boolean, false,
                "Lets windows count only the days that have a value, so that they span a gap"},
        Mobility::series_setting,
        Mobility::holidays_setting,
        Mobility::weekend_setting,
        Setting{.name = "delay",
                .type = Type::text,
                .fallback = optional,
                .help = "Mobility is lagged by the time from infection to this. By default death "
                        "if the series' name says so",
                .choices = "removal|death"},
        Setting{"longest_lag", Type::integer, optional,
                "Where that delay is cut off. By default 21 for removal and 42 for death",
                Range{1, 365}, "days"},
        Setting{"death_median", Type::number, 13.2,
                "Median time from the end of latency to death, which is log-normal", positive,
                "days"},
        Setting{"death_log_sd", Type::number, 0.44, "Standard deviation of that time's logarithm",
                positive},
        Setting{"test_gap", Type::integer, 28,
                "Totals of tests are interpolated between reports up to this far apart",
                Range{1, infinity}, "days"},
        Setting{"case_to_death", Type::integer, 14,
                "How much earlier the cases in cases_per_death are than the deaths", Range{0, 365},
                "days"}};

    explicit SeirR(const Setup& setup)
        : setup_(setup), series_(setup, setup["series"]),
          course_{setup["latent_stages"].number(), setup["infectious_stages"].number(),
                  setup["sigma"].number(), setup["gamma"].number()},
          window_(static_cast<std::size_t>(setup["window"].number())),
          unbiased_(setup["unbiased"].boolean()), close_gaps_(setup["close_gaps"].boolean()),
          mobility_(setup) {}

    Table estimate(const Table& input) {
        const Calendar calendar(input);
        const Counts counts = read_counts(setup_, series_, input, calendar);
        remark_on_shared_counts(setup_, counts, window_);
        const Series series(counts.values, close_gaps_);
        if (const auto gaps = Extent(counts.values).gaps(counts.values); !gaps.empty()) {
            setup_.note(calendar.about(counts.name + " is missing on " + calendar.list(gaps) +
                                       ", which the means leave out."));
        }

        std::vector<std::size_t> days = series.days();
        std::vector<Estimate> estimates;
        if (counts.fault.empty()) {
            estimates = estimate_days(series, counts.values, calendar);
        } else if (calendar.size() > 0) {
            days = {calendar.size() - 1};
            estimates = {{.note = "no estimate: " + counts.fault}};
        }

        Table table = calendar.start_table(days);
        const auto add = [&](Column column, auto cell) {
            for (const Estimate& estimate : estimates) {
                column.numbers.push_back(std::invoke(cell, estimate));
            }
            table.add(std::move(column));
        };
        add({.name = "R", .title = "Reproduction number R", .role = Role::main, .reference = 1},
            &Estimate::r);
        add({.name = "growth_rate", .title = "Growth rate", .unit = "per day", .reference = 0},
            &Estimate::rate);
        add({.name = "doubling_time", .title = "Doubling time", .unit = "days"},
            [](const Estimate& day) {
                return day.rate != 0 ? std::numbers::ln2 / day.rate : missing;
            });
        table.add({.name = "daily_mean",
                   .numbers = on_days(series.centred_means(window_), days),
                   .title = "Centred mean of " + counts.name,
                   .unit = "per day"});
        add_context(input, calendar, counts, days, table);
        add(calendar.time_column("window_start", "First day used"), &Estimate::window_start);
        add(calendar.time_column("window_end", "Last day used"), &Estimate::window_end);
        Column& notes = table.add(note_column());
        for (Estimate& estimate : estimates) {
            notes.texts.push_back(std::move(estimate.note));
        }
        return table;
    }

private:
    std::vector<Estimate> estimate_days(const Series& series, const Daily& counts,
                                        const Calendar& calendar) const {
        const double start_above = setup_["start_above"].number();
        std::vector<Estimate> estimates;
        estimates.reserve(series.days().size());
        double total = 0;
        bool started = start_above == 0;
        for (std::size_t place = 0; place < series.days().size(); ++place) {
            const double count = counts[series.days()[place]];
            total += std::isnan(count) ? 0 : count;
            started = started || total > start_above;
            estimates.push_back(started ? estimate_day(series, place, calendar)
                                        : Estimate{.note = "no estimate: no more than " +
                                                           to_text(start_above) + " so far"});
        }
        return estimates;
    }

    Estimate estimate_day(const Series& series, std::size_t place, const Calendar& calendar) const {
        const Series::Window earlier = series.window(place, window_, window_);
        const Series::Window later = series.window(place, 0, window_);
        Estimate result{.window_start = calendar.time(series.days()[earlier.begin]),
                        .window_end = calendar.time(series.days()[later.end - 1])};
        if (std::isnan(earlier.mean) || std::isnan(later.mean)) {
            result.note = std::isnan(earlier.mean) ? "no estimate: too few days of data before"
                                                   : "no estimate: too few days of data after";
            return result;
        }
        if (earlier.mean <= 0 || later.mean <= 0) {
            result.note = std::min(earlier.mean, later.mean) < 0
                              ? "no estimate: the counts in a window add up to less than zero"
                              : "no estimate: nothing was counted in a window";
            return result;
        }
        // The two means are `window_` days apart, but the paper divides by one day less.
        result.rate = unbiased_
                          ? series.exponential_rate(earlier, later)
                          : std::log(later.mean / earlier.mean) / static_cast<double>(window_ - 1);
        result.r = course_.reproduction_number(result.rate);
        if (!std::isfinite(result.r)) {
            result.r = missing;
            result.note = "no estimate: the counts change faster than any R explains";
        } else if (const std::size_t used = earlier.count + later.count; used < 2 * window_) {
            result.note =
                "window cut short: " + std::to_string(used) + " of " + days_text(2 * window_);
        }
        return result;
    }

    /// Adds each column for which the data have the series.
    void add_context(const Table& input, const Calendar& calendar, const Counts& counts,
                     const std::vector<std::size_t>& days, Table& table) {
        const auto add = [&](const char* name, const char* title, const char* unit,
                             const Daily& values) {
            table.add(
                {.name = name, .numbers = on_days(values, days), .title = title, .unit = unit});
        };
        const auto series = [&](const Column& column) {
            return Series(calendar.spread(column), close_gaps_);
        };
        if (const std::optional<Daily> mobility = mobility_.read(input, calendar)) {
            add("lagged_mobility", "Mobility change at the time of infection", "%",
                seir::lagged(*mobility, mobility_.working_days(calendar), weights(counts.name)));
        }
        const Column* cases = find_numbers(input, "new_cases");
        if (cases == nullptr) {
            return;
        }
        const Series case_series = series(*cases);
        if (const Column* tests = find_numbers(input, "tests")) {
            add("tests_per_case", "Tests per case", "",
                seir::tests_per_case(calendar.spread(*tests), case_series,
                                     setup_["test_gap"].number()));
        }
        if (const Column* deaths = find_numbers(input, "new_deaths")) {
            add("cases_per_death", "Earlier cases per death", "",
                seir::ratios(case_series.centred_means(window_),
                             series(*deaths).centred_means(window_),
                             static_cast<std::size_t>(setup_["case_to_death"].number())));
        }
    }

    /// The delay from infection to being counted, by lag. Worked out on first use.
    const std::vector<double>& weights(const std::string& series) {
        if (!weights_.empty()) {
            return weights_;
        }
        const bool death = setup_["delay"].given() ? setup_["delay"].text() == "death"
                                                   : series.find("death") != std::string::npos;
        const double usual = death ? 42 : 21;
        const double longest =
            setup_["longest_lag"].given() ? setup_["longest_lag"].number() : usual;
        weights_ = course_.delay(death ? seir::log_normal(setup_["death_median"].number(),
                                                          setup_["death_log_sd"].number())
                                       : seir::erlang(course_.n, 1 / course_.gamma),
                                 static_cast<std::size_t>(longest));
        const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
        if (!(total >= 0.9)) {
            setup_.warn("Lags of up to " + to_text(longest) +
                        " whole days hold under 90% of the "
                        "delay by which mobility is lagged. Raise longest_lag if it is too short.");
        }
        for (double& weight : weights_) {
            weight /= total;
        }
        return weights_;
    }

    Setup setup_;
    Formula series_;
    seir::Course course_;
    std::size_t window_;
    bool unbiased_;
    bool close_gaps_;
    Mobility mobility_;
    std::vector<double> weights_;
};

} // namespace

CORDON_PLUGIN(SeirR)
