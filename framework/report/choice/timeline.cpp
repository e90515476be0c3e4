#include "report/choice/timeline.hpp"

#include "core/text.hpp"
#include "report/chart/thin.hpp"
#include "report/chart/ticks.hpp"
#include "report/choice/choice.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace cordon::report {
namespace {

/// A control that is nearer than this to its neutral value is there but for rounding.
constexpr double least_measure = 1e-9;
/// Of a line's height: about the pixel by which a panel could show it move.
constexpr double least_move = 0.005;

/// The last row that a line over time needs, or 0 if it never moves. `noise` is the factor by which
/// a value may rise from its trough without that being a new wave.
std::size_t last_busy_row(std::span<const double> values, double noise) {
    const auto [low, high] = std::ranges::minmax(values);
    const double size = std::max(std::abs(low), std::abs(high));
    // A billionth of the peak is less than one person, and may be the solver's error.
    const double least_size = 1e-9 * size;
    if (high - low <= least_size) {
        return 0;
    }
    std::size_t last = 0;
    double trough = missing; // Since the peak.
    for (std::size_t row = 0; row + 1 < values.size(); ++row) {
        const double next = values[row + 1];
        trough = values[row] == high || values[row] < trough ? values[row] : trough;
        const bool regrows =
            trough < high / 2 && next > values[row] && next > least_size && next > noise * trough;
        if (regrows || std::abs(values[row] - values.back()) > least_move * (high - low)) {
            last = row + 1;
        }
    }
    return last;
}

void widen(chart::Span& span, double time) {
    span.from = std::fmin(span.from, time);
    span.to = std::fmax(span.to, time);
}

/// Keeps the points in the span, and one on each side of it for the line to run to.
void trim_line(chart::Series& line, chart::Span span) {
    const auto inside = std::ranges::upper_bound(line.x, span.from) - line.x.begin();
    const auto beyond = std::ranges::upper_bound(line.x, span.to) - line.x.begin();
    for (std::vector<double>* values : {&line.x, &line.y, &line.low, &line.high}) {
        if (!values->empty()) {
            values->erase(values->begin() + std::min(beyond + 1, std::ssize(*values)),
                          values->end());
            values->erase(values->begin(),
                          values->begin() + std::max<std::ptrdiff_t>(inside - 1, 0));
        }
    }
}

} // namespace

Table with_detail(const Table& table, std::span<const Table> details, const Calendar& calendar) {
    Table all = table;
    for (const Table& detail : details) {
        const std::size_t rows = all.rows() + detail.rows();
        for (std::size_t index = 0;
             detail.name == detail_name(table.name) && index < all.columns.size(); ++index) {
            Column& column = all.columns[index];
            if (const Column* more = detail.find(column.name);
                more != nullptr && more->type == column.type) {
                column.numbers.insert(column.numbers.end(), more->numbers.begin(),
                                      more->numbers.end());
                column.texts.insert(column.texts.end(), more->texts.begin(), more->texts.end());
            }
            column.resize(rows);
        }
    }
    const Column* const time = all.find(calendar.unit_name());
    if (time == nullptr || time->is_text() || all.rows() == table.rows()) {
        return table;
    }
    for (Column& column : all.columns) {
        if (column.name == "date" && column.type == ColumnType::date && calendar.is_dated()) {
            std::ranges::transform(time->numbers, column.numbers.begin(),
                                   [&](double day) { return calendar.date_of(day); });
        }
    }
    Rows order = all_rows(all);
    std::erase_if(order, [&](std::size_t row) { return time->is_empty(row); });
    std::ranges::stable_sort(order, {}, [&](std::size_t row) { return time->numbers[row]; });
    return all.select(order);
}

chart::Axis time_axis(const Calendar& calendar) {
    return calendar.is_dated() ? chart::Axis{.kind = chart::AxisKind::date}
                               : chart::Axis{calendar.unit_title()};
}

std::vector<double> times_of(const Table& trajectory, const Calendar& calendar) {
    std::vector<double> times = trajectory.columns.front().numbers;
    for (double& time : times) {
        time = calendar.is_dated() ? calendar.date_of(time) : time;
    }
    return times;
}

double farthest(const Table& trajectory, const Traced& control) {
    double distance = 0;
    const Column* const column = trajectory.find(control.name);
    if (column != nullptr && control.kind == Traced::Kind::control) {
        for (const double value : column->numbers) {
            distance = std::fmax(distance, std::abs(value - control.value));
        }
    }
    return distance > least_measure ? distance : 0;
}

std::vector<chart::Span> measures(const Table& table, std::span<const Traced* const> controls,
                                  const Calendar& calendar) {
    constexpr std::size_t most_spans = 400;
    const double divisor =
        controls.size() > chart::most_strips ? static_cast<double>(controls.size()) : 1;
    std::vector<double> total(table.rows());
    for (const Traced* control : controls) {
        const double reach = farthest(table, *control);
        const Column* column = table.find(control->name);
        for (std::size_t row = 0; reach > 0 && row < total.size(); ++row) {
            total[row] += std::abs(column->numbers[row] - control->value) / std::max(reach, 1.0);
        }
    }
    const std::vector<double> days = times_of(table, calendar);
    std::vector<chart::Span> spans;
    for (std::size_t row = 0; row + 1 < total.size() && spans.size() < most_spans; ++row) {
        const double strength =
            total[row] > least_measure ? std::ceil(12 * total[row] / divisor) / 12 : 0;
        if (!spans.empty() && spans.back().to == days[row] && spans.back().strength == strength) {
            spans.back().to = days[row + 1];
        } else if (strength > 0) {
            spans.push_back({days[row], days[row + 1], strength});
        }
    }
    // Shading that stopped part of the way would read as measures that were lifted.
    return spans.size() < most_spans ? spans : std::vector<chart::Span>{};
}

std::string measures_label(const Result& result, const Table& trajectory) {
    return result.is_stochastic && !band_of(trajectory).empty() ? "Measures in force, on average"
                                                                : "Measures in force";
}

void make_steps(chart::Series& line) {
    Rows times;
    Rows levels;
    for (std::size_t row = 0; row < line.x.size(); ++row) {
        if (row > 0 && line.y[row] != line.y[row - 1]) {
            times.push_back(row);
            levels.push_back(row - 1);
        }
        times.push_back(row);
        levels.push_back(row);
    }
    for (std::vector<double>* values : {&line.x, &line.y, &line.low, &line.high}) {
        if (!values->empty()) {
            const Column whole{.name = "", .numbers = std::move(*values)};
            *values = whole.select(values == &line.x ? times : levels).numbers;
        }
    }
}

std::string best_row_remark(const Result& result) {
    if (result.rows == 1) {
        return {};
    }
    const std::string label = label_of(row_labels(result, result.best.row), 0);
    return (result.roles.objectives.size() == 1 ? "The row with the lowest objective"
                                                : "One row of the results") +
           (label.empty() ? ". " : ": " + label + ". ");
}

std::string band_of(const Table& trajectory) {
    const auto lower = std::ranges::find(trajectory.columns, Role::lower, &Column::role);
    const Column* const subject =
        lower != trajectory.columns.end() ? trajectory.find(lower->subject) : nullptr;
    return subject != nullptr ? interval_in_words(trajectory, *subject) : "";
}

std::string band_remark(const Result& result, const std::string& band) {
    if (band.empty()) {
        return {};
    }
    return fmt::format("{}A line is the mean of the {}, and its band runs {}. ",
                       result.is_stochastic ? "Any thin lines are single replicates. " : "",
                       result.is_stochastic ? "replicates" : "draws", band);
}

void BusyStretch::add_line(std::span<const double> times, std::span<const double> values) {
    std::vector<double> days;
    std::vector<double> known;
    for (std::size_t row = 0; row < values.size(); ++row) {
        widen(run_, times[row]);
        if (std::isfinite(values[row])) {
            days.push_back(times[row]);
            known.push_back(values[row]);
        }
    }
    // Chance moves a stochastic run from day to day, so only a doubling is a wave there.
    const double noise = result_.is_stochastic ? 2 : 1.0001;
    if (const std::size_t last = known.empty() ? 0 : last_busy_row(known, noise); last > 0) {
        widen(busy_, days[last]);
        std::ranges::reverse(known);
        widen(busy_, days[days.size() - 1 - last_busy_row(known, noise)]);
    }
}

void BusyStretch::add_measures(const Table& table) {
    const Calendar calendar = result_.scenario.calendar();
    const Column* const time = table.find(calendar.unit_name());
    for (const Traced& control : result_.traced) {
        const bool acts = time != nullptr && farthest(table, control) > 0;
        const Column* const levels = table.find(control.name);
        for (std::size_t row = 0; acts && row < table.rows(); ++row) {
            if (std::abs(levels->numbers[row] - control.value) > least_measure) {
                const double day = time->numbers[row];
                widen(busy_, calendar.is_dated() ? calendar.date_of(day) : day);
            }
        }
    }
}

chart::Span BusyStretch::shown() const {
    const double length = busy_.to - busy_.from;
    if (!(length > 0)) {
        return run_;
    }
    // The ends are round numbers, a fifth of the stretch beyond it, so that a line is seen to rest.
    const double power = std::pow(10.0, std::floor(std::log10(length)));
    const double unit = result_.scenario.calendar().is_dated() ? 1 : power / 2;
    const double from = std::floor((busy_.from - length / 5) / unit) * unit;
    const double to = std::ceil((busy_.to + length / 5) / unit) * unit;
    // The start of a run says when things happen, so it goes only if it would take half the axis.
    chart::Span span = run_;
    span.to = to - run_.from < (run_.to - run_.from) * 2 / 3 ? to : run_.to;
    span.from = from - run_.from > (span.to - run_.from) / 2 ? from : run_.from;
    return span;
}

bool BusyStretch::describe(chart::Figure& figure) const {
    const Calendar calendar = result_.scenario.calendar();
    const chart::Span span = shown();
    const bool cuts_start = span.from > run_.from;
    const bool cuts_end = span.to < run_.to;
    if (!cuts_start && !cuts_end) {
        return false;
    }
    const auto moment = [&](double time) {
        return calendar.is_dated() ? format_date(std::floor(time))
                                   : calendar.unit_name() + ' ' + chart::readable(time);
    };
    const std::string whole = !cuts_start ? "goes on to " + moment(run_.to)
                              : !cuts_end
                                  ? "starts at " + moment(run_.from)
                                  : "is from " + moment(run_.from) + " to " + moment(run_.to);
    for (chart::Panel& panel : figure.panels) {
        panel.x.title =
            panel.x.title.empty() ? "The run " + whole : panel.x.title + " (the run " + whole + ')';
    }
    figure.caption = trim(fmt::format(
        "{} The axis is cut: {}, no measure is in force and nothing here moves by more than {}% "
        "of its range.",
        trim(figure.caption),
        (cuts_start ? "before " + moment(span.from) : "") +
            (cuts_start && cuts_end ? " and " : "") + (cuts_end ? "after " + moment(span.to) : ""),
        100 * least_move));
    return true;
}

void focus(chart::Figure& figure, const Result& result, std::span<const Table* const> courses) {
    constexpr std::size_t most_points = 40'000;
    BusyStretch stretch(result);
    for (const Table* course : courses) {
        stretch.add_measures(*course);
    }
    for (const chart::Panel& panel : figure.panels) {
        for (const chart::Series& line : panel.series) {
            for (const std::vector<double>* values : {&line.y, &line.low, &line.high}) {
                stretch.add_line(line.x, *values);
            }
        }
    }
    const chart::Span span = stretch.shown();
    const bool is_cut = stretch.describe(figure);
    for (chart::Panel& panel : std::span(figure.panels).first(is_cut ? figure.panels.size() : 0)) {
        panel.x.minimum = span.from;
        panel.x.maximum = span.to;
        for (chart::Series& line : panel.series) {
            trim_line(line, span);
        }
    }
    chart::thin(figure, most_points);
}

} // namespace cordon::report
