#include "scenario/statistic.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "search/statistics.hpp"

#include <cordon/sdk/rows.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// The digits after the point, two at least: 0.05 gives "05" and 0.975 gives "975".
std::string digits_of(double level) {
    std::string digits = fmt::format("{:.6f}", level).substr(2);
    while (digits.size() > 2 && digits.back() == '0') {
        digits.pop_back();
    }
    return digits;
}

double read_level(const Node& node) {
    const double level = std::round(node.as_number() * 1e6) / 1e6;
    if (level <= 0 || level >= 1) {
        node.refuse("a level must lie between 0 and 1", "Write it like 0.95 or 95%.");
    }
    return level;
}

} // namespace

std::vector<double> summarize_draws(std::span<double> draws, std::span<const Statistic> summaries) {
    std::vector<double> values(summaries.size(), missing);
    if (std::ranges::any_of(draws, [](double draw) { return std::isnan(draw); })) {
        return values;
    }
    const double mean = search::mean(draws);
    std::ranges::sort(draws);
    std::ranges::transform(summaries, values.begin(), [&](const Statistic& summary) {
        if (summary.kind == Statistic::Kind::mean) {
            return mean;
        }
        if (summary.kind == Statistic::Kind::error) {
            return draws.size() > 1
                       ? search::deviation(draws) / std::sqrt(static_cast<double>(draws.size()))
                       : missing;
        }
        return summary.kind == Statistic::Kind::quantile ? sorted_quantile(draws, summary.level)
                                                         : search::tail_mean(draws, summary.level);
    });
    return values;
}

Statistic read_statistic(const Node* statistic) {
    if (statistic == nullptr || lower(statistic->text) == "mean") {
        return {};
    }
    if (!statistic->is_map() || statistic->items.size() != 1) {
        statistic->refuse("this is not a statistic",
                          "Write mean, {quantile: 0.95} or {tail_mean: 0.9}.");
    }
    statistic->allow_keys("statistic", {"quantile", "tail_mean"});
    const Node& given = statistic->items.front();
    if (statistic->find("quantile") != nullptr) {
        return {Statistic::Kind::quantile, read_level(given)};
    }
    if (read_level(given) < 0.5) {
        given.refuse("a tail starts at a quantile of 0.5 or more",
                     fmt::format("For the mean of the worst {}% of draws, write tail_mean: {}",
                                 format_number(100 * read_level(given)),
                                 format_number(1 - read_level(given))));
    }
    return {Statistic::Kind::tail_mean, read_level(given)};
}

std::vector<Statistic> read_summaries(const Node* quantiles) {
    std::vector<double> levels{0.05, 0.5, 0.95};
    if (quantiles != nullptr) {
        if (quantiles->as_list().size() > 100) {
            quantiles->refuse_key("there can be 100 quantiles at most",
                                  "For every draw, set keep_draws: true.");
        }
        levels.resize(quantiles->as_list().size());
        std::ranges::transform(quantiles->as_list(), levels.begin(), read_level);
        std::ranges::sort(levels);
        levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
    }
    std::vector<Statistic> summaries(1);
    for (const double level : levels) {
        summaries.push_back({Statistic::Kind::quantile, level});
    }
    return summaries;
}

Column summary_column(const Column& whole, std::span<const Statistic> summaries,
                      std::size_t index) {
    const auto [kind, level] = summaries[index];
    if (kind == Statistic::Kind::mean) {
        return whole.select({});
    }
    const std::string& title = whole.title.empty() ? whole.name : whole.title;
    Column column{.name = whole.name, .unit = whole.unit, .subject = whole.name};
    if (kind == Statistic::Kind::error) {
        column.name += "_se";
        column.title = title + ", Monte Carlo error";
        return column;
    }
    if (kind == Statistic::Kind::tail_mean) {
        column.name += "_tail" + digits_of(level);
        column.title =
            fmt::format("{}, mean of the highest {}%", title, format_number(100 * (1 - level)));
        return column;
    }
    column.name += "_q" + digits_of(level);
    column.title = fmt::format("{}, {}% quantile", title, format_number(100 * level));
    const bool outermost = std::ranges::none_of(summaries, [own = level](const Statistic& other) {
        return other.kind == Statistic::Kind::quantile &&
               (own < 0.5 ? other.level < own : other.level > own);
    });
    if (outermost && level != 0.5) {
        column.role = level < 0.5 ? Role::lower : Role::upper;
    }
    return column;
}

} // namespace cordon
