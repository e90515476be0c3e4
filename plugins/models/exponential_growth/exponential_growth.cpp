#include "common/citations.hpp"
#include "common/curves/result_row.hpp"
#include "common/curves/serial_density.hpp"
#include "exponential_fit.hpp"
#include "methods/series_hints.hpp"

#include <cordon/sdk/analysis.hpp>

#include <array>
#include <numbers>

namespace cordon::curves {
namespace {

/// A row a report, or for daily counts a row a day.
Table curve_table(const Timeline& window, std::span<const Report> reports,
                  const std::optional<ExponentialFit>& fit, const std::string& series) {
    Column observed{.name = "observed",
                    .title = "Reported",
                    .unit = series,
                    .role = Role::observed,
                    .subject = "fitted"};
    Column fitted{.name = "fitted", .title = "Exponential fit", .unit = series, .role = Role::main};
    Column times = window.time_column(0);
    const ExponentialFit curve = fit.value_or(ExponentialFit{});
    const auto add = [&](const Report& report) {
        times.numbers.push_back(window.time_of(report.last));
        observed.numbers.push_back(report.value);
        fitted.numbers.push_back(fitted_count(curve, report));
    };
    const bool is_daily =
        std::ranges::all_of(reports, [](const Report& one) { return one.days == 1; });
    std::size_t day = 0;
    for (const Report& report : fit ? reports : std::span<const Report>{}) {
        for (; is_daily && day < report.last; ++day) {
            add({day, 1, missing});
        }
        add(report);
        ++day;
    }
    return {"curve", {std::move(times), std::move(observed), std::move(fitted)}};
}

std::optional<ExponentialFit> fit_window(const Timeline& window, std::span<const Report> reports,
                                         ResultRow& row) {
    if (window.values.empty()) {
        return std::nullopt;
    }
    const auto days =
        std::ranges::count_if(window.values, [](double count) { return !std::isnan(count); });
    if (reports.size() < 3) {
        row.remark(days < 3 ? "fewer than 3 days with a value" : "fewer than 3 whole reports");
        return std::nullopt;
    }
    if (std::ssize(reports) < days) {
        row.remark("fitted to " + std::to_string(reports.size()) + " reports, not to each day");
    }
    const auto fit = fit_exponential(reports);
    if (!fit) {
        row.remark("no exponential curve fits the counts");
    } else if (fit->r_squared < 0.9) {
        row.remark("the fit explains under 90% of the variance: growth may not be exponential");
    } else if (fit->r == 0) {
        row.remark("the counts do not change");
    }
    return fit;
}

class ExponentialGrowth {
public:
    static constexpr About about{"exponential_growth",
                                 "Fits the early growth rate, and turns it into R0.",
                                 cite::gallic_2022};
    static constexpr std::array settings{
        Setting{"series", Type::expression, "new_cases",
                "The counts, fitted as they are: daily or total"},
        Setting{"start_above", Type::number, 0, "The fit starts with the first count above this",
                non_negative},
        Setting{"window", Type::integer, optional,
                "How many days to fit. By default all, up to the end of the period", Range{3},
                "days"},
        Setting{"rebase", Type::boolean, false,
                "Restart a running total at 1 on the first day, as a later wave needs"},
        serial_interval_setting,
        normalize_setting,
        keep_mean_setting};

    explicit ExponentialGrowth(const Setup& setup) : setup_(setup), weights_(setup) {}

    std::vector<Table> estimate(const Table& input) const {
        ResultRow row;
        const Column series = series_column(setup_, "series", input);
        if (find_numbers(input, "new_" + series.name) != nullptr) {
            setup_.note('"' + series.name +
                        "\" is fitted as a running total, which at first grows "
                        "faster than the epidemic. Its daily counts are \"new_" +
                        series.name + "\".");
        } else if (input.find(series.name) != nullptr &&
                   hints::is_named_as_cumulative(series.name)) {
            setup_.warn('"' + series.name +
                        "\" is fitted as it is, and a running total at first "
                        "grows faster than the epidemic. For its daily counts, write \"columns: "
                        "{cases: " +
                        series.name + "}\" beside its file, and fit new_cases.");
        }
        const Timeline window = window_of(input, series, row);
        const std::vector<Report> reports =
            reports_in(input, series.name, window.origin, window.values);
        const std::optional<ExponentialFit> found = fit_window(window, reports, row);
        const ExponentialFit fit =
            found.value_or(ExponentialFit{missing, missing, missing, missing});

        // R0 is one over the transform, and its sd follows by the delta method.
        const auto [transform, slope] = weights_.transform(fit.r);
        const bool empty = window.values.empty();
        row.date("window_start", window, empty ? Day() : 0, "First day fitted");
        row.date("window_end", window, empty ? Day() : window.values.size() - 1, "Last day fitted");
        row.number("r", fit.r, "Growth rate", "per day");
        row.number("r_sd", fit.r_sd, "Standard error of r", "per day");
        row.number("doubling_time", fit.r == 0 ? missing : std::numbers::ln2 / fit.r,
                   "Doubling time (halving if negative)", "days");
        Column& r0 = row.number("R0", 1 / transform, "Reproduction number");
        r0.role = Role::main;
        r0.reference = 1;
        row.number("R0_sd", fit.r_sd * slope / (transform * transform), "Standard error of R0");
        row.number("initial", fit.c0, "Fitted count on the first day", series.name);
        row.number("r_squared", fit.r_squared, "Share of variance explained");
        return {std::move(row).finish(), curve_table(window, reports, found, series.name)};
    }

private:
    Timeline window_of(const Table& input, const Column& series, ResultRow& row) const {
        const Timeline all = timeline_of(input, series);
        const double threshold = setup_["start_above"].number();
        const std::vector<Report> reports = reports_in(input, series.name, all.origin, all.values);
        const auto above = std::ranges::find_if(
            reports, [&](const Report& report) { return report.value > threshold; });
        const Day first = above != reports.end() ? Day(above->last + 1 - above->days) : Day();
        Timeline window{all.time_of(first), all.dated};
        if (!first) {
            row.remark(all.values.empty() ? "no data on " + setup_["series"].text()
                                          : "no count above " + to_text(threshold));
            return window;
        }
        const double most = setup_["window"].given() ? setup_["window"].number() : infinity;
        const double shift = setup_["rebase"].boolean() ? 1 - all.values[*first] : 0;
        for (std::size_t day = *first;
             day < all.values.size() && static_cast<double>(day - *first) < most; ++day) {
            window.values.push_back(all.values[day] + shift);
        }
        while (std::isnan(window.values.back())) {
            window.values.pop_back();
        }
        return window;
    }

    Setup setup_;
    SerialWeights weights_;
};

} // namespace
} // namespace cordon::curves

CORDON_PLUGIN(cordon::curves::ExponentialGrowth)
