// R over sliding windows, as the ratio of new cases to the infection pressure of earlier ones.
#include "common/counts.hpp"
#include "common/note.hpp"
#include "common/serial_interval.hpp"
#include "gamma_law.hpp"

#include <cordon/sdk/analysis.hpp>

#include <optional>

using namespace cordon;

namespace {

/// As in EpiEstim, given weights are never rescaled.
std::vector<double> weights_of(const SerialInterval& interval) {
    return interval.weights.empty() ? cori::discretise_serial_interval(interval.mean, interval.sd)
                                    : interval.weights;
}

std::vector<double> read_probabilities(const Value& setting) {
    std::vector<double> probabilities;
    for (const Value& item : setting.items()) {
        probabilities.push_back(std::round(item.number() * 1e6) / 1e6);
    }
    std::ranges::sort(probabilities);
    probabilities.erase(std::unique(probabilities.begin(), probabilities.end()),
                        probabilities.end());
    return probabilities;
}

/// R_q025 for 0.025, R_q50 for 0.5.
std::string quantile_name(double probability) {
    std::string digits = std::to_string(1'000'000 + std::lround(probability * 1e6)).substr(1);
    while (digits.size() > 2 && digits.back() == '0') {
        digits.pop_back();
    }
    return "R_q" + digits;
}

/// The local cases and the infection pressure in one window, and its days with no count.
struct WindowSums {
    double cases = 0;
    double pressure = 0;
    std::size_t gaps = 0;
};

/// The mean count of a series' first three days, which is enough to span a weekend.
double opening_level(const Daily& counts, const Extent& extent) {
    double sum = 0;
    double days = 0;
    for (std::size_t day = extent.begin; day < std::min(extent.end, extent.begin + 3); ++day) {
        sum += std::isnan(counts[day]) ? 0 : counts[day];
        days += std::isnan(counts[day]) ? 0 : 1;
    }
    return days > 0 ? sum / days : 0;
}

class Cori {
public:
    static constexpr About about{
        "cori", "R over time with credible intervals, from daily cases and the serial interval.",
        "Cori, Ferguson, Fraser and Cauchemez (2013), American Journal of Epidemiology 178:1505"};
    static constexpr std::array settings{
        Setting{"series", Type::expression, "cases",
                "Daily cases infected locally. A running total such as cases stands for new_cases"},
        Setting{"imported", Type::expression, optional,
                "Further daily cases, which infect others but were infected elsewhere"},
        Setting{"serial_interval", Type::any, required, serial_interval_help, any_number, "days"},
        Setting{"window", Type::integer, 7, "Days over which R is taken to be constant",
                Range{1, 1000}, "days"},
        Setting{"prior_mean", Type::number, 5, "Mean of the gamma prior on R", Range{0.01, 1000}},
        Setting{"prior_sd", Type::number, 5, "Its standard deviation", Range{0.001, 1000}},
        Setting{.name = "quantiles",
                .type = Type::number,
                .fallback = "[0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975]",
                .help = "Quantiles of R to give. The outermost two are drawn as its band",
                .range = {1e-6, 1 - 1e-6},
                .shape = Shape::list}};

    explicit Cori(const Setup& setup)
        : setup_(setup), series_(setup, setup["series"]),
          weights_(weights_of(SerialInterval(setup["serial_interval"]))),
          window_(static_cast<std::size_t>(setup["window"].number())),
          prior_shape_(std::pow(setup["prior_mean"].number() / setup["prior_sd"].number(), 2)),
          prior_rate_(prior_shape_ / setup["prior_mean"].number()),
          probabilities_(read_probabilities(setup["quantiles"])), quantiles_(probabilities_) {
        if (setup["imported"].given()) {
            imported_.emplace(setup, setup["imported"]);
        }
        for (std::size_t lag = 0; lag < weights_.size(); ++lag) {
            mean_interval_ += static_cast<double>(lag) * weights_[lag];
        }
    }

    Table estimate(const Table& input) {
        const Calendar calendar(input);
        Counts counts = read_counts(setup_, series_, input, calendar);
        remark_on_shared_counts(setup_, counts, window_);
        if (counts.is_repeated) {
            setup_.warn('"' + counts.name +
                        "\" was not shared among its days as a count, but each day's value is "
                        "taken for new cases, so the intervals are too narrow. If it is a count, "
                        "write \"columns: {new_cases: " +
                        counts.name + "}\" beside its file.");
        }
        const Daily local = without_negatives(counts, calendar);
        const Extent extent(local);
        if (const auto gaps = extent.gaps(local); !gaps.empty()) {
            setup_.note(calendar.about(counts.name + " is missing on " + calendar.list(gaps) +
                                       ", which the windows leave out."));
        }
        const Daily pressure = infection_pressure(sources(local, input, calendar), extent);

        // The first day's cases have no known source, so no window holds that day.
        std::vector<std::size_t> days;
        for (std::size_t day = extent.begin + window_; day < extent.end; ++day) {
            days.push_back(day);
        }
        if (counts.fault.empty() && days.empty()) {
            counts.fault = "the series is no longer than the window";
        }
        if (!counts.fault.empty()) {
            days.assign(calendar.size() > 0 ? 1 : 0, calendar.size() - 1);
        }

        Table table = calendar.start_table(days);
        const std::size_t first = table.columns.size();
        add_result_columns(table, days.size());
        Column starts = calendar.time_column("window_start", "First day of the window");
        Column cases{.name = "window_cases", .title = "Local cases in the window"};
        Column notes = note_column();
        const double opening = opening_level(local, extent);
        bool starts_late = false;
        for (std::size_t row = 0; counts.fault.empty() && row < days.size(); ++row) {
            const std::size_t start = days[row] + 1 - window_;
            const WindowSums sums = sum_window(local, pressure, start);
            std::string note = reason_for_no_estimate(sums, days[row] + 1 - extent.begin);
            if (note.empty()) {
                write_posterior(sums, std::span(table.columns).subspan(first), row);
                note = caveat(sums);
                if (lacks_sources(sums, start - extent.begin, opening)) {
                    add_remark(note, "may be too high: cases before the first day are unknown");
                    starts_late = true;
                }
            }
            starts.numbers.push_back(calendar.time(start));
            cases.numbers.push_back(sums.gaps < window_ ? sums.cases : missing);
            notes.texts.push_back(std::move(note));
        }
        // An outbreak that starts with a handful of cases may well have had none before them.
        if (starts_late && opening >= 10) {
            setup_.note("The series starts in mid-epidemic, and the cases before its first day are "
                        "unknown, so the first values of R are too high; \"note\" marks them. If "
                        "\"period\" cut those days off, start it a month earlier.");
        }
        notes.texts.resize(days.size(), "no estimate: " + counts.fault);
        table.add(std::move(starts)).resize(days.size());
        table.add(std::move(cases)).resize(days.size());
        table.add(std::move(notes));
        return table;
    }

private:
    Daily without_negatives(const Counts& counts, const Calendar& calendar) const {
        Daily values = counts.values;
        const auto negative = Extent(values).days_where(values, [](double x) { return x < 0; });
        for (const std::size_t day : negative) {
            values[day] = 0;
        }
        if (!negative.empty()) {
            setup_.note(calendar.about(counts.name + " is negative on " + calendar.list(negative) +
                                       ", which this method takes as zero."));
        }
        return values;
    }

    /// All the cases that can infect others. Days with no count had cases too, which are
    /// interpolated.
    Daily sources(const Daily& local, const Table& input, const Calendar& calendar) const {
        Daily all = bridge_gaps(local);
        if (imported_) {
            const Daily imported =
                without_negatives(read_counts(setup_, *imported_, input, calendar), calendar);
            for (std::size_t day = 0; day < all.size(); ++day) {
                if (imported[day] > 0) {
                    all[day] = (std::isnan(all[day]) ? 0 : all[day]) + imported[day];
                }
            }
        }
        return all;
    }

    Daily infection_pressure(const Daily& sources, const Extent& extent) const {
        Daily pressure(sources.size(), 0);
        for (std::size_t day = 0; day < extent.end; ++day) {
            const double cases = sources[day];
            const std::size_t lags = cases > 0 ? std::min(weights_.size(), extent.end - day) : 0;
            for (std::size_t lag = 1; lag < lags; ++lag) {
                pressure[day + lag] += cases * weights_[lag];
            }
        }
        return pressure;
    }

    WindowSums sum_window(const Daily& local, const Daily& pressure, std::size_t start) const {
        WindowSums sums;
        for (std::size_t day = start; day < start + window_; ++day) {
            if (std::isnan(local[day])) {
                ++sums.gaps;
            } else {
                sums.cases += local[day];
                sums.pressure += pressure[day];
            }
        }
        return sums;
    }

    /// Why the window that ends on the series' day `day`, counted from 1, gives no estimate.
    std::string reason_for_no_estimate(const WindowSums& sums, std::size_t day) const {
        if (static_cast<double>(day) <= mean_interval_ * (1 + 1e-12)) {
            return "no estimate: less than one serial interval has passed";
        }
        if (2 * sums.gaps >= window_) {
            return "no estimate: too few days of data";
        }
        // The posterior's rate is the prior's plus the pressure. With less pressure than that
        // rate, or than one case, the result would mostly repeat the prior.
        if (sums.pressure < std::min(prior_rate_, 1.0)) {
            return "no estimate: too few earlier cases";
        }
        return {};
    }

    /// Whether R would be over 2% lower, had there been `opening` cases a day before the series
    /// began. The window starts `elapsed` days into it.
    bool lacks_sources(const WindowSums& sums, std::size_t elapsed, double opening) const {
        double unseen = 0;
        for (std::size_t lag = elapsed + 1; lag < weights_.size(); ++lag) {
            unseen += weights_[lag] * static_cast<double>(std::min(lag - elapsed, window_));
        }
        return opening * unseen > 0.02 * sums.pressure;
    }

    std::string caveat(const WindowSums& sums) const {
        if (sums.gaps > 0) {
            return "window cut short: " + std::to_string(window_ - sums.gaps) + " of " +
                   days_text(window_);
        }
        // With this many cases the posterior's coefficient of variation is under 0.3.
        constexpr double enough = 11;
        return sums.cases < enough ? "few cases" : "";
    }

    void add_result_columns(Table& table, std::size_t rows) const {
        table
            .add(
                {.name = "R", .title = "Reproduction number R", .role = Role::main, .reference = 1})
            .resize(rows);
        table.add({.name = "R_sd", .title = "Standard deviation of R"}).resize(rows);
        for (const double probability : probabilities_) {
            Column& column = table.add({
                .name = quantile_name(probability),
                .title = "R, " + to_text(std::round(probability * 1e6) / 1e4) + "% quantile",
                .subject = "R",
            });
            column.resize(rows);
            if (probabilities_.front() < 0.5 && probabilities_.back() > 0.5) {
                column.role = probability == probabilities_.front() ? Role::lower : Role::none;
                column.role = probability == probabilities_.back() ? Role::upper : column.role;
            }
        }
    }

    void write_posterior(const WindowSums& sums, std::span<Column> columns, std::size_t row) {
        const double shape = prior_shape_ + sums.cases;
        const double scale = 1 / (prior_rate_ + sums.pressure);
        auto column = columns.begin();
        (column++)->numbers[row] = shape * scale;
        (column++)->numbers[row] = std::sqrt(shape) * scale;
        for (const double quantile : quantiles_(shape)) {
            (column++)->numbers[row] = quantile * scale;
        }
    }

    Setup setup_;
    Formula series_;
    std::optional<Formula> imported_;
    std::vector<double> weights_;
    double mean_interval_ = 0;
    std::size_t window_;
    double prior_shape_;
    double prior_rate_;
    std::vector<double> probabilities_;
    cori::GammaQuantiles quantiles_;
};

} // namespace

CORDON_PLUGIN(Cori)
