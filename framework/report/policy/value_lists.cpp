#include "report/policy/value_lists.hpp"

#include "core/text.hpp"
#include "report/chart/ticks.hpp"
#include "report/words/phrases.hpp"
#include "study/stages/optimize/level_days.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace cordon::report {
namespace {

/// The rows of a further table that belong to one row of the results.
Rows rows_belonging(const Result& result, const Table& further, const Table& results,
                    std::size_t row) {
    Rows rows = all_rows(further);
    for (const Column* label : columns_named(results, result.roles.labels)) {
        if (const Column* own = further.find(label->name)) {
            std::erase_if(rows, [&](std::size_t other) {
                if (own->is_empty(other) || label->is_empty(row)) {
                    return own->is_empty(other) != label->is_empty(row);
                }
                return own->is_text() ? own->texts[other] != label->texts[row]
                                      : own->numbers[other] != label->numbers[row];
            });
        }
    }
    return rows;
}

/// A stretch of a curve over which it only rises, only falls, or stays.
struct CurvePhase {
    int direction;
    std::size_t last; ///< Its last item.
};

std::vector<CurvePhase> phases_of(std::span<const double> values) {
    // A change of under this share of the curve's height would not show in a figure.
    const auto [low, high] = std::ranges::minmax(values);
    const double slight = 0.005 * (high - low);
    std::vector<CurvePhase> phases;
    for (std::size_t first = 0; first + 1 < values.size();) {
        std::size_t last = first;
        while (last + 1 < values.size() && std::abs(values[last + 1] - values[first]) <= slight) {
            ++last;
        }
        // A slow slope has such pauses all along, so only an exact or a long one is a phase.
        const bool stays = last > first && (last - first >= values.size() / 8 ||
                                            values[last] == values[last - 1] || first == 0);
        last = stays ? last : std::min(last + 1, values.size() - 1);
        const int way = values[last] > values[first] ? 1 : -1;
        const int direction = stays ? 0 : way;
        if (!phases.empty() && phases.back().direction == direction && direction != 0) {
            phases.back().last = last;
        } else {
            phases.push_back({direction, last});
        }
        first = last;
    }
    return phases;
}

std::string curve_in_words(const ListValues& curve) {
    constexpr std::size_t most_phases = 9;
    const std::vector<double>& values = curve.values;
    const auto level = [&](std::size_t item) { return chart::readable(values[item], 3); };
    const std::vector<CurvePhase> phases = phases_of(values);
    if (phases.size() > most_phases) {
        const auto [low, high] = std::ranges::minmax_element(values);
        return fmt::format("between {} and {}, with the highest from {}", chart::readable(*low, 3),
                           chart::readable(*high, 3),
                           curve.day(static_cast<std::size_t>(high - values.begin())));
    }
    std::string text = level(0) + " from " + curve.day(0);
    for (std::size_t first = 0; const auto& [direction, last] : phases) {
        if (direction != 0 && last == first + 1) {
            text += fmt::format(", then {} from {}", level(last), curve.day(last));
        } else if (direction != 0) {
            text += fmt::format(", then from {} {} to {} by {}", curve.day(first + 1),
                                direction > 0 ? "rising" : "falling", level(last), curve.day(last));
        }
        first = last;
    }
    return text;
}

std::string labels_in_words(const ListValues& list) {
    constexpr std::size_t most_levels = 10;
    constexpr std::size_t most_labels = 5;
    std::vector<std::size_t> order(list.values.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t k) { return list.values[k]; });
    std::vector<std::pair<std::string, std::vector<std::string>>> levels;
    for (const std::size_t k : order) {
        const std::string level = chart::readable(list.values[k], 3);
        if (levels.empty() || levels.back().first != level) {
            levels.push_back({level, {}});
        }
        levels.back().second.push_back(list.labels[k]);
    }
    if (levels.size() > most_levels) {
        return fmt::format("{} values, from {} for {} to {} for {}", order.size(),
                           levels.back().first, list.labels[order.back()], levels.front().first,
                           list.labels[order.front()]);
    }
    std::vector<std::string> parts;
    parts.reserve(levels.size());
    for (auto& [level, labels] : levels) {
        parts.push_back(level + " for " + some_in_words(std::move(labels), most_labels));
    }
    return join(parts, "; ");
}

} // namespace

std::string ValueList::label_of(const Column& item) const {
    const std::size_t before = std::min(pattern.find('*'), item.name.size());
    const std::size_t after = pattern.size() - pattern.rfind('*') - 1;
    return item.name.substr(before, item.name.size() - std::min(item.name.size(), before + after));
}

std::vector<ValueList> value_lists(const Result& result, const Table& table) {
    const Columns columns = columns_named(table, result.roles.optimized);
    std::vector<ValueList> lists;
    for (const Column* column : columns) {
        if (column->subject.find('*') != std::string::npos &&
            std::ranges::count(lists, column->subject, &ValueList::pattern) == 0) {
            lists.push_back({column->subject, {}});
        }
    }
    // One case may search two levels of a list, in columns that another case's hundred share.
    for (const Column* column : columns) {
        const std::string pattern =
            column->subject.empty() ? list_pattern(column->name) : column->subject;
        if (const auto list = std::ranges::find(lists, pattern, &ValueList::pattern);
            list != lists.end()) {
            list->items.push_back(column);
        }
    }
    return lists;
}

std::vector<std::string> single_values(const Result& result, const Table& table) {
    std::vector<std::string> names = result.roles.optimized;
    for (const ValueList& list : value_lists(result, table)) {
        for (const Column* item : list.items) {
            std::erase(names, item->name);
        }
    }
    return names;
}

ListValues::ListValues(const Result& result, const Table& table, const ValueList& list,
                       std::size_t row)
    : calendar(result.scenario.calendar()) {
    std::map<std::string, double> day_of;
    const Table* optimum = result.find(optimum_name);
    if (optimum != nullptr && optimum->find(calendar.unit_name()) != nullptr &&
        optimum->find("path") != nullptr) {
        const Column& known = *optimum->find(calendar.unit_name());
        const Column& paths = *optimum->find("path");
        for (const std::size_t own : rows_belonging(result, *optimum, table, row)) {
            if (paths.is_text() && !known.is_text() && !known.is_empty(own)) {
                day_of[paths.texts[own]] = known.numbers[own];
            }
        }
    }
    Columns items = list.items;
    std::erase_if(items, [&](const Column* item) { return item->is_empty(row); });
    const bool is_dated =
        std::ranges::all_of(items, [&](const Column* item) { return day_of.contains(item->name); });
    double highest = 0;
    for (const Column* item : items) {
        highest = std::max(highest, std::abs(item->numbers[row]));
    }
    if (is_dated) {
        std::ranges::stable_sort(items, {}, [&](const Column* item) { return day_of[item->name]; });
    }
    for (const Column* item : items) {
        labels.push_back(list.label_of(*item));
        // A search leaves a level at its bound of 0 but for rounding.
        values.push_back(is_dust(item->numbers[row], dust_share * highest) ? 0
                                                                           : item->numbers[row]);
        if (is_dated) {
            days.push_back(day_of[item->name]);
        }
    }
}

std::string ListValues::day(std::size_t item) const {
    return calendar.is_dated() ? format_date(calendar.whole_date_of(days[item]))
                               : calendar.unit_name() + ' ' + chart::readable(days[item], 4);
}

std::string ListValues::in_words() const {
    if (values.size() > most_listed_values) {
        return is_curve() ? curve_in_words(*this) : labels_in_words(*this);
    }
    std::vector<std::string> numbers(values.size());
    std::ranges::transform(values, numbers.begin(), [](double x) { return chart::readable(x); });
    return join(numbers);
}

std::vector<std::string> price_sentences(const Result& result) {
    constexpr std::size_t most = 4;
    const Table* table = result.find(shadow_prices_name);
    const Columns columns =
        table == nullptr || result.best.row.rows() != 1 ||
                std::ranges::count(result.scenario.analyses, table->name, &AnalysisRequest::name) >
                    0
            ? Columns{}
            : columns_named(*table,
                            std::vector<std::string>{"constraint", "limit", "shadow_price"});
    std::vector<std::string> sentences;
    if (columns.size() < 3) {
        return sentences;
    }
    for (const std::size_t row : rows_belonging(result, *table, result.best.row, 0)) {
        const std::string& constraint = columns[0]->texts[row];
        const double limit = std::abs(columns[1]->numbers[row]);
        const double price = columns[2]->numbers[row];
        if (std::isnan(price) || price == 0) {
            continue;
        }
        if (sentences.size() == most) {
            sentences.emplace_back("The other constraints' prices are in shadow_prices.csv.");
            break;
        }
        // A price is a slope, so the step must be small: one bed of many, or 1% of a share.
        const double step =
            limit > 0 ? std::min(1.0, std::pow(10, std::floor(std::log10(limit) + 1e-9) - 2))
                      : 0.001;
        sentences.push_back(fmt::format(
            "{} {} by {} would {} the objective by about {}.",
            constraint.find("==") != std::string::npos ? "Raising the target of" : "Easing",
            in_quotes(constraint), chart::readable(step), price > 0 ? "lower" : "raise",
            chart::readable(std::abs(price) * step, 3)));
    }
    return sentences;
}

} // namespace cordon::report
