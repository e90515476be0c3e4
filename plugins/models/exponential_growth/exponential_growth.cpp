#include "common/citations.hpp"
#include "common/curves/result_row.hpp"
#include "common/curves/serial_density.hpp"
#include "exponential_fit.hpp"

#include <cordon/sdk/analysis.hpp>

#include <array>
#include <numbers>

namespace cordon::curves {
namespace {

Table curve_table(const Timeline& window, const std::optional<ExponentialFit>& fit,
                  const std::string& series) {
    const std::size_t days = fit ? window.values.size() : 0;
    Column observed{.name = "observed",
                    .title = "Reported",
                    .unit = series,
                    .role = Role::observed,
                    .subject = "fitted"};
    Column fitted{.name = "fitted", .title = "Exponential fit", .unit = series, .role = Role::main};
    for (std::size_t day = 0; day < days; ++day) {
        observed.numbers.push_back(window.values[day]);
        fitted.numbers.push_back(fit->c0 * std::exp(fit->r * static_cast<double>(day)));
    }
    return {"curve", {window.time_column(days), std::move(observed), std::move(fitted)}};
}

std::optional<ExponentialFit> fit_window(const Timeline& window, ResultRow& row) {
    if (window.values.empty()) {
        return std::nullopt;
    }
    const auto reported =
        std::ranges::count_if(window.values, [](double count) { return !std::isnan(count); });
    if (reported < 3) {
        row.remark("fewer than 3 days with a value");
        return std::nullopt;
    }
    const auto fit = fit_exponential(window.values);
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
        normalize_setting};

    explicit ExponentialGrowth(const Setup& setup)
        : setup_(setup), weights_(read_serial_weights(setup)) {}

    std::vector<Table> estimate(const Table& input) const {
        ResultRow row;
        const Column series = series_column(setup_, "series", input);
        if (find_numbers(input, "new_" + series.name) != nullptr) {
            setup_.note('"' + series.name +
                        "\" is fitted as a running total, which at first grows "
                        "faster than the epidemic. Its daily counts are \"new_" +
                        series.name + "\".");
        }
        const Timeline window = window_of(timeline_of(input, series), row);
        const std::optional<ExponentialFit> found = fit_window(window, row);
        const ExponentialFit fit =
            found.value_or(ExponentialFit{missing, missing, missing, missing});

        // R0 = 1 / sum w(s) exp(-r s), after Wallinga and Lipsitch; its sd by the delta method.
        double transform = 0;
        double slope = 0;
        for (std::size_t lag = 1; lag < weights_.size(); ++lag) {
            const double term = weights_[lag] * std::exp(-fit.r * static_cast<double>(lag));
            transform += term;
            slope += term * static_cast<double>(lag);
        }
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
        return {std::move(row).finish(), curve_table(window, found, series.name)};
    }

private:
    Timeline window_of(const Timeline& all, ResultRow& row) const {
        const double threshold = setup_["start_above"].number();
        const Day first = first_day(all.values, 0, all.values.size(),
                                    [&](double count) { return count > threshold; });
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
    std::vector<double> weights_;
};

} // namespace
} // namespace cordon::curves

CORDON_PLUGIN(cordon::curves::ExponentialGrowth)
