// Incremental cost-effectiveness ratios, along the frontier that is left once dominated and
// extendedly dominated strategies are set aside.
#include "common/decisions/benefit.hpp"

#include <cordon/sdk/analysis.hpp>

using namespace cordon;
using namespace cordon::decisions;

namespace {

struct Strategy {
    std::size_t row;
    double cost;
    double effect;
    const char* status = "frontier";
    std::optional<std::size_t> comparator{}; ///< Its place among the strategies.
};

/// Marks the lower convex hull of cost against effect, from the cheapest strategy on.
void find_frontier(std::vector<Strategy>& all) {
    // Two runs with the same effect may differ by rounding, which would give a ratio of 10^15.
    constexpr double rounding = 1e-12;
    double cost_slack = 0;
    double effect_slack = 0;
    for (const Strategy& one : all) {
        cost_slack = std::max(cost_slack, rounding * std::abs(one.cost));
        effect_slack = std::max(effect_slack, rounding * std::abs(one.effect));
    }
    std::ranges::stable_sort(all, {},
                             [](const Strategy& one) { return std::pair(one.cost, -one.effect); });
    std::vector<std::size_t> hull;
    std::vector<std::pair<std::size_t, std::size_t>> twins;
    for (std::size_t index = 0; index < all.size(); ++index) {
        Strategy& next = all[index];
        if (!hull.empty()) {
            Strategy& last = all[hull.back()];
            const bool costs_more = next.cost > last.cost + cost_slack;
            if (!costs_more && std::abs(next.effect - last.effect) <= effect_slack) {
                twins.emplace_back(index, hull.back());
                continue;
            }
            if (next.effect <= last.effect + effect_slack) {
                next.status = "dominated";
                continue;
            }
            if (!costs_more) {
                last.status = "dominated";
                hull.pop_back();
            }
        }
        while (hull.size() > 1) {
            Strategy& middle = all[hull.back()];
            const Strategy& first = all[hull[hull.size() - 2]];
            const double part = (middle.effect - first.effect) / (next.effect - first.effect);
            // A mixture of its two neighbours gives as much for less.
            if (middle.cost <= std::lerp(first.cost, next.cost, part) + cost_slack) {
                break;
            }
            middle.status = "extended";
            hull.pop_back();
        }
        hull.push_back(index);
    }
    for (std::size_t place = 1; place < hull.size(); ++place) {
        all[hull[place]].comparator = hull[place - 1];
    }
    for (const auto& [copy, original] : twins) {
        all[copy].status = all[original].status;
        all[copy].comparator = all[original].comparator;
    }
}

class Icer {
public:
    static constexpr About about{
        "icer", "Finds the cost-effectiveness frontier, and the incremental ratios along it."};
    static constexpr std::array settings{
        Setting{"cost", Type::expression, required, "A column, or an expression of columns"},
        Setting{"effect", Type::expression, required,
                "What that buys; more is better, as with QALYs"},
        strategy_setting, draw_setting};

    explicit Icer(const Setup& setup)
        : setup_(setup), cost_(setup, setup["cost"]), effect_(setup, setup["effect"]) {
        question_effect(setup, effect_);
    }

    Table analyze(const Table& input) const {
        const Column* const draw = input.find(setup_["draw"].text());
        if (draw != nullptr && draws_repeat(*draw)) {
            return compare_means(input);
        }
        const std::vector<Column> keys = strategy_keys(setup_, input, input.columns.size());
        check_one_world(input, keys);
        return compare(input, keys, cost_.numbers(input), effect_.numbers(input));
    }

private:
    /// Whether several strategies share each of several draws.
    static bool draws_repeat(const Column& draw) {
        const std::size_t count = group_rows({&draw, 1}, draw.size()).size();
        return count > 1 && count < draw.size();
    }

    /// Rows that differ only in the model are different worlds, and not choices.
    void check_one_world(const Table& input, std::span<const Column> keys) const {
        if (!setup_["strategy"].given()) {
            // An optimised policy differs from world to world, and would tell them apart.
            keys = keys.first(input.find("case") != nullptr ? 1 : 0);
        }
        for (const std::vector<std::size_t>& rows : group_rows(keys, input.rows())) {
            const auto differs = [&](const Column& column) {
                return is_path(column.name) && !column.name.starts_with("polic") &&
                       std::ranges::any_of(rows, [&](std::size_t row) {
                           return row_key({&column, 1}, row) != row_key({&column, 1}, rows[0]);
                       });
            };
            const auto other = std::ranges::find_if(input.columns, differs);
            if (other != input.columns.end()) {
                throw Refusal("strategy",
                              "the rows differ in " + other->name +
                                  ", which may be a choice or not",
                              "For a frontier at each of its values, write \"by: " + other->name +
                                  "\". If it is a choice, list it under \"strategy\", beside any "
                                  "other column that names one.");
            }
        }
    }

    /// The ratio of the means, since a mean of ratios means nothing.
    Table compare_means(const Table& input) const {
        const PairedDraws draws(setup_, input);
        std::vector<std::size_t> firsts(draws.strategies());
        for (std::size_t strategy = 0; strategy < firsts.size(); ++strategy) {
            firsts[strategy] = draws.rows(strategy).front();
        }
        const auto means = [&](const Formula& formula) {
            const Column all = formula.numbers(input);
            Column mean = all.select(firsts);
            std::ranges::transform(draws.outcomes(all, formula), mean.numbers.begin(), mean_of);
            return mean;
        };
        setup_.note("Each strategy's cost and effect are its means over the draws.");
        const Table named = draws.named(firsts);
        return compare(named, named.columns, means(cost_), means(effect_));
    }

    Table compare(Table table, std::span<const Column> keys, Column cost, Column effect) const {
        const std::vector<double> costs = Goal{cost_, false}.losses(cost, table);
        std::vector<Strategy> all;
        for (std::size_t row = 0; row < costs.size(); ++row) {
            if (std::isfinite(costs[row]) && std::isfinite(effect.numbers[row])) {
                all.push_back({row, costs[row], effect.numbers[row]});
            } else {
                setup_.warn("Rows that failed, or lack a cost or an effect, have no status. With "
                            "them the other ratios might differ.");
            }
        }
        find_frontier(all);

        Column status{.name = "status", .type = ColumnType::text};
        Column ratio{
            .name = "icer", .title = "ICER", .unit = ratio_unit(cost, effect), .subject = "status"};
        Column against{.name = "compared_with", .type = ColumnType::text};
        Column more_cost{.name = "incremental_cost", .unit = cost.unit, .subject = cost.name};
        Column more_effect{
            .name = "incremental_effect", .unit = effect.unit, .subject = effect.name};
        const std::array added{&status, &ratio, &against, &more_cost, &more_effect};
        for (Column* column : added) {
            column->resize(costs.size());
        }
        const auto text = std::ranges::find_if(table.columns, &Column::is_text);
        keys = keys.empty() && text != table.columns.end() ? std::span(&*text, 1) : keys;
        for (const Strategy& one : all) {
            status.texts[one.row] = one.status;
            if (one.comparator) {
                const Strategy& other = all[*one.comparator];
                const std::string name = name_of(keys, other.row);
                against.texts[one.row] =
                    name.empty() ? "row " + std::to_string(other.row + 1) : name;
                more_cost.numbers[one.row] = one.cost - other.cost;
                more_effect.numbers[one.row] = one.effect - other.effect;
                ratio.numbers[one.row] = (one.cost - other.cost) / (one.effect - other.effect);
            }
        }
        put_column(table, std::move(cost));
        put_column(table, std::move(effect));
        for (Column& column : table.columns) {
            column.role = column.role == Role::main ? Role::none : column.role;
        }
        for (Column* column : added) {
            if (table.find(column->name) != nullptr) {
                setup_.note("The input's column " + quote(column->name) + " is replaced.");
            }
            put_column(table, std::move(*column));
        }
        return table;
    }

    Setup setup_;
    Formula cost_;
    Formula effect_;
};

} // namespace

CORDON_PLUGIN(Icer)
