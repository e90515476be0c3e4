// Adds each row's rank in one or more columns.
#include "common/goals.hpp"
#include "common/ranks.hpp"
#include "common/table_size.hpp"

#include <cordon/sdk/analysis.hpp>
#include <cordon/sdk/rows.hpp>

using namespace cordon;

namespace {

Ties read_ties(const std::string& name) {
    if (name == "min" || name == "average") {
        return name == "min" ? Ties::min : Ties::average;
    }
    return name == "first" ? Ties::first : Ties::dense;
}

class Rank {
public:
    static constexpr About about{
        "rank", "Adds a column NAME_rank for each goal, 1 being the best, and sorts by the first."};
    static constexpr std::array settings{
        column_list("minimize", "Columns, or expressions of them, in which the least comes first"),
        column_list("maximize", "Columns, or expressions of them, in which the most comes first"),
        Setting{.name = "ties",
                .type = Type::text,
                .fallback = "min",
                .help = "The ranks of 5, 5, 7: 1 1 3 (min), 1.5 1.5 3, 1 2 3 (first) or 1 1 2",
                .choices = "min|average|first|dense"},
        Setting{"top", Type::integer, optional,
                "Keeps the rows whose rank in the first goal is at most this", Range{1, infinity}}};

    explicit Rank(const Setup& setup)
        : goals_(read_goals(setup)), ties_(read_ties(setup["ties"].text())),
          top_(setup["top"].given() ? setup["top"].number() : infinity) {}

    Table analyze(const Table& input) const {
        check_table_size(input.rows(), goals_.size(), "", "the ranks", "Give fewer goals.");
        Table result = input;
        std::vector<double> leading;
        for (const Goal& goal : goals_) {
            const Column column = goal.formula.numbers(input);
            Column ranks{.name = column.name + "_rank",
                         .numbers = ranks_of(goal.losses(column, input), ties_),
                         .title = title_of(column) + ", rank"};
            if (&goal == &goals_.front()) {
                leading = ranks.numbers;
            }
            put_column(result, column);
            put_column(result, std::move(ranks));
        }

        std::vector<std::pair<double, std::size_t>> order;
        for (std::size_t row = 0; row < leading.size(); ++row) {
            const double rank = std::isnan(leading[row]) ? infinity : leading[row];
            if (rank <= top_) {
                order.emplace_back(rank, row);
            }
        }
        std::sort(order.begin(), order.end());
        std::vector<std::size_t> rows(order.size());
        std::ranges::transform(order, rows.begin(), [](const auto& place) { return place.second; });
        return result.select(rows);
    }

private:
    std::vector<Goal> goals_;
    Ties ties_;
    double top_;
};

} // namespace

CORDON_PLUGIN(Rank)
