#include "common/citations.hpp"
#include "common/curves/counts.hpp"
#include "common/curves/wave_finder.hpp"
#include "dating.hpp"

#include <cordon/sdk/analysis.hpp>

#include <array>

namespace cordon::curves {
namespace {

/// A row a wave, which suits `cases` and analyses better than numbered columns.
Table wave_table(const Counts& counts, const std::vector<double>& smooth,
                 const std::vector<Wave>& waves) {
    const ColumnType time = counts.daily.dated ? ColumnType::date : ColumnType::number;
    Table table{"waves",
                {{.name = "wave", .title = "Wave"},
                 {.name = "start", .type = time, .title = "Start"},
                 {.name = "peak", .type = time, .title = "Peak"},
                 {.name = "end", .type = time, .title = "End"},
                 {.name = "height", .title = "Smoothed peak", .unit = counts.daily_unit()},
                 {.name = "total", .title = "Total from trough to trough", .unit = counts.unit}}};
    double before = waves.empty() ? 0 : counts.cumulative.front() - counts.daily.values.front();
    for (std::size_t i = 0; i < waves.size(); ++i) {
        const Wave& wave = waves[i];
        const std::array cells{static_cast<double>(i + 1),
                               counts.daily.time_of(wave.start),
                               counts.daily.time_of(wave.peak),
                               counts.daily.time_of(wave.end),
                               smooth[wave.peak],
                               counts.cumulative[wave.end] - before};
        for (std::size_t column = 0; column < cells.size(); ++column) {
            table.columns[column].numbers.push_back(cells[column]);
        }
        before = counts.cumulative[wave.end];
    }
    return table;
}

Table smoothed_table(const Counts& counts, const std::vector<double>& smooth) {
    std::vector<double> observed = counts.daily.values;
    observed.resize(smooth.size());
    for (std::size_t day = 0; day < observed.size(); ++day) {
        observed[day] = counts.reported[day] ? observed[day] : missing;
    }
    return {"smoothed",
            {counts.daily.time_column(smooth.size()),
             {.name = "observed",
              .numbers = observed,
              .title = "Reported",
              .unit = counts.daily_unit(),
              .role = Role::observed,
              .subject = "smoothed"},
             {.name = "smoothed",
              .numbers = smooth,
              .title = "Daily " + counts.what + ", smoothed",
              .unit = counts.daily_unit(),
              .role = Role::main}}};
}

void add_dates(ResultRow& row, const Timeline& timeline, const std::vector<Wave>& waves) {
    for (std::size_t i = 0; i < std::max<std::size_t>(2, waves.size()); ++i) {
        const std::string n = std::to_string(i + 1);
        const bool found = i < waves.size();
        row.date("start" + n, timeline, found ? waves[i].start : Day(), "Start of wave " + n);
        row.date("peak" + n, timeline, found ? waves[i].peak : Day(), "Peak of wave " + n);
        row.date("end" + n, timeline, found ? waves[i].end : Day(), "End of wave " + n);
    }
}

void add_cautions(ResultRow& row, const Counts& counts, const std::vector<Wave>& waves) {
    const std::vector<double>& daily = counts.daily.values;
    for (std::size_t i = 0; i < waves.size(); ++i) {
        const std::string wave = "wave " + std::to_string(i + 1);
        const std::size_t first = i == 0 ? 0 : waves[i - 1].end;
        const std::size_t busiest = highest_day(daily, first, waves[i].end);
        const double total =
            counts.cumulative[waves[i].end] - counts.cumulative[first] + daily[first];
        if (daily[busiest] > total / 2) {
            row.remark(wave + " is mostly one day's report, of " + counts.daily.text_of(busiest));
        }
        if (waves[i].peak == 0) {
            row.remark(wave + " is already falling on the first day");
        } else if (waves[i].peak == counts.days() - 1) {
            row.remark(wave + " is still rising on the last day");
        }
    }
}

class Waves {
public:
    static constexpr About about{"waves", "Dates the start, peak and end of each wave.",
                                 cite::gallic_2022};
    static constexpr std::array settings{
        Setting{"series", Type::expression, "deaths", "The counts, daily or cumulative"},
        Setting{"span", Type::number, optional,
                "The share of days in each local fit. By default 0.2, kept within 21 to 100 days",
                Range{0, 1, true}},
        Setting{.name = "split",
                .type = Type::date,
                .fallback = optional,
                .help = "The first wave's last possible day, or a list for several waves. "
                        "Without it the waves are found in the data",
                .shape = Shape::list},
        Setting{"earliest_end", Type::date, optional,
                "With `split`: the first day on which the first wave may end"},
        Setting{"start_above", Type::number, 0,
                "The first wave starts when the running total, in units of `per`, exceeds this",
                non_negative},
        Setting{"rise", Type::number, WaveRule{}.rise,
                "A later wave starts at this many times the trough before it", Range{1}},
        Setting{"smallest", Type::number, WaveRule{}.smallest,
                "Without `split`: the share of the highest peak that a wave must reach", share},
        cumulative_setting,
        per_setting,
        population_setting};

    explicit Waves(const Setup& setup)
        : setup_(setup), rule_{setup["rise"].number(), setup["smallest"].number()} {
        const std::vector<Value> splits = setup["split"].items();
        for (std::size_t i = 1; i < splits.size(); ++i) {
            if (std::floor(splits[i].date()) <= std::floor(splits[i - 1].date())) {
                splits[i].refuse("each split must come after the one before it");
            }
        }
        const Value earliest = setup["earliest_end"];
        if (earliest.given() && (splits.empty() || earliest.date() > splits.front().date())) {
            earliest.refuse(R"("earliest_end" needs a "split" on or after it)");
        }
    }

    std::vector<Table> estimate(const Table& input) const {
        ResultRow row;
        const Counts counts = read_counts(setup_, input, row);
        const double span =
            setup_["span"].given() ? setup_["span"].number() : default_span(counts.days());
        const double window = loess_window(counts.days(), span);
        std::vector<double> smooth;
        std::vector<Wave> waves;
        if (window >= shortest_loess_window) {
            smooth = loess(counts.daily.values, span);
            waves = date_waves(counts, smooth, window, row);
        } else if (counts.days() > 0) {
            row.remark("too few days to smooth: the span covers " + to_text(window) +
                       " and must cover " + to_text(shortest_loess_window));
        }
        row.number("waves", smooth.empty() ? missing : static_cast<double>(waves.size()), "Waves");
        add_dates(row, counts.daily, waves);
        add_cautions(row, counts, waves);
        return {std::move(row).finish(), smoothed_table(counts, smooth),
                wave_table(counts, smooth, waves)};
    }

private:
    std::vector<Wave> date_waves(const Counts& counts, const std::vector<double>& smooth,
                                 double window, ResultRow& row) const {
        // Scaling to a population rounds, which must not lift a total that equals the threshold.
        const double threshold = setup_["start_above"].number() * (1 + 1e-12);
        const Day start = first_day(counts.cumulative, 0, counts.days(),
                                    [&](double total) { return total > threshold; });
        if (!start || std::ranges::max(counts.daily.values) <= 0) {
            row.remark(start || threshold == 0
                           ? "no " + counts.what + " in the period"
                           : "the total never exceeds " + setup_["start_above"].text());
            return {};
        }
        std::vector<Wave> waves =
            setup_["split"].items().empty()
                ? waves_around(smooth, find_peaks(counts, smooth, window, rule_), rule_.rise)
                : split_waves(counts.daily, smooth, *start, row);
        if (waves.empty()) {
            row.remark("no wave was found");
        } else if (*start <= waves.front().end) {
            waves.front().start = start;
        } else {
            row.remark("wave 1 ends before the total exceeds " + setup_["start_above"].text());
        }
        return waves;
    }

    std::vector<Wave> split_waves(const Timeline& timeline, const std::vector<double>& smooth,
                                  std::size_t start, ResultRow& row) const {
        const auto day_of = [&](const Value& date) {
            const auto days = static_cast<double>(smooth.size());
            return static_cast<std::size_t>(std::clamp(timeline.offset_of(date), 0.0, days));
        };
        std::vector<std::size_t> splits;
        for (const Value& split : setup_["split"].items()) {
            splits.push_back(day_of(split));
        }
        if (splits.front() <= start) {
            row.remark("the counts begin on " + timeline.text_of(start) + ", not before the split");
            return {};
        }
        const Value earliest = setup_["earliest_end"];
        std::vector<Wave> waves =
            waves_between(smooth, splits, earliest.given() ? day_of(earliest) : Day(), rule_.rise);
        if (waves.size() <= splits.size()) {
            row.remark("no further wave starts in the data");
        }
        return waves;
    }

    Setup setup_;
    WaveRule rule_;
};

} // namespace
} // namespace cordon::curves

CORDON_PLUGIN(cordon::curves::Waves)
