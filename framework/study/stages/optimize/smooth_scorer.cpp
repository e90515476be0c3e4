#include "study/stages/optimize/smooth_scorer.hpp"

#include "study/result.hpp"

namespace cordon {
namespace {

/// A sum says what the values are, so a nearest miss breaks any other constraint first.
constexpr double sum_weight = 100;

Table empty_price_table() {
    return {shadow_prices_name,
            {{.name = "constraint", .type = ColumnType::text},
             {.name = "binding", .type = ColumnType::boolean, .title = "It holds the optimum back"},
             {.name = "limit", .title = "The value at which it binds"},
             {.name = "shadow_price",
              .title = "Fall in the objective for each unit by which it is eased"}}};
}

/// The first of them that is a number other than 0, without its sign; or 1.
double first_scale(std::initializer_list<double> sizes) {
    const auto* const found =
        std::ranges::find_if(sizes, [](double x) { return std::isnormal(x); });
    return found != sizes.end() ? std::abs(*found) : 1;
}

} // namespace

SmoothScorer::SmoothScorer(const OptimizeTask& task, CandidateScorer& scorer,
                           const search::Point& typical)
    : task_(task), scorer_(scorer), routine_(task.rows.routine()),
      problem_{task.bounds.ranges, task.rows.layout,
               [this](const search::Points& candidates) { return rows_of(candidates); },
               task.curves, task.simulation.blueprint().solver.rtol} {
    const std::vector<double> sizes = sizes_at(typical);
    for (std::size_t k = 0; k < task.rows.comparisons.size(); ++k) {
        scales_.push_back(first_scale({sizes[2 * k], sizes[2 * k + 1]}));
    }
    for (const Sums::Sum& sum : task.sums.all()) {
        const search::Range& widest = task.bounds.ranges[sum.remainder];
        problem_.layout.add(1, true, sum_weight);
        scales_.push_back(std::max(std::abs(sum.total), widest.max - widest.min));
    }
}

const std::string& SmoothScorer::text_of(std::size_t constraint) const {
    const std::vector<SmoothRows::Comparison>& comparisons = task_.rows.comparisons;
    return constraint < comparisons.size() ? comparisons[constraint].text
                                           : task_.sums.all()[constraint - comparisons.size()].text;
}

std::vector<double> SmoothScorer::sizes_at(const search::Point& candidate) {
    search::Points one(candidate.size());
    one.push_back(candidate);
    const search::Points found = scorer_.compute(one, routine_);
    const std::span<const double> sizes = found[0].subspan(task_.rows.layout.size());
    return {sizes.begin(), sizes.end()};
}

search::Points SmoothScorer::rows_of(const search::Points& candidates) {
    const search::Points found = scorer_.compute(candidates, routine_);
    const search::RowLayout& layout = problem_.layout;
    search::Points all(layout.size(), candidates.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
        const std::span<double> rows = all[i];
        std::size_t next = task_.rows.layout.size();
        std::copy_n(found[i].begin(), next, rows.begin());
        for (const Sums::Sum& sum : task_.sums.all()) {
            rows[next++] = sum.excess(candidates[i]);
        }
        for (std::size_t k = 0; k < scales_.size(); ++k) {
            for (double& row :
                 rows.subspan(layout.constraints[k].first, layout.constraints[k].count)) {
                row /= scales_[k];
            }
        }
        if (!std::ranges::all_of(rows, [](double row) { return std::isfinite(row); })) {
            std::ranges::fill(rows, missing);
        }
    }
    return all;
}

Table SmoothScorer::price_table(const search::Point& point,
                                const std::optional<std::vector<search::ShadowPrice>>& prices) {
    const std::vector<SmoothRows::Comparison>& comparisons = task_.rows.comparisons;
    const std::vector<double> sizes = sizes_at(point);
    Table table = empty_price_table();
    for (std::size_t k = 0; k < scales_.size(); ++k) {
        const bool is_sum = k >= comparisons.size();
        const bool binds = prices && (*prices)[k].binds;
        double limit = missing;
        double price = prices && !binds ? 0 : missing;
        if (binds && (is_sum || comparisons[k].has_unit)) {
            limit = is_sum ? task_.sums.all()[k - comparisons.size()].total : sizes[2 * k];
            price = (*prices)[k].gain / scales_[k];
        }
        table.columns[0].texts.push_back(text_of(k));
        table.columns[1].numbers.push_back(prices ? static_cast<double>(binds) : missing);
        table.columns[2].numbers.push_back(limit);
        table.columns[3].numbers.push_back(price);
    }
    return table;
}

Outline price_outline(const OptimizeTask& task) {
    const Table table = empty_price_table();
    return {table.name, task.rows.comparisons.size() + task.sums.all().size(),
            table.columns.size()};
}

} // namespace cordon
