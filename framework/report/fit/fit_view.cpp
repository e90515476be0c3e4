#include "report/fit/fit_view.hpp"

#include "report/choice/choice.hpp"
#include "report/plot/plot.hpp"
#include "study/stages/optimize/level_days.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace cordon::report {
namespace {

/// A table of the fit's own, by the label of each row of the study.
class PartsByRow {
public:
    PartsByRow(const Result& result, const std::string& name) {
        // An analysis of the user's may have the name of a table that this fit does not give.
        if (std::ranges::count(result.scenario.analyses, name, &AnalysisRequest::name) == 0) {
            table_ = result.find(name);
        }
        if (table_ != nullptr) {
            groups = group_by(row_labels(result, *table_), all_rows(*table_));
        }
    }

    TablePart of(const std::string& label) const {
        const auto found = std::ranges::find(groups, label, &Group::label);
        return found != groups.end() ? TablePart{table_, found->rows} : TablePart{};
    }

    std::vector<Group> groups;

private:
    const Table* table_ = nullptr;
};

bool are_same_cells(const std::vector<double>& one, const std::vector<double>& other) {
    return std::ranges::equal(
        one, other, [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); });
}

bool is_same_fit(const FitView& one, const FitView& other) {
    const auto agrees = [&](const std::string& name) {
        return are_same_cells(one.course.numbers(name + "_fitted"),
                              other.course.numbers(name + "_fitted"));
    };
    return std::ranges::all_of(one.series(), agrees) &&
           are_same_cells(one.forecast.numbers("q50"), other.forecast.numbers("q50"));
}

/// Ranks with a mean of 0 and a sum of squares of 1. All 0 for a value that is held fixed.
std::vector<double> standard_ranks(const std::vector<double>& values) {
    std::vector<double> sorted = values;
    std::ranges::sort(sorted);
    std::vector<double> ranks;
    for (const double value : values) {
        const auto [first, last] = std::ranges::equal_range(sorted, value);
        ranks.push_back(static_cast<double>((first - sorted.begin()) - (sorted.end() - last)));
    }
    const double size =
        std::sqrt(std::inner_product(ranks.begin(), ranks.end(), ranks.begin(), 0.0));
    for (double& rank : ranks) {
        rank = size > 0 ? rank / size : 0;
    }
    return ranks;
}

} // namespace

std::vector<double> TablePart::numbers(std::string_view column) const {
    const Column* const found = table != nullptr ? table->find(column) : nullptr;
    return found != nullptr && !found->is_text() ? found->select(rows).numbers
                                                 : std::vector(rows.size(), missing);
}

std::vector<std::string> TablePart::texts(std::string_view column) const {
    const Column* const found = table != nullptr ? table->find(column) : nullptr;
    return found != nullptr && found->is_text() ? found->select(rows).texts
                                                : std::vector<std::string>(rows.size());
}

TablePart TablePart::where(std::string_view column, const std::string& text) const {
    const Column* const found = table != nullptr ? table->find(column) : nullptr;
    TablePart part{table, rows};
    std::erase_if(part.rows, [&](std::size_t row) {
        return found == nullptr || !found->is_text() || found->texts[row] != text;
    });
    return part;
}

TablePart TablePart::thinned(std::size_t most) const {
    TablePart part{table};
    const std::size_t count = std::min(rows.size(), most);
    for (std::size_t index = 0; index < count; ++index) {
        part.rows.push_back(rows[index * rows.size() / count]);
    }
    return part;
}

std::vector<std::string> FitView::series() const {
    std::vector<std::string> names;
    for (const Column& column : course.table->columns) {
        if (column.role == Role::observed && has_values(column, course.rows)) {
            names.push_back(column.name);
        }
    }
    return names;
}

std::vector<FitView> fit_views(const Result& result) {
    std::vector<FitView> views;
    if (!is_dynamic(result) || result.find("fit_series") == nullptr) {
        return views;
    }
    const PartsByRow courses(result, "fit");
    const PartsByRow values(result, "fit_values");
    const PartsByRow draws(result, "posterior");
    const PartsByRow densities(result, "fit_densities");
    const PartsByRow modes(result, "fit_modes");
    const PartsByRow forecasts(result, "forecast_days");
    for (const Group& group : courses.groups) {
        const std::string& label = group.label;
        FitView view{label,
                     courses.of(label),
                     values.of(label),
                     draws.of(label),
                     densities.of(label),
                     modes.of(label),
                     forecasts.of(label)};
        if (std::ranges::none_of(views,
                                 [&](const FitView& other) { return is_same_fit(view, other); })) {
            views.push_back(std::move(view));
        }
        if (views.size() > most_panels) {
            break;
        }
    }
    if (views.size() == 1) {
        views.front().label.clear();
    }
    return views;
}

std::string short_path(const std::string& path, std::span<const std::string> all) {
    const auto shorten = [](std::string name) {
        for (const std::string_view block : {"model.", "parameters.", "series."}) {
            name.erase(0, name.starts_with(block) ? block.size() : 0);
        }
        return name;
    };
    const std::string name = shorten(path);
    return std::ranges::count(all, name, shorten) > 1 ? path : name;
}

bool is_in_long_list(const std::string& path, std::span<const std::string> all) {
    constexpr std::ptrdiff_t least = 5;
    const std::string family = list_pattern(path);
    return !family.empty() && std::ranges::count(all, family, list_pattern) >= least;
}

std::vector<TradeOff> trade_offs(const FitView& fit) {
    // At this correlation, knowing one value would remove a quarter of the other's variance.
    constexpr double least_correlation = 0.5;
    constexpr std::size_t most_pairs = 6;
    constexpr std::size_t most_ranked = 2000;
    const TablePart draws = fit.draws.thinned(most_ranked);
    const std::vector<std::string> paths = fit.values.texts("path");
    std::vector<std::vector<double>> ranks;
    std::vector<TradeOff> pairs;
    for (std::size_t i = 0; !draws.rows.empty() && i < paths.size(); ++i) {
        ranks.push_back(standard_ranks(draws.numbers(paths[i])));
        for (std::size_t j = 0; j < i; ++j) {
            const double correlation =
                std::inner_product(ranks[i].begin(), ranks[i].end(), ranks[j].begin(), 0.0);
            if (std::abs(correlation) >= least_correlation) {
                pairs.push_back({paths[j], paths[i], correlation});
            }
        }
    }
    std::ranges::stable_sort(pairs, std::greater(),
                             [](const TradeOff& pair) { return std::abs(pair.correlation); });
    // The neighbours in a list of weekly levels all trade off alike, so one pair stands for them.
    const auto kind_of_path = [](const std::string& path) {
        return list_pattern(path).empty() ? path : list_pattern(path);
    };
    std::set<std::pair<std::string, std::string>> kinds;
    std::vector<TradeOff> chosen;
    for (const TradeOff& pair : pairs) {
        if (chosen.size() < most_pairs &&
            kinds.emplace(kind_of_path(pair.one), kind_of_path(pair.other)).second) {
            chosen.push_back(pair);
        }
    }
    return chosen;
}

} // namespace cordon::report
